"""Legs from a compass and a log: made-up sentences, and three real boats' against their GPS tracks."""

import math
import random
import re
from contextlib import suppress
from datetime import datetime

import pynmea2
import pytest

from lunarian.daemon import navigation
from lunarian.daemon.logbook.track import LONGEST_MEASURED_S, Measured
from lunarian.drivers.nmea.instruments import InstrumentReader
from lunarian.engine.sailing import Position, distance_nm
from support import SAMPLES
from support.devices import nmea
from support.logs import box_log


def heard(timed_lines):
    """The legs and the faults that come of these lines, each sent at its time."""
    legs, faults = [], []
    reader = InstrumentReader(legs.append, faults.append, LONGEST_MEASURED_S)
    reader.opened(timed_lines[0][0] - 1)
    for at_s, line in timed_lines:
        reader.received(line, at_s)
    reader.end_leg()
    return legs, list(dict.fromkeys(filter(None, faults)))


def sailing(seconds, heading_deg=lambda at_s: 90, speed_kn=lambda at_s: 6, yaw_deg=4, surge_kn=0.4):
    chance = random.Random(14)
    for at_s in seconds:
        heading = (heading_deg(at_s) + chance.uniform(-yaw_deg, yaw_deg)) % 360
        speed = speed_kn(at_s) and speed_kn(at_s) + chance.uniform(-surge_kn, surge_kn)
        yield at_s, nmea(f"IIHDM,{heading:.0f},M") + nmea(f"IIVHW,,,,,{speed:.1f},N,,")


def run_nm(legs):
    ways = [(math.radians(leg.heading_deg), leg.speed_kn * leg.span_s / 3600) for leg in legs]
    return sum(nm * math.cos(way) for way, nm in ways), sum(nm * math.sin(way) for way, nm in ways)


def test_a_leg_is_stored_at_once_then_every_few_minutes_and_soon_after_a_turn():
    legs, faults = heard([*sailing(range(7201), lambda at_s: 0 if at_s < 3700 else 90)])
    assert not faults and legs[0].end_steady_s < 5 and 24 < len(legs) < 32
    assert max(leg.span_s for leg in legs) == LONGEST_MEASURED_S and sum(leg.span_s for leg in legs) == 7200
    assert next(leg for leg in legs if abs(leg.heading_deg - 90) < 5).end_steady_s < 3800
    assert run_nm(legs) == pytest.approx((6.17, 5.83), abs=0.03)


@pytest.mark.parametrize(
    ("sentences", "expected"),
    [
        (["HCHDG,98.3,2.5,W,12.6,E", "IIHDT,111.0,T"], (95.8, True)),  # the variation may be a GPS's
        (["IIHDG,310,,,10,E", "IIVHW,1,T,2,M,,,,"], (310, True)),
        (["IIHDG,,,,,", "IIVHW,21.0,T,30.0,M,,N,,K"], (30, True)),
        (["HEHDT,274.07,T"], (274.07, False)),
        (["GPHDT,274.07,T", "GNHDG,20,,,,", "IIHDM,5,M"], (5, True)),  # a satellite compass
        (
            ["IIHDM,5,M", "IIHDG,361,,,,", "IIHDG,NAN,,,,", "IIHDG,1-2,,,,", "IIHDG", "IIVHW,,,,,99,N"],
            (5, True),
        ),
    ],
)
def test_the_best_heading_is_taken(sentences, expected):
    data = b"".join(map(nmea, [*sentences, "VWVHW,,,,,5.5,N,,"]))
    (*_, leg), _ = heard([(at_s, data) for at_s in range(20)])
    assert (leg.heading_deg, leg.magnetic, leg.speed_kn) == (*expected, 5.5)


def test_a_checksum_may_be_absent_but_not_wrong_and_a_line_must_be_whole():
    data = b"$IIHDM,120,M\r\n$IIVHW,,,,,4.0,N\r\n$IIHDM,20,M*00\r\n$IIHDM,1$IIVHW,,,,,1\r\n"
    assert heard([(at_s, data) for at_s in range(20)])[0][-1][2:] == (120, True, 4)


def test_a_distance_log_serves_alone_through_a_reset_and_a_garbled_figure():
    def miles(at_s):
        return 7777.7 if at_s == 900 else 5.3 * (at_s % 5000) / 3600

    lines = [
        (at_s, nmea(f"IIHDM,{at_s % 2},M") + nmea(f"IIVLW,04279,N,{miles(at_s):.1f},N"))
        for at_s in range(7200)
    ]
    legs, faults = heard(lines)
    assert run_nm(legs)[0] == pytest.approx(10.6, abs=0.25) and not faults


@pytest.mark.parametrize(
    ("failing", "fault", "measured_s"),
    [
        ([(at_s, b"") for at_s in range(600, 3600)], "send no heading", 600),
        ([(at_s, nmea(f"IIHDM,{at_s % 5},M")) for at_s in range(600, 3600)], "send no water speed", 660),
        ([*sailing(range(600, 3600), yaw_deg=0)], "heading is stuck at 90", 1500),
        ([*sailing(range(600, 3600), surge_kn=0)], "water speed is stuck at 6", 1500),
        ([*sailing(range(600, 3600), speed_kn=lambda at_s: 0)], "", 1500),
    ],
)
def test_a_silent_or_stuck_sensor_measures_nothing_until_it_recovers(failing, fault, measured_s):
    legs, faults = heard([*sailing(range(600)), *failing, *sailing(range(3600, 3901))])
    assert fault in "".join(faults[:1]) and bool(faults) == bool(fault)
    assert sum(leg.span_s for leg in legs) == pytest.approx(measured_s + 300, abs=5)


def test_a_boat_in_harbour_logs_nothing():
    assert heard([*sailing(range(3600), speed_kn=lambda at_s: 0, yaw_deg=0)]) == ([], [])


def replayed(name, talker, midnight_s):
    """A boat's lines, timed by its GPS as the box's clock would have timed them; and its fixes."""
    fixes, lines = [], []
    for line in (SAMPLES / "instruments" / f"{name}.nmea").read_bytes().splitlines(keepends=True):
        if line.startswith(f"${talker}RMC".encode()):
            with suppress(ValueError):
                fix = pynmea2.parse(line.decode(), check=True)
                at = fix.timestamp
                at_s = midnight_s + 3600 * at.hour + 60 * at.minute + at.second
                fixes.append((at_s, Position(fix.latitude, fix.longitude)))
        if lines and fixes[-1][0] < lines[-1][0] - 60:  # hakefjord is the same 22 minutes, four times over
            return lines, fixes[:-1]
        lines += [(max(fixes[-1][0], lines[-1][0] if lines else 0), line)] if fixes else []
    return lines, fixes


@pytest.mark.skipif(not SAMPLES.exists(), reason="other projects' files are not here")
@pytest.mark.parametrize(
    ("name", "talker", "date", "plain_nm"),
    [
        ("tongareva", "II", "2011-02-06", 1.09),
        ("roni", "GP", "2009-05-16", 1.89),
        ("hakefjord", "II", "2015-07-20", 0.83 / 4),
    ],
)
def test_a_real_boat_drifts_no_more_than_by_plain_dr_whatever_its_gps_says(
    data_dir, name, talker, date, plain_nm
):
    lines, (first, *_, last) = replayed(name, talker, datetime.fromisoformat(f"{date}T00:00Z").timestamp())
    legs, _ = heard(lines)
    book = box_log(data_dir, first[0])
    book.epochs.say_time(1, clock_s=first[0], rough_utc_s=first[0])
    book.track.depart(1, *first)
    with book.transaction():
        for leg in legs:
            book.track.add_measured(Measured(1, leg.end_steady_s - leg.span_s, *leg[1:]))
    found = navigation.position_at(book, navigation.WatchTime(book.epochs.get(1), last[0]))
    drift_nm = distance_nm(found.answer.position, last[1])
    print(f"{name}: {len(legs)} legs, {drift_nm:.2f} nm, range {found.range_nm:.1f} nm")
    assert drift_nm <= min(plain_nm + 0.3, found.range_nm)
    lie = nmea("GPRMC,120000,A,1000.0,N,02000.0,W,19.0,10.0,010120,30.0,W,A") + nmea(
        "IIVTG,10,T,20,M,19,N,,K"
    )
    for rmc in (b"", lie):
        assert (
            heard([(at_s, rmc if re.match(rb"\$..RMC", line) else line) for at_s, line in lines])[0] == legs
        )
