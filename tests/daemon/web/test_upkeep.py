"""Upkeep by phone: the sextant's errors, the watch, alerts, GPS, restoring, the passphrase, the power."""

import io
import json
from dataclasses import replace

import pytest

from lunarian.daemon import access, power
from lunarian.daemon.capture import receiver
from lunarian.daemon.capture.status import DeviceHealth
from lunarian.daemon.logbook import safekeeping
from lunarian.daemon.logbook.gps import GpsFixes
from lunarian.engine.sailing import Position
from support.box import Bench
from support.cases import case_sights
from support.devices import nmea, wait_for
from support.logs import T0, press, take
from support.page import Visitor, box_showing
from support.simulated import simulate_passage

BACKUP, POWER, PASSPHRASE = "/settings/backup", "/settings/power", "/settings/passphrase"
OLD, NEW = "fair winds home", "following seas"


@pytest.fixture
def orders(tmp_path, monkeypatch):
    """What a stand-in for busctl has been asked."""
    stand_in, heard = tmp_path / "busctl", tmp_path / "heard"
    stand_in.write_text(f'#!/bin/sh\necho "$@" >> "{heard}"\n')
    stand_in.chmod(0o755)
    heard.touch()
    monkeypatch.setenv(power.BUSCTL_VARIABLE, str(stand_in))
    return lambda: heard.read_text().splitlines()


def test_an_index_error_is_shown_and_then_kept(visitor, book):
    shown = visitor.send("/settings/index-error", "index_sun", {"on1": "33.0", "off1": "30.6"})
    assert "Index error 1.20' on" in shown.text and book.settings.defaults().index_error_arcmin == 0
    visitor.send(shown, "index_sun", {"save": "1"})
    assert book.settings.defaults().index_error_arcmin == 1.2
    refused = visitor.send("/settings/index-error", "index_sun", {"on1": "43", "off1": "30", "save": "1"})
    assert (refused.status, refused.value("on1"), book.settings.defaults().index_error_arcmin) == (
        422,
        "43",
        1.2,
    )


def test_an_arc_error_is_the_command_lines_and_the_table_can_be_edited(visitor, book, lunarian):
    address, where = "/settings/arc-error", {"utc": "2026-01-15 21:00", "position": "50 N 5 W"}
    visitor.send("/settings/sights", "save_sextant", {"name": "Tamaya", "index_error": "0"})
    shown = visitor.send(
        address, "measure_arc", {"first": "Capella", "second": "Rigel", "reading1": "54 10.1", **where}
    )
    visitor.send(shown, "measure_arc", {"save": "1"})
    options = [word for name, value in where.items() for word in (f"--{name}", value)]
    said = json.loads(lunarian("sextant", "arc", "Capella", "Rigel", "54 10.1", *options, "--json").stdout)
    ((angle_deg, error_arcmin),) = book.settings.active_sextant().arc_errors
    assert error_arcmin == pytest.approx(said["error_arcmin"], abs=0.005)
    visitor.send(address, "certificate", {"angle": "90", "error": "-0.2"})
    visitor.send(address, "arc_table", {"remove": str(angle_deg)})
    assert book.settings.active_sextant().arc_errors == ((90, -0.2),)


def test_practice_is_scored_adopted_and_forgotten(visitor, book):
    ashore = {"departure": Position(-34, 18), "speed_kn": 0, "watch_error_s": 0, "rate_s_per_day": 0}
    sights = simulate_passage(2, days=4, standing_arcmin=0.6, **ashore).sights
    rounds = book.import_sights([replace(each, simulated=False) for each in sights], "practice").round_ids
    truth = {"round": list(rounds), "position": "34 S 18 E", "watch_error": "0"}
    shown = visitor.send("/settings/practice", "practise", truth)
    assert "Adopt these figures" in shown.text and not book.settings.adopted_errors()
    page = visitor.send(shown, "practise", truth | {"save": "1"})
    assert book.settings.adopted_errors()["lunar_bias_arcmin"] == pytest.approx(0.6, abs=0.25)
    visitor.send(page, "forget")
    assert not book.settings.adopted_errors()


def test_a_new_watch_can_be_checked_beside_the_boxs_and_the_check_struck(visitor, book):
    with box_showing(book, T0):
        visitor.send("/settings/clock", "new_watch")
        check = {"utc": "2026-06-01 12:00:00", "at": "2026-06-01 12:00:07", "watch": "own"}
        page = visitor.send("/settings/clock", "time_check", check)
        assert "your own watch" in page.text and not book.time_checks.all(1)
        visitor.send(page, "strike_check", {"strike": "1"})
    assert [each.struck for each in book.time_checks.all(book.epochs.hand().id)] == [True]


def test_alerts_stay_listed_once_read(visitor, book):
    book.alerts.add("button", "The button is stuck.")
    page = visitor.send("/settings/alerts", "read_alerts")
    assert "The button is stuck." in page.text and not book.alerts.latest(unseen=True)


def test_gps_is_turned_on_and_off_while_the_box_runs(data_dir, cable, monkeypatch):
    monkeypatch.setattr(receiver, "PORTS", cable.path.parent / "by-id")
    receiver.PORTS.mkdir()
    (port := receiver.PORTS / "usb-gps").symlink_to(cable.path)
    visitor, fix = Visitor(data_dir), nmea("GPRMC,120000,A,3000.0,N,04000.0,W,6,270,010626,,,A")
    with Bench(data_dir) as box:
        assert visitor.send("/settings/gps", "choose_gps", {"port": str(data_dir / "other")}).status == 422
        assert "It is on" in visitor.send("/settings/gps", "choose_gps", {"port": str(port)}).text
        wait_for(lambda: cable.send(fix) or GpsFixes(box._recorder.book).count())
        assert "It is off" in visitor.send("/settings/gps", "choose_gps", {"port": ""}).text
        box.check()
        assert not box.status().faults
    assert receiver.chosen(data_dir, "/dev/named-since", 9600) == ("/dev/named-since", 9600)


def test_a_backup_is_restored_only_at_the_second_asking(visitor, book):
    take(book, case_sights("fix"))
    with visitor.client.get("/export/backup.sqlite3") as download:
        data = download.data
    book.sights.strike([1])
    later = press(book, T0)
    refused = visitor.send(BACKUP, "send_copy", {"file": (io.BytesIO(data[:9000]), "cut.sqlite3")})
    assert (refused.status, "That file is not a sound" in refused.text) == (422, True)
    asked = visitor.send(BACKUP, "send_copy", {"file": (io.BytesIO(data), "backup.sqlite3")})
    assert "and kept: 1." in asked.text and book.sights.get(1).sight.struck
    assert visitor.send(asked, "restore_copy", {"copy": "../data/log.sqlite3"}).status == 422
    assert "The backup is restored" in visitor.send(asked, "restore_copy").text
    assert not book.sights.get(1).sight.struck and book.sights.get(later.id) == later
    assert visitor.send(asked, "restore_copy").status == 422  # a second tap
    assert "Replaced log 1" in visitor.open(BACKUP).text and not list(book.data_dir.glob(".*"))


def test_a_damaged_log_is_replaced_from_the_stick(visitor, book, tmp_path):
    press(book, T0)
    copy = safekeeping.backup_into(book, tmp_path)
    with box_showing(book, T0, devices=(DeviceHealth(name="backup", detail=str(tmp_path)),)):
        book.path.write_bytes(b"noise" * 1000)
        assert "1 sight, the last at 2026-06-01 12:00" in visitor.open(BACKUP).text
        asked = visitor.send(BACKUP, "pick_copy", {"copy": copy.name})
        assert asked.codes == ["restored-over-unreadable"]
        assert visitor.send(asked, "restore_copy").status == 200
    assert book.sights.count() == 1


def test_the_passphrase_needs_the_old_one_and_the_new_one_twice(book):
    stored = access.set_passphrase(book.data_dir, OLD)
    visitor, other = Visitor(book.data_dir), Visitor(book.data_dir)
    for each in (visitor, other):
        each.post("/login", {"passphrase": OLD})
    for old, new in ((NEW, NEW), (OLD, "short")):
        assert visitor.send(PASSPHRASE, "offer_passphrase", {"old": old, "new": new}).status == 422
    assert visitor.post(PASSPHRASE, {"do": "set_passphrase", "again": NEW, "seal": ""}).status_code == 422
    asked = visitor.send(PASSPHRASE, "offer_passphrase", {"old": OLD, "new": NEW})
    slip = visitor.send(asked, "set_passphrase", {"again": NEW + "s"})
    assert access.stored_hash(book.data_dir) == stored and NEW not in asked.html + slip.html
    assert visitor.send(slip, "set_passphrase", {"again": NEW}).address == "/settings/box"
    assert access.matches(access.stored_hash(book.data_dir), NEW)
    assert other.open("/").address.startswith("/login")


@pytest.mark.parametrize("order", ["PowerOff", "Reboot"])
def test_the_power_is_switched_only_at_the_second_asking_and_with_its_risks_seen(
    visitor, book, orders, order
):
    asked = visitor.send(POWER, "ask_power", {"order": order})
    with box_showing(book, T0, held=2, coasting=True):
        again = visitor.send(asked, "switch_power")
        assert (again.codes, orders()) == (["power-loses-sights", "power-loses-time"], [])
        assert visitor.send(again, "switch_power", {"order": "Suspend"}).status == 400
        assert "The box is " in visitor.send(again, "switch_power").text
    logind = "org.freedesktop.login1 /org/freedesktop/login1 org.freedesktop.login1.Manager"
    assert orders() == [f"call {logind} {order} b false"]


def test_only_an_installed_box_is_switched_off_and_a_refusal_is_told(visitor, tmp_path, monkeypatch):
    asked = visitor.send(POWER, "ask_power")
    assert "has no right" in visitor.send(asked, "switch_power").text
    monkeypatch.setenv(power.BUSCTL_VARIABLE, "false")
    assert "still running" in visitor.send(asked, "switch_power").text


def test_the_grave_forms_have_the_guards_of_every_form(visitor, book, orders, tmp_path):
    safekeeping.backup(book, book.data_dir / "log.replaced-1.sqlite3")
    pages = {
        "switch_power": visitor.send(POWER, "ask_power"),
        "restore_copy": visitor.send(BACKUP, "pick_copy", {"copy": "log.replaced-1.sqlite3"}),
        "set_passphrase": visitor.send(PASSPHRASE, "offer_passphrase", {"new": NEW}),
    }
    for do, page in pages.items():
        assert visitor.send(page, do, {"csrf": "", "again": NEW}).status == 403
        assert visitor.send(page, do, {"again": NEW}, headers={"Sec-Fetch-Site": "cross-site"}).status == 403
    stored = access.set_passphrase(book.data_dir, OLD)
    assert {visitor.send(page, do, {"again": NEW}).status for do, page in pages.items()} == {403}
    assert (orders(), len(list(book.data_dir.glob("log*.sqlite3"))), access.stored_hash(book.data_dir)) == (
        [],
        2,
        stored,
    )
