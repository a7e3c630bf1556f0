from dataclasses import replace

import numpy as np
import pytest

from lunarian.engine import Leg, Options, Position, Sight, TimeCheck, solve
from lunarian.engine.forward import predict
from lunarian.engine.planning.track import Track
from lunarian.engine.sailing import distance_nm, sail
from lunarian.engine.simulated_voyage import simulate_voyage
from lunarian.engine.solver import reckon_each
from lunarian.engine.voyage.grouping import Evidence
from support import trials
from support.cases import SYNTHETIC, assert_true_to, case_sights
from support.voyages import (
    MISHAPS,
    START_S,
    befallen,
    misread,
    reading_high,
    sigmas_out,
    solved,
    until,
    voyage,
)

HOUR_S = 3600.0
HARBOUR = Position(28.0, -15.0)
MORNING_S = START_S + 100 * 86400 + 9.5 * HOUR_S  # the Sun bears about east


def reckon(evidence, options, watch_s):
    return reckon_each(evidence, options, [watch_s], None)[0]


def codes(solution):
    return {each.code for each in solution.findings} - {"simulated", "lunars-on-one-side"}


def sun_line(utc_s, place, fast_s=0.0, label="1", body="Sun"):
    sight = Sight(utc_s + fast_s, body, limb="lower", eye_m=2.0, round=label, line=int(label))
    reading_deg = predict([sight], utc_s, place.latitude_deg, place.longitude_deg).reading_deg[0]
    return replace(sight, reading_deg=float(reading_deg))


def at(made, watch_s, checks=()):
    return reckon(Evidence(made.sights, checks, made.track, [""]), Options(), watch_s)


@pytest.mark.parametrize("lost", [False, True])
def test_seeded_voyages_are_as_good_as_they_say(lost):
    cuts = [until(voyage(seed, lost), count) for seed in range(8) for count in (8, 99)]
    out = np.array([sigmas_out(each) for each in cuts])
    assert (out < 1.96).mean() > 0.92 and 0.7 < np.sqrt((out**2).mean()) < 1.15


@pytest.mark.parametrize("mishap", MISHAPS)
def test_a_mishap_is_survived_a_few_rounds_on(mishap):
    for seed in (1, 4, 5):
        made, _, number = befallen(seed, mishap)
        made = until(made, number + 4)
        solution = solved(made)
        assert sigmas_out(made, solution.answer).max() < 3.5 and codes(solution)


def test_a_strong_current_from_the_start_is_not_taken_for_the_clocks_error():
    made, _, number = befallen(159, "strong-current")
    assert sigmas_out(until(made, number + 4)).max() < 3.5


@pytest.mark.parametrize(
    ("seed", "mishap"), [(114, "wrong-limb"), (141, "wrong-limb"), (172, "wrong-degree")]
)
def test_a_slip_that_the_next_line_only_crosses_is_still_doubted(seed, mishap):
    made, _, number = befallen(seed, mishap)
    made = until(made, number + 2)
    evidence, later_s = Evidence(made.sights, [], made.track, [""]), made.sights[-1].watch_s + HOUR_S
    for found in (solved(made), reckon(evidence, trials.proved(), later_s)):
        doubted = {each.figures["round"] for each in found.findings if each.code == "run-unchecked"}
        assert made.rounds[number].label in doubted


@pytest.mark.parametrize(
    ("how", "named"),
    [
        ({}, {"index-wrong": 3}),
        ({"since": 6}, {"index-wrong": 3}),
        ({"kinds": ["altitude"]}, {"altitudes-standing": 3}),
        ({"since": 9, "logged": True}, {}),
    ],
    ids=["index error", "a knock", "height of eye", "put right"],
)
def test_an_error_in_every_reading_is_found_and_made_up_for(how, named):
    made = reading_high(voyage(301), 3.0, **how)
    solution = solved(made, trials.UNSTATED)
    assert sigmas_out(made, solution.answer).max() < 2.5
    found = {each.code: each.figures["arcmin"] for each in solution.findings if "arcmin" in each.figures}
    assert found == pytest.approx(named, abs=0.8)


@pytest.mark.parametrize("north", [1, -1])
@pytest.mark.parametrize("east", [1, -1])
def test_a_perfect_voyage_across_the_date_line(north, east):
    start = Track(START_S + 80 * 86400, Position(50.0 * north, 176.0 * east), 180 - 90 * east + 20, 7.0)
    made = simulate_voyage(0, None, start, days=4, watch_error_s=-700, cloud=0)
    solution = solved(made)
    for result, truth in zip(solution.rounds, made.rounds, strict=True):
        assert trials.errors(result.answer, truth) == pytest.approx([0, 0, 0], abs=0.1)
    assert made.truth.position.longitude_deg * east < 0
    assert max(abs(each.residual_arcmin) for each in solution.sights) < 0.03


def test_a_lone_sun_line_narrows_the_position_across_its_bearing_only():
    track, check = [Leg(MORNING_S - HOUR_S, 0, 0, HARBOUR, 20.0)], TimeCheck(MORNING_S, MORNING_S)
    solution = solve([sun_line(MORNING_S, HARBOUR)], trials.proved(), track=track, time_checks=[check])
    major_nm, minor_nm, bearing_deg = solution.answer.ellipse()
    assert (major_nm, minor_nm) == pytest.approx((20, 0.9), abs=0.1)
    assert bearing_deg == pytest.approx((solution.sights[0].azimuth_deg + 90) % 180, abs=1)


def test_evidence_that_agrees_never_widens_the_range():
    made = simulate_voyage(2, None, Track(START_S + 45 * 86400, HARBOUR, 250, 6), days=4, watch_error_s=300)
    for count in range(1, len(made.rounds)):
        more, last_s = until(made, count + 1), made.rounds[count].utc_s + 300
        without = replace(more, sights=until(made, count).sights)
        assert (
            trials.sigmas(at(more, last_s).answer) <= 1.001 * trials.sigmas(at(without, last_s).answer)
        ).all()


def test_a_later_lunar_moves_every_earlier_longitude():
    made = voyage(6, lost=True)
    first = next(k for k, each in enumerate(made.rounds) if each.side and k > 1)
    lines = replace(made, sights=tuple(s for s in made.sights if s.kind != "lunar" and s.body != "Moon"))
    before, after = (solved(each).rounds[:first] for each in (lines, made))
    for old, new, truth in zip(before, after, made.rounds, strict=False):
        assert new.answer.longitude_sigma_nm < old.answer.longitude_sigma_nm / 2
        assert abs(trials.errors(new.answer, truth)[2]) < 3 * new.answer.longitude_sigma_nm


def test_any_round_can_be_asked_for():
    made = voyage(2)
    whole, one = solved(made), solved(made, focus="7")
    assert one.answer == whole.rounds[6].answer


def test_the_current_is_found_and_reckoned_with():
    def place(hours):  # logged as due west at 6 kn, and set north at 0.6
        return sail(HARBOUR, 270 + np.degrees(np.arctan(0.1)), np.hypot(6, 0.6) * hours)

    hours = (0.0, 3.5, 7.0, 24.0, 27.5, 31.0)
    sights = [sun_line(MORNING_S + h * HOUR_S, place(h), label=str(k + 1)) for k, h in enumerate(hours)]
    evidence = Evidence(sights, [TimeCheck(MORNING_S, MORNING_S)], [Leg(MORNING_S, 270, 6, HARBOUR)], [""])
    exact_log = Options(compass_error_deg=0, log_error_percent=0)
    now, later = (reckon(evidence, exact_log, MORNING_S + h * HOUR_S) for h in (31, 37))
    assert min(now.current.set_deg, 360 - now.current.set_deg) < 5
    assert abs(now.current.drift_kn - 0.6) < now.current.sigma_kn < 0.3
    assert distance_nm(later.answer.position, place(37)) < later.answer.latitude_sigma_nm
    assert later.answer.position.latitude_deg - now.answer.position.latitude_deg > 2 / 60


@pytest.mark.parametrize("fast_s", [0, 840, -2 * HOUR_S, 5 * HOUR_S])
def test_a_good_departure_and_an_early_sun_line_check_the_clock(fast_s):
    sights = [sun_line(MORNING_S + later_s, HARBOUR, fast_s) for later_s in (0, 60, 120)]
    answer = solve(sights, track=[Leg(MORNING_S + fast_s - 600, 0, 0, HARBOUR, 0.1)]).answer
    assert answer.watch_error_s == pytest.approx(fast_s, abs=0.1)
    assert answer.watch_error_sigma_s < 4 and not answer.held


def test_a_noon_sight_alone_does_not_pretend_to_check_the_clock():
    noon_s = MORNING_S + 3.52 * HOUR_S
    answer = solve([sun_line(noon_s, HARBOUR)], track=[Leg(noon_s - HOUR_S, 0, 0, HARBOUR, 60.0)]).answer
    assert "watch_error" in answer.held or answer.watch_error_sigma_s > 300
    assert answer.longitude_sigma_nm > 50


def test_one_moon_altitude_among_sun_lines_keeps_a_known_clock():
    made = next(each for each in map(voyage, range(9)) if any(s.body == "Moon" for s in each.sights))
    moon = next(sight for sight in reversed(made.sights) if sight.body == "Moon")
    sights = [
        s
        for s in made.sights
        if s is moon or (s.body == "Sun" and s.kind == "altitude" and s.line < moon.line)
    ]
    truth = made.rounds[0]
    check = TimeCheck(truth.utc_s + truth.watch_error_s, truth.utc_s)
    answer = solve(sights, track=made.track, time_checks=[check]).answer
    assert answer.watch_error_sigma_s < 3.2 and not answer.held


@pytest.mark.parametrize("miles", [0, 400])
@pytest.mark.parametrize(("name", "days"), [("star-lunar", 0.5), ("dateline", 0.5), ("days-out", 12)])
def test_a_lost_boat_starts_from_one_round_by_the_search(name, days, miles):
    sights = case_sights(name)
    first = sights[0]
    departure = Leg(first.watch_s, first.course_deg, first.speed_kn, sail(first.dr, 140, miles), 600.0)
    assert_true_to(name, solve(sights, Options(search_days=days), track=[departure]).answer)


def test_an_event_on_the_track_gives_the_time():
    sights, truth = case_sights("occultation"), SYNTHETIC["occultation"]
    track = [Leg(sights[0].watch_s, sights[0].course_deg, sights[0].speed_kn, sights[0].dr, 30.0)]
    answer, alone = solve(sights, track=track).answer, solve(sights).answer
    assert abs(answer.watch_error_s - truth["watch_error_s"]) < 2
    assert answer.watch_error_sigma_s == pytest.approx(alone.watch_error_sigma_s, rel=0.1)


def test_a_given_watch_error_is_held():
    made = voyage(1)
    answer = solved(made, options=Options(watch_error_s=made.truth.watch_error_s)).answer
    assert (answer.held, answer.watch_error_sigma_s) == (("watch_error",), 0)
    assert answer.watch_error_s == pytest.approx(made.truth.watch_error_s, abs=1e-3)


def test_lunars_before_the_departure_give_the_voyage_its_time():
    sights = case_sights("star-lunar")
    fast_s, left_s = SYNTHETIC["star-lunar"]["watch_error_s"], sights[-1].watch_s + 3 * 86400
    now = reckon(Evidence(sights, [], [Leg(left_s, 90, 6, HARBOUR)], [""]), Options(), left_s + HOUR_S)
    assert abs(now.answer.watch_error_s - fast_s) < 2 and now.answer.watch_error_sigma_s < 30
    assert distance_nm(now.answer.position, sail(HARBOUR, 90, 6)) < 0.01


def test_a_run_on_the_wrong_star_is_set_aside_and_the_right_one_named():
    made = voyage(2)
    label = next(each.label for each in reversed(made.rounds) if each.kind in ("star-lunar", "fix"))
    right = next(s.body for s in made.sights if s.round == label and s.kind == "altitude")
    wrong, lines = misread(made, label, body="Polaris" if right != "Polaris" else "Sirius")
    solution = solved(wrong)
    (named,) = [each for each in solution.findings if each.code == "run-off-the-track"]
    assert named.sights == lines and right in named.text
    assert [each.sight.line for each in solution.sights if not each.used] == list(lines)
    assert sigmas_out(made, solution.answer).max() < 3


def test_one_sight_of_a_pair_misread_loses_only_itself():
    made = voyage(2)
    label = next(each.label for each in made.rounds[8:] if each.kind == "sun-line")
    wrong = next(sight for sight in made.sights if sight.round == label)
    sights = [replace(s, reading_deg=s.reading_deg + 1 / 3) if s is wrong else s for s in made.sights]
    assert [each.sight.line for each in solve(sights, track=made.track).sights if not each.used] == [
        wrong.line
    ]


def test_a_line_that_the_track_doubts_is_covered_until_another_decides():
    def sailed(hours):
        return sail(HARBOUR, 270, 6 * hours)

    track, checks = [Leg(MORNING_S, 270, 6, HARBOUR)], [TimeCheck(MORNING_S, MORNING_S)]
    sights = [
        sun_line(MORNING_S + h * HOUR_S, sailed(h), label=str(k + 1)) for k, h in enumerate((24, 25, 28))
    ]
    sights[0] = replace(sights[0], limb="upper")
    early = solve(sights[:1], trials.proved(), track=track, time_checks=checks)
    assert early.findings[0].code == "witnesses-conflict" and "bears about" in early.findings[0].text
    assert distance_nm(early.answer.position, sailed(24)) < 1.96 * early.answer.longitude_sigma_nm
    later = solve(sights, trials.proved(), track=track, time_checks=checks)
    assert codes(later) == {"run-off-the-track"} and distance_nm(later.answer.position, sailed(28)) < 0.3


@pytest.mark.parametrize("on_track", [True, False])
@pytest.mark.parametrize("step_s", [300, -300, 3 * HOUR_S])
def test_a_clock_that_steps_between_lunars_is_found_and_named(on_track, step_s):
    made = voyage(3) if on_track else until(trials.passages(1)[0], 7)
    middle = made.rounds[len(made.rounds) // 2]
    off_s = middle.utc_s + middle.watch_error_s + 60

    def stepped(rows):
        return [replace(row, watch_s=row.watch_s + step_s * (row.watch_s > off_s)) for row in rows]

    solution = solve(stepped(made.sights), track=stepped(made.track))
    (named,) = [each for each in solution.findings if each.code == "clock-step"]
    assert named.figures["step_s"] == pytest.approx(step_s, abs=45)
    assert named.figures["from_s"] <= off_s <= named.figures["to_s"]
    answer = solution.answer
    assert abs(answer.watch_error_s - made.truth.watch_error_s - step_s) < 3 * answer.watch_error_sigma_s < 75


@pytest.mark.parametrize("slip", [(0, 10), (0, None), (None, 0)])
def test_a_departure_with_a_wrong_figure_or_hemisphere_gives_way_to_the_lunars(slip):
    made = voyage(3)
    first, *rest = made.track
    given = first.departure.latitude_deg, first.departure.longitude_deg
    typed = Position(*(-deg if by is None else deg + by for deg, by in zip(given, slip, strict=True)))
    solution = solve(made.sights, track=[replace(first, departure=typed), *rest])
    assert "departure-wrong" in codes(solution) and sigmas_out(made, solution.answer).max() < 3


@pytest.mark.parametrize("seed", [4, 29])
def test_a_wrong_longitude_lies_hidden_behind_the_clock_until_a_lunar_shows_it(seed):
    made = voyage(seed)
    first, *rest = made.track
    typed = replace(first.departure, longitude_deg=(first.departure.longitude_deg + 190) % 360 - 180)
    made = replace(made, track=(replace(first, departure=typed), *rest))
    assert "time-by-departure" in codes(solved(until(made, 2)))
    assert sigmas_out(until(made, 9)).max() < 3.5
    solution = solved(made)
    assert "departure-wrong" in codes(solution) and sigmas_out(made, solution.answer).max() < 3.5


@pytest.mark.parametrize("seed", [4, 5, 16])
@pytest.mark.parametrize("days", [1, -1, 31])
def test_a_check_with_the_wrong_date_gives_way_to_the_sights(seed, days):
    made = until(voyage(seed), 6)
    then = made.rounds[1]
    solution = solved(
        made, time_checks=[TimeCheck(then.utc_s + then.watch_error_s, then.utc_s + days * 86400)]
    )
    assert "check-wrong" in codes(solution) and sigmas_out(made, solution.answer).max() < 3.5


def test_a_story_that_sets_the_lunars_aside_is_not_trusted():
    made = until(voyage(20), 5)
    backwards = [replace(leg, course_deg=(leg.course_deg + 180) % 360) for leg in made.track]
    solution = solve(made.sights, track=backwards)
    assert sigmas_out(made, solution.answer).max() < 3.5


def test_lunars_that_keep_denying_the_clock_stretch_its_range():
    made = voyage(3)
    late = [each.label for each in made.rounds if "lunar" in each.kind][-3:]
    sights = [
        replace(s, reading_deg=s.reading_deg + (9 + 7 * late.index(s.round)) / 60)
        if s.round in late and s.kind == "lunar"
        else s
        for s in made.sights
    ]
    solution = solve(sights, track=made.track)
    assert "voyage-does-not-fit" in codes(solution) and solution.answer.watch_error_sigma_s > 600


def test_a_mistyped_departure_in_mid_ocean_is_covered_and_then_overruled():
    made = voyage(3)
    truth = made.rounds[20]
    watch_s = truth.utc_s + truth.watch_error_s + 600
    made = replace(made, track=(*made.track, Leg(watch_s, departure=sail(truth.position, 0, 60), line=999)))
    then = at(replace(made, sights=until(made, 21).sights), watch_s + 60)
    assert then.findings[0].code == "witnesses-conflict" and then.answer.latitude_sigma_nm > 60 / 3
    solution = solved(made)
    (named,) = [each for each in solution.findings if each.code == "departure-wrong"]
    assert named.figures["entry"] == 999 and sigmas_out(made, solution.answer).max() < 3


def test_the_track_runs_on_through_a_new_clock():
    made = voyage(3)
    off_s = made.rounds[15].utc_s + made.rounds[15].watch_error_s + 60

    def retimed(rows):
        return [replace(r, epoch="new", watch_s=r.watch_s - 4000) if r.watch_s > off_s else r for r in rows]

    solution = solve(retimed(made.sights), track=retimed(made.track))
    truth = replace(made.truth, watch_error_s=made.truth.watch_error_s - 4000)
    assert sigmas_out(replace(made, rounds=(truth,)), solution.answer).max() < 3
    assert all(each.used for each in solution.rounds) and len(solution.rounds) == len(made.rounds)
