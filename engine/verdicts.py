"""The answer for one round of a passage, with its findings: read off the track, or worked by itself."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .diagnosis.causes import explain_misfit, named
from .diagnosis.circumstances import circumstances
from .diagnosis.geometry import weak_geometry
from .diagnosis.round import ambiguity, diagnose
from .diagnosis.stories import Review, unchecked_runs
from .errors import NoAnswerError
from .findings import Finding, about, finding
from .fit.adjust import ClockPrior, Fit, PlacePrior
from .fit.candidates import is_far
from .fit.holds import USELESS_SIGMA_S, Outcome
from .fit.method import UNDECIDED_SCORE, RoundFit, fit_round
from .fit.ranges import covering
from .fit.round import Round
from .fit.screen import stated_weights
from .fit.search import Progress
from .results import Answer, SightResult
from .voyage.entries import Heard, Rows
from .voyage.estimate import Estimate
from .voyage.passage import gives_time
from .voyage.rework import Part, at_the_dr, stated_clock, work_part
from .voyage.state import CLOCK, RATE


@dataclass(frozen=True)
class Verdict:
    answer: Answer  # the outcome's, widened if a rival cannot be ruled out
    outcome: Outcome | None = None
    alternatives: tuple[Answer, ...] = ()
    findings: Sequence[Finding] = ()

    @classmethod
    def of(cls, fit: RoundFit) -> "Verdict":
        findings = diagnose(fit)
        assert fit.best is not None
        return cls(covering(fit.answer, fit.rivals), fit.best.outcome, fit.alternatives, findings)


def timed(estimate: Estimate) -> Answer:
    """The estimate's answer, with the watch held if it was given or if nothing checks it."""
    answer, voyage = estimate.answer, estimate.voyage
    if voyage.options.watch_error_s is not None:
        return replace(answer, held=("watch_error",))
    if estimate.own_clock_sigma_s < USELESS_SIGMA_S and voyage.has_time:
        return answer
    return replace(answer, watch_error_s=0.0, utc_s=answer.watch_s, held=("watch_error",))


def on_the_track(rows: Rows, results: Sequence[SightResult], estimate: Estimate, review: Review) -> Verdict:
    """`results` are the rows'."""
    answer, options, entry = timed(estimate), estimate.voyage.options, estimate.node.entry
    assert answer.position is not None
    findings = unchecked_runs(review, entry)
    if "watch_error" in answer.held and options.watch_error_s is None:
        findings.append(finding("voyage-unchecked"))
    strays = {sight.line for seen in review.of(entry) for sight in seen.step.subject.sights}
    for each in results:
        if each.sight.usable and not each.used and each.sight.line not in strays:
            findings.append(finding("sight-rejected", [each.sight], reason=each.reason))
    worked = next(each for each in review.telling.drafts if estimate.node in each.chapter.nodes)
    assert worked.worked is not None
    for kind, scale in zip(("lunars", "altitudes"), worked.worked.scales, strict=True):
        if scale > 1:
            findings.append(finding("wide-scatter", kind=kind, scale=scale))

    # The round as if it were fitted at the answer, for what its circumstances show.
    used = [each.sight for each in results if each.used and each.sight.watch_s > answer.watch_s - 86400]
    if used:
        round_ = Round(worked.chapter.legs.placed(used, answer.position), options)
        linear = round_.linearise(round_.at_dr(estimate.mean[[CLOCK, RATE]]))
        weights = stated_weights(round_, linear, np.ones(len(used), dtype=bool))
        clock = ClockPrior.of(options, float(estimate.mean[CLOCK]), 0.0)
        fit = Fit(round_, linear, weights, clock, PlacePrior(answer.position, (0.0, 0.0)))
        findings += circumstances(Outcome(answer, fit, fit, ()))
        weak = weak_geometry(fit, options.watch_error_s is None)
        findings += [each for each in weak if each.code in ("slow-lunar", "low-altitude")]
    return Verdict(answer, findings=about(findings, round=rows[0].round))


def by_itself(part: Part, readings: Sequence[tuple[float, Estimate]], progress: Progress | None) -> Verdict:
    """`readings` are the times that the rest of the passage may have, likeliest first, with their scores."""
    round_ = part.round
    if not readings or not part.clock.knows_time or round_.options.watch_error_s is not None:
        return Verdict.of(fit_round(round_, part.clock, part.used, progress))
    (least, estimate), *others = readings
    doubts = _doubts_of_a_sole_witness(estimate)
    # The rest of the passage has the time, and that is worth giving even if this round has nothing to add.
    time = replace(estimate.answer, watch_error_sigma_s=estimate.own_clock_sigma_s)
    verdict = Verdict(at_the_dr(round_, time), findings=[finding("round-gives-no-position")])
    try:
        verdict = Verdict.of(fit_round(round_, part.clock, part.used)) if part.used.any() else verdict
    except NoAnswerError as error:
        verdict = replace(verdict, findings=[*verdict.findings, *error.findings])
    causes = explain_misfit(round_, part.clock, None) if part.set_aside else []
    findings = [*verdict.findings, *about(named("likely-cause", causes), round=round_.label)]

    answers, rivals = [], []
    for score, other in others:
        outcome = work_part(Part(round_, other.clock_prior, part.used & ~round_.tells_time))
        answers.append(outcome.answer if outcome else replace(other.answer, position=verdict.answer.position))
        if score < least + UNDECIDED_SCORE:
            rivals.append(answers[-1])
    return Verdict(
        covering(verdict.answer, rivals),
        verdict.outcome,
        (*answers, *verdict.alternatives),
        (*doubts, *ambiguity(round_, verdict.answer, answers, rivals), *findings),
    )


def _doubts_of_a_sole_witness(estimate: Estimate) -> list[Finding]:
    """If one other round gives all the time and lands far from its own DR, its doubts are this answer's."""
    witnesses = [entry.what for entry in estimate.voyage.entries if gives_time(entry) or entry.is_departure]
    what = witnesses[0] if len(witnesses) == 1 else None
    if not isinstance(what, Heard) or not what.testimony or not is_far(what.testimony.candidate):
        return []
    round_ = what.testimony.candidate.loose.round
    lead = finding("sole-witness-in-doubt", round=round_.label)
    try:
        return [lead, *diagnose(fit_round(round_, stated_clock(round_)))]
    except NoAnswerError as error:
        raise NoAnswerError(lead, *error.findings) from None
