"""Rounds to suit each worksheet, with their truth: the simulator's kinds, and those that it does not make."""

import json
import math
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from lunarian.daemon.formats import read_sights
from lunarian.engine.angles import wrap_180
from lunarian.engine.bodies import STARS
from lunarian.engine.forward import predict
from lunarian.engine.methods import METHODS, work
from lunarian.engine.options import Options
from lunarian.engine.sailing import Position, distance_nm, sail
from lunarian.engine.sights import Sight
from lunarian.engine.sky.events import event_sigma_s, event_times
from lunarian.engine.sky.events.jupiter import limb_clearance
from lunarian.engine.sky.places import place
from lunarian.engine.sky.timescales import tt_from_utc, utc_from_tt
from lunarian.engine.times import DAY_S, to_seconds
from support import CASES
from support.simulated import simulate_round

QUARTERS = ((1, 1), (1, -1), (-1, 1), (-1, -1))  # the signs of latitude and longitude
LUNAR_KINDS = ("sun-lunar", "star-lunar", "lunar-only")
KINDS = {
    "luce": ("moon-altitude",),
    "umland": ("moon-altitude",),
    "huxtable": LUNAR_KINDS,
    "brunner": LUNAR_KINDS,
    "borda": LUNAR_KINDS,
    "merrifield": LUNAR_KINDS,
    "intercept": ("fix",),
    "sumner": ("fix",),
    "meridian": ("noon",),
    "prime-vertical": ("east-west",),
    "eclipse": ("eclipse",),
    "jupiter": ("jupiter",),
    "chronometer": ("polaris",),
}
_YEAR_START_S = to_seconds(datetime(2024, 1, 1))
_ECLIPSES_S = [
    to_seconds(datetime(*day)) for day in ((2018, 7, 27), (2019, 1, 21), (2021, 5, 26), (2022, 11, 8))
]
_LIKE = Sight(0.0, eye_m=3.0, index_error_arcmin=1.2, temp_c=22.0, pressure_hpa=1002.0)


@dataclass(frozen=True)
class Round:
    sights: tuple
    options: Options
    watch_error_s: float
    position: Position


def draw(kind, seed, quarter=(1, 1), noisy=False, watch_error_s=None, dr_error_nm=45.0):
    """A round under way, in one quarter of the globe."""
    rng = np.random.default_rng(seed)
    position = Position(quarter[0] * rng.uniform(12, 55), quarter[1] * rng.uniform(1, 179))
    error_s = float(rng.integers(-1800, 1800)) if watch_error_s is None else watch_error_s
    if kind not in _PLANS:
        errors = Options() if noisy else None
        made = simulate_round(
            kind, rng, errors, position=position, watch_error_s=error_s, dr_error_nm=dr_error_nm
        )
        return Round(made.sights, made.options, made.truth.watch_error_s, made.truth.position)
    position, plan, options = _PLANS[kind](rng, position)
    if kind not in ("eclipse", "jupiter"):
        options = replace(options, watch_error_s=error_s)
    motion = {"course_deg": float(rng.integers(360)), "speed_kn": rng.uniform(3, 9)}
    made = take(plan, position, error_s, options, rng if noisy else None, **motion)
    # A held latitude must be right, so then the DR is out in longitude alone.
    dr = sail(made.sights[0].dr, 90.0 if options.hold else rng.uniform(0, 360), dr_error_nm)
    return replace(made, sights=(replace(made.sights[0], dr=dr), *made.sights[1:]))


def take(plan, position, watch_error_s=0.0, options=None, rng=None, **conditions):
    """Sights for (utc_s, body, fields) in time order, from a boat at this position at the first."""
    like, options, sights = replace(_LIKE, **conditions), options or Options(), []
    shared_arcmin = rng.normal(0, options.altitude_shared_arcmin) if rng else 0.0
    for line, (utc_s, body, fields) in enumerate(plan, 2):
        there = sail(position, like.course_deg, like.speed_kn * (utc_s - plan[0][0]) / 3600)
        sight = replace(like, watch_s=utc_s + watch_error_s, body=body, line=line, **fields)
        if sight.kind != "event":
            reading_deg = float(
                predict([sight], utc_s, there.latitude_deg, there.longitude_deg).reading_deg[0]
            )
            noise_arcmin = rng.normal(shared_arcmin, options.altitude_sigma_arcmin) if rng else 0.0
            sight = replace(sight, reading_deg=reading_deg + noise_arcmin / 60)
        elif rng:
            sigma_s = event_sigma_s(body, sight.event, float(tt_from_utc(utc_s)), None)
            sight = replace(sight, watch_s=sight.watch_s + rng.normal(0, sigma_s))
        sights.append(sight if sights else replace(sight, dr=position))
    return Round(tuple(sights), options, watch_error_s, there)


def run_of(utc_s, body, count=3, **fields):
    if body in ("Sun", "Moon") and "kind" not in fields:
        fields = {"limb": "lower", **fields}
    return [(utc_s + 50.0 * k, body, fields) for k in range(count)]


def _when_s(body, day_s, position, lha_deg):
    """When, within a day, a body has this hour angle."""
    gha_deg = float(place(body, tt_from_utc(day_s)).gha_deg)
    return day_s + (lha_deg - gha_deg - position.longitude_deg) % 360 * 240


def _day_s(rng):
    return _YEAR_START_S + DAY_S * int(rng.integers(366))


def _star_bearing(utc_s, position, bearings_deg):
    """The star, at a fair height, that is nearest one of these bearings."""
    seen = predict([Sight(0.0, star) for star in STARS], utc_s, position.latitude_deg, position.longitude_deg)
    off_deg = np.min([np.abs(wrap_180(seen.azimuth_deg - each)) for each in bearings_deg], axis=0)
    return STARS[int(np.argmin(np.where((seen.altitude_deg > 15) & (seen.altitude_deg < 65), off_deg, 999)))]


def _noon(rng, position):
    while True:
        noon_s = _when_s("Sun", _day_s(rng), position, 0.0)
        if abs(float(place("Sun", tt_from_utc(noon_s)).dec_deg) - position.latitude_deg) > 5:
            break
    half_s = rng.uniform(1800, 5400)
    plan = [each for step_s in (-half_s, 0.0, half_s) for each in run_of(noon_s + step_s - 50, "Sun")]
    return position, plan, Options()


def _east_west(rng, position):
    while True:
        day_s = _day_s(rng)
        dec, latitude = (
            math.radians(place("Sun", tt_from_utc(day_s)).dec_deg),
            math.radians(position.latitude_deg),
        )
        if 0.2 < math.sin(dec) / math.sin(latitude) < 0.85:
            break
    t_deg = math.degrees(math.acos(math.tan(dec) / math.tan(latitude))) * rng.choice((-1, 1))
    return position, run_of(_when_s("Sun", day_s, position, t_deg), "Sun"), Options(hold="latitude")


def _polaris(rng, position):
    """South of the equator, a star to the south stands in for Polaris."""
    dusk_s = _when_s("Sun", _day_s(rng), position, 100.0)
    pole = "Polaris" if position.latitude_deg > 0 else _star_bearing(dusk_s, position, (180,))
    timed = _star_bearing(dusk_s, position, (90, 270))
    return position, [*run_of(dusk_s, pole), *run_of(dusk_s + 200, timed)], Options()


def _with_stars(body, events, position):
    """Events seen with their body high, then two stars for local time and latitude."""
    middle_s = (events[0][0] + events[-1][0]) / 2
    position = Position(position.latitude_deg, wrap_180(-float(place(body, tt_from_utc(middle_s)).gha_deg)))
    later_s = events[-1][0] + 300
    stars = [_star_bearing(later_s, position, bearings) for bearings in ((0, 180), (90, 270))]
    return position, [*events, *run_of(later_s, stars[0]), *run_of(later_s + 200, stars[1])], Options()


def _event(body, event, day_s, days):
    tt_s = event_times(body, event, day_s, day_s + days * DAY_S)[0]
    return float(utc_from_tt(tt_s)), body, {"kind": "event", "event": event}


def _eclipse(rng, position):
    day_s = rng.choice(_ECLIPSES_S)
    return _with_stars("Moon", [_event("Moon", contact, day_s, 1) for contact in ("U2", "U3")], position)


def _jupiter(rng, position):
    day_s = _day_s(rng)
    # Only one end of an eclipse of Io can be seen, and at opposition neither.
    ends = [_event("Io", event, day_s, 2) for event in ("disappears", "reappears")]
    end = max(ends, key=lambda end: limb_clearance("Io", end[0]))
    if limb_clearance("Io", float(tt_from_utc(end[0]))) < 0:
        return _jupiter(rng, position)
    return _with_stars("Jupiter", [end], position)


_PLANS = {
    "noon": _noon,
    "east-west": _east_west,
    "polaris": _polaris,
    "eclipse": _eclipse,
    "jupiter": _jupiter,
}


def case(name):
    """A round of tests/cases, such as `published/luce-1974`, with its expected answer."""
    folder, stem = name.split("/")
    expected = json.loads((CASES / folder / "expected.json").read_text())[stem]
    sights = read_sights(CASES / f"{name}.csv").sights
    flags = expected["options"]
    options = Options(
        hold=flags[1] if "--hold" in flags else None,
        search_days=float(flags[1]) if "--search-days" in flags else 0.5,
    )
    position = (
        Position(expected["latitude_deg"], expected["longitude_deg"]) if "latitude_deg" in expected else None
    )
    last_round = tuple(sight for sight in sights if sight.round == sights[-1].round)
    return Round(last_round, options, expected.get("watch_error_s", 0.0), position)


def worked(name, made, **options):
    """A method that finds no time is told the true watch error."""
    if METHODS[name].time_from == "watch":
        options = {"watch_error_s": made.watch_error_s, **options}
    return work(name, made.sights, replace(made.options, **options))


def assert_right(sheet, made, within_s=2.0, within_nm=0.6):
    """By default five times closer than a worksheet must come, so that no small term can be lost unseen."""
    answer = sheet.solution.answer
    assert abs(answer.watch_error_s - made.watch_error_s) <= within_s
    assert distance_nm(answer.position, made.position) <= within_nm


def figure(sheet, label, section="", column=None):
    """The value of the first step with this label, in a section whose title has these words."""
    steps = (step for each in sheet.sections if section in each.title for step in each.steps)
    return next(step.value for step in steps if step.label == label and column in (None, step.column))
