"""Each blunder is made in sights from the independent model, where the truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from lunarian.engine import NoAnswerError, Options, Position, solve
from lunarian.engine.planning.rounds import ROUND_KINDS
from support import trials
from support.cases import assert_true_to, case_sights, edited, lunar, warned
from support.simulated import simulate_round
from support.trials import shifted

HELD = Options(hold="position")


def said(sights, options=None):
    """The warnings, or the refusal."""
    try:
        return warned(solve(sights, options or Options()))
    except NoAnswerError as error:
        return str(error)


@pytest.mark.parametrize("index", range(12))
def test_any_one_sight_may_be_the_blunder(index):
    sights = case_sights("sun-lunar")
    solution = solve(shifted(sights, 60, lambda sight: sight is sights[index]))
    assert_true_to("sun-lunar", solution.answer)
    assert [k for k, each in enumerate(solution.sights) if not each.used] == [index]
    assert solution.sights[index].residual_arcmin == pytest.approx(60, abs=0.1)
    assert f"line {index + 2} " in warned(solution) and "a misread degree" in warned(solution)


@pytest.mark.parametrize(
    ("arcmin", "cause"), [(-10, "minutes misread by 10"), (32, "overlapped discs"), (3, "3.0' too long")]
)
def test_a_strays_cause_is_named(arcmin, cause):
    assert cause in said(shifted(case_sights("sun-lunar"), arcmin, lambda sight: sight.line == 7))


def test_two_blunders_do_not_hide_each_other():
    solution = solve(shifted(case_sights("sun-lunar"), 4, lambda sight: sight.line in (5, 6)))
    assert_true_to("sun-lunar", solution.answer)
    assert [each.sight.line for each in solution.sights if not each.used] == [5, 6]


def test_of_two_sights_that_disagree_neither_is_picked():
    pair = shifted(case_sights("burch-2000")[:2], 3, lambda sight: sight.line == 3)
    solution = solve(pair, trials.proved(HELD))
    assert all(each.used for each in solution.sights)
    assert "Nothing shows which" in warned(solution)
    assert abs(solution.answer.watch_error_s - 840) < 1.96 * solution.answer.watch_error_sigma_s


@pytest.mark.parametrize("kind", ROUND_KINDS)
def test_a_stray_among_noisy_sights_leaves_the_answer_honest(kind):
    for seed in range(6):
        simulation = simulate_round(kind, seed)
        sights = trials.one_stray(simulation.sights, np.random.default_rng(seed))
        assert trials.holds_the_truth(solve(sights, simulation.options).answer, simulation.truth)


def test_small_scatter_never_narrows_the_range_and_large_scatter_widens_it():
    exact = case_sights("lunar-only")
    usual = shifted(shifted(exact, 0.2, lambda s: s.line % 2), -0.2, lambda s: not s.line % 2)
    rough = shifted(shifted(exact, 0.6, lambda s: s.line % 2), -0.6, lambda s: not s.line % 2)
    exact_s, usual_s, rough_s = (
        solve(each, trials.proved(HELD)).answer.watch_error_sigma_s for each in (exact, usual, rough)
    )
    assert exact_s == pytest.approx(usual_s, rel=0.01)
    assert rough_s > 2 * usual_s


@pytest.mark.parametrize("arcmin", [60, -60])
def test_a_whole_run_of_lunars_a_degree_out(arcmin):
    text = said(shifted(case_sights("star-lunar"), arcmin, lunar))
    assert "a misread degree" in text and f"1° too {'high' if arcmin > 0 else 'low'}" in text


def test_lunars_alone_a_degree_out_are_doubted_by_the_watch():
    assert "a misread degree" in said(shifted(case_sights("lunar-only"), 60, lunar), HELD)


def test_an_unchecked_run_a_degree_out_is_doubted_by_the_dr():
    sky = simulate_round("sun-lunar", 0, None, dr_error_nm=0)
    text = said(shifted(sky.sights, 60, lambda sight: sight.subject == "Sun altitude"))
    assert "from the DR" in text and "(Sun altitude) read 1° too high" in text


def test_the_wrong_limb_of_the_moon():
    sights = case_sights("star-lunar")
    right = next(sight.limb for sight in sights if lunar(sight))
    text = said(edited(sights, lunar, limb="far" if right == "near" else "near"))
    assert "the wrong limb" in text and f"it was the {right}" in text


def test_an_altitude_of_the_moons_dark_limb():
    sights = case_sights("wrong-degree")  # a crescent, with the Sun well above it
    assert "dark" not in said(sights)
    wrong = edited(sights, lambda sight: sight.body == "Moon", limb="lower")
    assert "The Moon's lower limb was dark in lines 11 to 13" in said(wrong)


@pytest.mark.parametrize("chosen", [lunar, lambda sight: sight.line < 4], ids=["lunar", "altitude"])
def test_the_wrong_star(chosen):
    sights = case_sights("star-lunar")
    first = next(filter(chosen, sights))
    text = said(edited(sights, lambda sight: sight.subject == first.subject, body="Acamar"))
    assert "the wrong body" in text and f"it was {first.body}" in text


def test_overlapped_discs():
    assert "overlapped" in said(shifted(case_sights("sun-lunar"), 31, lunar))


def test_the_index_errors_sign():
    # With the time known, a lunar that is twice the index error out has something to disagree with.
    sights = edited(shifted(case_sights("sun-lunar"), 2.7, lambda sight: True), index_error_arcmin=-4.0)
    assert "index error has the wrong sign" in said(sights, Options(watch_error_s=530))


def test_a_dr_in_the_wrong_hemisphere():
    first, *rest = case_sights("star-lunar")
    first = replace(first, dr=Position(-first.dr.latitude_deg, first.dr.longitude_deg))
    with pytest.raises(NoAnswerError, match="north and south the wrong way round"):
        solve([first, *rest])


def test_a_watch_error_that_the_moon_denies():
    assert "the watch error that was given is wrong" in said(
        case_sights("sun-lunar"), Options(watch_error_s=0)
    )


def test_a_struck_sight_is_no_evidence_but_keeps_its_dr_and_gets_a_residual():
    sights = case_sights("sun-lunar")
    solution = solve([replace(shifted(sights, 2, bool)[0], struck=True), *sights[1:]])
    assert_true_to("sun-lunar", solution.answer)
    first = solution.sights[0]
    assert (first.used, first.reason) == (False, "struck out")
    assert first.residual_arcmin == pytest.approx(2, abs=0.05)
