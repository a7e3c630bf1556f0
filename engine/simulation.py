"""The parts of a simulation: its truth, the rounds that a day offers, and the errors of their sights.

The bodies are those that a plan would choose, so they are really there to be seen. There is no land.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.random import Generator

from .arrays import Floats
from .bodies import SUN
from .legs import Leg
from .options import Options
from .planning.rounds import (
    SUN_ALTITUDES_DEG,
    RoundKind,
    merit,
    sun_and_moon_cut,
)
from .planning.sky import Side, Sky
from .planning.track import Track
from .sailing import Position
from .sights import Sight
from .sky.places import altitude_deg, topocentric
from .sky.timescales import require_in_almanac, tt_from_utc
from .times import DAY_S

HIGHEST_LATITUDE_DEG = 60.0
_MOMENTS_TRIED = 8  # in a day
_LEAST_CUT = 0.5


@dataclass(frozen=True, slots=True, kw_only=True)
class Truth:
    """A round as it really was, at its last sight."""

    label: str
    kind: RoundKind | Literal["sun-line"]
    utc_s: float
    watch_error_s: float
    position: Position
    side: Side | None  # of its lunars


@dataclass(frozen=True, slots=True, kw_only=True)
class Simulation:
    """Sights, all marked as simulated, and what lay behind them."""

    sights: tuple[Sight, ...]
    rounds: tuple[Truth, ...]
    options: Options  # to solve it with
    track: tuple[Leg, ...] = ()  # of a voyage, as it was logged
    rate_s_per_day: float = 0.0
    standing_error_arcmin: float = 0.0  # in every lunar

    @property
    def truth(self) -> Truth:
        """The last round's."""
        return self.rounds[-1]

    def as_read(self) -> "Simulation":
        """With readings and DRs to a tenth of a minute, as a navigator writes them."""

        def written(sight: Sight) -> Sight:
            dr = _to_tenths(sight.dr)
            return replace(sight, dr=dr, reading_deg=sight.reading_deg and _to_tenth(sight.reading_deg))

        def logged(leg: Leg) -> Leg:
            return replace(leg, departure=_to_tenths(leg.departure))

        return replace(self, sights=tuple(map(written, self.sights)), track=tuple(map(logged, self.track)))


def _to_tenths(place: Position | None) -> Position | None:
    return place and Position(_to_tenth(place.latitude_deg), _to_tenth(place.longitude_deg))


def _to_tenth(angle_deg: float) -> float:
    degrees, tenths = divmod(round(abs(angle_deg) * 600), 600)
    return math.copysign(degrees + tenths / 10 / 60, angle_deg)


def next_day(track: Track) -> Track:
    """The boat a day on. It turns away from the ice."""
    position, course_deg = track.at(track.utc_s + DAY_S), track.course_deg
    poleward = position.latitude_deg * math.cos(math.radians(course_deg)) > 0
    if poleward and abs(position.latitude_deg) > HIGHEST_LATITUDE_DEG:
        course_deg = (180 - course_deg) % 360
    return Track(track.utc_s + DAY_S, position, course_deg, track.speed_kn)


def conditions(track: Track, rng: Generator) -> Sight:
    return Sight(
        watch_s=0.0,
        course_deg=track.course_deg,
        speed_kn=track.speed_kn,
        eye_m=round(rng.uniform(2, 4), 1),
        index_error_arcmin=round(rng.uniform(-2, 2), 1),
        temp_c=float(round(rng.normal(28 - 0.35 * abs(track.position.latitude_deg), 3))),
        pressure_hpa=float(round(rng.normal(1013, 8))),
        simulated=True,
    )


def best_of_the_day(track: Track, side: Side, rng: Generator) -> tuple[RoundKind, Sky, int] | None:
    lunars: list[RoundKind] = ["star-lunar", "sun-lunar"]
    for kind in (*(lunars if rng.random() < 0.7 else lunars[::-1]), "fix"):
        if found := find_moment(kind, track, side, rng):
            return kind, *found
    return None


def find_moment(kind: RoundKind, track: Track, side: Side | None, rng: Generator) -> tuple[Sky, int] | None:
    """The best of a few moments in the day that begins with the track."""
    require_in_almanac(track.utc_s)
    require_in_almanac(track.utc_s + DAY_S)
    # Half an hour is left at each end, so that two days' rounds never overlap.
    times_s = np.arange(track.utc_s + 1800 + rng.uniform(0, 300), track.utc_s + DAY_S - 1800, 300.0)
    latitude_deg, longitude_deg = track.along(times_s)
    sun_deg = altitude_deg(topocentric(SUN, tt_from_utc(times_s), latitude_deg, longitude_deg)[0])
    low_deg, high_deg = SUN_ALTITUDES_DEG[kind]
    rows = rng.permutation(np.flatnonzero((sun_deg >= low_deg) & (sun_deg < high_deg)))[:_MOMENTS_TRIED]
    if not rows.size:
        return None
    sky = Sky(times_s[rows], latitude_deg[rows], longitude_deg[rows])
    merits = merit(kind, sky, side)
    if kind == "sun-lunar":
        merits *= sun_and_moon_cut(sky) >= _LEAST_CUT
    return (sky, int(merits.argmax())) if merits.any() else None


def sight_errors_arcmin(
    sights: list[Sight], standing_arcmin: float, errors: Options | None, rng: Generator
) -> Floats:
    """Of one round's readings."""
    lunar = np.array([sight.kind == "lunar" for sight in sights])
    error_arcmin: Floats = lunar * standing_arcmin
    if errors:
        shared = rng.normal(0, [errors.lunar_shared_arcmin, errors.altitude_shared_arcmin])
        sigma = np.where(lunar, errors.lunar_sigma_arcmin, errors.altitude_sigma_arcmin)
        error_arcmin += rng.normal(np.where(lunar, *shared), sigma)
    return error_arcmin
