"""A few days of a voyage, as steps for the filter.

The sky is not linear, so the steps are drafted about a track, weighed, and drafted again about the track that
wins. Doing that a chapter at a time keeps the cost in step with the voyage, and lets old chapters stand.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Ints
from ..fit.adjust import EXACT
from ..fit.observed import Observed
from ..fit.observer import ALTITUDES, LUNARS, ladder, widening_of
from ..fit.round import clock_for, worth_comparing
from ..legs import Leg, Legs, Motion
from ..options import Options
from ..sights import Sight, TimeCheck
from ..sky.refraction import dip_arcmin
from . import faults, motion
from .entries import Entry, Heard, Known, Node, Shot, Subject, as_stored_s
from .filter import USUAL_SCALES, Fault, Move, Step, Stories
from .runs import Equation, Shooting, Worked
from .state import (
    CLOCK,
    CONTACT,
    LATITUDE,
    LOG_SCALE,
    LONGITUDE,
    RATE,
    S_PER_LUNAR_ARCMIN,
    SHARED_ALTITUDE,
    SHARED_LUNAR,
    SHARED_TIME,
    STANDING,
    arcmin_of,
    arcmin_per_nm,
    vector,
)

_LONGEST_RUN_S = 3600.0
_SHORTEST_WAIT_HOURS = 0.25  # nothing is taken to go wrong in less
# How far a new clock may be from where it is first tried. The sky is linear only so far.
_NEW_CLOCK_S, _NEW_CLOCK_UNSEEN_S = 3600.0, 2e5
# How long the boat may have sailed unseen between two clocks, if their readings follow on, and if not.
_BETWEEN_CLOCKS_HOURS, _BETWEEN_ODD_CLOCKS_HOURS = 2.0, 24.0
_LEAST_CHANGE_ARCMIN = 0.5  # of index error or dip: less is the same figure, measured again
_NO_SIGHTS: Ints = np.empty(0, dtype=np.intp)


@dataclass(frozen=True)
class Checkpoint:
    """All that one chapter hands to the next."""

    stories: Stories = field(default_factory=Stories.untold)
    watch_s: float | None = None
    motion: Motion | None = None
    gap_s: float | None = None  # since when the run has been unmeasured
    backed: bool = False
    scatter: Floats = field(default_factory=lambda: np.zeros((2, 2)))
    graded: frozenset[int] = frozenset()  # the kinds of sight that the observer has taken
    allowed_arcmin: tuple[float, float] | None = None  # the index error and dip that were last logged


class Draft(list[Step]):
    """A chapter's steps, about one track."""

    def __init__(self, chapter: "Chapter", worked: Worked | None) -> None:
        self.chapter, self.worked = chapter, worked


class Chapter:
    def __init__(self, entries: Sequence[Entry], before: Checkpoint, options: Options) -> None:
        self.entries, self.before, self.options = entries, before, options
        self.legs = Legs(
            (each.what for each in entries if isinstance(each.what, Leg)), before.motion, before.gap_s
        )
        shots = [each for each in entries if isinstance(each.what, Shot)]
        # For each sight: its round's entry, and its index among that round's rows.
        self.places = [(each, k) for each in shots for k in worth_comparing(rows_of(each))]
        observed = Observed([rows_of(each)[k] for each, k in self.places], options) if shots else None
        others = (each for each in entries if each.is_departure or not isinstance(each.what, Leg | Shot))
        nodes = [Node(each, each.last_s) for each in others] + (
            list(self._runs(observed)) if observed else []
        )
        order = {id(each): k for k, each in enumerate(entries)}
        self.nodes = sorted(nodes, key=lambda node: (as_stored_s(node.watch_s), order[id(node.entry)]))
        self.backed = self._link()
        self.allowed_arcmin = self._note_changes(observed) if observed else before.allowed_arcmin
        self.shooting = Shooting(observed, self.nodes, self._node_of(), self.legs) if observed else None

    @cached_property
    def first_of_kind(self) -> dict[int, Node]:
        """Where the chapter's lunars begin, and its altitudes."""
        found: dict[int, Node] = {}
        for node in self.nodes:
            what = node.entry.what
            if self.shooting and node.run.size and not self.shooting.observed.is_event[node.run[0]]:
                found.setdefault(int(self.shooting.observed.is_altitude[node.run[0]]), node)
            elif isinstance(what, Heard) and what.testimony and what.testimony.kind is not None:
                found.setdefault(what.testimony.kind, node)
        return found

    def _grading(self, node: Node, worked: Worked | None) -> Iterator[Step]:
        """Before an unproved observer's sights are weighed, their scatter says how far to trust them."""
        for kind, first in self.first_of_kind.items():
            if node is first and len(grades := ladder(self.options, kind)) > 1:
                heard = (each.what.testimony for each in self.entries if isinstance(each.what, Heard))
                scatters = [each.scatter for each in heard if each] + ([worked.own_scatter] if worked else [])
                yield Step(
                    Subject(node, []),
                    vector({}),
                    faults=faults.of_the_grades(grades, kind, kind not in self.before.graded),
                    evidence=partial(_by_scatter, self.options, kind, *np.sum(scatters, axis=0)[kind]),
                )

    def _runs(self, observed: Observed) -> Iterator[Node]:
        for run in observed.runs:
            run = run[observed.live[run]]
            times_s = observed.sight_watch_s[run]
            pieces = (times_s - times_s[:1]) // _LONGEST_RUN_S
            for piece in np.split(run, np.flatnonzero(np.diff(pieces)) + 1) if run.size else ():
                yield Node(self.places[piece[0]][0], float(observed.sight_watch_s[piece[-1]]), piece)

    def _link(self) -> bool:
        seen, sharing, backed = set(), None, self.before.backed
        since_s = self.nodes[0].watch_s if self.before.watch_s is None else self.before.watch_s
        for node in self.nodes:
            entry = node.entry
            node.since_s, since_s = min(since_s, node.watch_s), node.watch_s
            node.first, node.backed = id(entry) not in seen, backed
            seen.add(id(entry))
            if isinstance(entry.what, Shot | Heard | Leg):
                node.opens, sharing = entry is not sharing, entry
                backed = isinstance(entry.what, Shot) or (backed and not entry.is_departure)
        return backed

    def _note_changes(self, observed: Observed) -> tuple[float, float] | None:
        last = self.before.allowed_arcmin
        for node in self.nodes:
            if node.run.size and (sight := observed.sights[node.run[0]]).kind in ("lunar", "altitude"):
                now = sight.index_error_arcmin, dip_arcmin(sight.eye_m)
                old = last or now
                # A lunar may have no height of eye.
                last = now if sight.kind == "altitude" else (now[0], old[1])
                node.changes_arcmin = abs(last[0] - old[0]), abs(last[1] - old[1])
        return last

    def _node_of(self) -> Ints:
        """A struck sight goes with its round's last node."""
        last = {id(node.entry): k for k, node in enumerate(self.nodes)}
        node_of = np.array([last[id(entry)] for entry, _ in self.places])
        for k, node in enumerate(self.nodes):
            node_of[node.run] = k
        return node_of

    def reckoned(self) -> Floats:
        """A state for each node, by the leading story and the logged run alone."""
        state, states = self.before.stories.mean[0].copy(), []
        for node in self.nodes:
            if node.entry.is_new_clock:
                state[[CLOCK, RATE]] = self._likely_clock_s(node.watch_s), self.options.rate_s_per_day
            else:
                state[CLOCK] += state[RATE] * (node.watch_s - node.since_s) / 86400
            if isinstance(leg := node.entry.what, Leg) and leg.departure:
                state[:2] = arcmin_of(leg.departure, state)
            elif node.entry.on_track:
                state[:2] += motion.logged_run_arcmin(self.legs, node.since_s, node.watch_s, state)
            states.append(state.copy())
        return np.array(states)

    def _likely_clock_s(self, watch_s: float) -> float:
        said_s = sorted(each for entry in self.entries if (each := _said_clock_s(entry)) is not None)
        return said_s[len(said_s) // 2] if said_s else clock_for(0.0, watch_s)

    def draft(self, about: Floats, spreads_nm2: Floats, first_clock_s: float) -> Draft:
        """`spreads_nm2` is how well `about` places each zenith; a new clock starts at `first_clock_s`."""
        worked = Worked(self.shooting, about, self.before.scatter) if self.shooting else None
        draft = Draft(self, worked)
        starts = [self.before.stories.mean[0], *about]
        for node, (start, state), spread_nm2 in zip(self.nodes, pairwise(starts), spreads_nm2, strict=True):
            move, slips = self._move(node, start, state, worked, first_clock_s)
            equations = (
                worked.equations(node.run, spread_nm2) if worked and node.run.size else _said(node, state)
            )
            draft += self._grading(node, worked)
            for k, each in enumerate(list(equations) or [Equation(_NO_SIGHTS, vector({}), 0.0, 1.0, ())]):
                sights = worked.shooting.observed.some(each.sights) if worked else []
                draft.append(
                    Step(
                        Subject(node, sights),
                        each.row,
                        each.value,
                        each.variance,
                        each.faults if k else [*each.faults, *slips],
                        move=None if k else move,
                        bend=each.bend,
                        scaled_variances=each.scaled_variances,
                    )
                )
        return draft

    def _move(
        self, node: Node, start: Floats, state: Floats, worked: Worked | None, first_clock_s: float
    ) -> tuple[Move, list[Fault]]:
        """From the node before, and what may have gone wrong on the way."""
        entry, options, miles = node.entry, self.options, arcmin_per_nm(state)
        hours = (node.watch_s - node.since_s) / 3600
        move, slips = motion.waiting(hours, options), []
        index_arcmin, dip_change_arcmin = node.changes_arcmin
        if dip_change_arcmin > _LEAST_CHANGE_ARCMIN:
            motion.allow_for_dip(move)
        if index_arcmin > _LEAST_CHANGE_ARCMIN:
            motion.allow_for_index(move)
            slips += faults.of_a_new_index(index_arcmin)
        if entry.on_track:
            motion.add_run(move, self.legs, node.since_s, node.watch_s, start, options)
        if hours > _SHORTEST_WAIT_HOURS:
            slips += faults.of_a_wait(hours, move.carry[:2, LOG_SCALE]) * (not entry.is_new_clock)
            run_nm = self.legs.distance_nm(node.since_s, node.watch_s)
            logged = self.legs.motion_at(node.watch_s) is not None
            slips += faults.of_a_run_between(hours, run_nm if logged else None, miles) * entry.on_track

        lunar_scale, altitude_scale = worked.scales if worked else (1.0, 1.0)
        if entry.is_new_clock:
            motion.reset(move, CLOCK, first_clock_s, _NEW_CLOCK_S if worked else _NEW_CLOCK_UNSEEN_S)
            motion.reset(move, RATE, options.rate_s_per_day, motion.first_rate_sigma_s_per_day(options))
            slips += faults.of_a_clock(options)
            if self.before.watch_s is None:
                motion.reset(move, STANDING, 0.0, options.lunar_standing_arcmin * lunar_scale)
                slips += faults.of_an_observer(options) + faults.of_a_sextant(options)
            elif entry.on_track:
                unseen_hours = _BETWEEN_CLOCKS_HOURS if hours else _BETWEEN_ODD_CLOCKS_HOURS
                unseen_nm = unseen_hours * max((self.before.motion or Motion()).speed_kn, 1.0)
                move.noise[[LATITUDE, LONGITUDE], [LATITUDE, LONGITUDE]] += (unseen_nm * np.array(miles)) ** 2
        elif isinstance(entry.what, Leg) and entry.what.departure:
            motion.start_round(move, 0.0, 0.0, may_be_rough=False)
            slips += self._depart(move, node, entry.what, state)
        elif isinstance(entry.what, Heard):
            motion.start_round(move, 0.0, 0.0)  # its testimony has the usual shared errors already
        elif node.opens:
            shared = (
                options.lunar_shared_arcmin * lunar_scale,
                options.altitude_shared_arcmin * altitude_scale,
            )
            motion.start_round(move, *shared)
            several = sum(other.entry is entry for other in self.nodes) > 1
            slips += faults.OF_A_ROUND * (node.first and several)
        return move, slips

    def _depart(self, move: Move, node: Node, leg: Leg, state: Floats) -> list[Fault]:
        assert leg.departure is not None
        miles = arcmin_per_nm(state)
        if node.entry.on_track:  # it is a witness like any other: see `_said`
            errors = {SHARED_LUNAR: 1.0}, {SHARED_ALTITUDE: 1.0}
            wrong = faults.of_a_departure(errors, 3.0 if node.backed else 100.0)
            return [*wrong, *faults.of_the_track_before(miles, node.backed)]
        motion.start_track(
            move, arcmin_of(leg.departure, state), leg.sigma_nm * np.array(miles), self.options
        )
        errors = {LATITUDE: miles[0]}, {LONGITUDE: miles[1]}
        wrong = faults.of_a_departure(errors, 0.3 if leg.source == "DR" else 1.0)
        return [*wrong, *faults.of_the_first_current(self.options.current_kn)]


def _by_scatter(options: Options, kind: int, chi2: float, freedom: float, scales: Floats) -> Floats:
    times = widening_of(options, kind, scales[..., faults.ROUGH_LUNARS + kind])
    usual = max(math.sqrt(chi2 / max(freedom, 1.0)), 1.0)  # `Worked` counts the likelihood of this one
    return np.asarray(chi2 / 2 * (usual**-2 - times**-2) + freedom * np.log(usual / times))


def rows_of(entry: Entry) -> Sequence[Sight]:
    return entry.what.rows if isinstance(entry.what, Shot | Heard) else ()


def _said_clock_s(entry: Entry) -> float | None:
    match entry.what:
        case TimeCheck(watch_s, utc_s):
            return clock_for(watch_s - utc_s, watch_s)
        case Known(watch_error_s):
            return clock_for(watch_error_s, entry.last_s)
        case Heard(_, testimony) if testimony:
            return testimony.clock_s
    return None


def _said(node: Node, state: Floats) -> Iterator[Equation]:
    """The equations of a witness that is not a run of sights."""
    what, clock_s = node.entry.what, _said_clock_s(node.entry)
    if isinstance(what, Leg) and what.departure and node.entry.on_track:
        # The slots for a round's shared errors are free, and hold a wrong departure's miles.
        axes = (LATITUDE, SHARED_LUNAR), (LONGITUDE, SHARED_ALTITUDE)
        for (place, error), arcmin, per_nm in zip(
            axes, arcmin_of(what.departure, state), arcmin_per_nm(state), strict=True
        ):
            row = vector({place: 1 / per_nm, error: 1.0})
            yield Equation(_NO_SIGHTS, row, arcmin / per_nm, math.hypot(what.sigma_nm, EXACT) ** 2, ())
    elif isinstance(what, Heard) and what.testimony:
        slips = faults.of_a_testimony(what.testimony.doubtful)
        for (by_clock, by_rate, by_standing), value in zip(*what.testimony.equations, strict=True):
            row = vector({CLOCK: by_clock, SHARED_TIME: by_clock, RATE: by_rate})
            row[[STANDING, SHARED_LUNAR]] = by_standing
            scaled = np.zeros(len(USUAL_SCALES))
            if what.testimony.kind == LUNARS:
                row[CONTACT] = by_clock * S_PER_LUNAR_ARCMIN
                scaled[faults.ROUGH_LUNARS] = row[CONTACT] ** 2
            elif what.testimony.kind == ALTITUDES:
                scaled[faults.ROUGH_ALTITUDES] = 2.0  # for altitudes that are good to about 0.7'
            yield Equation(_NO_SIGHTS, row, value, 1.0, slips, None, scaled)
            slips = []
    elif clock_s is not None:
        checked = (what.sigma_s**2, faults.OF_A_CHECK) if isinstance(what, TimeCheck) else (EXACT**2, ())
        yield Equation(_NO_SIGHTS, vector({CLOCK: 1.0}), clock_s, *checked)
