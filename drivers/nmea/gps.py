"""Satellite fixes from an NMEA stream.

pynmea2 splits a sentence and checks its checksum. Its conversions are not used: they turn an empty position
into 0°, 0°, call estimated and simulated fixes valid, and call good NMEA 4.1 fixes void.
"""

import calendar
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from ..lines import Line, LineReader
from ..worker import OnFault
from . import OUR_TALKER

DAY_S = 86_400
ROLLOVER_S = 1024 * 7 * DAY_S

_SENTENCE = re.compile(rb"\$[A-OQ-Z][A-Z](?:RMC|GGA|GLL|ZDA),[ -~]*")
_TIME = re.compile(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d(?:\.\d+)?)")  # a leap second has no place in our times
_COORDINATE = re.compile(r"(\d{2,3})([0-5]\d(?:\.\d+)?)")
_SATELLITE_MODES = ("", "A", "D", "F", "P", "R")  # not Estimated, Manual, Simulated or No fix
_SATELLITE_QUALITIES = ("1", "2", "3", "4", "5")  # not 0 void, 6 estimated, 7 manual or 8 simulated
# Our own position may come back with its mode cut off by a multiplexer, or restated by a chart program.
_NOT_RECEIVERS = (OUR_TALKER, "EC")
_DATE_HOLDS_S = 60.0
_SILENT_S = 60.0


@dataclass(frozen=True, slots=True)
class Fix:
    steady_s: float  # when its first sentence began to arrive, up to a second after `utc_s`
    utc_s: float  # as the receiver has it; under DAY_S if it sends no date. See `resolve_utc_s`
    latitude_deg: float
    longitude_deg: float


def resolve_utc_s(utc_s: float, about_s: float) -> float:
    """Give a fix its missing date, or undo a week rollover, by taking the instant nearest to `about_s`."""
    period_s = DAY_S if utc_s < DAY_S else ROLLOVER_S
    return utc_s + period_s * round((about_s - utc_s) / period_s)


class GpsReader(LineReader):
    """Reports satellite fixes, one for each instant and date."""

    def __init__(self, on_fix: Callable[[Fix], None], on_fault: OnFault) -> None:
        self._on_fix, self._on_fault = on_fix, on_fault
        super().__init__(b"$")  # which also parts a sentence from its tag block
        self._dated: tuple[float, float] | None = None  # the last full UTC, and when it arrived
        self._last_utc_s: float | None = None

    def take(self, line: Line) -> None:
        import pynmea2  # not above: most boxes never read a GPS

        if _SENTENCE.fullmatch(line.data):
            with suppress(ValueError):  # damaged, void, or not from satellites
                sentence = pynmea2.parse(line.data.decode(), check=True)
                if sentence.talker not in _NOT_RECEIVERS:
                    self._read(sentence.sentence_type, [*sentence.data, *[""] * 13], line.steady_s)

    def received(self, data: bytes, at_s: float) -> None:
        super().received(data, at_s)
        if at_s - self.heard_s > _SILENT_S:
            self._on_fault(
                "The GPS has given no satellite fix with a checksum for a minute, so rounds cannot be "
                "validated. Check its antenna and gps_baud."
            )

    def _read(self, kind: str, fields: list[str], at_s: float) -> None:
        if kind == "ZDA":
            self._dated = _date_s(*fields[1:4]) + _time_of_day_s(fields[0]), at_s
            return
        if kind == "RMC":
            clock, place, good = fields[0], fields[2:6], fields[1] == "A" and fields[11] in _SATELLITE_MODES
        elif kind == "GLL":
            clock, place, good = fields[4], fields[0:4], fields[5] == "A" and fields[6] in _SATELLITE_MODES
        else:
            clock, place, good = fields[0], fields[1:5], fields[5] in _SATELLITE_QUALITIES
        if not good:
            return
        utc_s = _time_of_day_s(clock)
        latitude_deg = _degrees(place[0], place[1], "NS", 90)
        longitude_deg = _degrees(place[2], place[3], "EW", 180)
        if kind == "RMC":
            utc_s += _date_s(fields[8][:2], fields[8][2:4], fields[8][4:])
            self._dated = utc_s, at_s
        elif self._dated and at_s - self._dated[1] < _DATE_HOLDS_S:
            utc_s = resolve_utc_s(utc_s, self._dated[0])  # the nearest, so that midnight is crossed
        if utc_s != self._last_utc_s:  # not the same instant in another sentence, or from a frozen receiver
            self._last_utc_s, self.heard_s = utc_s, at_s
            self._on_fault(None)
            self._on_fix(Fix(at_s, utc_s, latitude_deg, longitude_deg))


def _time_of_day_s(text: str) -> float:
    if not (match := _TIME.fullmatch(text)):
        raise ValueError(text)
    return int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3])


def _date_s(day: str, month: str, year: str) -> int:
    if not re.fullmatch(r"\d\d,\d\d,(\d\d|19[89]\d|20\d\d)", f"{day},{month},{year}"):
        raise ValueError(year)
    full_year = int(year) if len(year) == 4 else 1980 + (int(year) - 80) % 100  # GPS began in 1980
    return calendar.timegm(date(full_year, int(month), int(day)).timetuple())


def _degrees(text: str, hemisphere: str, signs: str, limit_deg: float) -> float:
    match = _COORDINATE.fullmatch(text)
    if not match or hemisphere not in tuple(signs):
        raise ValueError(text)
    angle_deg = int(match[1]) + float(match[2]) / 60
    if angle_deg > limit_deg:
        raise ValueError(text)
    return angle_deg if hemisphere == signs[0] else -angle_deg
