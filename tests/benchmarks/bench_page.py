"""The real daemon, on a fortnight's voyage and on 50,000 sights: its speed, its size and its stamps."""

import http.client
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from lunarian.daemon.capture.status import read_status
from lunarian.daemon.logbook import Logbook
from lunarian.daemon.navigation.waypoints import add_waypoint
from lunarian.drivers.steady import steady_s
from lunarian.engine import Position
from support import LUNARIAN
from support.bench import finish, report
from support.box import Daemon, children_of
from support.devices import Cable, psxta, wait_for

SIGHTS, DAYS, FORTNIGHT, REPEATS, STAMPS, PHONES = 50_000, 45, 14, 7, 500, 2
OWN = "Private_Clean", "Private_Dirty"
TOKEN = "0" * 32
LISTS = ("/", "/rounds", "/rounds?page=80", "/changes", "/settings", "/settings/clock")


def simulated(folder, days):
    """The fortnight has no cloud, and so all the sights that it could have."""
    command = [*LUNARIAN, "simulate", "--days", str(days), "--course", "270", "--data-dir", folder]
    subprocess.run([*command, *["--cloud", "0"] * (days == FORTNIGHT)], check=True, stdout=subprocess.DEVNULL)
    book = Logbook(folder)
    add_waypoint(book, "Bermuda", Position(32.3, -64.5), go=True)
    return book, book.rounds.latest(DAYS)


def fill(folder):
    """A long passage, and before its departure years of star rounds."""
    book, passage = simulated(folder, DAYS)
    sights = [each.sight for round_ in reversed(passage) for each in round_.sights]
    stars = [sight for sight in sights if sight.kind == "altitude" and sight.body != "Moon"][:24]
    departed_s = book.track.entries(passage[0].epoch_id)[0].watch_s
    filler = [
        replace(sight, watch_s=departed_s - 43_200 * number + 30 * index, round=f"filler {number}")
        for number in range(1, SIGHTS // len(stars) + 1)
        for index, sight in enumerate(stars)
    ]
    book.import_sights(filler, "bench", epoch_id=passage[0].epoch_id)
    return book, passage


def ask(url, address, **fields):
    """Milliseconds until the whole page has come."""
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=120)
    headers = {"Cookie": f"lunarian_csrf={TOKEN}", "Content-Type": "application/x-www-form-urlencoded"}
    start_s = time.perf_counter()
    connection.request(
        "POST" if fields else "GET", address, fields and urlencode(fields | {"csrf": TOKEN}), headers
    )
    response = connection.getresponse()
    response.read()
    connection.close()
    assert response.status == (303 if fields else 200), (address, response.status)
    return 1000 * (time.perf_counter() - start_s)


def median_ms(url, address, before=lambda repeat: None):
    ask(url, address)  # the first compiles its templates
    return statistics.median((before(repeat), ask(url, address))[1] for repeat in range(REPEATS))


def browse(url, round_id, sight_id):
    """A phone that never rests. It strikes and restores, so the page writes to the log and solves again."""
    print("browsing", flush=True)
    while True:
        for verb in ("strike", "restore"):
            ask(url, f"/rounds/{round_id}", do="strike", **{verb: sight_id})
            for address in (f"/rounds/{round_id}", "/live", "/rounds", "/passage", "/", "/chart", "/plan"):
                ask(url, address)


def stamp_errors_ms(book, box, cable):
    """Each stamp less the instant at which its line was sent. No kernel stamp helps a serial line."""
    chance, first_id, sent_s = random.Random(1), book.sights.count(), []
    status = read_status(book.data_dir)
    for number in range(1, STAMPS + 1):
        time.sleep(chance.uniform(0.04, 0.08))
        line = psxta(number, "30.0")
        sent_s.append(steady_s() - status.steady_s + status.raw_watch_s)
        cable.send(line)
    wait_for(lambda: len(box.stored) == STAMPS, "every sight to be stored")
    pairs = zip(book.sights.all(after_id=first_id), sent_s, strict=True)
    return sorted(1000 * abs(each.sight.watch_s - at_s) for each, at_s in pairs)


def proc_mb(pid, file, name):
    lines = Path(f"/proc/{pid}/{file}").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"{name}:")) / 1024


def peak_mb(pid):
    return proc_mb(pid, "status", "VmHWM")


def whole_box_mb(pid):
    """Each process at its peak, with the libraries that they share counted once."""
    pids = [pid, *children_of(pid)]
    own_mb = [sum(proc_mb(each, "smaps_rollup", name) for name in OWN) for each in pids]
    shared_mb = max(proc_mb(each, "smaps_rollup", "Rss") - mb for each, mb in zip(pids, own_mb, strict=True))
    given_back_mb = sum(peak_mb(each) - proc_mb(each, "status", "VmRSS") for each in pids)
    return sum(own_mb) + shared_mb + given_back_mb


def correcting(book, round_):
    """So that no answer comes from a cache."""
    chance, logged = random.Random(1), round_.sights[-1]
    reading_deg = logged.sight.reading_deg
    return lambda _: book.sights.enter_readings({logged.id: reading_deg + chance.uniform(-0.002, 0.002)})


def measure_fortnight(book, passage, box, cable):
    url, last = box.url, next(each for each in passage if len(each.runs) > 2)
    cold_ms = sum(ask(url, address) for address in ("/", "/now/place", "/now/next"))
    report("14 days: Now and all its answers, from no page process", cold_ms, 5000, "ms")
    for address, what, limit_ms in (("/", "Now", 200), ("/chart", "the chart", 500)):
        report(f"14 days: open {what}", median_ms(url, address), limit_ms, "ms")
    # A remark is a change to the log, so the position, the course and the next sight are all worked again.
    stale_ms = median_ms(url, "/", lambda repeat: book.rounds.note_round(last.id, str(repeat)))
    report("14 days: open Now, its answers worked again for the time", stale_ms, 200, "ms")
    report("14 days: open Now after a new reading", median_ms(url, "/", correcting(book, last)), 500, "ms")
    saved_ms = median_ms(url, f"/rounds/{last.id}", correcting(book, last))
    report(f"14 days: a saved round of {len(last.sights)} sights shows its answer", saved_ms, 500, "ms")
    busy_stamps(book, passage, box, cable)
    pids = [box.process.pid, *children_of(box.process.pid)]
    print(
        f"Peak resident sets, each with the libraries it shares: {[round(peak_mb(each)) for each in pids]} MB"
    )
    report("14 days: the whole box at its peak", whole_box_mb(box.process.pid), 120, "MB")


def measure(book, passage, box, cable):
    url, last = box.url, passage[0]
    report("The first page, which starts its process", ask(url, "/"), 3000, "ms")
    for address in (*LISTS, f"/rounds/{last.id}/edit"):
        report(f"Open {address}", median_ms(url, address), 200, "ms")

    correct = correcting(book, last)
    solved_ms = median_ms(url, f"/rounds/{last.id}", correct)
    report("Open a round, solved with the passage's clock", solved_ms, 500, "ms")
    readings_ms = median_ms(url, f"/runs/{last.runs[-1].id}", correct)
    report("Open its readings after a change, checked against their slope", readings_ms, 200, "ms")
    report("Open the passage, solved", median_ms(url, "/passage", correct), 1000, "ms")
    report("Work UTC and the position", median_ms(url, "/now/place", correct), 1000, "ms")
    busy_stamps(book, passage, box, cable)
    report("The page's peak memory", max(map(peak_mb, children_of(box.process.pid))), 200, "MB")


def busy_stamps(book, passage, box, cable):
    command = [sys.executable, __file__, box.url]
    phones = [
        subprocess.Popen([*command, str(each.id), str(each.sights[-1].id)], stdout=subprocess.PIPE)
        for each in passage[:PHONES]
    ]
    try:
        assert all(phone.stdout.readline() for phone in phones)
        errors_ms = stamp_errors_ms(book, box, cable)
        assert all(phone.poll() is None for phone in phones), "the page failed a phone"
    finally:
        for phone in phones:
            phone.kill()
            phone.communicate()
    print(f"{STAMPS} stamps, none lost: median {errors_ms[STAMPS // 2]:.2f} ms, worst {errors_ms[-1]:.2f} ms")
    report(f"Stamps with {PHONES} phones busy: 99th percentile", errors_ms[int(0.99 * STAMPS) - 1], 5, "ms")


def main():
    for make, measures in ((lambda folder: simulated(folder, FORTNIGHT), measure_fortnight), (fill, measure)):
        with tempfile.TemporaryDirectory() as folder:
            book, passage = make(Path(folder) / "log")
            print(f"{book.sights.count()} sights; medians of {REPEATS}")
            cable = Cable(Path(folder) / "sextant")
            with Daemon(book.data_dir, "--listen", "127.0.0.1:0", "--sextant", cable.path) as box:
                measures(book, passage, box, cable)
    finish()


if __name__ == "__main__":
    browse(*sys.argv[1:]) if sys.argv[1:] else main()
