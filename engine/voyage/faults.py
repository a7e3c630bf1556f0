"""How each witness may be wrong, and how likely that is before anything is seen.

The chances are judgements, not measurements. Each kind of slip has a few sizes, so that its tail is long.
A known slip keeps some spread: an answer never leans hard on a reading that the fit has mended.
"""

import math
from collections.abc import Iterable, Sequence
from zlib import crc32

from ..arrays import Floats
from ..bodies import MOON, SUN
from ..fit.observer import Grade
from ..forward import gearing
from ..options import Options
from ..sights import Sight
from .filter import Fault
from .state import (
    CLOCK,
    CONTACT,
    INDEX,
    LATITUDE,
    LONGITUDE,
    RATE,
    SET_EAST,
    SET_NORTH,
    SHARED_ALTITUDE,
    SHARED_LUNAR,
    SHARED_TIME,
    STANDING,
    STANDING_ALTITUDE,
    TURN_ARCMIN_PER_S,
)

CURRENT, ROUGH_LUNARS, ROUGH_ALTITUDES = range(3)  # a story's scales
_GRADE_CHANGES = (0.03, 0.1)  # in a few days: the hand learns, and the sea gets up

_DIAMETER_ARCMIN = 31.6  # of Sun or Moon, within 2'
_MENDED_ARCMIN, _INDEX_ARCMIN = 2.5, 3.0
_LIMB_SIGNS = {"lower": (1,), "upper": (-1,), "near": (1,), "far": (-1,), None: (1, -1), "centre": ()}
_STRONG_CURRENT = 4.0  # times the usual
_SLOWEST_KN = 3.0  # a boat that is logged as slower may not be


def _lasting(faults: Iterable[Fault]) -> list[Fault]:
    """Each size of each is a family of its own."""
    return [Fault(*each[:-1], crc32(each.code.encode()) + k) for k, each in enumerate(faults)]


OF_A_CHECK = _lasting(
    [
        *(
            Fault("check-wrong", chance, sign * size_s, spread_s)
            for chance, size_s, spread_s in (
                (0.0015, 60.0, 10.0),
                (0.0015, 3600.0, 60.0),
                (0.001, 86_400.0, 60.0),
            )
            for sign in (1, -1)
        ),
        Fault("check-wrong", 0.001, spread=30.0),
        Fault("check-wrong", 0.0003, spread=1000.0),
        Fault("check-wrong", 0.001, spread=40_000.0),
        Fault("check-wrong", 0.0003, spread=3e7),
    ]
)

# Whatever gave the time before was wrong. This is how the fit recovers when no story of one fault is left.
_TIME_WAS_WRONG = Fault("time-was-wrong", 1e-7, jumps=({CLOCK: 1e4, LONGITUDE: 1e4 * TURN_ARCMIN_PER_S},))


def of_a_run(sight: Sight) -> list[Fault]:
    if sight.at_horizon:  # a bank of cloud is easily taken for the sea
        return [Fault("run-wrong", 0.05, spread=60.0), Fault("run-wrong", 0.001, spread=1500.0)]
    if sight.kind == "event":
        return [Fault("run-wrong", 0.01, spread=each_s) for each_s in (60.0, 3600.0)] + [_TIME_WAS_WRONG]
    lunar, gear = sight.kind == "lunar", gearing(sight)
    signs = (
        _LIMB_SIGNS[sight.limb] if lunar or (sight.kind == "altitude" and sight.body in (SUN, MOON)) else ()
    )
    sizes = (
        ((0.015, 2.5), (0.005, 20.0), (0.001, 1500.0)) if lunar else ((0.002, 6), (0.002, 40), (0.001, 1500))
    )
    return [
        *(Fault("wrong-limb", 0.004, sign * _DIAMETER_ARCMIN, _MENDED_ARCMIN) for sign in signs),
        *(Fault("wrong-degree", 0.002, sign * 60 * gear, _MENDED_ARCMIN) for sign in (1, -1)),
        *(Fault("run-wrong", chance, spread=arcmin) for chance, arcmin in sizes),
        *[_TIME_WAS_WRONG] * lunar,
    ]


def of_a_trend(sigma: float) -> list[Fault]:
    """Of the slope within a long run."""
    return [Fault("", 0.01, spread=times * sigma) for times in (10, 300)]


OF_A_ROUND = (
    Fault("round-wrong", 0.003, jumps=({SHARED_LUNAR: 4.0}, {SHARED_ALTITUDE: 4.0})),
    Fault("round-mistimed", 0.001, jumps=({SHARED_TIME: 120.0},)),
    Fault("round-mistimed", 0.0005, jumps=({SHARED_TIME: 3600.0},)),
)


def of_a_testimony(doubtful: bool) -> list[Fault]:
    """A round that lands near its DR can hardly be hours out."""
    chances = (0.1, 0.1, 0.02) if doubtful else (0.03, 0.001, 0.0002)
    return [
        Fault("round-wrong", chance, jumps=({SHARED_TIME: size_s}, {SHARED_LUNAR: 3.0}))
        for chance, size_s in zip(chances, (400.0, 4000.0, 1e5), strict=True)
    ]


def of_a_clock(options: Options) -> list[Fault]:
    """A real rate is often worse than stated, and good rounds must not be blamed for it."""
    rate = options.rate_error_s_per_day
    sizes = ((0.005 if options.proves("rate") else 0.05, 10), (0.003, 75)) if rate else ()
    return _lasting(
        Fault("unexpected-rate", chance, jumps=({RATE: times * rate},)) for chance, times in sizes
    )


def of_an_observer(options: Options) -> list[Fault]:
    """Even a proved one."""
    standing = options.lunar_standing_arcmin
    sizes = ((0.02, 5), (0.003, 20)) if standing else ()
    lunars = [
        *(Fault("standing-error", chance, jumps=({STANDING: times * standing},)) for chance, times in sizes),
        Fault("rough-lunars", 0.02, scale=(ROUGH_LUNARS, 0.5)),
    ]
    altitudes = [Fault("rough-altitudes", 0.01, scale=(ROUGH_ALTITUDES, 2.0))]
    # An unproved one's lunars may also be all alike, and wrong by the index error.
    return (lunars if options.proves("lunar") else lunars[1:2]) + altitudes * options.proves("altitude")


def of_a_sextant(options: Options) -> list[Fault]:
    """Stars all round the horizon show an error in every altitude. It may be in the lunars too, or not."""
    chance = 0.004 if options.proves("altitude") else 0.04
    too_high = Fault("altitudes-standing", chance / 2, jumps=({STANDING_ALTITUDE: _INDEX_ARCMIN},))
    return _lasting([_of_the_index(chance, _INDEX_ARCMIN), too_high])


def of_a_new_index(change_arcmin: float) -> list[Fault]:
    """The index error that is logged has changed. The sextant's may not have."""
    return _lasting([_of_the_index(0.05, max(change_arcmin, _INDEX_ARCMIN))])


def _of_the_index(chance: float, arcmin: float) -> Fault:
    return Fault("index-wrong", chance, jumps=(dict.fromkeys((STANDING, STANDING_ALTITUDE, INDEX), arcmin),))


def of_the_grades(grades: Sequence[Grade], kind: int, first: bool) -> list[Fault]:
    """A story starts with the best grade. The others are not faults worth a name."""
    return [
        Fault(
            "",
            grade.chance * (1.0 if first else _GRADE_CHANGES[kind]),
            jumps=({STANDING: grade.steady_arcmin}, {CONTACT: grade.steady_arcmin}),
            scale=(ROUGH_LUNARS + kind, grade.arcmin),
            family=1 + kind * len(grades) * 2 + k,
        )
        for k, grade in enumerate(grades)
        if k or not first
    ]


def of_a_departure(errors: tuple[dict[int, float], dict[int, float]], trust: float = 1.0) -> list[Fault]:
    """`errors` are a mile north and a mile east. A slip of the finger spoils one coordinate alone."""
    north, east = errors
    return _lasting(
        Fault("departure-wrong", chance / trust, jumps=(_times(north, north_nm), _times(east, east_nm)))
        for chance, north_nm, east_nm in (
            (0.03, 50, 50),  # often it was only a DR
            (0.003, 500, 500),
            (0.001, 0, 100),
            (0.0015, 0, 600),
            (0.0005, 0, 3000),
            (0.0005, 3000, 0),
        )
    )


def of_the_first_current(current_kn: float) -> list[Fault]:
    """It may be strong before the boat sails, for about the share of the time that it is so at sea."""
    more_kn = current_kn * math.sqrt(_STRONG_CURRENT**2 - 1)
    jumps = {SET_NORTH: more_kn}, {SET_EAST: more_kn}
    return _lasting([Fault("strong-current", 0.03, jumps=jumps, scale=(CURRENT, _STRONG_CURRENT))])


def of_the_track_before(miles: tuple[float, float], backed: bool) -> list[Fault]:
    """A new departure leads, unless sights have borne the old track out."""
    chance = 0.003 if backed else 0.15
    return _lasting(_off_track("track-restarted", chance, size_nm, miles) for size_nm in (60.0, 2000.0))


def of_a_wait(hours: float, run_arcmin: Floats) -> list[Fault]:
    """The sextant may have had a knock, or the box been off. The boat did not sail a clock's step."""
    north, east = (-run_arcmin / hours / 3600).tolist()
    second = {CLOCK: 1.0, LATITUDE: north, LONGITUDE: east}
    steps = (
        Fault("clock-step", chance * min(hours / 6, 1.0), jumps=(_times(second, size_s),))
        for chance, size_s in ((2e-4, 300.0), (4e-5, 5000.0), (1e-5, 60_000.0))
    )
    return _lasting([*steps, _of_the_index(2e-4 * min(hours / 6, 1.0), _INDEX_ARCMIN)])


def of_a_run_between(hours: float, run_nm: float | None, miles: tuple[float, float]) -> list[Fault]:
    """`run_nm` is None if no course is logged; `miles` is the arcminutes in a mile north and east."""
    days, reach_nm = min(hours / 24, 2.0), max(run_nm or 0.0, _SLOWEST_KN * hours)
    mishaps = (
        _off_track("unlogged-leg", 0.005 * days, 0.2 * reach_nm, miles),
        _off_track("unlogged-leg", 0.003 * days, 0.7 * reach_nm, miles),
        _off_track("unlogged-leg", 1e-6, 600.0, miles),
        Fault("strong-current", 0.005 * days, scale=(CURRENT, _STRONG_CURRENT)),
        Fault("run-not-as-logged", (0.2 if run_nm is None else 0.001) * days, scale=(CURRENT, 12.0)),
    )
    return [*_lasting(mishaps), Fault("", -math.expm1(-0.1 * days), scale=(CURRENT, 1.0))]


def _off_track(code: str, chance: float, size_nm: float, miles: tuple[float, float]) -> Fault:
    return Fault(code, chance, jumps=({LATITUDE: size_nm * miles[0]}, {LONGITUDE: size_nm * miles[1]}))


def _times(jump: dict[int, float], factor: float) -> dict[int, float]:
    return {unknown: value * factor for unknown, value in jump.items()}
