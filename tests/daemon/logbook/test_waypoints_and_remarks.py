"""What the second schema added, and logs of the first meeting it."""

import shutil
from dataclasses import replace
from pathlib import Path

from lunarian.daemon.doctor.storage import check_log
from lunarian.daemon.logbook import Logbook, Waypoint, files, restoring, safekeeping, schema
from lunarian.engine.sailing import Position
from support.logs import T0, box_log
from support.refusals import refused

RELEASED = Path(__file__).parent / "released"
HILO = Waypoint("Hilo", Position(19.75, -155.05), "Breakwater")


def test_a_released_log_keeps_its_waypoints_and_remarks(data_dir):
    restoring.restore(RELEASED / "0002.sqlite3", data_dir)
    book = Logbook(data_dir)
    assert book.waypoints.all() == [book.waypoints.destination()] == [replace(HILO, id=1)]
    assert [(each.text, each.struck) for each in book.remarks.all()] == [
        ("Second reef", False),
        ("Whale", True),
    ]
    assert [leg[2:] for leg in book.track.measured([1])] == [(300.0, 255.5, True, 6.1)]


def test_doctor_backup_and_restore_cope_with_the_first_schema(data_dir, tmp_path):
    data_dir.mkdir()
    shutil.copy(RELEASED / "0001.sqlite3", data_dir / files.LOG_NAME)
    old = shutil.copy(RELEASED / "0001.sqlite3", tmp_path / "copy.sqlite3")
    assert [each.state for each in check_log(data_dir)] == ["ok"]
    restoring.restore(old, data_dir)
    book = Logbook(data_dir)
    book.waypoints.add(HILO)
    assert safekeeping.backup(book, old) == 5  # it knows the old copy for its own
    restoring.restore(old, data_dir)
    assert (book.database.revision(), book.waypoints.all()) == (schema.REVISION, [replace(HILO, id=1)])


def test_the_destination_follows_corrections_and_goes_with_its_waypoint(data_dir):
    waypoints = Logbook(data_dir).waypoints
    (hilo,) = waypoints.add(HILO)
    waypoints.choose(hilo.id)
    waypoints.correct(moved := replace(hilo, position=Position(19.8, -155.0)))
    assert waypoints.destination() == moved
    with refused("bad-input", match="already a waypoint"):
        waypoints.add(replace(HILO, name="Kona"), replace(HILO, name="HILO"))
    waypoints.strike(hilo.id)
    assert (waypoints.all(), waypoints.destination()) == ([], None)
    waypoints.restore(hilo.id)
    assert (waypoints.all(), waypoints.destination()) == ([moved], None)


def test_a_remark_is_corrected_and_struck_with_nothing_lost_and_moves_with_its_clock(data_dir):
    book = box_log(data_dir)
    first, second = book.remarks.add(1, T0, " Reefed "), book.remarks.add(1, T0 + 60, "Whale")
    book.remarks.correct(first.id, watch_s=T0 + 120, text="Second reef")
    assert "Reefed" in book.history.changes()[-1].detail
    book.remarks.strike(first.id)
    book.epochs.say_time(1, clock_s=T0, rough_utc_s=T0 + 3600)
    assert [(each.id, each.watch_s - T0, each.struck) for each in book.remarks.all(1)] == [
        (second.id, 3660, False),
        (first.id, 3720, True),
    ]
    with refused("bad-input", match="empty"):
        book.remarks.correct(second.id, text=" ")
