import json
from dataclasses import replace

import pytest

from lunarian.daemon.formats import format_sights, read_sights
from lunarian.daemon.logbook import Logbook
from lunarian.daemon.navigation import options_for
from lunarian.engine.sailing import Position
from support import CASES
from support.simulated import simulate_passage

CORNWALL = ("--utc", "2026-01-15 21:00", "--position", "50 N 5 W")
HARBOUR = ("--position", "34 S 18 E", "--watch-error", 0)


def listed(lunarian):
    return json.loads(lunarian("sextant", "--json").stdout)


def test_profiles_are_named_changed_and_chosen(lunarian):
    lunarian("sextant", "set", "Tamaya", "--index-error", "0.8 off", "--arc", 90, -0.3, "--arc", 60, 0.2)
    lunarian("sextant", "set", "Davis", "--index-error", 3)
    lunarian("sextant", "set", "Tamaya", "--arc", 60, 0.1)
    tamaya, davis = listed(lunarian)["sextants"]
    assert (tamaya["in_use"], davis["in_use"], tamaya["index_error_arcmin"]) == (True, False, -0.8)
    assert [tuple(each.values()) for each in tamaya["arc_errors"]] == [(60, 0.1), (90, -0.3)]
    lunarian("sextant", "use", "Davis")
    assert Logbook().settings.defaults().index_error_arcmin == 3
    assert lunarian("sextant", "use", "Plath").exit_code == 2


def test_naming_the_first_sextant_keeps_the_logs_index_error(lunarian):
    Logbook().settings.update_defaults(index_error_arcmin=1.5)
    assert "1.50' on the arc" in lunarian("sextant", "set", "Tamaya").stdout
    assert Logbook().settings.defaults().index_error_arcmin == 1.5


def test_a_name_cannot_command_the_terminal(lunarian):
    lunarian("sextant", "set", "a\x1b[2Jb", "--note", "\x07")
    assert not {"\x1b", "\x07"} & set(lunarian("sextant", color=True).stdout)


def test_an_index_error_is_saved_only_when_asked_and_sound(lunarian):
    lunarian("sextant", "set", "Tamaya")
    assert "1.20' on the arc" in lunarian("sextant", "index", "--on", 32.9, "--off", 30.5).stdout
    assert lunarian("sextant", "index", "--on", 31.4, "--off", 28, "--save").exit_code == 3
    assert Logbook().settings.defaults().index_error_arcmin == 0
    lunarian("sextant", "index", "--star", "0.8 off", "--star", -0.6, "--save")
    assert Logbook().settings.defaults().index_error_arcmin == -0.7
    assert listed(lunarian)["sextants"][0]["index_error_arcmin"] == -0.7


def test_a_suggested_pair_gives_a_point_of_the_table(lunarian):
    pair = json.loads(lunarian("sextant", "pairs", *CORNWALL, "--json").stdout)[3]
    measure = (
        "sextant",
        "arc",
        pair["first"],
        pair["second"],
        pair["distance_deg"] + 1.5 / 60,
        *CORNWALL,
        "--save",
    )
    assert "sextant set" in lunarian(*measure).stderr
    lunarian("sextant", "set", "Tamaya", "--index-error", 1)
    assert "reads 0.50' high" in lunarian(*measure).stdout
    assert listed(lunarian)["sextants"][0]["arc_errors"][0]["error_arcmin"] == 0.5


def test_practice_is_adopted_and_forgotten(lunarian, tmp_path):
    ashore = {"departure": Position(-34, 18), "speed_kn": 0, "watch_error_s": 0, "rate_s_per_day": 0}
    sights = simulate_passage(2, days=4, standing_arcmin=0.6, **ashore).sights
    (path := tmp_path / "practice.csv").write_text(format_sights(sights))
    assert "simulated" in lunarian("sextant", "practice", path, *HARBOUR, "--adopt").stderr
    Logbook().import_sights([replace(sight, simulated=False) for sight in sights], "practice")
    rounds = [word for number in range(1, 5) for word in ("--round", number)]
    assert "--adopt would use" in lunarian("sextant", "practice", *rounds, *HARBOUR).stdout
    assert listed(lunarian)["adopted_errors"] == {}
    lunarian("sextant", "practice", *rounds, *HARBOUR, "--adopt")
    assert options_for(Logbook()).lunar_bias_arcmin == pytest.approx(0.6, abs=0.25)
    assert "Your own errors" in lunarian("sextant").stdout
    lunarian("sextant", "forget")
    assert options_for(Logbook()).lunar_bias_arcmin == 0


def test_one_run_is_too_little_to_adopt(lunarian):
    truth = ("--position", "47 40.5 N 122 23.9 W", "--watch-error", 840)
    result = lunarian("sextant", "practice", CASES / "published" / "burch-2000.csv", *truth, "--adopt")
    assert result.exit_code == 3
    assert "too little" in result.stderr


def test_an_index_error_set_on_the_sextant_in_use_is_the_one_that_new_sights_get(lunarian):
    lunarian("sextant", "set", "Tamaya", "--index-error", 0.8)
    lunarian("log", "defaults", "--index-error", 2)
    lunarian("sextant", "set", "Tamaya", "--note", "new mirror")
    lunarian("sextant", "set", "Davis", "--index-error", 3)
    assert Logbook().settings.defaults().index_error_arcmin == 2
    lunarian("sextant", "set", "Tamaya", "--index-error", 0.8)
    assert Logbook().settings.defaults().index_error_arcmin == 0.8


def test_a_practice_file_needs_no_dr_beside_the_position(lunarian, tmp_path):
    burch = CASES / "published" / "burch-2000.csv"
    sights = [replace(sight, dr=None) for sight in read_sights(burch).sights]
    (path := tmp_path / "practice.csv").write_text(format_sights(sights))
    truth = ("--position", "47 40.5 N 122 23.9 W", "--watch-error", 840, "--json")
    bare, whole = (lunarian("sextant", "practice", each, *truth) for each in (path, burch))
    assert bare.exit_code == 0, bare.stderr
    assert json.loads(bare.stdout)["lunars"] == json.loads(whole.stdout)["lunars"]
