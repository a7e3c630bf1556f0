"""Refraction and dip.

The refraction formula is a continued fraction in the sine of the true altitude (the form of Marini 1972),
with coefficients fitted to a ray trace through dry air at 550 nm and 6.5 K/km, from −30 to 45 °C and 700 to
1050 hPa. Humidity and inversions are ignored. Bennett's usual formula would cost a lunar several seconds.
"""

import numpy as np

from ..arrays import Floats, FloatsLike

_AT_45_ARCMIN = 0.96917
# Each term, innermost first: its standard value, and its change with temperature and with density.
_TERMS = (
    (0.15401, 0.034404, 0.0048499),
    (0.0089832, 0.0051578, 0.00035224),
    (0.0025175, 0.0020459, 0.000064309),
    (0.0014667, 0.0012834, 0.00014437),
)
_LOWEST_DEG = -2.0  # nothing lower is seen; the value there is kept so that a search stays smooth

# Below 15°, real air strays from the model by some 5% of the extra refraction.
SURE_ABOVE_DEG, _PART_IN_DOUBT = 15.0, 0.05
# In the last degree the ray runs along the air's layers. Sampson and others (PASP 115, 1256; 2003) found a
# scatter of 0.175° in 379 sunrises and sunsets. How fast that dies away with height is a judgement.
_AT_HORIZON_ARCMIN, _LAYERS_DEG = 10.5, 0.7


class Air:
    """The atmosphere over the observer: one, or one for each sight."""

    def __init__(self, temp_c: FloatsLike = 10.0, pressure_hpa: FloatsLike = 1010.0) -> None:
        warmth = (temp_c + 273.15) / 283.15
        density = pressure_hpa / 1010.0 / warmth
        self._scale_arcmin = _AT_45_ARCMIN * density
        self._terms = [k + by_temp * (warmth - 1) + by_air * (density - 1) for k, by_temp, by_air in _TERMS]

    def lift_arcmin(self, true_altitude_deg: FloatsLike) -> Floats:
        """What to add to a true altitude to get the apparent one."""
        altitude = np.radians(np.maximum(true_altitude_deg, _LOWEST_DEG))
        sine = np.sin(altitude)
        fraction = sine + self._terms[0]
        for term in self._terms[1:]:
            fraction = sine + term / fraction
        return np.asarray(self._scale_arcmin * np.cos(altitude) / fraction)

    def refraction_arcmin(self, apparent_altitude_deg: FloatsLike) -> Floats:
        """What to subtract from an apparent altitude to get the true one."""
        lift_arcmin = self.lift_arcmin(apparent_altitude_deg)
        for _ in range(8):  # each pass leaves at most a quarter of the error
            lift_arcmin = self.lift_arcmin(apparent_altitude_deg - lift_arcmin / 60)
        return lift_arcmin


def doubt_arcmin(altitude_deg: Floats) -> Floats:
    """How far real air strays from the model, 1 sigma, beyond what it does at 15°."""
    air = Air()
    extra_arcmin = np.maximum(air.lift_arcmin(altitude_deg) - air.lift_arcmin(SURE_ABOVE_DEG), 0.0)
    in_layers = np.exp(-np.maximum(altitude_deg, 0.0) / _LAYERS_DEG) * (extra_arcmin > 0)
    return np.asarray(np.hypot(_PART_IN_DOUBT * extra_arcmin, _AT_HORIZON_ARCMIN * in_layers))


def air_masses(altitude_deg: FloatsLike) -> Floats:
    """How much air a body shines through, against 1 at the zenith (Rozenberg 1966)."""
    up = np.sin(np.radians(np.maximum(altitude_deg, 0.0)))
    return np.asarray(1 / (up + 0.025 * np.exp(-11 * up)))


def dip_arcmin(eye_m: float, shore_nm: float | None = None) -> float:
    """Dip of the sea horizon, or of a shoreline short of it (Bowditch's table of dip short)."""
    per_nm = 0.4156  # the Earth's curve, less terrestrial refraction
    per_slope = 1.8565  # arcminutes in a metre to the mile
    if shore_nm is None or shore_nm**2 >= per_slope * eye_m / per_nm:
        return float(1.76 * np.sqrt(eye_m))
    return float(
        60 * np.degrees(np.arctan(np.radians((per_nm * shore_nm + per_slope * eye_m / shore_nm) / 60)))
    )
