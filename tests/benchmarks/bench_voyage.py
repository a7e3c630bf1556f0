"""A voyage's speed and memory, and its answers over seeded trials: plain, with mishaps, and with blunders."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import time
from collections import Counter
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from lunarian.daemon.formats import format_sights
from lunarian.daemon.logbook import Logbook
from lunarian.daemon.navigation import WatchTime, position_at
from support import LUNARIAN, trials
from support.bench import finish, import_time_s, in_imports, report, run_timed
from support.voyages import MISHAPS, befallen, dr_miss_nm, reading_high, sigmas_out, solved, until, voyage

LONG_ROUNDS = 2000
DOUBTS = {"witnesses-conflict", "run-suspect", "run-unchecked", "run-off-the-track", "dark-limb"}


def solve_command(folder, days):
    made, path = voyage(3, days=days).as_read(), Path(folder) / f"{days}.csv"
    path.write_text(format_sights(made.sights, track=made.track), encoding="utf-8")
    return [*LUNARIAN, "solve", "--json", path]


def after_one_reading_s(folder):
    """The slowest of some readings, each typed for a press of a new round."""
    made, book = until(voyage(3, days=1100), LONG_ROUNDS + 20), Logbook(Path(folder) / "log")
    assert len(made.rounds) == LONG_ROUNDS + 20
    book.import_sights(until(made, LONG_ROUNDS).sights, "bench", track=made.track)
    epoch, times_s = book.epochs.get(1), []

    def position_s(watch_s):
        start_s = time.perf_counter()
        position_at(book, WatchTime(epoch, watch_s))
        return time.perf_counter() - start_s

    coming = made.sights[len(until(made, LONG_ROUNDS).sights) :]
    print(f"The first position from {LONG_ROUNDS} rounds takes {position_s(coming[0].watch_s):.1f} s")
    for sight in coming:
        names = ("body", "kind", "limb", "reading_deg", "eye_m", "index_error_arcmin")
        book.sights.add(sight.watch_s, epoch_id=1, **{name: getattr(sight, name) for name in names})
        times_s.append(position_s(sight.watch_s + 60))
    return np.median(times_s), max(times_s)


def fate(made, *options):
    solution = solved(made, *options)
    if sigmas_out(made, solution.answer).max() < 3.5:
        return "right"
    return "warned" if DOUBTS & {each.code for each in solution.findings} else "wrong, unwarned"


with TemporaryDirectory() as folder:
    import_s = import_time_s()
    fortnight_s, fortnight_mb = run_timed(solve_command(folder, 14))
    report("Solve a 14-day voyage", in_imports(solve_command(folder, 14)), 3, "x import")
    report("  its memory", fortnight_mb, 70, "MB")
    long_s, long_mb = run_timed(solve_command(folder, 140), 3)
    report("Ten times the voyage", long_s / fortnight_s, 12, "x the time")
    report("  its memory", long_mb, 200, "MB")
    usual_s, worst_s = after_one_reading_s(folder)
    report(
        f"The position after one more reading (at worst {worst_s / import_s:.2f})",
        usual_s / import_s,
        1,
        "x import",
    )

for lost in (False, True):
    whole = [voyage(seed, lost) for seed in range(100, 400)]
    cuts = [until(made, round(part * len(made.rounds))) for made in whole for part in (0.2, 0.45, 0.7, 1)]
    solutions = [solved(each) for each in cuts]
    out = np.array([sigmas_out(each, found.answer) for each, found in zip(cuts, solutions, strict=True)])
    miles = [
        np.hypot(*trials.errors(f.answer, each.truth)[1:]) for each, f in zip(cuts, solutions, strict=True)
    ]
    by_log_nm = np.sqrt(np.mean([dr_miss_nm(each) ** 2 for each in cuts]))
    conflicts = sum(any(each.code == "witnesses-conflict" for each in found.findings) for found in solutions)
    rms_nm = np.sqrt(np.mean(np.square(miles)))
    print(f"{'lost' if lost else 'known'}: RMS {rms_nm:.1f} nm, and by the logged run {by_log_nm:.0f} nm")
    print(f"  a conflict was reported in {conflicts} of {len(cuts)}")
    report("  the 95% range missed, in its worst axis", 100 * (out > 1.96).mean(axis=0).max(), 8, "%")

for mishap in MISHAPS:
    trials_ = [befallen(seed, mishap) for seed in range(100, 160)]
    for later in (1, 2, 4):
        fates = Counter(fate(until(made, number + later)) for made, _, number in trials_)
        print(f"{mishap:<17}{later - 1} rounds on: {dict(sorted(fates.items()))}")

for name, how in {
    "index error": {},
    "a knock": {"since": 8},
    "height of eye": {"kinds": ["altitude"]},
}.items():
    fates = Counter(fate(reading_high(voyage(seed), 3, **how), trials.UNSTATED) for seed in range(100, 160))
    print(f"{name}, of 3': {dict(sorted(fates.items()))}")

# Each blunder is in the last round, where nothing after it can check it.
unwarned = 0
for blunder in (trials.one_stray, trials.run_a_degree_out, trials.wrong_limb, trials.wrong_star):
    for kind in ("sun-line", "sun-lunar", "star-lunar"):
        fates = Counter()
        for seed in range(100, 200):
            made = voyage(seed)
            count = max(
                (k + 1 for k, each in enumerate(made.rounds) if each.kind == kind and k > 5), default=0
            )
            made = until(made, count) if count else None
            last = [sight for sight in made.sights if sight.round == made.truth.label] if made else []
            if last and (spoilt := list(blunder(last, np.random.default_rng(seed)))) != last:
                fates[fate(replace(made, sights=(*made.sights[: -len(last)], *spoilt)))] += 1
        print(
            f"{blunder.__name__:<18}{kind:<12}{dict(sorted(fates.items()))}" if fates else "",
            end="\n" * bool(fates),
        )
        unwarned += fates["wrong, unwarned"] * (blunder in (trials.run_a_degree_out, trials.wrong_limb))
report("Wrong limbs and degrees that were wrong with no warning", unwarned, 0, "")
finish()
