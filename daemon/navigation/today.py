"""Today's plan for the log's voyage, and the one best thing to do next."""

from dataclasses import dataclass, replace

from ...engine.errors import NoAnswerError
from ...engine.findings import Finding, finding, gravest_first
from ...engine.legs import Motion
from ...engine.planning.chances import Outlook
from ...engine.planning.landfall import Landfall, foresee_landfall
from ...engine.planning.narrowing import Foresight, Spread
from ...engine.planning.today import Opening, Prospect, best_of, best_opening, find_openings, weigh_openings
from ...engine.planning.track import Track
from ...engine.sailing import distance_nm, zone_s_at
from ...engine.sights import Sight
from ...engine.times import DAY_S
from ..logbook import Logbook
from .planning import MOST_DR_ERROR_NM
from .position import Reckoned, position_at
from .shelf import Shelf, shelf_of
from .voyage import options_for
from .watch import WatchTime

# The openings are searched for again after this long, or if the boat will be this far from where they were.
_SKY_KEPT_S, _SKY_KEPT_NM = 3600.0, 10.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Today:
    """The next 24 hours."""

    utc_s: float
    zone_s: int  # zone time − UTC
    spread: Spread  # now
    prospects: tuple[Prospect, ...]  # in time order
    best: Prospect | None  # to do next
    landfall: Landfall | None
    findings: tuple[Finding, ...]  # doubts about the time and place that it is planned from


def plan_today(logbook: Logbook, watch: WatchTime) -> Today:
    """Raises NoAnswerError with no date or no position."""
    now = position_at(logbook, _dated(watch))
    outlook, openings, foresight = _looking_ahead(logbook, now)
    track, bound_for = outlook.track, logbook.waypoints.destination()
    prospects = weigh_openings(outlook, openings, foresight)
    landfall = None
    if bound_for:
        landfall = foresee_landfall(track, bound_for.name, bound_for.position, foresight, prospects)
    unchecked = [finding("plan-on-unchecked-watch")] * ("watch_error" in now.answer.held)
    return Today(
        utc_s=track.utc_s,
        zone_s=zone_s_at(track.position),
        spread=foresight.unaided([track.utc_s])[0],
        prospects=tuple(prospects),
        best=best_of(prospects, track.utc_s),
        landfall=landfall,
        findings=gravest_first((*now.findings, *unchecked)),
    )


def best_next(logbook: Logbook, watch: WatchTime, now: Reckoned | None = None) -> Prospect | None:
    """Today's `best`, for less work, and unranked. Give `now` if the position for `watch` is at hand.

    None if the sky offers nothing for a day. Raises as `plan_today` does.
    """
    watch = _dated(watch)
    return best_opening(*_looking_ahead(logbook, now or position_at(logbook, watch)))


def _dated(watch: WatchTime) -> WatchTime:
    if watch.epoch.needs_time:
        raise NoAnswerError(finding("clock-lacks-date", epoch=watch.epoch.id))
    return watch


def _looking_ahead(logbook: Logbook, now: Reckoned) -> tuple[Outlook, list[Opening], Foresight]:
    answer, options = now.answer, options_for(logbook)
    assert answer.position is not None
    outlook = Outlook(
        track=Track(answer.utc_s, answer.position, *now.made_good),
        options=replace(options, dr_error_nm=min(answer.ellipse()[0], MOST_DR_ERROR_NM)),
        conditions=Sight(0.0, **logbook.settings.defaults().as_fields()),
    )
    foresight = Foresight(now.onward, answer, Motion(now.course_deg, now.speed_kn), options)
    return outlook, _openings(outlook, shelf_of(logbook)), foresight


def _openings(outlook: Outlook, shelf: Shelf) -> list[Opening]:
    """They outlast changes to the log, so that a press does not cost a search of the sky."""
    track, horizon = outlook.track, outlook.conditions.horizon
    old: Track | None
    old, openings = shelf.openings.get(horizon, (None, []))
    if (
        old is None
        or not 0 <= track.utc_s - old.utc_s < _SKY_KEPT_S
        or any(distance_nm(old.at(s), track.at(s)) > _SKY_KEPT_NM for s in (track.utc_s, track.utc_s + DAY_S))
    ):
        # From earlier, so that an opening that has begun is known whole.
        openings = find_openings(outlook, track.utc_s - 2 * _SKY_KEPT_S, track.utc_s + 1.25 * DAY_S)
        shelf.openings[horizon] = track, openings
    return list(openings)
