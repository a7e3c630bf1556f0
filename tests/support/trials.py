"""Seeded trials of the estimator, for the tests and for `make bench`.

The least-squares bound here is worked out apart from the estimator: one dense generalised least-squares
problem, with slopes by finite differences.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from lunarian.engine import NoAnswerError, Options, solve
from lunarian.engine.bodies import STARS
from lunarian.engine.forward import predict
from lunarian.engine.planning.rounds import ROUND_KINDS
from lunarian.engine.sailing import miles_per_degree, sail
from support.simulated import simulate_passage, simulate_round

# Which of watch error, north and east each kind of round finds.
FOUND = dict.fromkeys(ROUND_KINDS, (0, 1, 2)) | {"lunar-only": (0,), "fix": (1, 2)}


def _slopes(sights, truth):
    """Arcminutes of each reading for a second of watch error, a mile north and a mile east."""
    before_s = np.array([sight.watch_s - sights[-1].watch_s for sight in sights])
    course, speed = sights[0].course_deg, sights[0].speed_kn

    def readings(fast_s=0.0, north_nm=0.0, east_nm=0.0):
        end = sail(sail(truth.position, 0, north_nm), 90, east_nm)
        track = [sail(end, course, speed * each / 3600) for each in before_s]
        where = np.array([[each.latitude_deg, each.longitude_deg] for each in track]).T
        return 60 * predict(sights, truth.utc_s + before_s - fast_s, *where).reading_deg

    steps = np.eye(3)
    return np.array([(readings(*step) - readings(*-step)) / 2 for step in steps]).T, before_s * speed / 3600


def least_squares(simulation):
    """For watch error (s), north and east (nm) at the last sight: the bound, and the ideal fit's gains.

    The gains turn each reading's error in arcminutes, and then the rate, into that fit's own errors.
    """
    options, count = simulation.options, 2 + 2 * len(simulation.rounds)
    design, blocks, lunars = [], [], []
    for number, truth in enumerate(simulation.rounds):
        sights = [sight for sight in simulation.sights if sight.round == truth.label]
        slopes, run_nm = _slopes(sights, truth)
        lunar = np.array([sight.kind == "lunar" for sight in sights])
        rows = np.zeros((len(sights), count))
        rows[:, 0] = slopes[:, 0]
        rows[:, 1] = slopes[:, 0] * (truth.utc_s - simulation.truth.utc_s) / 86400
        rows[:, 2 + 2 * number : 4 + 2 * number] = slopes[:, 1:]
        shared = [lunar * options.lunar_shared_arcmin, ~lunar * options.altitude_shared_arcmin]
        if not options.hold:
            shared += [slopes[:, axis] * run_nm * options.run_error_percent / 100 for axis in (1, 2)]
        own = np.where(lunar, options.lunar_sigma_arcmin, options.altitude_sigma_arcmin)
        blocks.append(np.diag(own**2) + sum(np.outer(each, each) for each in shared))
        design.append(rows)
        lunars.append(lunar)
    design, lunar = np.vstack(design), np.concatenate(lunars)
    covariance, first = np.outer(lunar, lunar) * options.lunar_standing_arcmin**2, 0
    for block in blocks:
        covariance[first : first + len(block), first : first + len(block)] += block
        first += len(block)
    prior = np.zeros(count)
    prior[0] = 0.0 if options.watch_error_s is None else 1e12
    prior[1] = options.rate_error_s_per_day**-2
    prior[2:] = 1e12 * (options.hold == "position")
    weighted = np.linalg.solve(covariance, design).T
    inverse = np.linalg.inv(weighted @ design + np.diag(prior))
    gains = np.column_stack([inverse @ weighted, -inverse[:, 1] * prior[1]])
    return np.sqrt(np.diag(inverse))[[0, -2, -1]], gains[[0, -2, -1]]


def errors(answer, truth):
    """Watch error (s), north and east (nm): answer less truth."""
    per_latitude_nm, per_longitude_nm = miles_per_degree(truth.position.latitude_deg)
    east_deg = (answer.position.longitude_deg - truth.position.longitude_deg + 180) % 360 - 180
    north_deg = answer.position.latitude_deg - truth.position.latitude_deg
    return np.array(
        [answer.watch_error_s - truth.watch_error_s, north_deg * per_latitude_nm, east_deg * per_longitude_nm]
    )


def sigmas(answer):
    return np.array([answer.watch_error_sigma_s, answer.latitude_sigma_nm, answer.longitude_sigma_nm])


@dataclass
class Score:
    """Rows of (watch error, north, east), one for each trial."""

    errors: np.ndarray
    sigmas: np.ndarray
    bounds: np.ndarray
    ideal_errors: np.ndarray

    def rms_ratio(self, axis):
        return math.sqrt(np.mean((self.errors[:, axis] / self.bounds[:, axis]) ** 2))

    def paired_ratio(self, axis):
        """Against the ideal fit of the very same readings, which takes out the luck of a small sample."""
        return self.rms_ratio(axis) / replace(self, errors=self.ideal_errors).rms_ratio(axis)

    def sigma_ratio(self, axis):
        return math.sqrt(np.mean((self.sigmas[:, axis] / self.bounds[:, axis]) ** 2))

    def held_percent(self, axis):
        return 100 * np.mean(np.abs(self.errors[:, axis]) <= 1.96 * self.sigmas[:, axis])

    def median_bound(self, axis):
        return float(np.median(self.bounds[:, axis]))


def score(skies, retakes, spoil=None, standing_arcmin=None):
    """Solve each sky's sights many times over, read afresh each time."""
    rows = []
    for sky in skies:
        bound, gains = least_squares(sky)
        for retake in range(retakes):
            rng = np.random.default_rng([round(sky.truth.utc_s), retake])
            trial = sky
            if len(sky.rounds) > 1:
                trial = _with_rate(sky, rng.normal(0, sky.options.rate_error_s_per_day))
            exact, trial = trial.retake(0, None), trial.retake(rng, standing_arcmin=standing_arcmin)
            noise = [
                60 * (a.reading_deg - b.reading_deg) for a, b in zip(trial.sights, exact.sights, strict=True)
            ]
            answer = solve(spoil(trial.sights, rng) if spoil else trial.sights, proved(sky.options)).answer
            rows.append(
                [errors(answer, trial.truth), sigmas(answer), bound, gains @ [*noise, trial.rate_s_per_day]]
            )
    return Score(*np.array(rows).transpose(1, 0, 2))


def _with_rate(passage, rate_s_per_day):
    """The same watch times, on a watch that gains at another rate."""
    change = (rate_s_per_day - passage.rate_s_per_day) / 86400
    rounds = [
        replace(each, utc_s=each.utc_s - gain_s, watch_error_s=each.watch_error_s + gain_s)
        for each in passage.rounds
        for gain_s in [change * (each.utc_s - passage.truth.utc_s)]
    ]
    return replace(passage, rounds=tuple(rounds), rate_s_per_day=rate_s_per_day)


def rounds(kind, count):
    return [simulate_round(kind, seed) for seed in range(count)]


def passages(count):
    """Fortnights with at least three lunars on each side of the Moon."""
    found, seed = [], 0
    while len(found) < count:
        passage, seed = simulate_passage(seed), seed + 1
        sides = [each.side for each in passage.rounds]
        if min(sides.count("east"), sides.count("west")) >= 3:
            found.append(passage)
    return found


def shifted(sights, arcmin, chosen):
    return [
        replace(sight, reading_deg=sight.reading_deg + arcmin / 60) if chosen(sight) else sight
        for sight in sights
    ]


def one_round_out(sights, rng, arcmin=5.0):
    label = rng.choice(sorted({sight.round for sight in sights if sight.kind == "lunar"}))
    return shifted(sights, arcmin * rng.choice([-1, 1]), lambda s: s.kind == "lunar" and s.round == label)


def one_stray(sights, rng):
    stray = sights[rng.integers(len(sights))]
    return shifted(sights, rng.choice([-60, -10, 10, 60]), lambda sight: sight is stray)


def _one_run(sights, rng, suits=lambda sight: True):
    subjects = sorted({sight.subject for sight in sights if suits(sight)})
    subject = rng.choice(subjects) if subjects else None
    return lambda sight: sight.subject == subject


def run_a_degree_out(sights, rng):
    return shifted(sights, rng.choice([-60, 60]), _one_run(sights, rng))


def wrong_limb(sights, rng):
    other = {"lower": "upper", "upper": "lower", "near": "far", "far": "near"}
    chosen = _one_run(sights, rng, lambda sight: sight.limb in other)
    return [replace(sight, limb=other[sight.limb]) if chosen(sight) else sight for sight in sights]


def wrong_star(sights, rng):
    chosen = _one_run(sights, rng, lambda sight: sight.body in STARS)
    star = str(rng.choice([each for each in STARS if all(each != sight.body for sight in sights)]))
    return [replace(sight, body=star) if chosen(sight) else sight for sight in sights]


def wrong_day(sights, rng):
    day_s = 86400.0 * rng.choice([-1, 1])
    return [replace(sight, watch_s=sight.watch_s + day_s) for sight in sights]


def far_dr(sights, rng, miles=600.0):
    """Sights whose DR is far out, in any direction."""
    dr = sail(sights[0].dr, rng.uniform(0, 360), miles)
    return [replace(sights[0], dr=dr), *sights[1:]]


def holds_the_truth(answer, truth):
    return bool((np.abs(errors(answer, truth)) <= 4 * sigmas(answer) + 0.05).all())


# Observers whom nobody has proved. Neither is one of the fit's own grades.
ROUGH = {
    "unsteady": Options(
        lunar_sigma_arcmin=0.75,
        lunar_shared_arcmin=0.5,
        lunar_standing_arcmin=1.5,
        altitude_sigma_arcmin=2.0,
        altitude_shared_arcmin=1.5,
    ),
    "beginner": Options(
        lunar_sigma_arcmin=1.5,
        lunar_shared_arcmin=1.0,
        lunar_standing_arcmin=3.0,
        altitude_sigma_arcmin=3.5,
        altitude_shared_arcmin=2.5,
    ),
}
UNSTATED = Options()
CAUSES = {"likely-cause", "possible-cause", "odd-watch-error"}


def proved(options=UNSTATED):
    """With a practised observer's errors stated."""
    return replace(options, lunar_sigma_arcmin=0.25, altitude_sigma_arcmin=0.7, rate_error_s_per_day=0.2)


def outcome(sights, options):
    """The answer, if there is one, and the findings either way."""
    try:
        solution = solve(sights, options)
    except NoAnswerError as error:
        return None, error.findings
    return solution.answer, solution.findings
