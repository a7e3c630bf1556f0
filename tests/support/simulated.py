"""Seeded single rounds, and passages with a DR for each round and no track."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np
from numpy.random import Generator, default_rng

from lunarian.engine import NoAnswerError, Options, Position, Sight, simulation, to_seconds
from lunarian.engine.errors import require_range
from lunarian.engine.forward import predict
from lunarian.engine.planning.rounds import RoundKind, choose_runs, known_watch, lay_out
from lunarian.engine.planning.sky import Side, Sky
from lunarian.engine.planning.track import Track
from lunarian.engine.sailing import sail
from lunarian.engine.simulation import (
    HIGHEST_LATITUDE_DEG,
    Truth,
    best_of_the_day,
    conditions,
    find_moment,
    next_day,
    sight_errors_arcmin,
)
from lunarian.engine.times import DAY_S

DEFAULT_ERRORS = Options()

# Dates are drawn from one year, so that a thousand draws share the ephemeris that the first few load.
_YEAR_START_S = to_seconds(datetime(2024, 1, 1))
_YEAR_DAYS = 366
_NEW_MOON_S = to_seconds(datetime(2024, 1, 11, 12))
_MONTH_DAYS = 29.53
_DAYS_TRIED = 400
DR_ERROR_NM = 15.0


class Simulation(simulation.Simulation):
    def retake(
        self,
        seed: int | Generator,
        errors: Options | None = DEFAULT_ERRORS,
        standing_arcmin: float | None = None,
    ) -> "Simulation":
        """The same sights of the same sky, read afresh with these errors, or with none.

        The lunars' standing error is drawn too, unless it is given.
        """
        rng = default_rng(seed)
        if standing_arcmin is None:
            standing_arcmin = (
                rng.normal(errors.lunar_bias_arcmin, errors.lunar_standing_arcmin) if errors else 0.0
            )
        by_round: dict[str, list[Sight]] = {}
        for sight in self.sights:
            by_round.setdefault(sight.round, []).append(sight)
        sights = [
            sight
            for truth in self.rounds
            for sight in _read(
                by_round[truth.label], truth, self.rate_s_per_day, standing_arcmin, errors, rng
            )
        ]
        return replace(self, sights=tuple(sights), standing_error_arcmin=standing_arcmin)


def simulate_round(
    kind: RoundKind,
    seed: int | Generator,
    errors: Options | None = DEFAULT_ERRORS,
    *,
    after_utc_s: float | None = None,
    position: Position | None = None,
    watch_error_s: float | None = None,
    dr_error_nm: float = DR_ERROR_NM,
    speed_kn: float | None = None,
) -> Simulation:
    """One round, on the first day that suits it. What is not given is drawn; `errors=None` is noise-free.

    Lunars alone cannot fix a position, so that kind has an exact DR, and options that hold it.
    """
    rng = default_rng(seed)
    if watch_error_s is None:
        watch_error_s = float(rng.integers(-1800, 1801))
    options = known_watch(kind, errors or DEFAULT_ERRORS, watch_error_s)
    if kind == "lunar-only":
        options, dr_error_nm = replace(options, hold="position"), 0.0
    for day in range(_DAYS_TRIED):
        start_s = (
            _YEAR_START_S + rng.uniform(0, _YEAR_DAYS) * DAY_S
            if after_utc_s is None
            else after_utc_s + day * DAY_S
        )
        under_way_kn = round(rng.uniform(3, 9), 1) if speed_kn is None else speed_kn
        track = Track(start_s, position or _anywhere(rng), float(rng.integers(360)), under_way_kn)
        # The boat is to be at the position when the round comes, however late in the day that is.
        if found := find_moment(kind, replace(track, speed_kn=0.0), None, rng):
            sky, row = found
            track = replace(track, utc_s=float(sky.utc_s[row]))
            like = conditions(track, rng)
            sights, truth = _take(kind, sky, row, None, track, like, watch_error_s, dr_error_nm, rng)
            return Simulation(sights=_numbered(sights), rounds=(truth,), options=options).retake(rng, errors)
    raise NoAnswerError(f"The sky never suits a {kind} round there. Try a lower latitude.")


def simulate_passage(
    seed: int | Generator,
    errors: Options | None = DEFAULT_ERRORS,
    *,
    days: int = 14,
    start_utc_s: float | None = None,
    departure: Position | None = None,
    course_deg: float | None = None,
    speed_kn: float | None = None,
    watch_error_s: float | None = None,
    rate_s_per_day: float | None = None,
    standing_arcmin: float | None = None,
) -> Simulation:
    """A round a day on one watch, whose error at the start is `watch_error_s`. What is not given is drawn.

    Each is a lunar if the Moon allows, on the side that has had fewer; else a plain fix; else it is missed.
    A drawn start falls a few days after new Moon, so that a fortnight has lunars throughout.
    """
    require_range("The passage's length", days, 1, 2000, " days")
    rng = default_rng(seed)
    options = errors or DEFAULT_ERRORS
    if start_utc_s is None:
        start_utc_s = round(_NEW_MOON_S + (_MONTH_DAYS * rng.integers(12) + rng.uniform(5, 9)) * DAY_S)
    if watch_error_s is None:
        watch_error_s = float(rng.integers(-1800, 1801))
    if rate_s_per_day is None:
        rate_s_per_day = rng.normal(options.rate_s_per_day, options.rate_error_s_per_day) if errors else 0.0
    track = Track(
        start_utc_s,
        departure or _anywhere(rng, 45.0),
        float(rng.integers(360)) if course_deg is None else course_deg,
        round(rng.uniform(4, 8), 1) if speed_kn is None else speed_kn,
    )
    sextant = conditions(track, rng)
    sights: list[Sight] = []
    rounds: list[Truth] = []
    sides: Counter[Side | None] = Counter()
    for _ in range(days):
        side: Side = "east" if sides["east"] <= sides["west"] else "west"
        if found := best_of_the_day(track, side, rng):
            kind, sky, row = found
            like = replace(
                conditions(track, rng),
                eye_m=sextant.eye_m,
                index_error_arcmin=sextant.index_error_arcmin,
                round=str(len(rounds) + 1),
            )
            error_s = watch_error_s + rate_s_per_day * (float(sky.utc_s[row]) - start_utc_s) / DAY_S
            taken, truth = _take(kind, sky, row, side, track, like, error_s, DR_ERROR_NM, rng)
            sights += taken
            rounds.append(truth)
            sides[truth.side] += 1
        track = next_day(track)
    if not rounds:
        raise NoAnswerError("The sky offers no round on those days. Try more days, or another date or place.")
    made = Simulation(
        sights=_numbered(sights), rounds=tuple(rounds), options=options, rate_s_per_day=rate_s_per_day
    )
    return made.retake(rng, errors, standing_arcmin)


def _anywhere(rng: Generator, highest_deg: float = HIGHEST_LATITUDE_DEG) -> Position:
    sine = math.sin(math.radians(highest_deg)) * rng.uniform(-1, 1)
    return Position(math.degrees(math.asin(sine)), rng.uniform(-180, 180))


def _take(
    kind: RoundKind,
    sky: Sky,
    row: int,
    side: Side | None,
    track: Track,
    like: Sight,
    watch_error_s: float,
    dr_error_nm: float,
    rng: Generator,
) -> tuple[list[Sight], Truth]:
    """A round's sights, not yet read. The first carries the DR."""
    runs = choose_runs(kind, sky, row, side)
    sights = lay_out(runs, replace(like, watch_s=float(sky.utc_s[row]) + watch_error_s))
    sights = [replace(sight, watch_s=round(sight.watch_s + rng.uniform(-12, 12), 1)) for sight in sights]
    north_nm, east_nm = rng.normal(0, dr_error_nm, 2)
    dr = sail(sail(track.at(sights[0].watch_s - watch_error_s), 0, north_nm), 90, east_nm)
    sights[0] = replace(sights[0], dr=dr)
    utc_s = sights[-1].watch_s - watch_error_s
    return sights, Truth(
        label=like.round,
        kind=kind,
        utc_s=utc_s,
        watch_error_s=watch_error_s,
        position=track.at(utc_s),
        side=next((sky.side(row, run.body) for run in runs if run.kind == "lunar"), None),
    )


def _numbered(sights: Sequence[Sight]) -> tuple[Sight, ...]:
    """Lines as they would be in a sight file, under its header."""
    return tuple(replace(sight, line=line) for line, sight in enumerate(sights, start=2))


def _read(
    sights: list[Sight],
    truth: Truth,
    rate_s_per_day: float,
    standing_arcmin: float,
    errors: Options | None,
    rng: Generator,
) -> list[Sight]:
    """One round's sights with their readings."""
    before_s = np.array([sight.watch_s - sights[-1].watch_s for sight in sights])
    utc_s = truth.utc_s + before_s * (1 - rate_s_per_day / DAY_S)
    # Over the ground the boat makes not quite the course and speed that were logged.
    ahead, abeam = rng.normal([1.0, 0.0], errors.run_error_percent / 100 if errors else 0.0)
    course_deg = (sights[0].course_deg + math.degrees(math.atan2(abeam, ahead))) % 360
    track = Track(
        truth.utc_s, truth.position, course_deg, min(sights[0].speed_kn * math.hypot(ahead, abeam), 100)
    )
    error_arcmin = sight_errors_arcmin(sights, standing_arcmin, errors, rng)
    readings_deg = predict(sights, utc_s, *track.along(utc_s)).reading_deg + error_arcmin / 60
    return [
        replace(sight, reading_deg=value) for sight, value in zip(sights, readings_deg.tolist(), strict=True)
    ]
