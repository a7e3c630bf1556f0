from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from lunarian.daemon.formats import read_sights
from lunarian.engine.calibration.practice import assess
from lunarian.engine.errors import NoAnswerError
from lunarian.engine.options import Options
from lunarian.engine.planning.chances import Outlook, chances_now
from lunarian.engine.planning.track import Track
from lunarian.engine.sailing import Position
from lunarian.engine.times import to_seconds
from support import CASES
from support.cases import case_sights
from support.refusals import found, refused
from support.simulated import simulate_passage

HARBOUR, SEATTLE = Position(-33.9, 18.4), Position(47.675, -122.3983)
OBSERVER = Options(lunar_sigma_arcmin=0.5, lunar_shared_arcmin=0.2, altitude_sigma_arcmin=1.2)


@pytest.fixture(scope="module")
def week():
    return simulate_passage(2, days=7, departure=HARBOUR, speed_kn=0, watch_error_s=30, rate_s_per_day=0)


def test_planted_errors_are_recovered_and_the_bias_has_an_honest_sigma(week):
    found = [assess(week.retake(seed, OBSERVER, 0.4).sights, HARBOUR, 30) for seed in range(60)]
    assert np.mean([each.lunars.scatter_arcmin for each in found]) == pytest.approx(0.5, rel=0.05)
    assert np.mean([each.altitudes.scatter_arcmin for each in found]) == pytest.approx(1.2, rel=0.07)
    assert np.mean([each.lunars.bias_arcmin for each in found]) == pytest.approx(0.4, abs=0.05)
    in_sigmas = [(each.lunars.bias_arcmin - 0.4) / each.lunars.bias_sigma_arcmin for each in found]
    assert 0.7 < np.sqrt(np.mean(np.square(in_sigmas))) < 1.3
    assert Options(**found[0].adoptable).lunar_bias_arcmin == round(found[0].lunars.bias_arcmin, 2)


def test_perfect_sights_never_make_an_observer_infallible(week):
    adopted = assess(week.retake(0, None).sights, HARBOUR, 30).adoptable
    assert adopted["lunar_sigma_arcmin"] == adopted["lunar_standing_arcmin"] == 0.05
    assert (adopted["lunar_shared_arcmin"], adopted["altitude_shared_arcmin"]) == (0.1, 0.5)


def test_a_blunder_is_left_out(week):
    sights = list(week.sights)
    k = next(k for k, sight in enumerate(sights) if sight.kind == "lunar")
    sights[k] = replace(sights[k], reading_deg=sights[k].reading_deg + 5 / 60)
    assert assess(sights, HARBOUR, 30).blunders == {sights[k]}


def test_burchs_real_lunars():
    found = assess(case_sights("burch-2000"), SEATTLE, 840)
    # The least-squares watch error is 845.3 s, and the distance grew by 1' in 156 s.
    assert found.lunars.bias_arcmin == pytest.approx(-5.3 / 156, abs=0.02)
    assert found.altitudes is None
    assert found.adoptable == {}  # one run is too little


def test_a_wrong_watch_error_is_not_taken_for_a_bias(week):
    assert found(assess(case_sights("burch-2000"), SEATTLE, -840), "practice-bias-too-large")
    with refused("practice-far-out", NoAnswerError):
        assess(week.sights, HARBOUR, 3630)


def spoiled(sights, arcmin):
    return [replace(each, reading_deg=each.reading_deg + arcmin(each) / 60) for each in sights]


def gap(sight):
    return {"near": -1, "far": 1}.get(sight.limb, 0)


def codes(practice):
    return {each.code.removeprefix("practice-") for each in practice.findings}


def test_real_runs_that_are_long_and_short_are_not_averaged():
    sights = read_sights(CASES / "field" / "anchor-both-2003.csv").sights
    practice = assess(sights, sights[0].dr, 0)
    lunars = [(run.limb, run.side, round(run.error_arcmin, 1)) for run in practice.runs if run.lunar]
    assert lunars == [("near", "west", -5.1), ("far", "east", 4.7)]
    assert found(practice, "practice-contact").figures["sure"]
    assert found(practice, "practice-watch-cleared")
    assert practice.lunars.bias_sigma_arcmin > 4
    assert practice.adoptable == {}
    # Without the altitudes, a watch twelve minutes fast would explain them as well.
    alone = assess([sight for sight in sights if sight.kind == "lunar"], sights[0].dr, 0)
    assert codes(alone) == {"contact", "watch", "causes-alike", "cure-first"}
    assert found(alone, "practice-watch").figures["amount"] == pytest.approx(710, abs=30)


@pytest.fixture(scope="module")
def both_limbs():
    """Three evenings of a waxing Moon: lunars east and west of it, and three altitudes."""
    sights = []
    for day in (24, 25, 26):
        outlook = Outlook(track=Track(to_seconds(datetime(2026, 4, day, 16, 50)), HARBOUR))
        rounds = [chances_now(replace(outlook, side=side))[0].sights for side in ("east", "west")]
        sights += [replace(sight, round=str(day)) for each in rounds for sight in each]
    assert {"near", "far", None} <= {sight.limb for sight in sights}
    return sights


@pytest.mark.parametrize(
    ("cause", "amount", "arcmin", "stated_s"),
    [
        ("contact", 2, lambda sight: 2 * gap(sight), 0),
        ("contact", -1, lambda sight: -gap(sight), 0),
        ("index", -2, lambda sight: -2, 0),
        ("moon-shade", 2, lambda sight: 2 * (sight.kind == "lunar"), 0),
        ("horizon", 2, lambda sight: 2 * (sight.kind != "lunar"), 0),
        ("watch", 50, lambda sight: 0, -50),
    ],
)
def test_a_planted_cause_is_named_with_its_sign(both_limbs, cause, amount, arcmin, stated_s):
    practice = assess(spoiled(both_limbs, arcmin), HARBOUR, stated_s)
    assert practice.patterns[0].code in (f"practice-{cause}", "practice-longitude" * (cause == "watch"))
    named = next(each for each in practice.patterns if each.code == f"practice-{cause}")
    assert named.figures["amount"] == pytest.approx(amount, rel=0.05)
    assert cause != "contact" or practice.adoptable == {}


def test_good_work_has_no_pattern_and_rough_work_is_adopted_as_rough(week):
    assert (
        sum(bool(assess(week.retake(seed, Options()).sights, HARBOUR, 30).findings) for seed in range(10))
        == 0
    )
    rough = Options(lunar_sigma_arcmin=1.0, lunar_shared_arcmin=1.5)
    offers = [assess(week.retake(seed, rough).sights, HARBOUR, 30).adoptable for seed in range(10)]
    shared = [each["lunar_shared_arcmin"] for each in offers if each]
    assert len(shared) >= 5
    assert np.median(shared) > 1.5
    assert min(shared) > 0.4  # however lucky the week, that scatter goes with four times the usual


def test_a_bias_at_one_limb_is_not_trusted_at_the_other(both_limbs):
    near = [sight for sight in both_limbs if sight.limb == "near"]
    adopted = assess(spoiled(near, gap), HARBOUR, 0).adoptable
    assert adopted["lunar_bias_arcmin"] == -1
    assert adopted["lunar_standing_arcmin"] >= 2  # which is how wrong that bias would make the far limb
