"""UTC from the watch, by the clock model."""

from dataclasses import dataclass, replace

from ...engine.errors import InputError, NoAnswerError
from ...engine.findings import Finding, finding, gravest_first, texts
from ...engine.results import Clock, Solution
from ..logbook import Logbook
from .solving import Progress, solve_passage
from .voyage import LoggedVoyage, Overrides, options_for
from .watch import WatchTime


@dataclass(frozen=True, slots=True, kw_only=True)
class UtcEstimate:
    """UTC at a watch time. If nothing has checked the watch, `sigma_s` is None and `utc_s` is the watch's."""

    watch_s: float
    utc_s: float
    sigma_s: float | None
    clock: Clock | None = None
    solution: Solution | None = None
    findings: tuple[Finding, ...] = ()  # with no `sigma_s`, they say why

    @property
    def warnings(self) -> tuple[str, ...]:
        """Released, so it stays."""
        return texts(self.findings)


def utc_at(
    logbook: Logbook,
    watch: WatchTime,
    overrides: Overrides = None,
    progress: Progress = None,
    *,
    brief: bool = False,
) -> UtcEstimate:
    """The best that the log can say. Having nothing to go on is not an error.

    A `brief` estimate of a voyage has no `solution`, and so does not cost more as the voyage grows.
    """
    voyage = LoggedVoyage(logbook, watch.epoch.id, options_for(logbook, overrides))
    on_track = voyage.track.is_kept and not voyage.options.hold and not watch.epoch.needs_time
    unchecked = UtcEstimate(watch_s=watch.watch_s, utc_s=watch.watch_s, sigma_s=None)
    solution: Solution | None = None
    if not (brief and on_track):
        try:
            solution = solve_passage(logbook, watch.epoch.id, overrides, progress, near_watch_s=watch.watch_s)
        except (NoAnswerError, InputError) as error:
            return replace(unchecked, findings=error.findings)
    found = voyage.reckon(voyage.whole(voyage.steered_start()), watch.watch_s) if on_track else solution
    assert found is not None
    if "watch_error" in found.answer.held and voyage.options.watch_error_s is None:
        return replace(unchecked, solution=solution, findings=(finding("clock-unchecked"),))
    dangers = [each for each in found.findings if each.severity == "danger"]
    return UtcEstimate(
        watch_s=watch.watch_s,
        utc_s=watch.watch_s - found.clock.error_at(watch.watch_s),
        sigma_s=found.clock.sigma_at(watch.watch_s),
        clock=found.clock,
        solution=solution,
        findings=gravest_first((*dangers, *(solution or found).findings)),
    )
