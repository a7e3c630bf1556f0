"""`solve`: from sights to a Solution. `reckon_each`: where the boat is, and the time, at any moment."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from . import accounts, verdicts
from .diagnosis.observer import but_for
from .diagnosis.passage import left_out, one_sided
from .diagnosis.stories import Review, of_the_voyage, unchecked_runs
from .errors import InputError, NoAnswerError
from .findings import Finding, finding, gravest_first
from .fit.adjust import CLOCK, EXACT, RATE, adjust
from .fit.holds import USELESS_SIGMA_S, choose_fallbacks, conclude, loose_prior
from .fit.observer import ALTITUDES, LUNARS
from .fit.ranges import for_any_observer
from .fit.round import Round
from .fit.screen import stated_weights
from .fit.search import Progress
from .legs import Leg, Legs, epochs_in_order, is_voyage
from .options import Options
from .results import Answer, Clock, Current, RoundResult, SightResult, Solution, with_findings
from .sights import Sight, TimeCheck, last_sight
from .voyage.chapter import Checkpoint, rows_of
from .voyage.entries import Entry, Mark, Node
from .voyage.estimate import Estimate
from .voyage.grouping import Evidence, Grouping, Key, Memory, key_of
from .voyage.hindsight import Seen
from .voyage.motion import wander_s_per_day
from .voyage.passage import Voyage
from .voyage.rework import Part, part_in, stated_clock, with_doubt, work_part

_DEFAULTS = Options()


def solve(
    sights: Sequence[Sight],
    options: Options = _DEFAULTS,
    *,
    time_checks: Sequence[TimeCheck] = (),
    track: Sequence[Leg] = (),
    focus: str | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Find watch error and position from any mix of sights, as one passage.

    A `track` with a departure makes it a voyage, whose rounds are tied by the logged run. `focus` is the
    label of the round whose answer is wanted; by default it is the last. `progress` is called with the
    fraction done of a long search. Raises InputError, or NoAnswerError if the sights cannot give an answer.
    """
    last = last_sight(sights, focus)
    epochs = [last.epoch if last else ""]
    if last and is_voyage(track):  # it runs on through every clock up to this one
        epochs = epochs_in_order(sights, track)
        epochs = epochs[: epochs.index(last.epoch) + 1]
    return solve_evidence(Evidence(sights, time_checks, track, epochs), options, focus, None, progress)


def solve_evidence(
    evidence: Evidence, options: Options, focus: str | None, memory: Memory | None, progress: Progress | None
) -> Solution:
    own = [sight for sight in evidence.sights if sight.epoch == evidence.epochs[-1]]
    last, grouping = last_sight(own, focus), Grouping(evidence, options, memory)
    if last:
        solution = _Solving(grouping, last, progress).solution()
    elif evidence.checks and focus is None:
        solution = _from_checks_alone(evidence, options)
    else:
        raise _nothing_to_work([each for each in evidence.sights if focus in (None, each.round)], focus)
    return with_findings(
        solution, *left_out(solution, last, focus is None, evidence.epochs), *one_sided(solution)
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Reckoning:
    """A voyage at one moment. The answer has no position where the track does not reach."""

    answer: Answer
    clock: Clock
    current: Current | None
    onward: Checkpoint
    findings: tuple[Finding, ...]


def reckon_each(
    evidence: Evidence,
    options: Options,
    times_s: Sequence[float],
    memory: Memory | None,
    also_s: Sequence[float] = (),
) -> list[Reckoning]:
    """The voyage at several moments, by one fit. With the same `memory`, those `also_s` then need no other.

    The cost does not grow with the voyage, if `memory` is kept and the moments are near the end.
    """
    grouping = Grouping(evidence, options, memory)
    last_s = max((rows[-1].watch_s for rows in grouping.spans[-1].rounds), default=times_s[-1])
    _, voyage = grouping.fit(last_s, [Entry(each_s, each_s, Mark()) for each_s in {*times_s, *also_s}])[0]
    return [_reckoning(voyage, each_s) for each_s in times_s]


def _reckoning(voyage: Voyage, watch_s: float) -> Reckoning:
    mark = Mark()
    marks = (entry for entry in reversed(voyage.entries) if entry.what == mark and entry.last_s == watch_s)
    estimate = _estimate(voyage, next(marks), brief=True)
    answer, findings = verdicts.timed(estimate), list(of_the_voyage(estimate))
    review = Review(estimate.tellings[0])
    findings += unchecked_runs(review, review.shots[-1]) if review.shots else ()
    return Reckoning(
        answer=answer,
        clock=estimate.clock(answer),
        current=estimate.current,
        onward=estimate.onward,
        findings=gravest_first(findings),
    )


def expected_accuracy(sights: Sequence[Sight], options: Options = _DEFAULTS) -> Answer:
    """The uncertainties that one round of such sights would give at its DR, with no search.

    The readings should be the true ones for that place, and for the watch error given or none.
    """
    round_ = Round(sorted(sights, key=lambda sight: sight.watch_s), options)
    clock = stated_clock(round_)
    state = round_.at_dr(clock.mean)
    linear = round_.linearise(state)
    linear.residual[:] = 0.0
    loose = adjust(
        round_, linear, stated_weights(round_, linear, round_.live), clock, loose_prior(round_, state)
    )
    fallbacks = choose_fallbacks(loose, clock.knows_time) if loose else None
    outcome = conclude(loose, clock, fallbacks) if loose and fallbacks is not None else None
    if outcome is None:
        raise NoAnswerError(finding("no-time-or-place"))
    return outcome.answer


class _Solving:
    """One round's answer, and the account of everything behind it."""

    def __init__(self, grouping: Grouping, last: Sight, progress: Progress | None) -> None:
        self.grouping, self.last, self.progress = grouping, last, progress
        self.results = [accounts.idle(sight, grouping.evidence.epochs) for sight in grouping.evidence.sights]
        self.rounds: dict[Key, RoundResult] = {}
        self.rows = grouping.rows[key_of(last)]
        grouping.require_in_almanac(self.rows)

    def solution(self) -> Solution:
        grouping, span = self.grouping, self.grouping.spans[-1]
        if len(grouping.spans) == len(span.rounds) == 1 and not span.checks and not span.legs:
            return self._alone()
        voyages = grouping.fit(self.last.watch_s, progress=self.progress)
        readings = [(score, _estimate(voyage, self._entry_in(voyage))) for score, voyage in voyages]
        estimate = readings[0][1]
        review, findings = Review(estimate.tellings[0]), list(of_the_voyage(estimate))
        for key, row, result in accounts.on_the_track(review):
            self.results[grouping.indices[key][row]] = result
        if estimate.on_track:
            results = [self.results[k] for k in grouping.indices[key_of(self.last)]]
            verdict = verdicts.on_the_track(self.rows, results, estimate, review)
            dr = Legs(span.legs).dr_at(self.last.watch_s)
        else:
            part = self._part(estimate, review)
            _require_a_majority(estimate, findings)
            verdict = verdicts.by_itself(part, readings, self.progress)
            # The passage judges the lunars, and the round its own altitudes.
            own, findings = but_for(verdict.findings, LUNARS), but_for(findings, ALTITUDES)
            verdict = replace(verdict, answer=with_doubt(verdict.answer, estimate), findings=own)
            dr = part.round.dr if part.round.has_dr else None
        for entry in estimate.voyage.entries:
            if rows_of(entry):
                wanted = entry is estimate.node.entry
                here = (
                    estimate
                    if wanted
                    else Estimate(estimate.voyage, estimate.tellings, _last_node(review, entry))
                )
                self._account(here, review, verdict if wanted else None)
        solution = _solution(verdict.answer, estimate, review, grouping, self.results, self.rounds)
        return with_findings(
            replace(solution, dr=dr, alternatives=verdict.alternatives), *verdict.findings, *findings
        )

    def _alone(self) -> Solution:
        round_, options = self.grouping.round(self.rows), self.grouping.options
        part = Part(round_, stated_clock(round_), round_.live)
        verdict = verdicts.by_itself(part, [], self.progress)
        assert verdict.outcome is not None
        self._record(part, verdict, [])
        answer, clock = verdict.answer, verdict.outcome.belief.posterior
        standing_arcmin, standing_sigma_arcmin = clock.standing_arcmin
        rate_sigma = math.sqrt(clock.covariance[RATE, RATE])
        solution = Solution(
            answer=answer,
            clock=Clock(
                watch_s=answer.watch_s,
                watch_error_s=answer.watch_error_s,
                watch_error_sigma_s=answer.watch_error_sigma_s,
                rate_s_per_day=float(clock.mean[RATE]),
                rate_sigma_s_per_day=rate_sigma if rate_sigma > 2 * EXACT else 0.0,
                covariance_s2_per_day=float(clock.covariance[CLOCK, RATE]),
                wander_s_per_day=wander_s_per_day(options),
            ),
            sights=tuple(self.results),
            dr=round_.dr if round_.has_dr else None,
            alternatives=verdict.alternatives,
            rounds=tuple(_in_order(self.grouping, self.rounds)),
            time_checks=tuple(accounts.check_result(check, []) for check in self.grouping.evidence.checks),
            standing_error_arcmin=standing_arcmin + options.lunar_bias_arcmin,
            standing_error_sigma_arcmin=standing_sigma_arcmin,
        )
        return with_findings(solution, *verdict.findings)

    def _entry_in(self, voyage: Voyage) -> Entry:
        entries = (entry for entry in reversed(voyage.entries) if rows_of(entry))
        return next(entry for entry in entries if key_of(rows_of(entry)[0]) == key_of(self.last))

    def _part(self, estimate: Estimate, review: Review) -> Part:
        entry = estimate.node.entry
        round_ = self.grouping.round(tuple(rows_of(entry)))
        if self.grouping.options.watch_error_s is not None and key_of(rows_of(entry)[0]) == key_of(self.last):
            return Part(round_, stated_clock(round_), round_.live)
        return part_in(estimate, round_, any(each.fault.code == "round-wrong" for each in review.of(entry)))

    def _account(self, estimate: Estimate, review: Review, verdict: verdicts.Verdict | None) -> None:
        entry = estimate.node.entry
        rows, seen = tuple(rows_of(entry)), review.of(entry)
        if estimate.on_track:
            self.rounds[key_of(rows[0])] = accounts.shot_round(rows, estimate, verdicts.timed(estimate), seen)
            return
        try:
            part = self._part(estimate, review)
        except InputError as error:
            self.grouping.unworkable[key_of(rows[0])] = str(error).rstrip(".")
            return
        if verdict is None and (outcome := work_part(part)):
            verdict = verdicts.Verdict(with_doubt(for_any_observer(outcome, part.used), estimate), outcome)
        self._record(part, verdict, seen)

    def _record(self, part: Part, verdict: verdicts.Verdict | None, seen: list[Seen]) -> None:
        key, outcome = key_of(part.round.rows[0]), verdict.outcome if verdict else None
        self.rounds[key] = accounts.heard_round(part, outcome, verdict.answer if verdict else None, seen)
        for row, result in accounts.off_the_track(part, outcome):
            self.results[self.grouping.indices[key][row]] = result


def _estimate(voyage: Voyage, entry: Entry, brief: bool = False) -> Estimate:
    """At the entry's end. A brief one looks back only as far as is still in question."""
    tellings = voyage.tellings(voyage.chapters_in_question(entry) if brief else None)
    return Estimate(voyage, tellings, next(node for node in reversed(tellings[0].at) if node.entry is entry))


def _last_node(review: Review, entry: Entry) -> Node:
    node: Node = review.of(entry)[-1].step.subject.node
    return node


def _require_a_majority(estimate: Estimate, findings: Sequence[Finding]) -> None:
    sigma_s = estimate.answer.watch_error_sigma_s
    if estimate.rivals and sigma_s > USELESS_SIGMA_S > estimate.own_clock_sigma_s:
        conflict = [each for each in findings if each.severity == "danger"]
        raise NoAnswerError(finding("no-majority", doubt_s=sigma_s), *conflict)


def _from_checks_alone(evidence: Evidence, options: Options) -> Solution:
    last_s = max(check.watch_s for check in evidence.checks)
    grouping = Grouping(replace(evidence, legs=()), replace(options, watch_error_s=None))
    _, voyage = grouping.fit(last_s)[0]
    estimate = _estimate(voyage, voyage.entries[-1])
    findings = list(of_the_voyage(estimate))
    _require_a_majority(estimate, findings)
    results = [accounts.idle(sight, evidence.epochs) for sight in evidence.sights]
    grouping.unworkable.clear()
    solution = _solution(estimate.answer, estimate, Review(estimate.tellings[0]), grouping, results, {})
    return with_findings(solution, *findings)


def _solution(
    answer: Answer,
    estimate: Estimate,
    review: Review,
    grouping: Grouping,
    sights: Sequence[SightResult],
    rounds: dict[Key, RoundResult],
) -> Solution:
    heard = {
        entry.what: review.of(entry) for entry in estimate.voyage.entries if isinstance(entry.what, TimeCheck)
    }
    checks = [accounts.check_result(check, heard.get(check, [])) for check in grouping.evidence.checks]
    round_results, check_results = accounts.shared_out(_in_order(grouping, rounds), checks)
    standing_arcmin, standing_sigma_arcmin = estimate.clock_prior.standing_arcmin
    return Solution(
        answer=answer,
        clock=estimate.clock(answer),
        sights=tuple(sights),
        rounds=round_results,
        time_checks=check_results,
        standing_error_arcmin=standing_arcmin + grouping.options.lunar_bias_arcmin,
        standing_error_sigma_arcmin=standing_sigma_arcmin,
        current=estimate.current,
    )


def _in_order(grouping: Grouping, rounds: dict[Key, RoundResult]) -> list[RoundResult]:
    """By clock, and then by watch time, with the rounds that could not be worked."""
    rounds = rounds | {
        key: accounts.unworkable(grouping.rows[key][-1], why) for key, why in grouping.unworkable.items()
    }
    order = sorted(rounds, key=lambda key: (grouping.evidence.epochs.index(key[0]), rounds[key].watch_s))
    return [rounds[key] for key in order]


def _nothing_to_work(sights: list[Sight], focus: str | None) -> Exception:
    if not sights:
        return InputError(finding("no-sights" if focus is None else "no-such-round", label=focus))
    for sight in sorted(sights, key=lambda sight: sight.watch_s):
        if not sight.struck:
            return NoAnswerError(finding("nothing-complete", [sight], missing=sight.missing))
    return NoAnswerError(finding("all-struck", round=sights[-1].round))
