"""Stars, and the centres of planets, at the Moon's mean limb. Refraction moves both alike."""

import math
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from ...arrays import Floats, FloatsLike
from ...bodies import MOON, SUN
from ...sailing import EARTH_RADIUS_KM, Position
from ...times import DAY_S
from ..ephemeris import RADIUS_KM, Ephemeris
from ..places import altitude_deg, to_horizon, topocentric
from ..refraction import air_masses
from ..timescales import J2000_S, rotation_deg, ut1_from_tt
from ..zodiac import zodiac
from .crossing import Crossing, closest_approach, cross, edge_sigma_s
from .series import Series

# The Moon's mean longitude at J2000, and the sidereal month: Meeus, Astronomical Algorithms, ch. 47.
_MEAN_LONGITUDE_DEG = 218.3165
_MONTH_S = 27.321661547 * DAY_S
_OBLIQUITY = math.radians(23.4393)

# A planet's mean longitude at J2000 and its year (Meeus, table 31.A; the Sun's for the two that keep with
# it), and its radius. Saturn's is that of its rings.
_PLANETS = {
    "Mercury": (280.466, 365.256, 2440.0),
    "Venus": (280.466, 365.256, 6052.0),
    "Mars": (355.433, 686.980, 3396.0),
    "Jupiter": (34.351, 4332.59, 71_492.0),
    "Saturn": (50.077, 10_759.2, 136_800.0),
}
_PLANET_SLACK = 0.25  # of a month: Venus and Mars stray some 50° from those longitudes

# A practised observer presses about 0.4 s late (Van Flandern, Highlights of Astronomy, 1971).
_REACTION_SIGMA_S = 0.5
# Mountains and plains move the limb by about a second of arc, and the model has no map of them.
_LIMB_SIGMA_KM = 2.0
GRAZE_KM = 8.0  # a star that passes so near the limb meets mountains, or none, as luck has it

# The rest are allowances, not measurements.
_DOUBLE_SIGMA_KM = 4.0  # it goes in two steps, and its orbit has moved it from its catalogue place
_PART_OF_DISC = 0.6  # of a planet's radius: the eye may well take its first or last light for the middle
_USUAL_PLANET_KM = 20.0
# Binoculars lose a first-magnitude star in the glare of sunlit ground, 3 s from the limb. It is sooner for
# a fainter one, and in step with the air in the way: Aldebaran, 2° up, was lost 61 s early in 2015.
_GLARE_SIGMA_KM = 2.0
_GLARE_PER_MAGNITUDE = 2.0
_GLARE_REACH_KM = 60.0  # over dark ground


@dataclass(frozen=True)
class Contact:
    """One contact, as it is seen from one place."""

    tt_s: float
    depth_km: float  # how far inside the limb the body passes; negative for a miss
    lit: bool  # the limb, there
    altitude_deg: float
    sigma_s: float

    @property
    def grazes(self) -> bool:
        return self.depth_km < GRAZE_KM


def _conjunctions(body: str, guess_tt_s: Floats) -> Crossing:
    """Geocentric closest approaches. One happens if the Moon's shadow touches the Earth."""
    ephemeris = Ephemeris([MOON, body])
    for _ in range(3 if body in _PLANETS else 0):  # first to the same right ascension
        (moon_x, x), (moon_y, y), _ = np.moveaxis(ephemeris.vectors_km(guess_tt_s[..., None]), -1, 1)
        ahead = np.arctan2(moon_x * y - moon_y * x, moon_x * x + moon_y * y)
        guess_tt_s = guess_tt_s + ahead / (2 * np.pi) * _MONTH_S

    def gap_km2(tt_s: Floats) -> Floats:
        moon_km, body_km = np.moveaxis(ephemeris.vectors_km(tt_s[..., None]), -1, 0)
        off_km = np.cross(moon_km, body_km / np.linalg.norm(body_km, axis=0), axis=0)
        return np.asarray((off_km**2).sum(axis=0) - (EARTH_RADIUS_KM + RADIUS_KM[MOON]) ** 2)

    tt_s, least_km2, speed = closest_approach(gap_km2, guess_tt_s)
    return Crossing(tt_s, least_km2 < 0, np.zeros_like(tt_s), speed, least_km2)


@cache
def series(body: str) -> Series | None:
    """The conjunctions that are an occultation somewhere, or None if the Moon never comes near the star."""
    if body in _PLANETS:
        longitude_deg, year_days, _ = _PLANETS[body]
        period_s = 1 / (1 / _MONTH_S - 1 / (year_days * DAY_S))
        epoch_tt_s = J2000_S + (longitude_deg - _MEAN_LONGITUDE_DEG) / 360 * period_s
        return Series(epoch_tt_s, period_s, partial(_conjunctions, body), _PLANET_SLACK)
    if body not in zodiac():
        return None
    ra, dec = math.radians(zodiac()[body].ra_deg), math.radians(zodiac()[body].dec_deg)
    x = math.cos(dec) * math.cos(ra)
    y = math.cos(dec) * math.sin(ra) * math.cos(_OBLIQUITY) + math.sin(dec) * math.sin(_OBLIQUITY)
    turns = (math.degrees(math.atan2(y, x)) - _MEAN_LONGITUDE_DEG) / 360
    return Series(J2000_S + turns * _MONTH_S, _MONTH_S, partial(_conjunctions, body))


def local_contact(
    body: str,
    event: str,
    conjunction_tt_s: Floats,
    latitude_deg: FloatsLike,
    longitude_deg: FloatsLike,
    dut1_s: float | None = None,
) -> Crossing:
    """The contact at these places during these conjunctions, whether or not the Moon is up. All broadcast."""
    ephemeris = Ephemeris([MOON, body])
    ut1_lead_s = ut1_from_tt(conjunction_tt_s, dut1_s) - conjunction_tt_s
    latitudes_deg = np.asarray(latitude_deg)[..., None]

    def gap_km2(tt_s: Floats) -> Floats:
        turn_deg = rotation_deg(tt_s + ut1_lead_s) + longitude_deg
        toward, distance_km = to_horizon(
            ephemeris.vectors_km(tt_s[..., None]), turn_deg[..., None], latitudes_deg
        )
        cosine = (toward[..., 0] * toward[..., 1]).sum(axis=0)
        return np.asarray(distance_km[..., 0] ** 2 * (1 - cosine**2) - RADIUS_KM[MOON] ** 2)

    guess_tt_s = np.broadcast_arrays(conjunction_tt_s, latitude_deg, longitude_deg)[0]
    return cross(gap_km2, guess_tt_s, event == "disappears")


def _sunward(body: str, tt_s: float, position: Position) -> float:
    """From 1 at the middle of the lit limb, through 0 at a horn, to as little as −1 on the dark one.

    It is the sine of the Sun's altitude there; but a crescent's dark limb is far from the light however thin.
    """
    place = position.latitude_deg, position.longitude_deg
    moon, toward, sun = (topocentric(each, tt_s, *place)[0] for each in (MOON, body, SUN))
    outward = toward - moon * (moon @ toward)
    across = np.sqrt(1 - max(float(moon @ sun), 0.0) ** 2)
    return float(np.clip(outward @ sun / np.linalg.norm(outward) / across, -1.0, 1.0))


def contact(body: str, event: str, conjunction_tt_s: float, position: Position) -> Contact:
    place, radius_km = (position.latitude_deg, position.longitude_deg), RADIUS_KM[MOON]
    found = local_contact(body, event, np.array(conjunction_tt_s), *place)
    tt_s, least_km2, speed = float(found.tt_s), float(found.least_km2), float(found.speed_km_per_s)
    (moon, moon_km), sunward = topocentric(MOON, tt_s, *place), _sunward(body, tt_s, position)
    if body in _PLANETS:
        own_km = _PART_OF_DISC * _PLANETS[body][2] * float(moon_km / topocentric(body, tt_s, *place)[1])
        magnitude = 1.0
    else:
        own_km, magnitude = _DOUBLE_SIGMA_KM * zodiac()[body].double, max(zodiac()[body].magnitude, 1.0)
    dark_km = radius_km * (1 - math.sqrt(1 - min(sunward, 0.0) ** 2))  # to the terminator, at the least
    glare_km = (
        _GLARE_SIGMA_KM * _GLARE_PER_MAGNITUDE ** (magnitude - 1) * float(air_masses(altitude_deg(moon)))
    )
    edge_km = math.hypot(_LIMB_SIGMA_KM, own_km, glare_km * math.exp(-dark_km / _GLARE_REACH_KM))
    edge_s = edge_sigma_s(float(found.half_s), speed, radius_km, edge_km)
    depth_km = radius_km - math.sqrt(max(radius_km**2 + least_km2, 0.0))
    # Where the smooth limb just misses, the instant runs on the wrong side of the middle: see `cross`.
    past_s = math.sqrt(least_km2) / speed if -GRAZE_KM < depth_km < 0 else 0.0
    sigma_s = math.hypot(_REACTION_SIGMA_S, edge_s + past_s / 2)
    return Contact(tt_s, depth_km, sunward > 0, float(altitude_deg(moon)), sigma_s)


def usual_sigma_s(body: str) -> float:
    """Where the place is not known: at the dark limb, and a usual radial speed of 0.6 km/s."""
    own_km = _USUAL_PLANET_KM if body in _PLANETS else _DOUBLE_SIGMA_KM * zodiac()[body].double
    return math.hypot(_REACTION_SIGMA_S, math.hypot(_LIMB_SIGMA_KM, own_km) / 0.6)
