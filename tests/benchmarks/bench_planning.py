"""Whether plans are as accurate as they say, how often `identify` is right, and what both cost."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from dataclasses import replace
from datetime import datetime

from lunarian.engine.planning.chances import Outlook
from lunarian.engine.planning.events import visible_events
from lunarian.engine.planning.identify import identify
from lunarian.engine.planning.plan import make_plan
from lunarian.engine.planning.rounds import ROUND_KINDS
from lunarian.engine.planning.track import Track
from lunarian.engine.sailing import Position
from lunarian.engine.times import DAY_S, to_seconds
from support import CASES, LUNARIAN
from support.bench import finish, import_time_s, report, run_timed
from support.planned import scatter_over_predicted
from support.simulated import simulate_round


def predicted_accuracy():
    track = Track(to_seconds(datetime(2026, 4, 24, 12)), Position(12.63, -60.58), 240, 6)
    plan = make_plan(Outlook(track=track), 2)
    for kind in ROUND_KINDS:
        chance = next(chance for day in plan.days for chance in day.chances if chance.kind == kind)
        worst = max(abs(ratio - 1) for ratio in scatter_over_predicted(plan, chance, draws=400))
        report(f"plan, {kind}: simulated RMS against predicted, 400 draws", 100 * worst, 20, "% off")


def identification():
    """Every label is taken off, and the watch may be 12 hours out for all that `identify` knows."""
    first_wrong, sure_wrong = [], []
    for kind in ROUND_KINDS:
        for seed in range(100, 112):
            sights = simulate_round(kind, seed).sights
            truth = {sight.line: (sight.body, sight.kind, sight.limb) for sight in sights}
            for found in identify([replace(sight, body="", kind="altitude", limb=None) for sight in sights]):
                first = [(each.body, each.kind, each.limb) for each in found.suggestions[:1]]
                first_wrong.append(any([truth[sight.line]] != first for sight in found.trace.sights))
                sure_wrong.append(first_wrong[-1] and found.sure is not None)
    runs = len(first_wrong)
    report(f"identify: first suggestion wrong, of {runs} runs", 100 * sum(first_wrong) / runs, 5, "%")
    report("identify: wrong, and would be stored by --yes", 100 * sum(sure_wrong) / runs, 1, "%")


def occultations():
    """How many a year can be timed with binoculars. A star counts once, if it can at both limbs."""
    start_s = to_seconds(datetime(2026, 1, 1))
    for place in (Position(50, -5), Position(12.63, -60.58), Position(-34, 151)):
        events = visible_events(Track(start_s, place), start_s, start_s + 2 * 365 * DAY_S, 1.0)
        covered = {(each.body, each.utc_s // (10 * DAY_S)) for each in events if each.at_limb}
        report(f"plan: days between occultations at {place}", 2 * 365 / len(covered), 30, "days")


def cost():
    yardstick_s = import_time_s()
    for what, arguments, limit, limit_mb in (
        ("plan, 2 days", ("plan", "--utc", "2026-04-25 18:00", "--position", "12 38 N 60 35 W"), 4, 150),
        (
            "plan, 2 days, among the Pleiades",
            ("plan", "--utc", "2025-04-01 12:00", "--position", "50 N 5 W"),
            4,
            150,
        ),
        ("identify, 4 runs, watch within 12 h", ("identify", CASES / "unlabelled.csv"), 3, 70),
    ):
        time_s, peak_mb = run_timed([*LUNARIAN, *arguments], repeats=3)
        report(what, time_s / yardstick_s, limit, "x import")
        report(f"{what}: memory", peak_mb, limit_mb, "MB")


cost()
predicted_accuracy()
identification()
occultations()
finish()
