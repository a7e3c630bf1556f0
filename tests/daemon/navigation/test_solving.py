import math

import erfa
import pytest

from lunarian import engine
from lunarian.daemon.logbook import Logbook, SextantProfile
from lunarian.daemon.logbook.gps import GpsFix, GpsFixes
from lunarian.daemon.navigation import (
    WatchTime,
    accept_fix,
    export_sights,
    last_logged,
    options_for,
    position_at,
    round_sights,
    running_fix_rounds,
    solve_passage,
    solve_round,
    utc_at,
    working_epoch,
)
from lunarian.engine.errors import NoAnswerError
from lunarian.engine.sailing import Position, distance_nm, sail
from lunarian.engine.sights import TimeCheck
from lunarian.engine.times import DAY_S
from support.cases import SYNTHETIC, case_sights
from support.logs import NEW_CHIP_S, T0, box_log, press, take
from support.refusals import found, refused
from support.simulated import simulate_passage
from support.voyages import dr_miss_nm, sigmas_out, store, until, voyage


def true_position(name):
    return Position(SYNTHETIC[name]["latitude_deg"], SYNTHETIC[name]["longitude_deg"])


def assert_true(answer, name, offset_s=0.0):
    assert answer.watch_error_s == pytest.approx(SYNTHETIC[name]["watch_error_s"] + offset_s, abs=2)
    assert distance_nm(answer.position, true_position(name)) < 0.6


def aboard(data_dir, name):
    """A synthetic round as the box would log it: bare sights, with the DR and motion only on the track."""
    sights = case_sights(name)
    first, book = sights[0], box_log(data_dir)
    book.track.depart(
        1, first.watch_s, first.dr, sigma_nm=600, course_deg=first.course_deg, speed_kn=first.speed_kn
    )
    take(book, sights)
    return book


def watch(book, later_s=0.0):
    last = book.sights.get(book.sights.count())
    return WatchTime(book.epochs.get(last.epoch_id), last.sight.watch_s + later_s)


@pytest.fixture
def passage(data_dir):
    book = Logbook(data_dir)
    book.import_sights(case_sights("passage"), "passage.csv")
    return book


@pytest.mark.parametrize("name", ["sun-lunar", "dateline", "moon-altitude"])
def test_a_captured_round_is_solved_with_the_track(data_dir, name):
    assert_true(solve_round(aboard(data_dir, name)).answer, name)


def test_the_clock_model_is_the_fit_of_the_file_so_nothing_counts_twice(passage):
    logged, from_file = solve_round(passage), engine.solve(case_sights("passage"))
    assert_true(logged.answer, "passage")
    assert logged.answer.watch_error_sigma_s == pytest.approx(from_file.answer.watch_error_sigma_s, rel=1e-6)
    assert [result.sight.line for result in logged.sights] == list(range(121, 133))
    alone = solve_round(passage, alone=True)
    assert len(alone.rounds) == 1
    assert alone.answer.watch_error_sigma_s > 2 * logged.answer.watch_error_sigma_s


def test_every_round_of_a_long_log_counts(data_dir):
    made, book = simulate_passage(1, days=45), Logbook(data_dir)
    book.import_sights(made.sights, "long.csv")
    solution = solve_passage(book)
    assert sum(part.share > 0 for part in solution.rounds) > 30
    assert solution.answer.watch_error_sigma_s == pytest.approx(
        engine.solve(made.sights).answer.watch_error_sigma_s
    )


def test_holding_one_rounds_dr_does_not_hold_the_others(passage):
    passage.sights.amend(range(121, 133), dr=true_position("passage"))
    solution = solve_round(passage, overrides={"hold": "latitude"})
    assert len(solution.rounds) == 1
    assert found(solution, "other-places-left-out")


def test_no_fit_spans_two_epochs(data_dir):
    book = aboard(data_dir, "sun-lunar")
    alone = solve_round(book)
    other = book.epochs.begin("box", "ds3231", "The clock stepped.")
    book.time_checks.add(other.id, TimeCheck(watch(book).watch_s, watch(book).watch_s))
    assert solve_round(book, 1) == alone


def test_gps_changes_nothing(data_dir):
    book = aboard(data_dir, "sun-lunar")
    now = watch(book)
    before = solve_round(book), utc_at(book, now), position_at(book, now)
    GpsFixes(book).add([GpsFix(epoch_id=1, clock_s=now.watch_s, utc_s=now.watch_s, position=Position(1, 2))])
    assert (solve_round(book), utc_at(book, now), position_at(book, now)) == before


def test_a_new_chip_is_refused_until_it_is_told_the_date(data_dir):
    sights = case_sights("sun-lunar")
    first, book = sights[0], box_log(data_dir, NEW_CHIP_S)
    book.track.depart(1, NEW_CHIP_S, first.dr, course_deg=first.course_deg, speed_kn=first.speed_kn)
    take(book, sights, NEW_CHIP_S - first.watch_s)
    with refused("clock-lacks-date", NoAnswerError):
        solve_round(book)
    book.epochs.say_time(1, clock_s=NEW_CHIP_S, rough_utc_s=first.watch_s + 7200)
    assert_true(solve_round(book).answer, "sun-lunar", offset_s=7200)


def test_what_a_round_lacks_is_named(data_dir):
    book = box_log(data_dir)
    with refused("log-has-no-sights", NoAnswerError):
        solve_round(book)
    press(book, T0)
    steps = [
        ("round-lacks-label", {"run": 1, "missing": "body"}, {"body": "Sun"}),
        ("round-lacks-readings", {"run": 1}, {"reading_deg": 40.0}),
        ("round-lacks-label", {"run": 1, "missing": "limb"}, {"limb": "lower"}),
        ("round-lacks-dr", {"round": 1}, {"struck": True}),
        ("round-struck-out", {"round": 1}, {}),
    ]
    for code, figures, mend in steps:
        with refused(code, NoAnswerError, **figures):
            solve_round(book, 1)
        book.sights.amend([1], **mend)


def test_a_sights_own_dr_and_motion_stand_against_the_track(data_dir):
    book = aboard(data_dir, "fix")
    book.sights.amend([5, 6], dr=Position(-29.0, -123.0), course_deg=200.0, speed_kn=3.0)
    sights = round_sights(book)
    assert [sight.dr for sight in sights] == [None] * 5 + [Position(-29.0, -123.0)]
    assert [sight.speed_kn for sight in sights] == [6.3] * 4 + [3.0] * 2


def test_a_track_begun_just_after_a_round_gives_its_dr_but_not_its_motion(data_dir):
    sights, book = case_sights("sun-lunar"), box_log(data_dir)
    take(book, sights)
    book.track.depart(1, sights[-1].watch_s + 600, sights[0].dr, course_deg=355.0, speed_kn=7.0)
    assert round(found(solve_round(book), "round-taken-as-stopped").figures["span_s"]) == 608


def test_a_round_without_a_dr_takes_an_earlier_rounds(data_dir):
    book = Logbook(data_dir)
    book.sights.add(T0, dr=Position(0.0, 10.0), course_deg=0.0, speed_kn=6.0)
    book.sights.add(T0 + 36_000)
    assert export_sights(book)[1].dr.latitude_deg == pytest.approx(1.005, abs=0.001)  # 60 nm of meridian


def test_arc_errors_follow_the_sextant_that_took_the_sight(data_dir):
    book = Logbook(data_dir)
    for name in ("Astra", "Freiberger"):
        book.settings.save_sextant(SextantProfile(name))
        book.settings.use_sextant(name)
        book.sights.add(T0, body="Vega", reading_deg=30.0)
    book.settings.save_sextant(SextantProfile("Astra", arc_errors=((60.0, 1.0),)))
    assert [sight.arc_error_arcmin for sight in round_sights(book)] == [0.5, 0.0]


def test_adopted_errors_apply_unless_overridden(data_dir):
    book = aboard(data_dir, "sun-lunar")
    usual_s = solve_round(book).answer.watch_error_sigma_s
    book.settings.adopt_errors({"lunar_shared_arcmin": 1.0})
    assert solve_round(book).answer.watch_error_sigma_s > 4 * usual_s
    assert options_for(book, {"lunar_shared_arcmin": 0.2}).lunar_shared_arcmin == 0.2


def test_sights_timed_without_the_chip_are_pointed_out(data_dir):
    book = aboard(data_dir, "sun-lunar")
    last = book.sights.get(12).sight
    press(book, last.watch_s, timed_by="monotonic", reading_deg=last.reading_deg)
    book.sights.amend([13], eye_m=last.eye_m, index_error_arcmin=last.index_error_arcmin)
    assert found(solve_round(book), "timed-without-chip").sights == (13,)


def test_utc_and_the_position_keep_their_released_warnings(data_dir):
    book = aboard(data_dir, "fix")
    later = watch(book, 10 * DAY_S)
    for result in (utc_at(book, later), position_at(book, later)):
        assert result.findings and result.warnings == tuple(each.text for each in result.findings)


def test_utc_is_unchecked_until_something_gives_the_time(data_dir):
    book = aboard(data_dir, "fix")
    now = watch(book)
    assert (utc_at(book, now).sigma_s, utc_at(book, now).utc_s) == (None, now.watch_s)
    with refused("fix-on-unchecked-watch", NoAnswerError):
        accept_fix(book)
    book.time_checks.add(1, TimeCheck(now.watch_s, now.watch_s - 58))
    assert_true(solve_round(book).answer, "fix")
    later = utc_at(book, watch(book, 10 * DAY_S))
    assert later.watch_s - later.utc_s == pytest.approx(58, abs=0.1)
    assert later.sigma_s == pytest.approx((1**2 + (10 * 0.2) ** 2) ** 0.5, rel=0.02)
    book.time_checks.strike(1)
    assert utc_at(book, now).sigma_s is None


def test_time_checks_alone_give_error_and_rate(data_dir):
    book = box_log(data_dir)
    for days, fast_s in ((0, 10.0), (20, 14.0)):
        book.time_checks.add(1, TimeCheck(T0 + days * DAY_S + fast_s, T0 + days * DAY_S, 0.1))
    utc = utc_at(book, WatchTime(book.epochs.get(1), T0 + 30 * DAY_S))
    # A rate that wanders is likeliest to have grown from the nil that was expected: by 1% in this case.
    assert (utc.clock.rate_s_per_day, utc.watch_s - utc.utc_s) == pytest.approx((0.202, 16.02), abs=0.01)


def test_accepting_a_fix_does_not_count_its_sights_twice(data_dir):
    book = aboard(data_dir, "sun-lunar")
    before, later = solve_round(book).answer, position_at(book, watch(book, 36_000)).answer
    accept_fix(book), accept_fix(book)
    assert [entry.struck for entry in book.track.entries()] == [False, True, False]
    assert (solve_round(book).answer, position_at(book, watch(book, 36_000)).answer) == (before, later)
    assert position_at(book, watch(book)).answer.ellipse() == pytest.approx(before.ellipse())
    assert distance_nm(later.position, sail(true_position("sun-lunar"), 355, 70)) < 0.6


@pytest.mark.parametrize("faster_s", [40, -40])
def test_a_later_time_check_moves_the_longitude_of_an_accepted_fix(data_dir, faster_s):
    book = aboard(data_dir, "sun-lunar")
    entry, _ = accept_fix(book)
    later_s = watch(book, 7200).watch_s
    book.time_checks.add(1, TimeCheck(later_s, later_s - 530 - faster_s))
    now = position_at(book, watch(book))
    assert now.answer.position.longitude_deg - entry.position.longitude_deg == pytest.approx(
        faster_s / 240, abs=0.01
    )
    assert {each.severity for each in now.findings} <= {"note"}


def test_a_boat_that_logs_courses_but_no_departure_starts_from_its_first_round(data_dir):
    made, book = until(voyage(5), 14), box_log(data_dir)
    book.settings.update_defaults(dr=sail(made.rounds[0].position, 45, 25))
    take(book, made.sights)
    for leg in made.track:
        book.track.steer(1, leg.watch_s, course_deg=leg.course_deg, speed_kn=leg.speed_kn)
    for answer in (position_at(book, watch(book)).answer, solve_round(book).answer):
        assert sigmas_out(made, answer).max() < 3 and answer.ellipse()[0] < 15 and not answer.held


def test_a_running_process_answers_as_a_new_one_would(data_dir):
    made, book = voyage(3), Logbook(data_dir)
    store(book, made)
    now, middle = watch(book), len(made.sights) // 2
    changes = [
        lambda: book.sights.strike([middle]),
        lambda: book.sights.amend([len(made.sights)], eye_m=9.0),
        lambda: book.rounds.merge_rounds([len(made.rounds) - 1, len(made.rounds)]),
        lambda: book.track.strike(len(made.track) - 1),
        lambda: book.time_checks.add(1, TimeCheck(now.watch_s, made.truth.utc_s)),
        lambda: book.epochs.say_time(1, clock_s=now.watch_s, rough_utc_s=now.watch_s + 60),
    ]
    answers = [position_at(book, now).answer]
    for change in changes:
        change()
        answers.append(position_at(book, now).answer)
        assert answers[-1] == position_at(Logbook(data_dir), now).answer != answers[-2]


def test_a_round_by_itself_has_the_voyages_dr_and_not_the_logs_alone(data_dir):
    made, book = voyage(3), Logbook(data_dir)
    store(book, made)
    assert distance_nm(round_sights(book)[-1].dr, made.truth.position) < 20 < dr_miss_nm(made) / 2


def test_there_is_no_position_without_a_start(data_dir):
    book = box_log(data_dir)
    with refused("no-position", NoAnswerError):
        position_at(book, WatchTime(book.epochs.get(1), T0))
    book.settings.update_defaults(dr=Position(-33.0, 151.0))
    answer = position_at(book, WatchTime(book.epochs.get(1), T0)).answer
    assert (answer.position, answer.latitude_sigma_nm) == (Position(-33.0, 151.0), 30)


@pytest.mark.parametrize("start", [Position(40.0, -20.0), Position(-20.0, 20.0)])
def test_sun_run_sun_through_a_tack(data_dir, start):
    noon_s = T0 - start.longitude_deg * 240
    morning_s = noon_s - 4 * 3600
    end = sail(sail(start, 45, 15), 135, 9)
    book = box_log(data_dir)
    book.time_checks.add(1, TimeCheck(morning_s, morning_s))
    book.track.depart(1, morning_s, sail(start, 200, 20), sigma_nm=600, course_deg=45.0, speed_kn=6.0)
    book.track.steer(1, morning_s + 2.5 * 3600, course_deg=135.0)
    for utc_s, place in ((morning_s, start), (noon_s, end)):
        book.sights.add(utc_s, epoch_id=1, body="Sun", kind="ho", reading_deg=sun_altitude_deg(utc_s, place))
    apart = solve_round(book).answer
    assert found(
        solve_round(book, overrides={"watch_error_s": 0}, alone=True), "running-fix-possible"
    ).figures == {"rounds": [1, 2]}
    book.rounds.merge_rounds(running_fix_rounds(book))
    for answer in (apart, solve_round(book).answer):
        assert answer.held == ()
        assert distance_nm(answer.position, end) < 0.3


def sun_altitude_deg(utc_s, place):
    """From ERFA rather than our own sky: geocentric, with UT1 taken as UTC (within 0.1 s that day)."""
    ut1 = (2440587.5, utc_s / DAY_S)
    tt = (ut1[0], ut1[1] + 69.2 / DAY_S)
    earth, barycentric = erfa.epv00(*tt)
    distance_au, towards = erfa.pn(-earth["p"])
    velocity = barycentric["v"] / erfa.DC
    seen = erfa.ab(towards, velocity, distance_au, math.sqrt(1 - velocity @ velocity))
    right_ascension, declination = erfa.c2s(erfa.pnm06a(*tt) @ seen)
    hour_angle = erfa.gst06a(*ut1, *tt) + math.radians(place.longitude_deg) - right_ascension
    return math.degrees(erfa.hd2ae(hour_angle, declination, math.radians(place.latitude_deg))[1])


def test_a_round_that_is_struck_out_gives_neither_the_clock_nor_the_last_time(data_dir):
    book = Logbook(data_dir)
    own = book.sights.add(T0)
    book.sights.strike([book.sights.add(T0 + 365 * DAY_S).id], "the wrong year")
    imported = book.import_sights(case_sights("fix"), "the wrong file")
    assert working_epoch(book).id == imported.epoch_ids[0]
    book.sights.strike(each.id for each in book.sights.of_round(imported.round_ids[0]))
    assert working_epoch(book).id == own.epoch_id
    assert last_logged(book, book.epochs.get(own.epoch_id)).watch_s == T0


def test_a_press_that_joins_a_round_while_it_is_being_solved_is_no_fault(data_dir, monkeypatch):
    book, sights = box_log(data_dir), case_sights("fix")
    book.track.depart(1, sights[0].watch_s, sights[0].dr)
    take(book, sights)
    found_first = book.rounds.latest(1)[0]
    press(book, sights[-1].watch_s + 30)
    monkeypatch.setattr("lunarian.daemon.navigation.solving.find_round", lambda *_: found_first)
    assert len(solve_round(book).sights) == len(sights) + 1
