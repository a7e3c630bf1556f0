"""Heading and water speed from a boat's instruments, summed into legs.

Nothing here reads a position, or a course or speed over the ground: those come from GPS.
"""

import math
import re
from cmath import phase, rect
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from ..lines import Line, LineReader
from ..worker import OnFault
from . import checksum

_FIRST_LEG_S = 3.0  # so that the course shows at once
_OFF_NM = 0.05  # a leg also ends when the boat is this far from where the last one would put her
_SILENT_S, _STUCK_S = 60.0, 900.0
_FASTEST_KN = 50.0

# Old instruments send no checksum. A satellite compass has a receiver's talker, and is passed over.
_SENTENCE = re.compile(
    rb"\$(?!P|G[ABILNPQ]|BD|QZ)([A-Z]{2}(?:HD[TGM]|VHW|VLW),[-+.,\dA-Z]*)(?:\*([\dA-Fa-f]{2}))?"
)
# Of each quantity, the best source first. A true heading has had a variation applied, perhaps a GPS's.
_HEADINGS = ("HDG", "HDM", "VHW magnetic", "HDT", "VHW true")
_SPEEDS = ("VHW", "VLW")


class MeasuredLeg(NamedTuple):
    """The one heading and speed that make the same run as all that was measured."""

    end_steady_s: float
    span_s: float
    heading_deg: float
    magnetic: bool
    speed_kn: float


@dataclass
class _Sensor:
    sources: tuple[str, ...]
    source: str = ""
    value: float = 0.0
    heard_s: float = -math.inf
    changed_s: float = -math.inf

    def hear(self, source: str, value: float, at_s: float) -> None:
        better_is_live = self.source in self.sources[: self.sources.index(source)]
        if not (better_is_live and at_s - self.heard_s < _SILENT_S / 4):
            if value != self.value or (value and at_s - self.heard_s > _SILENT_S):
                self.changed_s = at_s
            self.source, self.value, self.heard_s = source, value, at_s


class InstrumentReader(LineReader):
    """Reports a leg every few minutes, and soon after a turn. Time that no leg covers was not measured."""

    def __init__(self, on_leg: Callable[[MeasuredLeg], None], on_fault: OnFault, longest_s: float) -> None:
        super().__init__(b"$")
        self._on_leg, self._on_fault, self._longest_s = on_leg, on_fault, longest_s
        self._heading, self._speed = _Sensor(_HEADINGS), _Sensor(_SPEEDS)
        self._count: tuple[float, float | None] | None = None  # VLW's miles, and when they ticked
        self._count_kn = 0.0
        # Runs and velocities are north + east × i.
        self._run_nm = 0j
        self._last_kn: complex | None = None
        self._from_s: float | None = None
        self._to_s, self._magnetic = 0.0, True

    def take(self, line: Line) -> None:
        if not (match := _SENTENCE.fullmatch(line.data)):
            return
        if (int(match[2], 16) == checksum(match[1])) if match[2] else line.ended:
            self._run_to(line.steady_s)
            kind, *fields = match[1].decode()[2:].split(",")
            with suppress(ValueError, IndexError):
                for source, value in self._read(kind, fields, line.steady_s):
                    sensor = self._speed if source in _SPEEDS else self._heading
                    if 0 <= value <= (_FASTEST_KN if source in _SPEEDS else 360):
                        sensor.hear(source, value, line.steady_s)

    def received(self, data: bytes, at_s: float) -> None:
        super().received(data, at_s)
        if not self._measuring(at_s):
            self.end_leg()
        self._on_fault(self._fault(at_s) if at_s - self.heard_s > _SILENT_S else None)

    def end_leg(self) -> None:
        if self._from_s is not None and (span_s := self._to_s - self._from_s) > 0:
            self._last_kn = velocity_kn = self._run_nm * 3600 / span_s
            heading_deg = math.degrees(phase(velocity_kn)) if velocity_kn else self._heading.value
            figures = round(heading_deg, 2) % 360, self._magnetic, round(abs(velocity_kn), 3)
            self._on_leg(MeasuredLeg(self._to_s, span_s, *figures))
        self._run_nm, self._from_s = 0j, None

    def _read(self, kind: str, fields: list[str], at_s: float) -> Iterator[tuple[str, float]]:
        """A value counts only with its unit after it, which shows that it is whole."""

        def given(index: int, unit: str) -> bool:
            return bool(fields[index]) and fields[index + 1] == unit

        if kind == "HDG" and len(fields) >= 5 and 0 <= float(fields[0]) <= 360:
            deviation_deg = float(fields[1] or 0) * {"E": 1, "W": -1}.get(fields[2], 0)
            yield kind, (float(fields[0]) + deviation_deg) % 360
        elif kind in ("HDM", "HDT") and given(0, kind[2]):
            yield kind, float(fields[0])
        elif kind == "VHW":
            for index, unit, source in ((4, "N", "VHW"), (2, "M", "VHW magnetic"), (0, "T", "VHW true")):
                if given(index, unit):
                    yield source, float(fields[index])
        elif kind == "VLW" and (given(2, "N") or given(0, "N")):
            yield kind, self._counted_kn(fields[2] or fields[0], at_s)

    def _counted_kn(self, miles: str, at_s: float) -> float:
        """The speed between a distance log's last two ticks, or less if the next is overdue."""
        count_nm, tick_nm = float(miles), 10.0 ** -len(miles.partition(".")[2])
        last_nm, last_s = self._count = self._count or (count_nm, None)
        hours = 0.0 if last_s is None else (at_s - last_s) / 3600
        if count_nm == last_nm:
            return self._count_kn if self._count_kn * hours < 3 * tick_nm else 0.0
        ticked = 0 < count_nm - last_nm < 2 * tick_nm + _FASTEST_KN * max(hours, 0.01)  # not reset or garbled
        self._count = count_nm, at_s if ticked else None
        if ticked and hours:
            self._count_kn = (count_nm - last_nm) / hours
        return self._count_kn

    def _run_to(self, at_s: float) -> None:
        magnetic = self._heading.source in _HEADINGS[:3]
        if not self._measuring(at_s) or magnetic != self._magnetic:
            self.end_leg()
            self._last_kn = None
        elif at_s > self._to_s:
            self._from_s = self._to_s if self._from_s is None else self._from_s
            self._run_nm += rect(
                self._speed.value * (at_s - self._to_s) / 3600, math.radians(self._heading.value)
            )
        self._to_s, self._magnetic = at_s, magnetic
        if self._from_s is not None:
            span_s = at_s - self._from_s
            off_nm = math.inf if self._last_kn is None else abs(self._run_nm - self._last_kn * span_s / 3600)
            if span_s >= self._longest_s or (span_s >= _FIRST_LEG_S and off_nm > _OFF_NM):
                self.end_leg()

    def _measuring(self, at_s: float) -> bool:
        """A log that stays at nil is no fault in harbour, but at sea it may be fouled: it proves nothing."""
        return at_s - self._speed.changed_s < _STUCK_S and not self._fault(at_s)

    def _fault(self, at_s: float) -> str | None:
        for what, sensor in (("heading", self._heading), ("water speed", self._speed)):
            if at_s - sensor.heard_s > _SILENT_S:
                return (
                    f"The instruments send no {what}. Switch them on, and check their lead and its baud rate."
                )
            if self._speed.value and at_s - sensor.changed_s > _STUCK_S:
                return f"The instruments' {what} is stuck at {sensor.value:g}. Check its sensor."
        return None
