"""The figures of a nautical almanac, against UT1."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .angles import wrap_180
from .arrays import Floats, FloatsLike
from .bodies import MOON, PLANETS, SUN
from .sky.ephemeris import ARIES, Ephemeris, as_seen
from .sky.places import geocentric_km, place, separation_deg
from .sky.timescales import tt_from_ut1
from .times import DAY_S, HOUR_S

DISTANCE_STEP_S = 3 * HOUR_S

# The hourly gains in GHA that the Nautical Almanac's increments assume. v is the excess over them.
ARIES_ARCMIN_PER_HOUR = 902.46
MOON_ARCMIN_PER_HOUR = 859.0
SUN_ARCMIN_PER_HOUR = 900.0
SD_PER_HP = 0.2724  # the Moon's radius over the Earth's

# The nine stars near the Moon's path that the old tables of distances used.
LUNAR_STARS = (
    "Hamal",
    "Aldebaran",
    "Pollux",
    "Regulus",
    "Spica",
    "Antares",
    "Altair",
    "Fomalhaut",
    "Markab",
)
LUNAR_BODIES = (SUN, *PLANETS, *LUNAR_STARS)

_SEXTANT_RANGE_DEG = (15.0, 125.0)
_LEAST_ELONGATION_DEG = 20.0  # nearer the Sun than this, the Moon or a star is lost in the glare
SLOW_ARCMIN_PER_HOUR = 20.0  # a distance that changes more slowly is a poor clock


@dataclass(frozen=True)
class Entry:
    """One body's figures, at one instant or an array of them. v and d are for the hour that follows."""

    gha_deg: Floats
    dec_deg: Floats
    sha_deg: Floats
    v_arcmin: Floats
    d_arcmin: Floats  # positive northward
    hp_arcmin: Floats
    sd_arcmin: Floats


def entry(body: str, ut1_s: FloatsLike) -> Entry:
    """Apparent and geocentric. `body` may be `ARIES`."""
    tt_s = tt_from_ut1(ut1_s)
    now, then = place(body, tt_s), place(body, tt_s + HOUR_S)
    adopted_arcmin = MOON_ARCMIN_PER_HOUR if body == MOON else SUN_ARCMIN_PER_HOUR
    return Entry(
        gha_deg=now.gha_deg,
        dec_deg=now.dec_deg,
        sha_deg=(now.gha_deg - place(ARIES, tt_s).gha_deg) % 360,
        v_arcmin=60 * wrap_180(then.gha_deg - now.gha_deg) - adopted_arcmin,
        d_arcmin=60 * (then.dec_deg - now.dec_deg),
        hp_arcmin=now.hp_arcmin,
        sd_arcmin=now.sd_arcmin,
    )


def load(bodies: Sequence[str], ut1_s: Floats) -> None:
    """Ready many bodies at once, which is far quicker than each on its first use."""
    tt_s = tt_from_ut1(np.concatenate([ut1_s, ut1_s + HOUR_S]))
    Ephemeris(bodies).vectors_km(np.repeat(tt_s[:, None], len(bodies), axis=1))


def mean_sun_gha_deg(ut1_s: FloatsLike) -> FloatsLike:
    return (ut1_s % DAY_S / DAY_S * 360 + 180) % 360


def equation_of_time_s(ut1_s: FloatsLike) -> Floats:
    """Apparent less mean time: positive when the Sun crosses the meridian before 12:00."""
    lead_deg = wrap_180(place(SUN, tt_from_ut1(ut1_s)).gha_deg - mean_sun_gha_deg(ut1_s))
    return np.asarray(lead_deg / 360 * DAY_S)


def meridian_passage_s(body: str, midnight_ut1_s: float) -> float | None:
    """When a body first crosses the Greenwich meridian that day. The Moon misses one day a month."""
    hours_s = midnight_ut1_s + HOUR_S * np.arange(25)
    gha_deg = np.unwrap(place(body, tt_from_ut1(hours_s)).gha_deg, period=360)
    return float(np.interp(360, gha_deg, hours_s)) if gha_deg[-1] > 360 else None


def lunar_distance_deg(body: str, ut1_s: FloatsLike) -> Floats:
    """Between centres, from the Earth's centre: what a cleared distance is compared with."""
    tt_s = tt_from_ut1(ut1_s)
    return separation_deg(geocentric_km(MOON, tt_s), geocentric_km(as_seen(body), tt_s))


def distance_rate_arcmin_per_hour(body: str, ut1_s: FloatsLike) -> Floats:
    """Negative while the Moon closes on the body, which then lies to its east."""
    return 60 * (lunar_distance_deg(body, ut1_s + HOUR_S / 2) - lunar_distance_deg(body, ut1_s - HOUR_S / 2))


def proportional_logarithm(change_deg: FloatsLike) -> Floats:
    """Maskelyne's log(3° / change), by which a distance is interpolated with one subtraction."""
    return np.asarray(np.log10(3 / np.abs(change_deg)))


def bodies_in_distance(ut1_s: float) -> Sequence[str]:
    """The bodies worth a lunar: in a sextant's reach, clear of the Sun, and near the Moon's path."""
    low_deg, high_deg = _SEXTANT_RANGE_DEG
    if lunar_distance_deg(SUN, ut1_s) < _LEAST_ELONGATION_DEG:
        return []
    tt_s = tt_from_ut1(ut1_s)
    sun_km = geocentric_km(SUN, tt_s)
    return [
        body
        for body in LUNAR_BODIES
        if low_deg <= lunar_distance_deg(body, ut1_s) <= high_deg
        and abs(distance_rate_arcmin_per_hour(body, ut1_s)) >= SLOW_ARCMIN_PER_HOUR
        and (body == SUN or separation_deg(geocentric_km(body, tt_s), sun_km) >= _LEAST_ELONGATION_DEG)
    ]
