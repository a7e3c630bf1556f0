"""The plan: what to shoot now and in the coming days. Start with `make_plan`."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from ..bodies import MOON
from ..errors import require_range
from ..findings import Finding, finding
from ..results import RoundResult
from ..sailing import zone_s_at
from ..sky.timescales import LAST_UTC_S, require_in_almanac
from ..times import DAY_S
from .chances import Chance, Outlook, Shot, bodies_in_view, chances_now, find_chances
from .daylight import Mark, day_marks
from .events import TimedEvent, visible_events
from .rounds import LOWEST_DEG, RoundKind, lunar_merit
from .sky import COLUMN, Side
from .time_sights import with_presets

MOST_DAYS = 60
_LUNAR_KINDS: tuple[RoundKind, ...] = ("sun-lunar", "star-lunar", "lunar-only")
_LOOK_AHEAD_DAYS = 32  # near a pole the Moon can stay down for a fortnight, and then be new
_LOOK_AHEAD_STEP_DAYS = 4
_LACKING_SIDE_WORTH = 1.5  # a lunar on that side is chosen unless it is this many times worse


@dataclass(frozen=True, slots=True, kw_only=True)
class Day:
    """From midnight to midnight, zone time. Today's has only what is still to come."""

    start_s: float  # in UTC
    moon_lit: float  # the lit part of the disc at noon, 0 to 1
    marks: tuple[Mark, ...]
    remarks: tuple[str, ...]
    chances: tuple[Chance, ...]
    events: tuple[TimedEvent, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    outlook: Outlook
    zone_s: int  # zone time − UTC at the DR, in whole hours, kept for the whole plan
    in_view: tuple[Shot, ...]  # now, brightest first
    now: tuple[Chance, ...]  # the lunars, best first, and then any other kind of round
    no_lunar_because: Finding | None  # why there is none now
    next_lunar: Chance | None  # the first to come, even if after the last day; None if none for a month
    best_lunar: Chance | None  # the pick of the 24 hours that begin with that one
    days: tuple[Day, ...]


def make_plan(outlook: Outlook, days: int = 3) -> Plan:
    """Plan so many days, of which today is the first."""
    require_range("The plan's length", days, 1, MOST_DAYS, " days")
    now_s = outlook.track.utc_s
    zone_s = zone_s_at(outlook.track.position)
    today_s = (now_s + zone_s) // DAY_S * DAY_S - zone_s
    end_s = today_s + days * DAY_S
    require_in_almanac(now_s)
    require_in_almanac(end_s)
    # The search runs on, so that a spell is not cut short at the last midnight.
    chances = find_chances(outlook, now_s, end_s + DAY_S / 2)
    events = visible_events(outlook.track, now_s, end_s, outlook.options.dr_error_nm)
    lunars = _first_day_of_lunars(outlook, chances, end_s + DAY_S / 2)
    now = chances_now(outlook)
    return Plan(
        outlook=outlook,
        zone_s=zone_s,
        in_view=tuple(bodies_in_view(outlook, now_s)),
        now=tuple(now),
        no_lunar_because=None if any(chance.lunar for chance in now) else _why_no_lunar(outlook),
        next_lunar=min(lunars, key=lambda chance: chance.start_s, default=None),
        best_lunar=min(lunars, key=lambda chance: _cost_s(chance, outlook.side), default=None),
        days=tuple(_day(outlook, today_s + k * DAY_S, chances, events) for k in range(days)),
    )


def lacking_side(rounds: Iterable[RoundResult]) -> Side | None:
    """The side of the Moon with fewer of a passage's lunars. Both are needed to cancel a standing error."""
    sides = [each.side for each in rounds if each.used]
    east, west = sides.count("east"), sides.count("west")
    return None if east == west else "east" if east < west else "west"


def _day(outlook: Outlook, start_s: float, chances: list[Chance], events: list[TimedEvent]) -> Day:
    end_s = start_s + DAY_S
    marks, remarks = day_marks(outlook.track, start_s, end_s)
    marks = with_presets(outlook, marks, start_s, end_s)
    elongation_deg = float(outlook.sky(start_s + DAY_S / 2).elongation_deg[0])
    return Day(
        start_s=start_s,
        moon_lit=(1 - math.cos(math.radians(elongation_deg))) / 2,
        marks=tuple(mark for mark in marks if mark.utc_s >= outlook.track.utc_s),
        remarks=tuple(remarks),
        chances=tuple(chance for chance in chances if start_s <= chance.start_s < end_s),
        events=tuple(event for event in events if start_s <= event.utc_s < end_s),
    )


def _first_day_of_lunars(outlook: Outlook, chances: list[Chance], searched_to_s: float) -> list[Chance]:
    lunars = [chance for chance in chances if chance.lunar]
    limit_s = min(outlook.track.utc_s + _LOOK_AHEAD_DAYS * DAY_S, LAST_UTC_S)
    while not lunars and searched_to_s < limit_s:
        start_s, searched_to_s = searched_to_s, min(searched_to_s + _LOOK_AHEAD_STEP_DAYS * DAY_S, limit_s)
        lunars = find_chances(outlook, start_s, searched_to_s, _LUNAR_KINDS)
    first_s = min((chance.start_s for chance in lunars), default=0.0)
    return [chance for chance in lunars if chance.start_s < first_s + DAY_S]


def _cost_s(chance: Chance, side: Side | None) -> float:
    return chance.accuracy.watch_error_sigma_s / (_LACKING_SIDE_WORTH if chance.side == side else 1.0)


def _why_no_lunar(outlook: Outlook) -> Finding:
    sky = outlook.sky(outlook.track.utc_s)
    if not sky.moon_clear_of_sun[0]:
        return finding("moon-near-sun", elongation_deg=float(sky.elongation_deg[0]))
    if not sky.seen[0, COLUMN[MOON]]:
        return finding("moon-down")
    if sky.moon_altitude_deg[0] < LOWEST_DEG:
        return finding("moon-low")
    if lunar_merit(sky).any():
        return finding("no-horizon-for-lunar")
    return finding("no-body-for-lunar")
