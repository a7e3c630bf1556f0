"""What an observer can see and reach with a sextant, at many instants at once."""

from typing import Literal

import numpy as np

from ..arrays import Flags, Floats, FloatsLike
from ..bodies import BODIES, MOON, STAR_TABLE, SUN
from ..sights import Horizon, Limb
from ..sky.ephemeris import AU_KM, Ephemeris
from ..sky.places import altitude_deg, azimuth_deg, separation_deg, to_horizon
from ..sky.refraction import air_masses
from ..sky.timescales import rotation_deg, tt_from_utc, ut1_from_tt

Side = Literal["east", "west"]  # where a lunar's body lies, seen from the Moon

SKY_BODIES = (*BODIES, "Mercury")  # it is named when it can be seen, but no round is planned on it
COLUMN = {body: column for column, body in enumerate(SKY_BODIES)}
_SUN, _MOON, _MARS, _MERCURY = COLUMN[SUN], COLUMN[MOON], COLUMN["Mars"], COLUMN["Mercury"]

# Usual values serve for these; only Mars and Mercury change enough to matter.
_MAGNITUDE = {SUN: -26.7, MOON: -10.0, "Venus": -4.2, "Jupiter": -2.2, "Saturn": 0.6}
_MAGNITUDE |= {name: float(star["hp_magnitude"]) for name, star in STAR_TABLE.items()}
_MAGNITUDES = np.array([_MAGNITUDE.get(body, 0.0) for body in SKY_BODIES])
_MARS_AT_ZERO_MAGNITUDE_KM = 1.65e8
_DIMMING_PER_AIR_MASS = 0.25  # magnitudes, at sea level

# Rules of thumb: the faintest magnitude that a sextant's telescope shows, against the Sun's altitude.
_SUN_ALTITUDES_DEG = (-12.0, -9.0, -6.0, -4.0, -2.0, 0.0, 3.0)
_FAINTEST = (3.5, 3.2, 2.3, 1.2, -1.0, -3.0, -5.0)
# And how far from the Sun the Moon must be, for a limb sharp enough to use.
_LEAST_ELONGATION_BY_DAY_DEG, _LEAST_ELONGATION_DEG = 30.0, 20.0

_HIGHEST_DEG = 75.0  # higher, it is hard to find the point of the horizon beneath a body
_HIGHEST_DOUBLED_DEG = 58.0  # an artificial horizon doubles the angle, and the arc ends at 120°

_STEP_S = 600.0
_ZENITH = np.array([0.0, 0.0, 1.0])[:, None, None]


class Sky:
    """Rows are instants and columns are `SKY_BODIES`. Angles are of centres, without refraction."""

    def __init__(
        self, utc_s: Floats, latitude_deg: FloatsLike, longitude_deg: FloatsLike, horizon: Horizon = "sea"
    ) -> None:
        self.utc_s = utc_s
        self.doubled = horizon == "artificial"
        self.highest_deg = _HIGHEST_DOUBLED_DEG if self.doubled else _HIGHEST_DEG
        tt_s, ephemeris = tt_from_utc(utc_s)[:, None], Ephemeris(SKY_BODIES)
        turn_deg = rotation_deg(ut1_from_tt(tt_s)) + np.reshape(longitude_deg, (-1, 1))
        latitudes_deg = np.reshape(latitude_deg, (-1, 1))
        now, distance_km = to_horizon(ephemeris.vectors_km(tt_s), turn_deg, latitudes_deg)
        self.altitude_deg, self.azimuth_deg = altitude_deg(now), azimuth_deg(now)
        self.sun_altitude_deg = self.altitude_deg[:, _SUN]
        self.moon_altitude_deg = self.altitude_deg[:, _MOON]
        self.from_moon_deg = _from_moon_deg(now)
        self.elongation_deg = self.from_moon_deg[:, _SUN]
        self.sunward = _sunward(now, now)
        self.upper_limb_lit: Flags = _sunward(now, _ZENITH)[:, 0] > 0  # of the Moon; or else the lower is

        # Seen: above the horizon, and bright enough for the sky.
        self.magnitude = np.tile(_MAGNITUDES, (len(utc_s), 1))
        self.magnitude[:, _MARS] = 5 * np.log10(distance_km[:, _MARS] / _MARS_AT_ZERO_MAGNITUDE_KM)
        self.magnitude[:, _MERCURY] = _mercury_magnitude(now * distance_km)
        least_deg = np.where(self.sun_altitude_deg > 0, _LEAST_ELONGATION_BY_DAY_DEG, _LEAST_ELONGATION_DEG)
        self.moon_clear_of_sun: Flags = self.elongation_deg > least_deg
        faintest = np.interp(self.sun_altitude_deg, _SUN_ALTITUDES_DEG, _FAINTEST)
        self.seen: Flags = (self.altitude_deg > 0) & (self.magnitude <= faintest[:, None])
        # Mercury is always low, and so has no brightness to spare.
        self.seen[:, _MERCURY] &= (
            self.magnitude[:, _MERCURY] + dimming(self.altitude_deg[:, _MERCURY]) <= faintest
        )
        self.seen[:, _MOON] &= self.moon_clear_of_sun

        # The Moon's own motion, away from each body and upward, with the Earth held still. Altitudes of
        # stars tie the longitude to the time, so only this motion tells one from the other.
        later, _ = to_horizon(ephemeris.vectors_km(tt_s + _STEP_S), turn_deg, latitudes_deg)
        self.opening_arcmin_per_min = (_from_moon_deg(later) - self.from_moon_deg) * (3600 / _STEP_S)
        climb_deg = altitude_deg(later[..., _MOON]) - self.moon_altitude_deg
        self.moon_climb_arcmin_per_min = climb_deg * (3600 / _STEP_S)

    def lunar_limb(self, row: int, body: str) -> Limb:
        """The Moon's lit limb, for a distance to this body."""
        return "near" if self.sunward[row, COLUMN[body]] > 0 else "far"

    def altitude_limb(self, row: int, body: str) -> Limb | None:
        """The limb to bring to the horizon: the Sun's lower, and whichever of the Moon's is lit."""
        if body == MOON:
            return "upper" if self.upper_limb_lit[row] else "lower"
        return "lower" if body == SUN else None

    def side(self, row: int, body: str) -> Side:
        """The Moon moves east, so it closes on a body on that side."""
        return "east" if self.opening_arcmin_per_min[row, COLUMN[body]] < 0 else "west"


def dimming(altitude_deg: FloatsLike) -> Floats:
    """The magnitudes that a body loses, beyond what it would at the zenith."""
    return _DIMMING_PER_AIR_MASS * (air_masses(altitude_deg) - 1)


def _mercury_magnitude(bodies_km: Floats) -> Floats:
    """Meeus, Astronomical Algorithms, 2nd ed., ch. 41."""
    from_earth_km = bodies_km[..., _MERCURY]
    from_sun_km = from_earth_km - bodies_km[..., _SUN]
    both_au2 = np.linalg.norm(from_earth_km, axis=0) * np.linalg.norm(from_sun_km, axis=0) / AU_KM**2
    phase_deg = separation_deg(from_earth_km, from_sun_km)
    return np.asarray(5 * np.log10(both_au2) + np.polyval([2e-6, -2.73e-4, 0.038, -0.42], phase_deg))


def _from_moon_deg(direction: Floats) -> Floats:
    return separation_deg(direction, direction[..., _MOON, None])


def _sunward(bodies: Floats, direction: Floats) -> Floats:
    """The cosine of the angle at the Moon between each direction and the Sun."""
    moon, sun = bodies[..., _MOON, None], bodies[..., _SUN, None]
    to_body, to_sun = (each - moon * (moon * each).sum(axis=0) for each in (direction, sun))
    lengths = np.linalg.norm(to_body, axis=0) * np.linalg.norm(to_sun, axis=0)
    return np.asarray((to_body * to_sun).sum(axis=0) / np.maximum(lengths, 1e-30))
