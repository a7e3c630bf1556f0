"""The logbook as a navigator reads it: one list in time order, a ship's day at a time."""

import math
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from ...engine.findings import Finding
from ...engine.results import Answer
from ...engine.sailing import course_and_distance, zone_s_at
from ...engine.times import DAY_S
from ..logbook import Epoch, Logbook, LoggedTimeCheck, Remark, Round, Run, TrackEntry
from .voyage import LoggedVoyage, options_for
from .watch import WatchTime, watch_now, working_epoch

_DAY_0 = date(1970, 1, 1).toordinal()
_LONGEST_QUIET_DAYS = 7  # on a track, so many days with no entry are still listed, for their noons
_RECENT_S, _DAYS_A_FIT = 3 * DAY_S, 30


class Sights(NamedTuple):
    """A run, with the round that it is part of."""

    run: Run
    round: Round


@dataclass(frozen=True, slots=True, kw_only=True)
class Noon:
    """The voyage at 12:00 ship's time, by all that the log has."""

    answer: Answer
    findings: tuple[Finding, ...]  # the voyage's dangers
    since_s: float  # the noon before, or else the start of the track
    from_start: bool
    made_good: tuple[float, float] | None  # degrees true and miles, by the rhumb line
    logged_nm: float  # by the courses and speeds


What = Sights | TrackEntry | LoggedTimeCheck | Remark | Noon


class Entry(NamedTuple):
    watch_s: float
    what: What


class DayOf(NamedTuple):
    epoch_id: int
    date: date


@dataclass(frozen=True, slots=True, kw_only=True)
class Day:
    """From midnight to midnight, ship's time: the watch's time and the zone of the DR."""

    epoch: Epoch
    date: date
    zone_s: int  # ship's time less the watch's
    watch_zone_s: int  # the offset that the watch itself keeps
    entries: tuple[Entry, ...]  # in time order, struck ones included
    earlier: DayOf | None
    later: DayOf | None


def read_day(logbook: Logbook, epoch_id: int | None = None, day: date | None = None) -> Day | None:
    """By default the last day of the clock in use, or else of the last that has entries. None if none has."""
    order = [each.id for each in logbook.epochs.all()]
    if epoch_id is None:
        working = working_epoch(logbook)
        likely = (_Calendar(logbook, each) for each in ([working.id] if working else []) + order[::-1])
        if (calendar := next((each for each in likely if each.times_s), None)) is None:
            return None
    else:
        calendar = _Calendar(logbook, epoch_id)
    if day is None and not calendar.times_s:
        return None
    number, epoch = day.toordinal() - _DAY_0 if day else calendar.last_day, calendar.voyage.epoch
    place, start_s = order.index(epoch.id), calendar.start_s(number)
    before = (_Calendar(logbook, each) for each in reversed(order[:place]))
    after = (_Calendar(logbook, each) for each in order[place + 1 :])
    return Day(
        epoch=epoch,
        date=calendar.named(number).date,
        zone_s=calendar.zone_s(number),
        watch_zone_s=logbook.sights.zone_s(epoch, start_s) if calendar.times_s else 0,
        entries=tuple(sorted(calendar.entries(number), key=lambda each: each.watch_s)),
        earlier=calendar.beside(number, -1) or next((c.named(c.last_day) for c in before if c.times_s), None),
        later=calendar.beside(number, 1)
        or next((c.named(c.day_of(c.times_s[0])) for c in after if c.times_s), None),
    )


def day_of(logbook: Logbook, watch: WatchTime) -> DayOf:
    calendar = _Calendar(logbook, watch.epoch.id)
    return calendar.named(calendar.day_of(watch.watch_s))


class _Calendar:
    """One clock's days, numbered from 1970. At the date line one is empty, or is 48 hours long."""

    def __init__(self, logbook: Logbook, epoch_id: int) -> None:
        self.logbook, self.voyage = logbook, LoggedVoyage(logbook, epoch_id, options_for(logbook))
        self._zones_s: dict[int, int] = {}
        self._checks = logbook.time_checks.all(epoch_id)
        self._others = [
            *(
                Entry(each.watch_s, each)
                for each in logbook.track.entries(epoch_id)
                if each.epoch_id == epoch_id
            ),
            *(Entry(each.check.watch_s, each) for each in self._checks),
            *(Entry(each.watch_s, each) for each in logbook.remarks.all(epoch_id)),
        ]
        spans = (each_s for each in self.voyage.listed for each_s in (each.first_s, each.last_s))
        self.times_s = sorted([*spans, *(each.watch_s for each in self._others)])

    @cached_property
    def end_s(self) -> float:
        """Now, if the box is running on this clock; but no noon is shown that has not come."""
        now = watch_now(self.logbook)
        return max(self.times_s[-1:] + ([now.watch_s] if now and now.epoch == self.voyage.epoch else []))

    @property
    def last_day(self) -> int:
        quiet = self.end_s - self.times_s[-1] > _LONGEST_QUIET_DAYS * DAY_S
        return self.day_of(self.times_s[-1] if quiet else self.end_s)

    def zone_s(self, day: int) -> int:
        """A watch that keeps zone time has the last word."""
        if day not in self._zones_s:
            at_s = (day + 0.5) * DAY_S
            near = self.voyage.between(at_s - DAY_S, at_s + DAY_S)
            kept = next((each.sights[0].zone_s for each in near if each.sights[0].zone_s), 0)
            dr = self.voyage.track.plain.dr_at(at_s) or self.voyage.track.plain.dr_at(at_s + DAY_S)
            dr = dr or next((sight.dr for each in near for sight in each.sights if sight.dr), None)
            self._zones_s[day] = kept or (zone_s_at(dr) if dr else 0)
        return self._zones_s[day]

    def start_s(self, day: int) -> float:
        return day * DAY_S - self.zone_s(day)

    def day_of(self, watch_s: float) -> int:
        near = math.floor(watch_s / DAY_S)
        return next((day for day in (near + 1, near) if self.start_s(day) <= watch_s), near - 1)

    def named(self, day: int) -> DayOf:
        return DayOf(self.voyage.epoch.id, date.fromordinal(day + _DAY_0))

    def beside(self, day: int, way: int) -> DayOf | None:
        """The next day that has something to show, on (1) or back (−1)."""
        if way < 0:
            at_s = next((each_s for each_s in reversed(self.times_s) if each_s < self.start_s(day)), None)
        else:
            at_s = next((each_s for each_s in self.times_s if each_s >= self.start_s(day + 1)), None)
        if at_s is not None:
            found = self.day_of(at_s)
        elif way > 0 and self.times_s and day < self.last_day:
            found = self.last_day
        else:
            return None
        if self.voyage.track.is_kept and abs(found - day) <= _LONGEST_QUIET_DAYS:
            found = next(
                each for each in range(day + way, found + way, way) if each == found or self._noons_s(each)
            )
        return self.named(found)

    def entries(self, day: int) -> list[Entry]:
        first_s, last_s = self.start_s(day), self.start_s(day + 1)
        timing = {each.sight_id for each in self._checks}  # such a press is listed as its check
        runs = [
            Entry(run.sights[0].sight.watch_s, Sights(run, kept.round))
            for kept in self.voyage.between(first_s, last_s)
            for run in kept.round.runs
            if not all(each.id in timing and each.sight.struck for each in run.sights)
        ]
        own = [each for each in (*self._others, *runs) if first_s <= each.watch_s < last_s]
        return own + [
            Entry(each_s, noon) for each_s in self._noons_s(day) if (noon := self._noon(day, each_s))
        ]

    def _noons_s(self, day: int) -> list[float]:
        first_s, count = self.start_s(day), round((self.start_s(day + 1) - self.start_s(day)) / DAY_S)
        noons_s = (first_s + (k + 0.5) * DAY_S for k in range(count))
        return [each_s for each_s in noons_s if self.times_s and self.times_s[0] <= each_s <= self.end_s]

    def _noon(self, day: int, noon_s: float) -> Noon | None:
        from ...engine.solver import reckon_each

        voyage, legs = self.voyage, self.voyage.track.plain
        if not voyage.track.is_kept or voyage.epoch.needs_time:
            return None
        evidence = voyage.whole(voyage.steered_start())
        starts = [(int(leg.epoch), leg.watch_s) for leg in evidence.legs if leg.departure]
        if not starts or min(starts) > (voyage.epoch.id, noon_s):
            return None
        # A clock that took over on the way has the track from its own first entry.
        start_s = min(starts)[1] if min(starts)[0] == voyage.epoch.id else self.times_s[0]
        noons_s = (each_s for back in (0, 1, 2) for each_s in self._noons_s(day - back) if each_s < noon_s)
        since_s = max([start_s, *noons_s])  # not 24 hours back: the zone may have changed
        if self.times_s[-1] - noon_s < _RECENT_S:
            before, noon = voyage.reckon_each(evidence, [since_s, noon_s], remember=False)
        else:
            # A new moment costs a fit from there on, so the fit for an old noon serves the weeks about it.
            first = day - day % _DAYS_A_FIT
            days = range(first - 2, first + _DAYS_A_FIT)
            also_s = [
                start_s,
                *(each_s for each in days for each_s in self._noons_s(each) if each_s > start_s),
            ]
            memory = voyage.shelf.answers.setdefault("noons", replace(voyage.memory))
            before, noon = reckon_each(evidence, voyage.options, [since_s, noon_s], memory, also_s)
        was_at, is_at = before.answer.position, noon.answer.position
        if is_at is None:
            return None
        return Noon(
            answer=noon.answer,
            findings=tuple(each for each in noon.findings if each.severity == "danger"),
            since_s=since_s,
            from_start=since_s == start_s,
            made_good=course_and_distance(was_at, is_at) if was_at else None,
            logged_nm=legs.distance_nm(since_s, noon_s),
        )
