from dataclasses import replace

import numpy as np
import pytest

from lunarian.engine import InputError, NoAnswerError, Options, Position, solve
from lunarian.engine.planning.rounds import ROUND_KINDS
from support import trials
from support.cases import SYNTHETIC, assert_true_to, case_sights, edited, warned
from support.simulated import simulate_round


def assert_exact(simulation, sights=None):
    answer = solve(sights or simulation.sights, simulation.options).answer
    assert trials.errors(answer, simulation.truth) == pytest.approx([0, 0, 0], abs=0.3)


@pytest.mark.parametrize("kind", ROUND_KINDS)
def test_no_guess_is_needed_within_12_hours_and_600_miles(kind):
    rng = np.random.default_rng(1)
    for seed, hours in enumerate([-11.95, -7, -2.2, 4, 8.3, 11.95]):
        simulation = simulate_round(kind, seed, None, watch_error_s=3600 * hours, dr_error_nm=0)
        assert_exact(simulation, None if kind == "lunar-only" else trials.far_dr(simulation.sights, rng))


@pytest.mark.parametrize(("seed", "hours"), [(5, -11.9), (23, -11.95), (35, 11.48), (68, 10.06), (271, 11.5)])
def test_lunars_alone_are_found_though_the_moon_has_set_at_the_watchs_time(seed, hours):
    assert_exact(simulate_round("lunar-only", seed, None, watch_error_s=3600 * hours))


@pytest.mark.parametrize("north", [1, -1])
@pytest.mark.parametrize(
    ("latitude_deg", "longitude_deg"), [(0.001, 0.001), (35, 179.999), (35, -179.999), (72, 40), (48, -100)]
)
def test_all_round_the_globe(north, latitude_deg, longitude_deg):
    place = Position(north * latitude_deg, longitude_deg)
    assert_exact(simulate_round("star-lunar", 3, None, position=place, dr_error_nm=60))


@pytest.mark.parametrize("year", [1900, 1950, 1972, 2052])
def test_the_whole_span_of_the_almanac(year):
    assert_exact(simulate_round("sun-lunar", 1, None, after_utc_s=(year - 1970 + 0.1) * 365.2425 * 86400))


def test_a_date_outside_the_almanac_is_refused_by_line():
    sights = [replace(sight, watch_s=sight.watch_s + 2e9) for sight in case_sights("sun-lunar")]
    with pytest.raises(InputError, match=r"Line 2.*2053"):
        solve(sights)


def test_the_dr_is_not_evidence():
    sights = case_sights("sun-lunar")
    near = solve(sights).answer
    far = solve(trials.far_dr(sights, np.random.default_rng(0), 400))
    assert far.answer.watch_error_s == pytest.approx(near.watch_error_s, abs=0.05)
    assert far.answer.longitude_sigma_nm == pytest.approx(near.longitude_sigma_nm, rel=0.01)
    assert "far from the DR" in warned(far)


def test_the_order_of_the_rows_does_not_matter():
    sights = case_sights("star-lunar")
    solution = solve(sights[::-1])
    assert_true_to("star-lunar", solution.answer)
    assert [each.sight for each in solution.sights] == sights[::-1]


def test_the_other_crossing_is_listed():
    solution = solve(case_sights("high-sun-1981"), Options(watch_error_s=0))
    (other,) = solution.alternatives
    assert abs(other.position.latitude_deg - solution.answer.position.latitude_deg) > 2
    assert "would tell them apart" in warned(solution)


def test_a_lost_date_is_refused_until_the_search_is_widened():
    with pytest.raises(NoAnswerError) as refusal:
        solve(case_sights("days-out"))
    assert "widen-search" in [each.remedy for each in refusal.value.findings]


def test_a_year_is_searched_with_progress():
    sights = [replace(sight, watch_s=sight.watch_s - 200 * 86400) for sight in case_sights("sun-lunar")]
    done = []
    answer = solve(sights, Options(search_days=400), progress=done.append).answer
    assert answer.watch_error_s == pytest.approx(SYNTHETIC["sun-lunar"]["watch_error_s"] - 200 * 86400, abs=2)
    assert done == sorted(done) and len(done) > 10 and done[-1] == 1


def test_dates_that_fit_alike_are_ranked_with_the_sight_that_would_decide():
    sights = case_sights("burch-2000")[:1]
    solution = solve(sights, Options(search_days=40, hold="position"))
    assert solution.alternatives
    assert "would tell them apart" in warned(solution)
    # Nothing can choose, so the range must reach the truth.
    assert abs(solution.answer.watch_error_s - 840) < 1.96 * solution.answer.watch_error_sigma_s


def test_a_round_with_no_dr_is_refused():
    with pytest.raises(InputError, match="no DR"):
        solve(edited(case_sights("sun-lunar"), dr=None))


def test_a_thousand_sights_cannot_average_out_the_shared_errors():
    sky = simulate_round("sun-lunar", 2, speed_kn=0)
    many = [replace(each, watch_s=each.watch_s - k / 2) for each in sky.sights for k in range(90)]
    crowd = replace(sky, sights=tuple(sorted(many, key=lambda each: each.watch_s))).retake(1)
    answer = solve(crowd.sights).answer
    assert trials.holds_the_truth(answer, crowd.truth)
    assert answer.watch_error_sigma_s > 0.7 * solve(sky.sights).answer.watch_error_sigma_s
