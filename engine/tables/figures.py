"""What the permanent tables hold.

Both forms solve hav c = hav(a - b) + cos a cos b hav C, which keeps its accuracy at every angle. Since
hav x = sin²(x / 2), one table of log cosecants serves, with Gauss's logarithms for the one addition.
"""

import math

from ..almanac import DISTANCE_STEP_S
from ..methods.steps.triangle import asin, cos, sin

_UNIT = 1e6  # six places: with five, a cleared distance can be 0.2' out
SUN_HP_ARCMIN = 0.15


def s_of(angle_deg: float) -> int:
    """S: the log cosecant."""
    return round(-_UNIT * math.log10(abs(sin(angle_deg))))


def c_of(angle_deg: float) -> int:
    """C: the log secant."""
    return s_of(90 - angle_deg)


def angle_of_s_deg(s: float) -> float:
    return asin(10 ** (-s / _UNIT))


def g_of(difference: float) -> int:
    """G: what comes off the smaller of two such logarithms to add their numbers."""
    return round(_UNIT * math.log10(1 + 10 ** (-difference / _UNIT)))


def parallax_arcmin(hp_arcmin: float, altitude_deg: float) -> float:
    return 60 * asin(sin(hp_arcmin / 60) * cos(altitude_deg))


def augmentation_arcmin(altitude_deg: float) -> float:
    """At the Moon's mean distance."""
    return 0.26 * sin(altitude_deg)


def curve_s(interval_s: float, logarithms_fall: float) -> float:
    """For second differences, from the fall in the proportional logarithms in three hours (Bessel)."""
    return interval_s * (1 - interval_s / DISTANCE_STEP_S) * math.log(10) * logarithms_fall / 2
