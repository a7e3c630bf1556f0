"""Weigh rival stories of a voyage, witness by witness.

Each story is a Kalman filter that has taken some faults for true, and its weight is how well it foretold the
witnesses (a Gaussian sum: Alspach and Sorenson 1972). Nothing here knows what a witness is.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .entries import Subject
from .state import CLOCK, RATE, SET_EAST, SET_NORTH, SIZE, STANDING, STANDING_ALTITUDE, sky_rows

_MOST_STORIES, _OF_EACH_FAMILY = 20, 3
_LEAST_LOG_WEIGHT = -22.0  # against the leader's
_ALIKE_SIGMAS, _ALIKE_RATIO = 0.35, 1.25
_MOON_BEND_PER_S2 = 1e-8  # arcminutes that the Moon strays from a steady motion
_STRAIGHT_WITHIN = 8.0  # miles, and seconds
_EYE = np.eye(SIZE)
USUAL_SCALES = np.array([1.0, 0.0, 0.0])  # of the current; and the `arcmin` of the observer's two grades


class Fault(NamedTuple):
    """One way in which a witness, or the time before it, may be wrong."""

    code: str  # empty if it is not worth naming
    chance: float
    shift: float = 0.0  # of the witness's own reading
    spread: float = 0.0
    jumps: tuple[dict[int, float], ...] = ()  # at most two independent errors of the state, 1 sigma each
    scale: tuple[int, float] | None = None  # sets one of the story's scales from now on
    family: int = 0  # above 0 for a fault that may lie hidden for days: see `_likeliest`

    @property
    def is_own(self) -> bool:
        """It blames the witness itself, which is then as good as set aside."""
        return self.spread > 0


class Move(NamedTuple):
    """From one moment to the next: `carry` @ state + `offset`, with noise."""

    carry: Floats
    offset: Floats
    noise: Floats
    scaled_noises: Floats  # one for each of a story's scales


class Bend(NamedTuple):
    """A witness is linear only near the state that it was worked at."""

    about: Floats
    rows: Floats  # `sky_rows` there
    per_nm2: float


class Step:
    """A witness that `row` @ state = `value`. A row of zeros only marks a moment."""

    def __init__(
        self,
        subject: Subject,
        row: Floats,
        value: float = 0.0,
        variance: float = 1.0,
        faults: Sequence[Fault] = (),
        *,
        move: Move | None = None,
        bend: Bend | None = None,
        scaled_variances: Floats | None = None,
        evidence: Callable[[Floats], Floats] | None = None,
    ) -> None:
        """`evidence` is the log likelihood of stories' scales, by something other than the value."""
        self.scaled_variances, self.evidence = scaled_variances, evidence
        self.subject, self.row, self.value, self.variance = subject, row, value, variance
        self.move, self.bend = move, bend
        self.faults = faults = [Fault("", max(1 - sum(each.chance for each in faults), 0.05)), *faults]
        self.log_chance = np.log([each.chance for each in faults])
        self.shift = np.array([each.shift for each in faults])
        self.own_variance = variance + np.array([each.spread for each in faults]) ** 2
        self.jumps = np.zeros((len(faults), 2, SIZE))
        self.has_jumps = any(each.jumps for each in faults)
        self.family = np.array([each.family for each in faults])
        self.scales = np.full((len(faults), len(USUAL_SCALES)), np.nan)
        for k, fault in enumerate(faults):
            for n, jump in enumerate(fault.jumps):
                for unknown, size in jump.items():
                    self.jumps[k, n, unknown] = size
            if fault.scale:
                self.scales[k, fault.scale[0]] = fault.scale[1]


class Trail(NamedTuple):
    """How a story came through some steps, and the story that it was before them."""

    steps: Sequence[Step]
    before: "Stories"
    origin: int
    taken: tuple[tuple[Step, int], ...] = ()  # with the number of the fault


@dataclass(frozen=True)
class Stories:
    """Likeliest first. Each array's first axis runs over the stories."""

    mean: Floats
    covariance: Floats
    scales: Floats
    log_weight: Floats
    family: Ints  # of the last fault that had one
    trails: Sequence[Trail | None]

    @classmethod
    def untold(cls) -> "Stories":
        return cls(
            np.zeros((1, SIZE)),
            np.zeros((1, SIZE, SIZE)),
            USUAL_SCALES[None],
            np.zeros(1),
            np.zeros(1, dtype=np.intp),
            [None],
        )

    @classmethod
    def together(cls, several: Sequence["Stories"]) -> "Stories":
        arrays = zip(
            *((s.mean, s.covariance, s.scales, s.log_weight, s.family) for s in several), strict=True
        )
        mean, covariance, scales, log_weight, family = map(np.concatenate, arrays)
        whole = cls(
            mean, covariance, scales, log_weight, family, [each for s in several for each in s.trails]
        )
        return whole.only(_likeliest(log_weight, family))

    def only(self, which: Ints) -> "Stories":
        trails = [self.trails[k] for k in which.tolist()]
        return Stories(
            self.mean[which],
            self.covariance[which],
            self.scales[which],
            self.log_weight[which],
            self.family[which],
            trails,
        )

    @property
    def weights(self) -> Floats:
        odds = np.exp(self.log_weight - self.log_weight[0])
        return np.asarray(odds / odds.sum())

    def trail_of(self, story: int) -> Iterator[Trail]:
        """Latest first."""
        trail = self.trails[story]
        while trail:
            yield trail
            trail = trail.before.trails[trail.origin]

    def faults_of(self, story: int) -> list[tuple[Step, Fault]]:
        """In time order."""
        trails = list(self.trail_of(story))[::-1]
        return [(step, step.faults[k]) for trail in trails for step, k in trail.taken]


def weigh(before: Stories, steps: Sequence[Step]) -> Stories:
    """Every story branches at every fault that a step may have, and the likeliest go on."""
    trails = [Trail(steps, before, k) for k in range(len(before.trails))]
    stories = replace(before, trails=trails)
    for step, after in zip(steps, [*steps[1:], None], strict=True):
        stories = _branch(stories, step)
        if after is None or (after.subject.node.first and after.move):
            stories = _merged(stories)
    return stories


def _branch(stories: Stories, step: Step) -> Stories:
    mean, covariance = moved(stories.mean, stories.covariance, step)
    row, bent = step.row, bend_variance(mean, covariance, step)
    scales = np.where(np.isnan(step.scales), stories.scales[:, None], step.scales)
    variance = (covariance @ row @ row + bent)[:, None] + step.own_variance + ((step.jumps @ row) ** 2).sum(1)
    if step.move:
        variance += scales**2 @ (step.move.scaled_noises @ row @ row)
    if step.scaled_variances is not None:
        variance += scales**2 @ step.scaled_variances
    miss = (step.value - mean @ row)[:, None] - step.shift
    log_weight = stories.log_weight[:, None] + step.log_chance - (miss**2 / variance + np.log(variance)) / 2
    if step.evidence:
        log_weight += step.evidence(scales)
    log_weight[(step.scales == stories.scales[:, None]).any(axis=2)] = -np.inf  # it is so already
    family = np.where(step.family, step.family, stories.family[:, None])
    story, fault = np.divmod(_likeliest(log_weight.ravel(), family.ravel()), len(step.faults))

    scales = scales[story, fault]
    told = tell(mean[story], covariance[story], scales, bent[story], step, fault)
    trails = [
        Trail(trail.steps, trail.before, trail.origin, (*trail.taken, (step, k))) if k and trail else trail
        for trail, k in zip((stories.trails[n] for n in story.tolist()), fault.tolist(), strict=True)
    ]
    return Stories(told.mean, told.covariance, scales, log_weight[story, fault], family[story, fault], trails)


def _likeliest(log_weight: Floats, family: Ints) -> Ints:
    """Small variations of the leader must not crowd out the story that only the next lunar can prove."""
    alive = np.flatnonzero(log_weight >= log_weight.max() + _LEAST_LOG_WEIGHT)
    order = alive[np.argsort(-log_weight[alive], kind="stable")]
    by_family = np.argsort(family[order], kind="stable")
    families, kept = family[order[by_family]], np.ones(len(order), dtype=bool)
    kept[by_family[_OF_EACH_FAMILY:]] = families[_OF_EACH_FAMILY:] != families[:-_OF_EACH_FAMILY]
    kept[:_MOST_STORIES] = True
    return order[kept]


def moved(mean: Floats, covariance: Floats, step: Step) -> tuple[Floats, Floats]:
    if step.move is None:
        return mean, covariance
    carry = step.move.carry
    return mean @ carry.T + step.move.offset, carry @ covariance @ carry.T + step.move.noise


def bend_variance(mean: Floats, covariance: Floats, step: Step) -> Floats:
    """For stories that cannot be where the witness was worked: what its straight line leaves out."""
    if step.bend is None:
        return np.zeros(len(mean))
    rows = step.bend.rows
    off = np.abs((mean - step.bend.about) @ rows.T)
    if off.max() < _STRAIGHT_WITHIN:
        return np.zeros(len(mean))
    off2 = np.maximum(off - 2 * np.sqrt(np.abs((rows @ covariance * rows).sum(axis=2))), 0.0) ** 2
    off_nm2 = off2[:, 0] + off2[:, 1]
    by_place = off_nm2 * np.minimum(step.bend.per_nm2**2 * off_nm2, 0.15**2)
    return np.asarray(by_place + (_MOON_BEND_PER_S2 * off2[:, 2]) ** 2)


class Told(NamedTuple):
    """Stories that have heard a witness, and what it did to them."""

    mean: Floats
    covariance: Floats
    gain: Floats
    miss: Floats
    variance: Floats  # of the miss
    own_variance: Floats


def tell(mean: Floats, covariance: Floats, scales: Floats, bent: Floats, step: Step, fault: Ints) -> Told:
    """Kalman's update in Joseph's form, which stays sound when a sharp witness meets a vague prior."""
    jumps, row = step.jumps[fault], step.row
    if step.has_jumps:
        covariance = covariance + jumps.swapaxes(1, 2) @ jumps
    if step.move:
        noises = step.move.scaled_noises
        covariance = covariance + (scales**2 @ noises.reshape(len(noises), -1)).reshape(covariance.shape)
    own_variance = step.own_variance[fault] + bent
    if step.scaled_variances is not None:
        own_variance += scales**2 @ step.scaled_variances
    toward = covariance @ row
    variance = toward @ row + own_variance
    gain, miss = toward / variance[:, None], step.value - mean @ row - step.shift[fault]
    kept = _EYE - gain[:, :, None] * row
    covariance = kept @ covariance @ kept.swapaxes(1, 2)
    covariance += gain[:, :, None] * (gain * own_variance[:, None])[:, None, :]
    return Told(mean + gain * miss[:, None], covariance, gain, miss, variance, own_variance)


def _merged(stories: Stories) -> Stories:
    """Stories that have come to the same place are one: the likelier takes the other's weight."""
    rows = np.vstack(
        [sky_rows(stories.mean[0]), _EYE[[SET_NORTH, SET_EAST, RATE, STANDING, STANDING_ALTITUDE]]]
    )
    rows = np.vstack([rows, rows[1] - rows[1, CLOCK] * _EYE[CLOCK]])
    means = stories.mean @ rows.T
    sigmas = np.sqrt(np.abs((rows @ stories.covariance * rows).sum(axis=2)) + 1e-8)
    # Few pairs are alike even in latitude, so only those are compared in full.
    near = np.abs(means[:, :1] - means[:, 0]) < _ALIKE_SIGMAS * sigmas[:, 0]
    near &= np.maximum(sigmas[:, :1], sigmas[:, 0]) < _ALIKE_RATIO * np.minimum(sigmas[:, :1], sigmas[:, 0])
    later, earlier = np.nonzero(np.tril(near, -1))
    least = np.minimum(sigmas[later], sigmas[earlier])
    alike = (np.abs(means[later] - means[earlier]) < _ALIKE_SIGMAS * least).all(axis=1)
    alike &= (np.maximum(sigmas[later], sigmas[earlier]) < _ALIKE_RATIO * least).all(axis=1)
    alike &= (stories.scales[later] == stories.scales[earlier]).all(axis=1)
    into = np.arange(len(means))
    np.minimum.at(into, later[alike], earlier[alike])
    into = into[into][into]
    best = stories.log_weight[0]
    odds = np.bincount(into, np.exp(stories.log_weight - best))
    kept = np.argsort(-odds, kind="stable")[: np.count_nonzero(odds)]
    return replace(stories.only(kept), log_weight=best + np.log(odds[kept]))
