from dataclasses import replace
from datetime import datetime
from functools import cache

import pytest

from lunarian.engine import NoAnswerError, Options, TimeCheck, solve, to_seconds
from support import trials
from support.cases import SYNTHETIC, assert_true_to, case_sights, lunar, warned
from support.simulated import simulate_passage
from support.trials import shifted

SIGHTS = case_sights("passage")
LABELS = list(dict.fromkeys(sight.round for sight in SIGHTS))
ERROR_S, LAST_S = SYNTHETIC["passage"]["watch_error_s"], SIGHTS[-1].watch_s


@cache
def exact_fortnight():
    return trials.passages(1)[0].retake(0, None)


def test_each_round_narrows_the_clock():
    solution = solve(SIGHTS)
    sigmas_s = [each.so_far_watch_error_sigma_s for each in solution.rounds]
    assert sigmas_s[0] == pytest.approx(solution.rounds[0].own_watch_error_sigma_s, rel=0.01)
    assert sigmas_s[-1] == pytest.approx(solution.answer.watch_error_sigma_s, rel=0.01)
    assert sigmas_s[-1] < sigmas_s[0] / 2


def test_the_claimed_sigma_is_that_of_one_fit_to_all_the_sights():
    passage = exact_fortnight()
    bound, _ = trials.least_squares(passage)
    assert trials.sigmas(solve(passage.sights, trials.proved()).answer) == pytest.approx(bound, rel=0.02)


def test_any_round_can_be_asked_for():
    passage = exact_fortnight()
    truth = passage.rounds[4]
    answer = solve(passage.sights, focus=truth.label).answer
    assert trials.errors(answer, truth) == pytest.approx([0, 0, 0], abs=1)


def test_a_round_without_the_moon_has_the_passages_time():
    moonless = [s for s in SIGHTS if s.round != LABELS[-1] or not (lunar(s) or s.body == "Moon")]
    answer = solve(moonless).answer
    assert answer.watch_error_s == pytest.approx(ERROR_S, abs=2)
    assert "watch_error" not in answer.held and answer.watch_error_sigma_s < 15


@pytest.mark.parametrize("label", [LABELS[0], LABELS[2], LABELS[-1]])
@pytest.mark.parametrize("arcmin", [5, -60])
def test_a_bad_round_is_set_aside_and_named(label, arcmin):
    solution = solve(shifted(SIGHTS, arcmin, lambda sight: lunar(sight) and sight.round == label))
    assert_true_to("passage", solution.answer)
    assert [each.label for each in solution.rounds if not each.used] == [label]
    assert f"Round {label} was set aside" in warned(solution)


def test_two_rounds_that_disagree_give_a_range_that_covers_both():
    two = [sight for sight in SIGHTS if sight.round in LABELS[-2:]]
    solution = solve(shifted(two, 3, lambda sight: lunar(sight) and sight.round == LABELS[-1]))
    assert abs(solution.answer.watch_error_s - ERROR_S) < 1.96 * solution.answer.watch_error_sigma_s
    assert solution.warnings


def test_two_rounds_hours_apart_are_refused():
    two = [sight for sight in SIGHTS if sight.round in LABELS[-2:]]
    with pytest.raises(NoAnswerError, match="no majority"):
        solve([replace(s, watch_s=s.watch_s + 7200 * (s.round == LABELS[-1])) for s in two])


def test_a_blunder_in_the_only_lunar_is_named_when_another_round_leans_on_it():
    first = shifted([sight for sight in SIGHTS if sight.round == LABELS[0]], 60, lunar)
    fix = [s for s in SIGHTS if s.round == LABELS[-1] and not (lunar(s) or s.body == "Moon")]
    with pytest.raises(NoAnswerError, match=r"rests on round 1 alone.*a misread degree"):
        solve([*first, *fix])


@pytest.mark.parametrize(("days", "word"), [(1, "late"), (-1, "early")])
def test_a_round_with_the_wrong_date(days, word):
    sights = [replace(s, watch_s=s.watch_s + days * 86400 * (s.round == LABELS[-1])) for s in SIGHTS]
    solution = solve(sights, focus=LABELS[-1])
    assert f"the date of these sights is a day {word}" in warned(solution)


def test_lunars_on_both_sides_measure_the_standing_error():
    passage = exact_fortnight().retake(0, None, standing_arcmin=0.5)
    solution = solve(passage.sights)
    assert solution.standing_error_arcmin == pytest.approx(0.5, abs=0.05)
    assert solution.answer.watch_error_s == pytest.approx(passage.truth.watch_error_s, abs=2)
    assert "reads 0.5' higher" in warned(solution)


def test_lunars_on_one_side_are_pointed_out():
    passage = exact_fortnight()
    east = {each.label for each in passage.rounds if each.side == "east"}
    assert "body to the west" in warned(solve([sight for sight in passage.sights if sight.round in east]))


def test_a_watch_with_a_large_rate():
    passage = simulate_passage(0, None, rate_s_per_day=12.0)
    for options in (Options(), Options(rate_error_s_per_day=20)):
        solution = solve(passage.sights, options)
        assert trials.holds_the_truth(solution.answer, passage.truth)
        assert solution.clock.rate_s_per_day == pytest.approx(12, abs=0.5)


def test_a_time_check_is_one_more_observation():
    week_ago_s = LAST_S - 7 * 86400
    solution = solve(SIGHTS, time_checks=[TimeCheck(week_ago_s, week_ago_s - ERROR_S, 0.5)])
    # A week at the default 0.2 s a day, with the tick's own half second.
    assert 1.3 < solution.answer.watch_error_sigma_s <= (1.4**2 + 0.5**2) ** 0.5
    assert solution.time_checks[0].share > sum(each.share for each in solution.rounds)


def test_a_time_check_that_several_lunars_deny_is_set_aside():
    solution = solve(SIGHTS, time_checks=[TimeCheck(LAST_S, LAST_S - ERROR_S - 3600, 1.0)])
    assert_true_to("passage", solution.answer)
    assert "time check" in warned(solution) and not solution.time_checks[0].used


@pytest.mark.parametrize("sigmas_s", [(0.001, 86400), (0.001, 0.001), (1, 86400)])
@pytest.mark.parametrize("rate_error", [0, 0.2, 3600])
def test_time_checks_of_very_different_worth(sigmas_s, rate_error):
    checks = [
        TimeCheck(LAST_S - ago_s, LAST_S - ago_s - 9, sigma)
        for ago_s, sigma in zip((1e6, 0), sigmas_s, strict=True)
    ]
    answer = solve([], Options(rate_error_s_per_day=rate_error), time_checks=checks).answer
    assert answer.watch_error_s == pytest.approx(9, abs=0.01)


def test_a_leap_second_is_not_taken_for_a_rate():
    leap_s = to_seconds(datetime(2017, 1, 1))
    checks = [
        TimeCheck(leap_s - 86400, leap_s - 86400, 0.01),
        TimeCheck(leap_s + 86401, leap_s + 86400, 0.01),
    ]
    solution = solve([], time_checks=checks)
    assert solution.answer.watch_error_s == pytest.approx(1, abs=0.01)
    assert solution.clock.rate_s_per_day == pytest.approx(0, abs=0.01)


def test_no_fit_spans_two_epochs():
    old = [replace(s, epoch="old", watch_s=s.watch_s + 5000) for s in SIGHTS if s.round != LABELS[-1]]
    solution = solve([*old, *(sight for sight in SIGHTS if sight.round == LABELS[-1])])
    assert_true_to("passage", solution.answer)
    assert not any(each.used for each in solution.sights[: len(old)])
    assert "another clock" in warned(solution)
