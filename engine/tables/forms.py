"""A sight and a lunar worked by the tables. Each figure is rounded as it is written, as a pencil's is."""

import math
from itertools import pairwise

from ..almanac import DISTANCE_STEP_S, SD_PER_HP, entry, lunar_distance_deg, proportional_logarithm
from ..angles import wrap_180
from ..bodies import MOON, STAR_TABLE, SUN
from ..methods.pencil import Column
from ..methods.steps.triangle import cos, sin
from ..sailing import Position
from ..sights import Sight
from ..sky.ephemeris import as_seen
from ..sky.refraction import Air, dip_arcmin
from ..times import HOUR_S
from . import figures
from .figures import angle_of_s_deg, c_of, s_of

_WHOLE = ".0f"


def sun_sight(column: Column, sight: Sight, error_s: float, dr: Position) -> tuple[float, float]:
    """The intercept and azimuth of a lower limb. The rules are for any body."""
    column.words("Body", "Sun, lower")
    column.time("Watch time", sight.watch_s)
    column.watch_error("Watch error", error_s)
    ut_s = column.time("UT", sight.watch_s - error_s, "take off a fast error, add a slow one")
    hours = ut_s % HOUR_S / HOUR_S
    hourly = entry(SUN, ut_s - ut_s % HOUR_S)
    gha_deg = column.hour_angle("GHA for the hour", float(hourly.gha_deg), "daily page; Aries for a star")
    gha_deg += column.angle("Increment", 15 * hours, "Increments: the minutes + the seconds")
    gha_deg += (
        column.minutes("v correction", float(hourly.v_arcmin) * hours, "Increments; not for stars") / 60
    )
    column.words("SHA", "", "stars only")
    column.hour_angle("GHA", gha_deg, "the sum, less 360° if over")
    dec_deg = column.latitude("Dec for the hour", float(hourly.dec_deg))
    dec_deg += (
        column.minutes("d correction", float(hourly.d_arcmin) * hours, "Increments; + is northward") / 60
    )
    dec_deg = column.latitude("Dec", dec_deg)
    lat_deg = column.latitude("DR latitude", dr.latitude_deg, "at the time of this sight")
    east_deg = column.longitude("DR longitude", dr.longitude_deg)
    lha_deg = column.hour_angle("LHA", gha_deg + east_deg, "GHA + east longitude, or - west")
    t_deg = column.angle("t", abs(wrap_180(lha_deg)), "LHA; or 360° - LHA, if that is less")

    ho_deg = _apparent_deg(column, sight)
    ho_deg -= (
        column.minutes("Refraction", _refraction_arcmin(sight, ho_deg), "Corrections; subtract", False) / 60
    )
    how = "Parallax table; add"
    ho_deg += column.minutes("Parallax", figures.SUN_HP_ARCMIN * cos(ho_deg), how, False) / 60
    ho_deg += column.minutes("Semidiameter", float(hourly.sd_arcmin), "+ lower limb, - upper") / 60
    column.angle("Ho", ho_deg)

    how = "the difference if both are N or both S, else the sum; halved"
    half_deg = column.angle("(Lat ~ Dec) / 2", abs(lat_deg - dec_deg) / 2, how)
    p = column.number("P", 2 * s_of(half_deg or 1e-4), "twice its S", _WHOLE)
    q = column.number("2 S(t / 2)", 2 * s_of(t_deg / 2), spec=_WHOLE)
    q += column.number("C(Lat)", c_of(lat_deg), spec=_WHOLE) + column.number(
        "C(Dec)", c_of(dec_deg), spec=_WHOLE
    )
    hc_deg = 90 - _third_side_deg(column, p, column.number("Q", q, "the sum of the three", _WHOLE), "z")
    column.angle("Hc", hc_deg, "90° - z")
    toward_nm = column.named(
        "Intercept", 60 * (ho_deg - hc_deg), ("toward", "away"), "toward if Ho is more than Hc"
    )

    s = column.number(
        "S(Z)", max(0, s_of(t_deg) + c_of(dec_deg) - c_of(hc_deg)), "S(t) + C(Dec) - C(Hc)", _WHOLE
    )
    z_deg = column.number("Z", angle_of_s_deg(s), "the angle with that S", ".1f", "°")
    north, west = sin(dec_deg) > sin(lat_deg) * sin(hc_deg), lha_deg < 180
    how = "the nearer pole if Lat and Dec agree in name and S(Dec) < S(Lat) + S(Hc); else the further"
    column.words("Z counts from", "north" if north else "south", how)
    column.words("and toward", "west" if west else "east", "west if LHA is less than 180°")
    zn_deg = z_deg if north else 180 - z_deg
    return toward_nm, column.number("Zn", 360 - zn_deg if west else zn_deg, "true bearing", "05.1f", "°")


def lunar(
    column: Column, distance: Sight, altitudes: tuple[Sight, Sight], ut_s: float, dr: Position
) -> float:
    """The watch error. The limbs are near and lower; `altitudes` are the Moon's and the body's."""
    body = distance.body
    column.words("Body", body)
    column.time("Watch time", distance.watch_s, "the mean of a run of distances")
    hp_arcmin = column.minutes(
        "HP", round(float(entry(MOON, ut_s).hp_arcmin), 1), "the Moon's: daily page", False
    )
    moon_sd_arcmin = column.minutes("Moon's SD", SD_PER_HP * hp_arcmin, "Corrections, by HP", False)
    how = "HP + 0.19' sin² Lat"
    hp_arcmin = column.minutes("HP here", hp_arcmin + 0.19 * sin(dr.latitude_deg) ** 2, how, False)
    sun_sd_arcmin = column.minutes(
        "Sun's SD", float(entry(SUN, ut_s).sd_arcmin), "daily page; for a Sun lunar", False
    )
    sun_sd_arcmin *= body == SUN
    own_hp_arcmin = 0.0 if body in STAR_TABLE else float(entry(body, ut_s).hp_arcmin)
    m, true_m = _both_altitudes_deg(column, altitudes[0], "Moon", "m", moon_sd_arcmin, hp_arcmin)
    s, true_s = _both_altitudes_deg(column, altitudes[1], "Body", "b", sun_sd_arcmin, own_hp_arcmin)

    d = column.angle("Sextant distance", distance.reading_deg or 0.0)
    d += column.minutes("Index correction", -distance.index_error_arcmin) / 60
    how = "Parallax table's augmentation; + near limb, - far"
    d += column.minutes("Moon's SD, augmented", moon_sd_arcmin + figures.augmentation_arcmin(m), how) / 60
    d = column.angle("d", d + sun_sd_arcmin / 60, "the sum, with the Sun's SD for a Sun lunar")
    u = column.angle("u", abs(m - s), "m ~ b, their difference")
    q = column.number("S((d + u) / 2)", s_of((d + u) / 2), spec=_WHOLE)
    how = "if u is more than d, skip to D = d - u + (M ~ B)"
    q += column.number("S((d - u) / 2)", s_of((d - u) / 2), how, _WHOLE)
    q += column.number("C(M) - C(m)", c_of(true_m) - c_of(m), spec="+.0f")
    q += column.number("C(B) - C(b)", c_of(true_s) - c_of(s), spec="+.0f")
    column.number("Q", q, "the sum of the four", _WHOLE)
    p = column.number("P", 2 * s_of((true_m - true_s) / 2), "twice the S of (M ~ B) / 2", _WHOLE)
    cleared_deg = _third_side_deg(column, p, q, "D")
    moon_sine, body_sine = (sin(float(entry(as_seen(each), ut_s).dec_deg)) for each in (MOON, body))
    shape_arcmin = 0.38 * sin(dr.latitude_deg) * (body_sine - moon_sine * cos(cleared_deg)) / sin(cleared_deg)
    how = "0.38' sin Lat (sin body's Dec - sin Moon's Dec cos D) / sin D, north +"
    cleared_deg += column.minutes("The Earth's shape", shape_arcmin, how) / 60
    column.angle("Cleared distance", cleared_deg)
    return column.watch_error("Watch error", distance.watch_s - _time_s(column, body, cleared_deg, ut_s))


def _apparent_deg(column: Column, sight: Sight, whose: str = "") -> float:
    how = "at the time of the distance: the mean of one before and one after" if whose else ""
    height_deg = column.angle(f"{whose}Hs", sight.reading_deg or 0.0, how)
    less_arcmin = sight.index_error_arcmin + dip_arcmin(sight.eye_m)
    how = "an index error on the arc comes off; dip from Corrections comes off"
    height_deg += column.minutes(f"{whose}Index and dip", -less_arcmin, how) / 60
    return height_deg if whose else column.angle("Ha", height_deg)


def _refraction_arcmin(sight: Sight, apparent_deg: float) -> float:
    return float(Air(sight.temp_c, sight.pressure_hpa).refraction_arcmin(apparent_deg))


def _both_altitudes_deg(
    column: Column, sight: Sight, name: str, letter: str, sd_arcmin: float, hp_arcmin: float
) -> tuple[float, float]:
    """Of the centre: apparent, and true."""
    seen_deg = _apparent_deg(column, sight, f"{name}: ") + sd_arcmin / 60
    seen_deg = column.angle(letter, seen_deg, "that, + SD for a lower limb or - SD for an upper")
    how = f"Corrections, by {letter}"
    true_deg = (
        seen_deg + column.minutes(f"{name}: Refraction", -_refraction_arcmin(sight, seen_deg), how) / 60
    )
    how = f"Parallax table, by {letter} less its refraction"
    true_deg += column.minutes(f"{name}: Parallax", figures.parallax_arcmin(hp_arcmin, true_deg), how) / 60
    return seen_deg, column.angle(letter.upper(), true_deg, f"{letter} with those two")


def _third_side_deg(column: Column, p: float, q: float, name: str) -> float:
    g = column.number("G", figures.g_of(abs(p - q)), "G table, by the difference of P and Q", _WHOLE)
    half = column.number(
        f"S({name} / 2)", (min(p, q) - g) / 2, "the smaller of P and Q, less G; halved", _WHOLE
    )
    return column.angle(name, 2 * angle_of_s_deg(half), "twice the angle with that S")


def _time_s(column: Column, body: str, cleared_deg: float, near_s: float) -> float:
    start_s = math.floor(near_s / DISTANCE_STEP_S) * DISTANCE_STEP_S
    table_deg = [float(lunar_distance_deg(body, start_s + DISTANCE_STEP_S * k)) for k in range(-1, 3)]
    before, own, after = (float(proportional_logarithm(b - a)) for a, b in pairwise(table_deg))
    column.time("Hour before", start_s, "daily page: the two distances that ours lies between")
    part_deg = abs(cleared_deg - column.angle("Distance then", table_deg[1]))
    part = column.number("P.L. of the difference", float(proportional_logarithm(part_deg)), spec=".4f")
    part -= column.number("P.L. under that distance", own, "daily page", ".4f")
    interval_s = column.interval(
        "Interval", DISTANCE_STEP_S / 10**part, "its P.L. is the first less the second"
    )
    how = "G table's foot, by how the daily page's P.L. changes in 3 hours"
    interval_s += column.interval("For the curve", figures.curve_s(interval_s, (before - after) / 2), how)
    return column.time("UT", start_s + interval_s)
