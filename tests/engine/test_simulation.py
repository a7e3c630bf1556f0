from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from lunarian.engine.errors import InputError, NoAnswerError
from lunarian.engine.forward import predict
from lunarian.engine.options import Options
from lunarian.engine.planning.rounds import ROUND_KINDS
from lunarian.engine.sailing import Position, distance_nm, sail
from lunarian.engine.times import DAY_S, to_seconds
from support.erfa_sky import altitude_azimuth_deg
from support.simulated import simulate_passage, simulate_round

MIDSUMMER_S = to_seconds(datetime(2024, 6, 15))


def readings_arcmin(simulation):
    return 60 * np.array([sight.reading_deg for sight in simulation.sights])


@pytest.mark.parametrize("kind", ROUND_KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_a_noise_free_round_is_what_the_truth_would_show(kind, seed):
    simulation = simulate_round(kind, seed, None)
    truth = simulation.truth
    for sight in simulation.sights:
        utc_s = sight.watch_s - truth.watch_error_s
        place = sail(truth.position, sight.course_deg, sight.speed_kn * (utc_s - truth.utc_s) / 3600)
        expected = predict([sight], utc_s, place.latitude_deg, place.longitude_deg)
        assert sight.reading_deg == pytest.approx(expected.reading_deg[0], abs=0.001 / 60)
        assert sight.usable and sight.simulated


@pytest.mark.parametrize("kind", ROUND_KINDS)
def test_by_erfa_the_bodies_are_up_and_the_light_is_right(kind):
    for seed in range(8):
        simulation = simulate_round(kind, seed)
        truth = simulation.truth
        for sight in simulation.sights[::2]:
            when = (
                sight.watch_s - truth.watch_error_s,
                0,
                truth.position.latitude_deg,
                truth.position.longitude_deg,
            )
            sun_deg, moon_deg, body_deg = (
                altitude_azimuth_deg(b, *when)[0] for b in ("Sun", "Moon", sight.body)
            )
            assert body_deg > 10
            assert sight.kind != "lunar" or (moon_deg > 10 and 14 < sight.reading_deg < 120)
            if sight.kind == "altitude" and sight.body not in ("Sun", "Moon"):
                assert -12.5 < sun_deg < -2


def test_a_lunar_is_to_the_lit_limb():
    for seed in range(20):
        simulation = simulate_round("lunar-only", seed, None, speed_kn=0)
        sight, truth = simulation.sights[-1], simulation.truth
        place = truth.position.latitude_deg, truth.position.longitude_deg
        lit = predict([replace(sight, limb=None)], truth.utc_s, *place)
        assert sight.reading_deg == pytest.approx(lit.reading_deg[0], abs=1e-6)


def test_the_seed_alone_decides():
    assert simulate_round("star-lunar", 5) == simulate_round("star-lunar", 5)
    assert simulate_round("star-lunar", 5).sights != simulate_round("star-lunar", 6).sights


def test_rounds_fall_in_every_quarter_of_the_globe():
    places = [simulate_round("fix", seed).truth.position for seed in range(24)]
    assert len({(place.latitude_deg > 0, place.longitude_deg > 0) for place in places}) == 4


def test_errors_have_the_sizes_and_the_sharing_of_the_options():
    clean = simulate_round("star-lunar", 1, None, speed_kn=0)
    options = Options(lunar_shared_arcmin=0.3, lunar_standing_arcmin=0.4, lunar_bias_arcmin=1.0)
    errors = np.array([readings_arcmin(clean.retake(k, options)) for k in range(500)]) - readings_arcmin(
        clean
    )
    lunar = np.array([sight.kind == "lunar" for sight in clean.sights])
    # Five hundred draws fix a standard deviation to 3%.
    for among, own, shared in ((errors[:, lunar], 0.25, 0.5), (errors[:, ~lunar], 0.7, 0.5)):
        assert np.sqrt(among.var(axis=1, ddof=1).mean()) == pytest.approx(own, rel=0.07)
        assert among.mean(axis=1).std() == pytest.approx(np.hypot(shared, own / np.sqrt(6)), rel=0.07)
    assert errors[:, lunar].mean() == pytest.approx(1.0, abs=0.05)


def test_a_round_comes_where_and_when_it_is_asked_for():
    place = Position(-40, 179.99)
    truth = simulate_round("sun-lunar", 0, after_utc_s=MIDSUMMER_S, position=place, watch_error_s=840).truth
    assert distance_nm(truth.position, place) < 1
    assert 0 < truth.utc_s - MIDSUMMER_S < 30 * DAY_S
    assert truth.watch_error_s == 840


def test_a_passage_has_one_watch_one_track_and_both_sides_of_the_moon():
    passage = simulate_passage(3, watch_error_s=100, rate_s_per_day=2, speed_kn=6, standing_arcmin=0.5)
    first, last = passage.rounds[0], passage.truth
    days = (last.utc_s - first.utc_s) / DAY_S
    assert len(passage.rounds) == 14
    assert last.watch_error_s - first.watch_error_s == pytest.approx(2 * days, abs=0.01)
    assert distance_nm(first.position, last.position) == pytest.approx(6 * 24 * days, rel=0.02)
    assert min(sum(each.side == side for each in passage.rounds) for side in ("east", "west")) >= 4
    assert np.all(np.diff([sight.watch_s for sight in passage.sights]) > 0)
    extra = readings_arcmin(passage.retake(0, None, 0.5)) - readings_arcmin(passage.retake(0, None))
    assert extra == pytest.approx([0.5 * (sight.kind == "lunar") for sight in passage.sights])


def test_at_new_moon_a_passage_has_plain_fixes():
    passage = simulate_passage(0, days=2, start_utc_s=to_seconds(datetime(2024, 4, 8)))
    assert [each.kind for each in passage.rounds] == ["fix", "fix"]


def test_impossible_requests_are_refused():
    with pytest.raises(NoAnswerError, match="no round"):
        simulate_passage(0, days=2, start_utc_s=MIDSUMMER_S + 20 * DAY_S, departure=Position(80, 0))
    with pytest.raises(InputError, match="outside the almanac"):
        simulate_passage(0, start_utc_s=to_seconds(datetime(2053, 9, 25)))
