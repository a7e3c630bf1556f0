from dataclasses import replace
from datetime import datetime

import pytest

from lunarian.daemon.logbook import Logbook
from lunarian.daemon.navigation import WatchTime, position_at
from lunarian.engine import Leg, Options, Sight, solve, to_seconds
from lunarian.engine.forward import predict
from lunarian.engine.sailing import Position, distance_nm


@pytest.mark.parametrize("early_s", [0, 1e-6, 3e-4, 9e-4, 1])
def test_an_instant_before_a_departure_is_at_it(lunarian, data_dir, early_s):
    lunarian("position", "departure", "30 N 40 W", "--at", "2026-06-01 12:00:00.001")
    book = Logbook(data_dir)
    watch = WatchTime(book.epochs.get(1), book.track.entries(1)[0].watch_s - early_s)
    assert distance_nm(position_at(book, watch).answer.position, Position(30.0, -40.0)) < 0.01


@pytest.mark.parametrize("early_s", [0, 1e-6, 3e-4])
def test_a_sight_an_instant_before_a_departure_is_taken_from_there(early_s):
    here, watch_s = Position(30.0, -40.0), to_seconds(datetime(2026, 6, 1, 12))
    sight = Sight(watch_s - early_s, "Sun", limb="lower", eye_m=3.0)
    sight = replace(sight, reading_deg=float(predict([sight], watch_s, 30.0, -40.0).reading_deg[0]))
    answer = solve([sight], Options(watch_error_s=0.0), track=[Leg(watch_s, departure=here)]).answer
    assert distance_nm(answer.position, here) < 0.01
