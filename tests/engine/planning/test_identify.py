from dataclasses import replace

import numpy as np
import pytest

from lunarian.daemon.formats import read_sights
from lunarian.engine.errors import InputError
from lunarian.engine.forward import predict
from lunarian.engine.options import Options
from lunarian.engine.planning.identify import identify, identify_rounds
from lunarian.engine.sailing import sail
from support import CASES
from support.refusals import refused
from support.simulated import simulate_round

NEAR = Options(search_days=0.05)


def case(name):
    return list(read_sights(CASES / f"{name}.csv").sights)


def blank(sights):
    return [replace(sight, body="", kind="altitude", limb=None) for sight in sights]


def labels(sights):
    return {sight.line: (sight.body, sight.kind, sight.limb) for sight in sights}


def guesses(found):
    best = [(each.trace.sights, each.suggestions[0]) for each in found]
    return {sight.line: (guess.body, guess.kind, guess.limb) for sights, guess in best for sight in sights}


@pytest.mark.parametrize(
    "name",
    [
        *(
            f"synthetic/{each}"
            for each in ("sun-lunar", "star-lunar", "moon-altitude", "artificial", "dateline", "fix")
        ),
        "published/burch-2000",
    ],
)
def test_a_round_with_no_labels_and_an_unknown_watch(name):
    assert guesses(identify(blank(case(name)), NEAR)) == labels(case(name))


def test_a_watch_six_hours_out():
    sights = case("synthetic/hours-out")
    found = identify(blank(sights))
    assert guesses(found) == labels(sights)
    assert found[0].suggestions[0].watch_error_s == pytest.approx(21_915, abs=600)


def test_a_dr_much_farther_out_than_it_is_said_to_be():
    sights = case("synthetic/star-lunar")
    sights[0] = replace(sights[0], dr=sail(sights[0].dr, 0, 150))
    assert guesses(identify(blank(sights), NEAR)) == labels(sights)


def test_one_run_is_doubtful_until_other_runs_are_known():
    sights = case("synthetic/fix")
    rigel = blank(sights[:2])
    assert identify(rigel)[0].sure is None
    timed = identify(rigel, Options(watch_error_s=58), 20)[0]
    assert [each.body for each in timed.suggestions] == ["Rigel", "Alnilam"]  # then only 0.6° lower
    assert identify(rigel + sights[2:], NEAR)[0].sure.body == "Rigel"


def test_a_missing_limb_is_supplied():
    sights = case("synthetic/sun-lunar")
    limbless = [replace(sight, limb=None) if sight.body == "Moon" else sight for sight in sights]
    (found,) = identify(limbless, NEAR)
    assert (found.suggestions[0].body, found.suggestions[0].limb) == ("Moon", "upper")


@pytest.mark.parametrize("misread_deg", [1.0, -10 / 60])
def test_a_misreading_stays_with_its_run(misread_deg):
    sights = case("synthetic/star-lunar")
    sights[9] = replace(sights[9], reading_deg=sights[9].reading_deg + misread_deg)
    assert guesses(identify(blank(sights), NEAR)) == labels(sights)


def test_two_bodies_that_read_alike_are_not_sure():
    (found,) = identify(blank(simulate_round("sun-lunar", 19).sights), NEAR)[1:]
    assert len(found.trace.sights) == 9  # six lunars, then the Moon at much the same angle
    assert found.sure is None


def test_something_that_is_not_in_the_almanac_gets_no_name():
    sights = case("synthetic/fix")
    unknown = [replace(sight, reading_deg=sight.reading_deg + 7.5) for sight in blank(sights[4:])]
    (found,) = identify(sights[:4] + unknown, Options(watch_error_s=58))
    assert found.suggestions == ()


def test_each_round_of_a_file_is_taken_alone():
    sights = case("synthetic/passage")
    mixed = [blank([sight])[0] if sight.round == "3" else sight for sight in sights]
    assert guesses(identify_rounds(mixed, NEAR)) == labels(each for each in sights if each.round == "3")


def test_it_needs_a_dr_and_a_date():
    with refused("identify-needs-dr"):
        identify([replace(sight, dr=None) for sight in blank(case("synthetic/fix"))])
    with pytest.raises(InputError, match="search span"):
        identify(blank(case("synthetic/fix")), Options(search_days=30))


def test_mercury_is_suggested_only_when_it_can_be_seen():
    sights = case("field/mercury")
    known = Options(watch_error_s=0, dr_error_nm=5)
    assert identify(blank(sights), known)[0].sure.body == "Mercury"
    by_day = [replace(sight, watch_s=sight.watch_s + 4 * 3600) for sight in sights]
    readings_deg = predict(by_day, np.array([each.watch_s for each in by_day]), 45, -93).reading_deg
    by_day = [replace(sight, reading_deg=deg) for sight, deg in zip(by_day, readings_deg, strict=True)]
    assert "Mercury" not in [each.body for each in identify(blank(by_day), known)[0].suggestions]
