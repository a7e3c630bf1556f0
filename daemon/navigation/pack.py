"""What a passage's paper pack must know: its days, its route, the events on the way, and the clock."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ...engine.errors import InputError, NoAnswerError, require_range
from ...engine.findings import Finding
from ...engine.methods import method_named
from ...engine.planning.events import TimedEvent, visible_events
from ...engine.planning.track import Track
from ...engine.results import Clock
from ...engine.sailing import Position, course_and_distance
from ...engine.sky.timescales import require_in_almanac
from ...engine.times import DAY_S, HOUR_S
from . import position_at, present, utc_at

if TYPE_CHECKING:
    from ..logbook import Logbook

MOST_DAYS = 120
_USUAL_KN = 5.0
_ROUTE_DOUBT_NM = 60.0
_STAGE_S = 5 * DAY_S


@dataclass(frozen=True, slots=True, kw_only=True)
class Passage:
    first_s: float  # a midnight, UT
    days: int
    track: Track | None = None  # None: nothing says where the boat is
    arrival_s: float = math.inf  # after which it stays there
    forms: tuple[str, ...] = ()  # methods, to print beside the pack's own two
    clock: Clock | None = None
    findings: tuple[Finding, ...] = ()  # the dangers that bear on the clock

    def track_at(self, utc_s: float) -> Track:
        assert self.track
        return self.track if utc_s < self.arrival_s else Track(utc_s, self.track.at(self.arrival_s))

    def stages(self) -> Iterator[tuple[float, list[TimedEvent]]]:
        """The events that can be seen on the way, a few days at a time, each with the part done."""
        from_s, last_s = self.first_s, self.first_s + self.days * DAY_S
        while self.track and from_s < last_s:
            to_s = min(each for each in (from_s + _STAGE_S, self.arrival_s, last_s) if each > from_s)
            found = visible_events(self.track_at(from_s), from_s, to_s, _ROUTE_DOUBT_NM)
            yield (to_s - self.first_s) / (last_s - self.first_s), found
            from_s = to_s


def passage_for(
    logbook: "Logbook | None",
    first_s: float | None = None,
    days: int = 30,
    start: Position | None = None,
    end: Position | None = None,
    speed_kn: float | None = None,
    forms: Sequence[str] = (),
) -> Passage:
    """What is not stated comes from the log: the date, the position, the destination or else the course."""
    require_range("The number of days", days, 1, MOST_DAYS)
    passage = Passage(
        first_s=0.0, days=days, forms=tuple(dict.fromkeys(method_named(each).name for each in forms))
    )
    course_deg, logged_kn, now_s = 0.0, 0.0, None
    watch = present(logbook)[0] if logbook else None
    if logbook and watch and not watch.epoch.needs_time:
        utc = utc_at(logbook, watch, brief=True)
        dangers = tuple(each for each in utc.findings if utc.clock and each.severity == "danger")
        passage, now_s = replace(passage, clock=utc.clock, findings=dangers), utc.utc_s
        try:
            if start is None:
                here = position_at(logbook, watch)
                start, course_deg, logged_kn = here.answer.position, here.course_deg, here.speed_kn
        except NoAnswerError:
            pass  # the pack says that it has no route
    if (start_s := now_s if first_s is None else first_s) is None:
        raise InputError("The log has no date to start from. Give the pack's first day.")
    passage = replace(passage, first_s=start_s // DAY_S * DAY_S)
    require_in_almanac(passage.first_s)
    require_in_almanac(passage.first_s + days * DAY_S)
    if start is None:
        return passage
    if end is None and logbook and (bound := logbook.waypoints.destination()):
        end = bound.position
    if end is None:
        return replace(
            passage, track=Track(start_s, start, course_deg, logged_kn if speed_kn is None else speed_kn)
        )
    course_deg, distance_nm = course_and_distance(start, end)
    track = Track(start_s, start, course_deg, speed_kn or logged_kn or _USUAL_KN)
    return replace(passage, track=track, arrival_s=start_s + HOUR_S * distance_nm / track.speed_kn)
