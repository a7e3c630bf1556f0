"""An ordinary day's sights, each weighed by how much it would narrow one voyage's position."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Floats
from ..bodies import SUN
from ..sights import Sight
from ..times import DAY_S
from .chances import Outlook, Shot, shots_and_sights, spells
from .events import TimedEvent, visible_occultations
from .narrowing import Foresight, Spread
from .rounds import LOWEST_DEG, RoundKind, Run, choose_runs, merit
from .sky import COLUMN, Sky

SunLine = Literal["forenoon-sun", "noon", "afternoon-sun"]
Occasion = SunLine | RoundKind | Literal["occultation"]

_ROUNDS: tuple[RoundKind, ...] = ("fix", "star-lunar", "sun-lunar", "lunar-only")
_STEP_S = 300.0
_LONGEST_ROUND_S = 900.0
_SUN_SIGHTS = 3  # the fewest among which one slip can be blamed
_NOON_S, _CLEAR_OF_NOON_S = 900.0, 3600.0
_LOWEST_NOON_DEG, _HIGHEST_NOON_DEG = 5.0, 88.0  # in a high winter, noon is all the Sun that there is
# A lunar or an occultation is trouble, and pays if it takes this much more off the range.
_PAYING_PART, _PAYING_NM = 0.1, 0.5
_PATIENCE_S = 2 * 3600.0  # a sight that is this far off must do twice as much to be the one to wait for


class Opening(NamedTuple):
    """When the sky allows a sight. It changes little with the position, so it can be kept for a while."""

    occasion: Occasion
    start_s: float
    end_s: float
    best_s: float
    event: TimedEvent | None = None

    def moment_s(self, now_s: float) -> float:
        return now_s if self.start_s <= now_s else self.best_s


@dataclass(frozen=True, slots=True, kw_only=True)
class Prospect:
    """Something to shoot, and what it would do for the voyage if nothing were taken before it."""

    occasion: Occasion
    start_s: float  # UTC
    end_s: float
    utc_s: float  # what the presets are for: now if it can be taken now, or else its best moment
    is_open: bool
    morning: bool
    shots: tuple[Shot, ...]  # in the order to take them; none for an occultation
    event: TimedEvent | None
    sights: tuple[Sight, ...]  # as a perfect observer would log them
    before: Spread  # at its last sight
    after: Spread
    rank: int = 0  # 1 narrows the range most

    @property
    def narrows_nm(self) -> float:
        return max(self.before.range_nm - self.after.range_nm, 0.0)


def find_openings(outlook: Outlook, start_s: float, end_s: float) -> list[Opening]:
    times_s = np.arange(math.floor(start_s / _STEP_S) * _STEP_S, end_s + _STEP_S, _STEP_S)
    pieces = []
    for sky in outlook.skies(times_s):
        sun = sky.sun_altitude_deg, sky.azimuth_deg[:, COLUMN[SUN]]
        pieces.append(np.array([*sun, *(merit(kind, sky, outlook.side) for kind in _ROUNDS)]))
    high_deg, bearing_deg, *merits = np.hstack(pieces)
    found = list(_sun_lines(times_s, high_deg, bearing_deg, sky))
    for kind, its_merits in zip(_ROUNDS, merits, strict=True):
        found += _openings(kind, times_s, its_merits)
    events = visible_occultations(outlook.track, start_s, end_s, outlook.options.dr_error_nm)
    return found + [
        Opening("occultation", each.utc_s, each.utc_s, each.utc_s, each) for each in events if not each.graze
    ]


def _openings(occasion: Occasion, utc_s: Floats, merits: Floats) -> Iterator[Opening]:
    for rows in spells(merits > 0):
        yield Opening(occasion, *utc_s[[rows[0], rows[-1], rows[merits[rows].argmax()]]].tolist())


def _sun_lines(utc_s: Floats, high_deg: Floats, bearing_deg: Floats, sky: Sky) -> Iterator[Opening]:
    """Away from noon the best line is the one that cuts noon's most squarely, with the Sun well up."""
    across = np.sin(np.radians(bearing_deg))
    east = across * np.cos(np.radians(high_deg))
    usable = (high_deg >= LOWEST_DEG) & (high_deg <= sky.highest_deg)
    for row in np.flatnonzero((east[:-1] > 0) & (east[1:] <= 0)):
        noon_s = float(utc_s[row] + _STEP_S * east[row] / (east[row] - east[row + 1]))
        usable &= np.abs(utc_s - noon_s) >= _CLEAR_OF_NOON_S
        if _LOWEST_NOON_DEG <= high_deg[row] <= (sky.highest_deg if sky.doubled else _HIGHEST_NOON_DEG):
            yield Opening("noon", noon_s - _NOON_S, noon_s + _NOON_S, noon_s)
    merits = usable * across * np.interp(high_deg, (LOWEST_DEG, 25, 35), (0.7, 0.95, 1.0))
    yield from _openings("forenoon-sun", utc_s, merits)
    yield from _openings("afternoon-sun", utc_s, -merits)


def weigh_openings(outlook: Outlook, openings: Sequence[Opening], foresight: Foresight) -> list[Prospect]:
    """Those of the next 24 hours, in time order and ranked. Lunars and occultations only where they pay."""
    weighed = (_first_to_pay(outlook, each, foresight) for each in _coming(openings, outlook.track.utc_s))
    found = sorted(filter(None, weighed), key=lambda each: -each.narrows_nm)
    ranked = (replace(each, rank=rank) for rank, each in enumerate(found, start=1))
    return sorted(ranked, key=lambda each: each.utc_s)


def best_of(prospects: Sequence[Prospect], now_s: float) -> Prospect | None:
    """The one to do next."""
    return max(prospects, key=lambda each: _worth(each.narrows_nm, each.utc_s - now_s), default=None)


def best_opening(outlook: Outlook, openings: Sequence[Opening], foresight: Foresight) -> Prospect | None:
    """The same as `best_of` them all, without weighing those that could not win by a perfect fix."""
    now_s, best = outlook.track.utc_s, None
    for ways in _coming(openings, now_s):
        soonest_s = min(each.moment_s(now_s) for each in ways)
        if best:
            (widest,) = foresight.unaided([max(each.moment_s(now_s) for each in ways) + _LONGEST_ROUND_S])
            if _worth(widest.range_nm, soonest_s - now_s) < _worth(best.narrows_nm, best.utc_s - now_s):
                continue
        best = best_of([each for each in (best, _first_to_pay(outlook, ways, foresight)) if each], now_s)
    return best


def _worth(narrows_nm: float, wait_s: float) -> float:
    """A line now is worth more than a fix tomorrow, which cloud may take."""
    return narrows_nm / (1 + wait_s / _PATIENCE_S)


def _coming(openings: Sequence[Opening], now_s: float) -> list[list[Opening]]:
    """In time order, each with the ways to use it: a twilight's lunar takes in its stars, if it pays."""
    left = [each for each in openings if each.end_s >= now_s]
    # What is open now is not listed again for tomorrow.
    again = {each.occasion for each in left if each.start_s <= now_s}
    coming = [each for each in left if each.start_s < now_s + DAY_S * (0.7 if each.occasion in again else 1)]
    lunars = [each for each in left if each.occasion == "star-lunar"]
    return [
        [
            *(one for one in lunars if each.occasion == "fix" and each.start_s <= one.best_s <= each.end_s),
            each,
        ]
        for each in sorted(coming, key=lambda each: each.moment_s(now_s))
        if each.occasion != "star-lunar"
    ]


def _first_to_pay(outlook: Outlook, ways: list[Opening], foresight: Foresight) -> Prospect | None:
    return next(filter(None, (_prospect(outlook, each, foresight) for each in ways)), None)


def _prospect(outlook: Outlook, opening: Opening, foresight: Foresight) -> Prospect | None:
    occasion, now_s = opening.occasion, outlook.track.utc_s
    utc_s = opening.moment_s(now_s)
    sky = outlook.sky(utc_s)
    shots: list[Shot] = []
    if event := opening.event:
        sights = [replace(outlook.blank_sight(utc_s), body=event.body, kind="event", event=event.event)]
    elif runs := _runs(occasion, sky, outlook):
        shots, sights = shots_and_sights(outlook, sky, runs)
    else:
        return None
    # Nothing is taken before now, so an open round has its middle a little later than its presets.
    if (early_s := now_s - sights[0].watch_s) > 0 and not event:
        sights = shots_and_sights(outlook, outlook.sky(utc_s + early_s), runs)[1]
    (before,), after = foresight.unaided([sights[-1].watch_s]), foresight.after(sights)
    if event or any(each.kind == "lunar" for each in sights):
        plain = [each for each in sights if each.kind == "altitude"]
        without_nm = (foresight.after(plain) if plain else before).range_nm
        if without_nm - after.range_nm < max(_PAYING_PART * without_nm, _PAYING_NM):
            return None
    return Prospect(
        occasion=occasion,
        start_s=opening.start_s,
        end_s=opening.end_s,
        utc_s=utc_s,
        is_open=utc_s == now_s,
        morning=bool(sky.azimuth_deg[0, COLUMN[SUN]] < 180),
        shots=tuple(shots),
        event=event,
        sights=tuple(sights),
        before=before,
        after=after,
    )


def _runs(occasion: Occasion, sky: Sky, outlook: Outlook) -> list[Run]:
    """None if the sky no longer suits, at the very end of an opening."""
    for kind in _ROUNDS:
        if kind == occasion:
            return choose_runs(kind, sky, 0, outlook.side) if merit(kind, sky)[0] > 0 else []
    return [Run(SUN, "altitude", "lower", _SUN_SIGHTS)]
