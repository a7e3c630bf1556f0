"""Apparent geocentric vectors of the bodies, from DE421 and Hipparcos.

Skyfield is asked once for each four-day block, and a polynomial through its answers serves after that.
Vectors are in km, on the true equator of date, with x at the origin of the Earth rotation angle.
"""

from collections.abc import Sequence
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from skyfield.jpllib import SpiceKernel
from skyfield.nutationlib import iau2000b_radians

from ..arrays import Floats, Ints
from ..bodies import MOON, STAR_TABLE, SUN
from ..errors import LunarianError
from ..findings import finding
from ..times import DAY_S
from .timescales import FIRST_UTC_S, JD_1970, LAST_UTC_S, rotation_deg, skyfield_time
from .zodiac import zodiac

ARIES = "Aries"
VENUS_LIGHT = "Venus's centre of light"

RADIUS_KM = {SUN: 696_000.0, MOON: 1737.4}
LIGHT_KM_PER_S = 299_792.458

_TARGETS = {SUN: 10, MOON: 301, "Mercury": 199, "Venus": 299, "Mars": 4, "Jupiter": 5, "Saturn": 6}
_VENUS_RADIUS_KM = 6051.8
AU_KM = 149_597_870.7
_MAS = np.radians(1 / 3_600_000)
_HIPPARCOS_EPOCH_JD = 2_448_349.0625
_STAR_KM = 1e14  # far enough for no parallax across the Earth

_BLOCK_S = 4 * DAY_S
_TERMS = 10  # the Moon is then good to 0.001"
_NODES = np.cos(np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)
_FIT = np.linalg.inv(np.vander(_NODES))
_MOST_CACHED = 20_000
_coefficients: dict[tuple[str, int], Floats] = {}


def as_seen(body: str) -> str:
    """The point that the eye takes for a body: for Venus, its centre of light."""
    return VENUS_LIGHT if body == "Venus" else body


@cache
def kernel() -> Any:
    """DE421, opened by path: the package's own helper judges its age by the system date."""
    spec = find_spec("skyfield_data")
    path = Path(spec.origin).parent / "data" / "de421.bsp" if spec and spec.origin else None
    if path is None or not path.is_file():
        raise LunarianError(finding("ephemeris-missing"))
    return SpiceKernel(str(path))


class Ephemeris:
    """A fixed list of bodies, evaluated together: the last axis of a time array runs over them."""

    def __init__(self, bodies: Sequence[str]) -> None:
        self._names = list(dict.fromkeys(bodies))
        self._rows = np.array([self._names.index(body) for body in bodies], dtype=np.intp)
        self._loaded: tuple[Ints, Floats] = (np.array([np.iinfo(np.intp).max]), np.empty(0))

    def vectors_km(self, tt_s: Floats) -> Floats:
        """Shape (3, ...). A search may stray past the almanac's ends: it finds the sky stopped there."""
        phase = np.minimum(np.maximum(tt_s, FIRST_UTC_S - DAY_S), LAST_UTC_S + DAY_S) / _BLOCK_S
        blocks = np.floor(phase).astype(np.intp)
        known, table = self._loaded
        slots = np.searchsorted(known, blocks)
        if not table.size or (known[slots] != blocks).any():
            known, table = self._loaded = self._load(sorted({*known[:-1].tolist(), *blocks.ravel().tolist()}))
            slots = np.searchsorted(known, blocks)
        columns, x = slots * len(self._names) + self._rows, 2 * (phase - blocks) - 1
        vectors: Floats = table[0].take(columns, axis=-1)
        for term in table[1:]:  # one at a time: all ten, for a day of the whole sky, would take 6 MB
            vectors *= x
            vectors += term.take(columns, axis=-1)
        return vectors

    def _load(self, blocks: list[int]) -> tuple[Ints, Floats]:
        found = {(name, k): _coefficients.get((name, k)) for k in blocks for name in self._names}
        lacking = [key for key, terms in found.items() if terms is None]
        if lacking:
            if len(_coefficients) > _MOST_CACHED:
                _coefficients.clear()
            new_blocks = sorted({k for _, k in lacking})
            nodes = _Nodes(new_blocks)
            for name in {name for name, _ in lacking}:
                for k, terms in zip(new_blocks, nodes.coefficients(name), strict=True):
                    found[name, k] = _coefficients[name, k] = terms
        table = np.array(list(found.values())).reshape(-1, _TERMS, 3)
        return np.array([*blocks, np.iinfo(np.intp).max]), np.ascontiguousarray(table.transpose(1, 2, 0))


class _Nodes:
    """The sky at the Chebyshev nodes of some blocks."""

    def __init__(self, blocks: list[int]) -> None:
        self._time = skyfield_time(((np.array(blocks)[:, None] + (_NODES + 1) / 2) * _BLOCK_S).ravel())
        # Within 0.001" of the full series, and far quicker. Skyfield's manual gives this recipe.
        self._time._nutation_angles_radians = iau2000b_radians(self._time)
        self._earth = kernel()[399].at(self._time)

    def coefficients(self, body: str) -> Floats:
        """Shape (block, term, axis), highest power first."""
        if body == ARIES:
            x, y, z = np.outer([_STAR_KM, 0, 0], np.ones(len(self._time)))
        else:
            x, y, z = np.einsum("ijn,jn->in", self._time.M, self._apparent_km(body))
        cos, sin = self._origin
        return np.asarray(
            _FIT @ np.stack([x * cos + y * sin, y * cos - x * sin, z], -1).reshape(-1, _TERMS, 3)
        )

    @cached_property
    def _origin(self) -> tuple[Floats, Floats]:
        ut1_s = ((self._time.whole - JD_1970) + self._time.ut1_fraction) * DAY_S
        angle = np.radians(self._time.gast * 15 - rotation_deg(ut1_s))
        return np.cos(angle), np.sin(angle)

    def _apparent_km(self, body: str) -> Floats:
        if body == VENUS_LIGHT:
            return self._venus_light_km()
        if body not in _TARGETS:
            return self._star_km(STAR_TABLE.get(body) or zodiac()[body]._asdict())
        seen = self._earth.observe(kernel()[_TARGETS[body]])
        # The Sun bends light by under 0.03" wherever a sextant can be used.
        vector_km: Floats = seen.apparent(deflectors=()).xyz.km
        # Skyfield's length is the light's path in the Sun's frame. Parallax needs it in the Earth's, which
        # for the Moon differs by up to 38 km.
        length_km = np.linalg.norm(
            seen.xyz.km + self._earth.velocity.km_per_s * seen.light_time * DAY_S, axis=0
        )
        return np.asarray(_unit(vector_km) * length_km)

    def _star_km(self, star: dict[str, Any]) -> Floats:
        """Proper motion, parallax and aberration: Explanatory Supplement (2013), 7.2."""
        ra, dec = np.radians([float(star["ra_deg"]), float(star["dec_deg"])])
        toward = np.array([np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)])
        east = np.array([-np.sin(ra), np.cos(ra), 0.0])
        north = np.array([-np.sin(dec) * np.cos(ra), -np.sin(dec) * np.sin(ra), np.cos(dec)])
        motion = (east * float(star["ra_mas_per_year"]) + north * float(star["dec_mas_per_year"])) * _MAS
        years = (self._time.tt - _HIPPARCOS_EPOCH_JD) / 365.25
        parallax = float(star["parallax_mas"]) * _MAS * self._earth.xyz.km / AU_KM
        direction = _unit(toward[:, None] + np.outer(motion, years) - parallax)
        return _unit(direction + self._earth.velocity.km_per_s / LIGHT_KM_PER_S) * _STAR_KM

    def _venus_light_km(self) -> Floats:
        """The centroid of an evenly lit phase lies (4 / 3π)(1 − cos i) radii sunward of the centre."""
        venus_km = self._apparent_km("Venus")
        to_earth, to_sun = -_unit(venus_km), _unit(self._apparent_km(SUN) - venus_km)
        cos_phase = (to_earth * to_sun).sum(axis=0)
        sunward = _unit(to_sun - cos_phase * to_earth)
        return np.asarray(venus_km + sunward * _VENUS_RADIUS_KM * 4 / (3 * np.pi) * (1 - cos_phase))


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=0))
