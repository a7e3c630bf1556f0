"""What a navigator asks first: where are we, what do we steer, and what is left undone."""

import math
from dataclasses import dataclass

from ...engine import almanac
from ...engine.errors import NoAnswerError
from ...engine.findings import Finding, finding, gravest_first
from ...engine.sky.timescales import FIRST_UTC_S, LAST_UTC_S
from ..logbook import Logbook
from .clock import UtcEstimate, utc_at
from .position import Reckoned, position_at
from .readings import awaiting, recent_rounds
from .steering import Steering, steer_for
from .watch import WatchTime

# A finding with one of these points at an entry that only the navigator can put right.
_MENDING = ("check-sights", "correct-sight", "review-checks", "review-track", "give-position", "give-course")


@dataclass(frozen=True, slots=True, kw_only=True)
class Situation:
    utc: UtcEstimate
    reckoned: Reckoned | None  # None if no position leads here
    steering: Steering | None
    findings: tuple[Finding, ...]  # of the position and the steering, and the clock's dangers
    clock_cautions: int  # that those leave out


def situation_at(logbook: Logbook, watch: WatchTime) -> Situation:
    try:
        now = position_at(logbook, watch)
    except NoAnswerError:
        now = None
    if (
        now
        and now.origin == "departure"
        and "watch_error" not in now.answer.held
        and not watch.epoch.needs_time
    ):
        # The same fit gives the time, so it is not worked twice.
        utc = UtcEstimate(
            watch_s=watch.watch_s, utc_s=now.answer.utc_s, sigma_s=now.answer.watch_error_sigma_s
        )
    else:
        utc = utc_at(logbook, watch, brief=True)
    steering = steer_for(logbook, now, watch) if now else None
    own = (*(now.findings if now else ()), *(steering.findings if steering else ()))
    clock = [each for each in utc.findings if utc.sigma_s is not None and each not in own]
    return Situation(
        utc=utc,
        reckoned=now,
        steering=steering,
        findings=gravest_first((*(each for each in clock if each.severity == "danger"), *own)),
        clock_cautions=sum(each.severity == "caution" for each in clock),
    )


def is_daylight(situation: Situation) -> bool:
    """Whether the Sun is up. If that is not known, it is taken as night."""
    here = situation.reckoned.answer.position if situation.reckoned else None
    if here is None or not FIRST_UTC_S < situation.utc.utc_s < LAST_UTC_S:
        return False
    sun = almanac.entry("Sun", situation.utc.utc_s)
    lha, latitude, dec = map(
        math.radians, (float(sun.gha_deg) + here.longitude_deg, here.latitude_deg, float(sun.dec_deg))
    )
    return math.sin(latitude) * math.sin(dec) + math.cos(latitude) * math.cos(dec) * math.cos(lha) > 0


def first_chore(logbook: Logbook, situation: Situation | None) -> Finding | None:
    """What comes before any new sight: presses that wait, or else the gravest entry to mend."""
    for round_ in recent_rounds(logbook):
        waiting = [each for each in round_.sights if each.sight.missing and not each.sight.struck]
        if waiting:
            missing = "reading" if awaiting(waiting) else waiting[0].sight.missing
            count = len(awaiting(waiting) or waiting)
            return finding(
                "presses-waiting", count=count, more=count - 1, missing=missing, run=waiting[0].run_id
            )
    findings = situation.findings if situation else ()
    return next((each for each in findings if each.remedy in _MENDING and each.severity != "note"), None)
