"""Brunner's method: predict the sextant's distance, and move time and longitude together."""

import numpy as np

from ..almanac import SD_PER_HP
from ..bodies import MOON
from ..sailing import Position
from ..sights import Sight
from ..times import HOUR_S
from .pencil import SCRATCH, Column, Pencil
from .problem import STAR_DEG_PER_S, Outcome, Problem, Run
from .steps import distance
from .steps.corrections import augmentation_arcmin, lift_arcmin
from .steps.locate import locate
from .steps.passes import settle
from .steps.reduction import EAST
from .steps.runs import show_runs
from .steps.triangle import cos, sin, third_side_deg

_AUGMENTATION_ARCMIN = 0.3
_PLACES = "The two bodies at the assumed time and place"


def work(pencil: Pencil, problem: Problem) -> Outcome:
    run = distance.choose(pencil, problem)
    located = locate(SCRATCH, problem)
    show_runs(pencil, problem, [run, *located.runs])
    _regression(pencil, problem, run)
    column = pencil.section("Observed lunar distance, OLD")
    measured_deg = distance.measured_distance(column, problem, run.mean)
    how = "from the table of distances; the slope of the run would converge badly"
    s_per_arcmin = HOUR_S / distance.rate_arcmin_per_hour(problem, run)
    column.number("Time for 1' of distance", s_per_arcmin, how, "+.2f", "s")
    linked = "longitude" not in located.held
    if not linked and problem.options.hold != "position":
        pencil.warn("sheet-longitude-unlinked")

    def one_pass(sheet: Pencil, summary: Column, trial: Problem) -> float:
        position = locate(sheet.part("Assumed position"), trial).position
        calculated_deg = _predicted_distance(sheet, trial, run.mean, position)
        summary.time("Assumed UTC", trial.utc_s(run.mean.watch_s))
        summary.position("Assumed position", position)
        summary.angle("Calculated OLD", calculated_deg)
        excess_arcmin = summary.finer().minutes(
            "ΔOLD", 60 * (measured_deg - calculated_deg), "measured less calculated"
        )
        later_s = summary.interval("ΔT", excess_arcmin * s_per_arcmin, "ΔOLD × the time for 1'")
        if linked:
            summary.named("ΔL", -60 * STAR_DEG_PER_S * later_s, EAST, "1' west for each 4 s later")
        return trial.error_s - later_s

    note = (
        "Each assumed time has its own longitude, from the altitudes." if linked else "The position is held."
    )
    problem = settle(pencil, problem, "Iterations", note, one_pass, [pencil], plain=3)
    return locate(pencil.aside("With the watch corrected"), problem).resting_on(run)


def _regression(pencil: Pencil, problem: Problem, run: Run) -> None:
    """The least-squares line through the readings. At their mean time it is the mean, whatever its slope."""
    kept = run.kept
    minutes = np.array([sight.watch_s - run.mean.watch_s for sight in kept]) / 60
    if len(kept) < 3 or not np.ptp(minutes):
        pencil.warn("sheet-short-run", kept)
        return
    readings_arcmin = 60 * np.array([sight.reading_deg for sight in kept], dtype=float)
    misses_arcmin = readings_arcmin - np.polyval(np.polyfit(minutes, readings_arcmin, 1), minutes)
    worst = int(np.argmax(np.abs(misses_arcmin)))
    note = (
        "Brunner drops the worst sight. Here it is dropped only if it was rejected above, and the middle of "
        "the first line, its best known point, is worked."
    )
    for head, chosen in (("All kept", slice(None)), ("Less the worst", np.arange(len(kept)) != worst)):
        if not np.ptp(minutes[chosen]):
            continue
        slope, middle_arcmin = np.polyfit(minutes[chosen], readings_arcmin[chosen], 1)
        column = pencil.section("Regression through the run", head, note)
        column.number("Slope of the regression", slope, "by least squares", "+.3f", "'/min")
        column.angle("Regression at the mean time", middle_arcmin / 60)
        column.angle("Regression at the last sight", (middle_arcmin + slope * minutes[-1]) / 60)
    column = pencil.section("Regression through the run", "All kept")
    column.words("Worst sight", kept[worst].label)
    column.minutes("Its distance from the line", misses_arcmin[worst])


def _predicted_distance(pencil: Pencil, problem: Problem, sight: Sight, position: Position) -> float:
    """The distance between limbs for a time and place: his section 6, then the terms that he leaves out."""
    pair = distance.both_bodies(pencil, _PLACES, problem, sight, position)
    moon, body = pair.moon, pair.body

    column = pencil.section(_PLACES, MOON)
    hp_arcmin = column.minutes("Horizontal parallax HP", moon.spot.hp_arcmin, signed=False)
    moon_deg = moon.hc_deg + column.minutes("Parallax", -hp_arcmin * cos(moon.hc_deg), "HP cos Hc") / 60
    moon_deg += column.minutes("Refraction", lift_arcmin(sight, moon_deg)) / 60
    column.angle("Altitude as seen, HO", moon_deg)
    column = pencil.section(_PLACES, sight.body)
    body_deg = body.hc_deg + column.minutes("Refraction", lift_arcmin(sight, body.hc_deg)) / 60
    column.angle("Altitude as seen, HO", body_deg)

    column = pencil.section("Calculated OLD")
    between_deg = column.bearing("Difference of azimuth Z", body.azimuth_deg - moon.azimuth_deg)
    how = "cos OLD = sin HO sin HO + cos HO cos HO cos Z, taking the two bodies in turn"
    centres_deg = column.angle("Between centres", third_side_deg(moon_deg, body_deg, between_deg), how)
    limbs_arcmin = 0.0
    if pair.body_sign:
        limbs_arcmin += column.minutes("Sun's semidiameter", -pair.body_sign * body.spot.sd_arcmin)
    how = "0.2724 HP; - near limb, + far limb"
    moon_arcmin = column.minutes("Moon's semidiameter", -pair.moon_sign * SD_PER_HP * hp_arcmin, how)
    larger_arcmin = -pair.moon_sign * _AUGMENTATION_ARCMIN * sin(moon.hc_deg)
    moon_arcmin += column.minutes("Augmentation", larger_arcmin, "0.3' sin Hc")
    old_deg = column.angle("OLD by Brunner's steps", centres_deg + (limbs_arcmin + moon_arcmin) / 60)

    column = pencil.section(
        "Further steps",
        note="What his steps leave out, each as a change in the distance. Each 0.1' is 12 s of time.",
    )
    how = "Hc - P + refraction; tan P = sin HP cos Hc / (1 - sin HP sin Hc)"
    moon_deg = column.angle("Moon's HO, exactly", distance.apparent_altitude_deg(sight, moon), how)
    exact_moon_deg = third_side_deg(moon_deg, body_deg, between_deg)
    body_deg = column.angle("Other body's HO, exactly", distance.apparent_altitude_deg(sight, body))
    exact_both_deg = third_side_deg(moon_deg, body_deg, between_deg)
    exact_sd_arcmin = moon.spot.sd_arcmin + augmentation_arcmin(moon.spot, moon.hc_deg)
    limbs_arcmin = distance.limb_refraction_arcmin(pair, moon_deg, body_deg, exact_both_deg)
    terms = (
        ("Moon's parallax, exactly", 60 * (exact_moon_deg - centres_deg), "work OLD again with its exact HO"),
        ("Other body's parallax", 60 * (exact_both_deg - exact_moon_deg), "and again with both"),
        ("The Earth's flattening", distance.flattening_arcmin(pair), distance.FLATTENING_RULE),
        (
            "Augmentation, exactly",
            -pair.moon_sign * exact_sd_arcmin - moon_arcmin,
            "SD sin HP sin Hc, in place of 0.3' sin Hc",
        ),
        ("Refraction of the limbs", limbs_arcmin, distance.LIMB_REFRACTION_RULE),
    )
    return column.angle("Calculated OLD", old_deg + sum(column.minutes(*term) for term in terms) / 60)
