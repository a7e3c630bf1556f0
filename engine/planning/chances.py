"""A round worth taking: when, of what, with which presets, and how good it should be."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, field, replace

import numpy as np

from ..arrays import Flags, Floats, FloatsLike, Ints
from ..bodies import BODIES, MOON
from ..errors import NoAnswerError
from ..findings import Finding
from ..forward import predict
from ..options import Options
from ..results import Answer
from ..sailing import Position, miles_per_degree
from ..sights import Sight
from ..sky.timescales import ROTATION_DEG_PER_S
from ..solver import expected_accuracy
from .rounds import ROUND_KINDS, RoundKind, Run, choose_runs, known_watch, lay_out, lunar_merit, merit
from .sky import COLUMN, SKY_BODIES, Side, Sky
from .track import Track

_STEP_S = 300.0
_LONGEST_SPELL_S = 16 * 3600.0
_LUNARS_OFFERED = 3
_AT_ONCE = 100  # instants: each takes 14 kB while its sky is worked


@dataclass(frozen=True, slots=True, kw_only=True)
class Outlook:
    """What is known when a plan is made."""

    track: Track  # its instant is the plan's "now"
    options: Options = field(default_factory=Options)  # the observer's errors, and the DR's
    conditions: Sight = field(default_factory=lambda: Sight(0.0))  # eye, index error, weather and horizon
    side: Side | None = None  # the side of the Moon that the passage lacks
    clock_sigma_s: float | None = None  # of the time that the box keeps; None if nothing has checked it
    findings: tuple[Finding, ...] = ()  # doubts about the time or the DR, to show with the plan

    def sky(self, utc_s: FloatsLike) -> Sky:
        times_s = np.atleast_1d(utc_s)
        return Sky(times_s, *self.track.along(times_s), self.conditions.horizon)

    def skies(self, utc_s: Floats) -> Iterator[Sky]:
        """In pieces."""
        return map(self.sky, np.array_split(utc_s, 1 + len(utc_s) // _AT_ONCE))

    def blank_sight(self, utc_s: float) -> Sight:
        """A sight at the DR with a right watch, its subject still to be filled in."""
        motion = replace(self.conditions, course_deg=self.track.course_deg, speed_kn=self.track.speed_kn)
        return replace(motion, watch_s=utc_s, dr=self.track.at(utc_s))


@dataclass(frozen=True, slots=True, kw_only=True)
class Shot(Run):
    """A run's body as it will stand at one instant."""

    preset_deg: float  # what the sextant should read
    altitude_deg: float
    azimuth_deg: float
    magnitude: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Chance:
    """A round that the sky allows."""

    kind: RoundKind
    start_s: float  # the middle of the round may fall anywhere from here...
    end_s: float  # ...to here, though the best bodies can change
    utc_s: float  # the best moment, which the presets are for
    position: Position
    shots: tuple[Shot, ...]  # in the order to take them
    moon: Shot  # where the Moon stands, which may be below the horizon
    side: Side | None
    accuracy: Answer  # only its uncertainties, and what is held, say anything
    sights: tuple[Sight, ...]  # the round as a perfect observer would log it

    @property
    def lunar(self) -> Shot | None:
        return next((shot for shot in self.shots if shot.kind == "lunar"), None)


def find_chances(
    outlook: Outlook, start_s: float, end_s: float, kinds: Sequence[RoundKind] = ROUND_KINDS
) -> list[Chance]:
    """Each unbroken spell that suits a kind of round, in order of their best moments."""
    times_s = np.arange(math.ceil(start_s / _STEP_S) * _STEP_S, end_s + _STEP_S, _STEP_S)
    merits = np.hstack([[merit(kind, sky, outlook.side) for kind in kinds] for sky in outlook.skies(times_s)])
    chances = []
    for kind, values in zip(kinds, merits, strict=True):
        for spell in spells(values > 0):
            best_s = times_s[spell[values[spell].argmax()], None]
            if chance := _chance(outlook, kind, outlook.sky(best_s)):
                first_s, last_s = times_s[spell[[0, -1]]].tolist()
                chances.append(replace(chance, start_s=first_s, end_s=last_s))
    return sorted(chances, key=lambda chance: chance.utc_s)


def spells(suits: Flags) -> Iterator[Ints]:
    """The rows of each unbroken spell. Near a pole one can last for days, and is cut up."""
    for first, past in np.flatnonzero(np.diff(suits, prepend=False, append=False)).reshape(-1, 2):
        pieces = math.ceil((past - first) * _STEP_S / _LONGEST_SPELL_S)
        yield from np.array_split(np.arange(first, past), pieces)


def chances_now(outlook: Outlook) -> list[Chance]:
    """The best few lunars at this instant, then the other kinds of round that are possible."""
    sky = outlook.sky(outlook.track.utc_s)
    suited = [kind for kind in ROUND_KINDS if merit(kind, sky)[0] > 0]
    with_altitudes: RoundKind = next((kind for kind in suited if kind.endswith("-lunar")), "lunar-only")
    merits = lunar_merit(sky, outlook.side)[0]
    bodies = [BODIES[column] for column in np.argsort(-merits)[:_LUNARS_OFFERED] if merits[column] > 0]
    chances = [_chance(outlook, with_altitudes, sky, body) for body in bodies]
    chances += [_chance(outlook, kind, sky) for kind in suited if kind in ("moon-altitude", "fix")]
    return [chance for chance in chances if chance]


def bodies_in_view(outlook: Outlook, utc_s: float) -> list[Shot]:
    """Everything that can be seen at an instant, brightest first, with its altitude's preset."""
    sky = outlook.sky(utc_s)
    bodies = [SKY_BODIES[column] for column in np.argsort(sky.magnitude[0]) if sky.seen[0, column]]
    return altitude_shots(outlook, sky, bodies)


def altitude_shots(outlook: Outlook, sky: Sky, bodies: list[str]) -> list[Shot]:
    """At the sky's one instant."""
    return _shots(outlook, sky, [Run(body, "altitude", sky.altitude_limb(0, body), 1) for body in bodies])


def shots_and_sights(outlook: Outlook, sky: Sky, runs: list[Run]) -> tuple[list[Shot], list[Sight]]:
    """The presets at the sky's one instant, and the round about it as a perfect observer would log it."""
    blank = outlook.blank_sight(float(sky.utc_s[0]))
    return _shots(outlook, sky, runs), _perfect_sights(outlook.track, lay_out(runs, blank))


def _chance(outlook: Outlook, kind: RoundKind, sky: Sky, body: str = "") -> Chance | None:
    """The round about the sky's one instant, or None if it would tell nothing."""
    utc_s = float(sky.utc_s[0])
    runs = choose_runs(kind, sky, 0, outlook.side, body)
    no_run = Run(MOON, "altitude", sky.altitude_limb(0, MOON), 0)  # only to place the Moon
    (*shots, moon), sights = shots_and_sights(outlook, sky, [*runs, no_run])
    try:
        accuracy = expected_accuracy(sights, known_watch(kind, outlook.options, 0.0))
    except NoAnswerError:
        return None
    if kind == "fix" and outlook.clock_sigma_s:
        accuracy = _with_clock_error(accuracy, outlook.track.at(utc_s), outlook.clock_sigma_s)
    return Chance(
        kind=kind,
        start_s=utc_s,
        end_s=utc_s,
        utc_s=utc_s,
        position=outlook.track.at(utc_s),
        shots=tuple(shots),
        moon=moon,
        side=next((sky.side(0, run.body) for run in runs if run.kind == "lunar"), None),
        accuracy=accuracy,
        sights=tuple(sights),
    )


def _shots(outlook: Outlook, sky: Sky, runs: list[Run]) -> list[Shot]:
    if not runs:
        return []
    utc_s = float(sky.utc_s[0])
    blank, place = outlook.blank_sight(utc_s), outlook.track.at(utc_s)
    sights = [replace(blank, body=run.body, kind=run.kind, limb=run.limb) for run in runs]
    seen = predict(sights, utc_s, place.latitude_deg, place.longitude_deg, outlook.options.dut1_s)
    return [
        Shot(
            *astuple(run),
            preset_deg=float(seen.reading_deg[k]),
            altitude_deg=float(seen.altitude_deg[k]),
            azimuth_deg=float(seen.azimuth_deg[k]),
            magnitude=float(sky.magnitude[0, COLUMN[run.body]]),
        )
        for k, run in enumerate(runs)
    ]


def _perfect_sights(track: Track, sights: list[Sight]) -> list[Sight]:
    times_s = np.array([sight.watch_s for sight in sights])
    readings_deg = predict(sights, times_s, *track.along(times_s)).reading_deg.tolist()
    return [
        replace(sight, reading_deg=reading_deg, dr=track.at(sight.watch_s))
        for sight, reading_deg in zip(sights, readings_deg, strict=True)
    ]


def _with_clock_error(accuracy: Answer, place: Position, clock_sigma_s: float) -> Answer:
    """An error in the time moves a star fix east or west, and does nothing else."""
    clock_nm = clock_sigma_s * ROTATION_DEG_PER_S * miles_per_degree(place.latitude_deg)[1]
    east_nm = math.hypot(accuracy.longitude_sigma_nm, clock_nm)
    correlation = accuracy.correlation * accuracy.longitude_sigma_nm / east_nm
    return replace(
        accuracy, watch_error_sigma_s=clock_sigma_s, longitude_sigma_nm=east_nm, correlation=correlation
    )
