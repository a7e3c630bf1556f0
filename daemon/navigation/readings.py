"""Entering the readings of a run of presses, and catching a slip as it is typed."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from ...engine.errors import InputError
from ...engine.findings import Finding, finding
from ...engine.results import Clock
from ...engine.sights import Sight
from ..logbook import Logbook, LoggedSight, Round, Run
from . import options_for, round_sights

if TYPE_CHECKING:
    from .slopes import Standpoint

# How far the place may be out, the watch's error included, when judging a slope.
_DOUBT_NM, _DOUBT_UNCHECKED_NM = 100.0, 600.0
# The most that an altitude and a lunar can change in a minute, and what a rough hand may add.
_ALTITUDE_ARCMIN_PER_MIN, _LUNAR_ARCMIN_PER_MIN, _SLACK_ARCMIN = 15.2, 0.7, 5.0
_ROUNDS_SEARCHED = 3
_NEAR_ARCMIN = 25.0  # to the computed step: well nearer than the next degree would be


def recent_rounds(logbook: Logbook) -> list[Round]:
    """Those in which every face looks for presses that wait, newest first."""
    return logbook.rounds.latest(_ROUNDS_SEARCHED)


def lacks(run: Run) -> str | None:
    """What a run still needs: a body, a limb or a reading."""
    return next(filter(None, (each.sight.missing for each in run.sights if not each.sight.struck)), None)


def awaiting(sights: Sequence[LoggedSight]) -> list[LoggedSight]:
    """The presses that wait for a reading."""
    unread = (each for each in sights if each.sight.reading_deg is None)
    return [each for each in unread if not each.sight.struck and each.sight.kind != "event"]


def run_to_read(logbook: Logbook, run_id: int | None = None) -> Sequence[LoggedSight]:
    """That run, or the latest round's first, in which a press waits. Raises InputError."""
    runs: list[Sequence[LoggedSight]]
    if run_id is None:
        runs = [run.sights for round_ in logbook.rounds.latest(1) for run in round_.runs]
    else:
        runs = [logbook.sights.of_run(run_id)]
    for run in filter(awaiting, runs):
        return run
    raise InputError(finding("no-press-waits", where=f"run {run_id}" if run_id else "the latest round"))


def enter_run(
    logbook: Logbook,
    run: Sequence[LoggedSight],
    subject: Mapping[str, Any],
    readings_deg: Mapping[int, float | None],
    struck: Mapping[int, bool] | None = None,
) -> None:
    """Store a run's label, and its readings and strikes by sight id: all or none."""
    with logbook.transaction():
        logbook.sights.amend([each.id for each in run], **subject)
        logbook.sights.enter_readings(readings_deg)
        logbook.sights.strike(number for number, out in (struck or {}).items() if out)
        logbook.sights.restore(number for number, out in (struck or {}).items() if not out)


def has_readings_to_judge(run: Sequence[Sight]) -> bool:
    return run[0].kind != "event" and sum(sight.reading_deg is not None for sight in run) >= 2


def judge_run(logbook: Logbook, round_: Round, run: Sequence[Sight], clock: Clock | None) -> list[Finding]:
    """Of each reading that is off the slope, or else of the whole run. It is a help, so it never refuses."""
    from .slopes import strays  # not above: entering readings needs no sky

    if not run[0].body:
        return [finding("slope-needs-body")]
    rows = round_sights(logbook, round_.id)
    if (standpoint := _standpoint(logbook, round_, rows, clock)) is None:
        return [finding("slope-needs-dr")]
    try:
        return strays(
            run, rows, standpoint, options_for(logbook), _DOUBT_NM if clock else _DOUBT_UNCHECKED_NM
        )
    except InputError as error:
        return list(error.findings)


def doubt_degrees(
    logbook: Logbook, round_: Round, run: Sequence[Sight], carried: Collection[int], clock: Clock | None
) -> list[Finding]:
    """Of each `carried` sight, whose degrees were taken from the reading before, if they may not be its own.

    Store none of these until its degrees are given. The sky only decides whether to ask: it fills in nothing.
    """
    pairs = pairwise(sight for sight in run if sight.reading_deg is not None)
    unproved = [(a, b) for a, b in pairs if b.line in carried and not b.struck and not _must_carry(a, b)]
    rows = round_sights(logbook, round_.id) if unproved and run[0].body else []
    standpoint = _standpoint(logbook, round_, rows, clock)

    def on_the_slope(before: Sight, sight: Sight) -> bool:
        with suppress(InputError):
            if standpoint:
                first_deg, second_deg = standpoint.sees([before, sight], rows).reading_deg.tolist()
                return bool(abs(_step_arcmin(before, sight) - 60 * (second_deg - first_deg)) < _NEAR_ARCMIN)
        return False

    return [finding("degrees-not-carried", [b]) for a, b in unproved if not on_the_slope(a, b)]


def _must_carry(before: Sight, sight: Sight) -> bool:
    """Whether any body could make this step in the time, and none the step to the next degree."""
    rate = _LUNAR_ARCMIN_PER_MIN if sight.kind == "lunar" else _ALTITUDE_ARCMIN_PER_MIN
    rate *= 2 if sight.horizon == "artificial" else 1
    reach_arcmin = rate * (sight.watch_s - before.watch_s) / 60 + _SLACK_ARCMIN
    step_arcmin = abs(_step_arcmin(before, sight))
    return step_arcmin <= reach_arcmin < 60 - step_arcmin


def _step_arcmin(before: Sight, sight: Sight) -> float:
    return 60 * ((sight.reading_deg or 0.0) - (before.reading_deg or 0.0))


def _standpoint(
    logbook: Logbook, round_: Round, rows: Sequence[Sight], clock: Clock | None
) -> "Standpoint | None":
    from .slopes import Standpoint

    if logbook.epochs.get(round_.epoch_id).needs_time:
        return None
    return Standpoint.of_dr(rows, clock.error_at(round_.first_watch_s) if clock else 0.0)
