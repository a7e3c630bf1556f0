"""Where the boat is, and fixes taken onto the track."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from ...engine.errors import NoAnswerError
from ...engine.findings import Finding, finding, gravest_first, texts
from ...engine.legs import ABANDONED_S, Leg, Motion
from ...engine.results import Answer, Current, Solution
from ...engine.sailing import Position
from ...engine.times import DAY_S
from ..logbook import Logbook, TrackEntry
from .preparing import STALE_S, find_round
from .solving import solve_round
from .voyage import LoggedVoyage, Overrides, altitude_bodies, options_for
from .watch import WatchTime

if TYPE_CHECKING:
    from ...engine.voyage.chapter import Checkpoint

_NOTED_GAP_HOURS = 0.1


@dataclass(frozen=True, slots=True, kw_only=True)
class Reckoned:
    """The voyage at one moment. `answer.held` has `watch_error` if nothing has checked the watch."""

    answer: Answer
    course_deg: float  # as logged
    speed_kn: float
    current: Current
    origin: Literal["departure", "fix", "DR"]  # the last position that was put on the track
    origin_watch: WatchTime
    run_nm: float  # logged since then
    last_sight_s: float | None  # by the watch
    onward: "Checkpoint" = field(compare=False, repr=False)  # for a plan to carry on from
    findings: tuple[Finding, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """Released, so it stays."""
        return texts(self.findings)

    @property
    def range_nm(self) -> float:
        return range_nm(self.answer)

    @property
    def run_errors(self) -> tuple[float, float]:
        """As found: the degrees that the boat goes to starboard of her course, and miles to a logged mile."""
        from ...engine.voyage.state import COMPASS, LOG_SCALE

        state = self.onward.stories.mean[0]
        return math.degrees(state[COMPASS]), 1 + float(state[LOG_SCALE])

    @property
    def made_good(self) -> Motion:
        """The logged course and speed, with the current that has been found."""
        parts = (self.course_deg, self.speed_kn), (self.current.set_deg, self.current.drift_kn)
        north_kn, east_kn = (
            sum(kn * way(math.radians(deg)) for deg, kn in parts) for way in (math.cos, math.sin)
        )
        if not self.current.drift_kn:
            return Motion(self.course_deg, self.speed_kn)
        return Motion(
            math.degrees(math.atan2(east_kn, north_kn)) % 360, min(math.hypot(north_kn, east_kn), 100)
        )


def range_nm(answer: Answer) -> float:
    """The radius of the circle that holds the boat 95 times in 100."""
    from ...engine.planning.narrowing import circle_nm

    return circle_nm(*answer.ellipse()[:2])


def position_at(logbook: Logbook, watch: WatchTime, overrides: Overrides = None) -> Reckoned:
    """By every sight, check and leg, earlier or later. Raises NoAnswerError if no position leads there."""
    options = replace(options_for(logbook, overrides), hold=None)  # that is for one round's DR
    voyage, watch_s = LoggedVoyage(logbook, watch.epoch.id, options), watch.watch_s
    findings = [finding("clock-simulated")] * watch.epoch.simulated
    start = standing = _standing_dr(voyage, watch_s)
    if start:
        evidence = replace(voyage.whole(), legs=[start])
        findings.append(finding("position-is-standing-dr"))
    else:
        evidence = voyage.whole(start := voyage.steered_start())
    now = voyage.reckon(evidence, watch_s) if any(leg.departure for leg in evidence.legs) else None
    if now is None or now.answer.position is None:
        start = voyage.start_before(watch_s) or _bare_dr(voyage, watch_s)
        now = voyage.reckon(voyage.whole(start), watch_s)
    assert now.current is not None

    rounds = [each.round for each in voyage.between(watch_s - ABANDONED_S, watch_s)]
    shot = (each.sight for round_ in reversed(rounds) for each in reversed(round_.sights))
    last_s = next((sight.watch_s for sight in shot if sight.usable and sight.watch_s <= watch_s), None)
    legs = voyage.track.plain if voyage.track.plain.kept_motion_at(watch_s) else voyage.implied(watch_s)
    motion, silence_s = legs.kept_motion_at(watch_s), legs.silence_s(watch_s)
    silence_s = silence_s if last_s is None else min(silence_s, watch_s - last_s)
    if motion is None:
        findings.append(finding("no-course-logged"))
    elif motion.speed_kn and silence_s > STALE_S:
        findings.append(finding("track-stale", days=silence_s / DAY_S))
    if (gap_s := legs.gap_at(watch_s)) is not None:
        findings.append(finding("run-unmeasured", since_s=gap_s))
    elif legs.unmeasured_hours2(watch_s - DAY_S if last_s is None else last_s, watch_s) > _NOTED_GAP_HOURS**2:
        findings.append(finding("run-had-gaps"))
    if start and not standing:
        fixed = any(len(altitude_bodies(each)) > 1 for each in rounds if each.last_watch_s >= start.watch_s)
        findings += [finding("position-from-sight-dr")] * ("watch_error" in now.answer.held or not fixed)
    origin, origin_watch, origin_s = _origin(voyage, watch, start)
    if origin_watch.epoch != watch.epoch and last_s is None:
        findings.append(finding("position-by-another-clock"))
    course_deg, speed_kn = motion or Motion()
    return Reckoned(
        answer=now.answer,
        course_deg=course_deg,
        speed_kn=speed_kn,
        current=now.current,
        origin=origin,
        origin_watch=origin_watch,
        run_nm=legs.distance_nm(origin_s, watch_s),
        last_sight_s=last_s,
        onward=now.onward,
        findings=gravest_first((*now.findings, *findings)),
    )


def _standing_dr(voyage: LoggedVoyage, watch_s: float) -> Leg | None:
    """It is newer than the track if it is there at all, and newer than the sights unless they carry it."""
    dr = voyage.logbook.settings.defaults().dr if voyage.epoch.aboard else None
    if dr is None or any(
        sight.dr == dr and sight.usable for kept in voyage.read(voyage.listed[-2:]) for sight in kept.sights
    ):
        return None
    return _from_dr(voyage, watch_s, dr)


def _bare_dr(voyage: LoggedVoyage, watch_s: float) -> Leg:
    """Where no round leads: just before the track starts, or on from an accepted fix or a sight's DR."""
    dr = voyage.track.plain.dr_at(watch_s) or voyage.implied(watch_s).dr_at(watch_s)
    dr = dr or (voyage.logbook.settings.defaults().dr if voyage.epoch.aboard else None)
    if dr is None:
        raise NoAnswerError(finding("no-position", watch_s=watch_s))
    return _from_dr(voyage, watch_s, dr)


def _from_dr(voyage: LoggedVoyage, watch_s: float, dr: Position) -> Leg:
    sigma_nm = voyage.options.dr_error_nm
    return Leg(watch_s, departure=dr, sigma_nm=sigma_nm, epoch=str(voyage.epoch.id), source="DR")


def _origin(
    voyage: LoggedVoyage, watch: WatchTime, start: Leg | None
) -> tuple[Literal["departure", "fix", "DR"], WatchTime, float]:
    """Its kind, its time by its own clock, and its time by this one."""
    leg = voyage.track.plain.departure_for(watch.watch_s)
    if start and (leg is None or start.watch_s > leg.watch_s):
        return "DR", WatchTime(watch.epoch, start.watch_s), start.watch_s
    given = (each for each in reversed(voyage.track.entries) if each.position)
    entry = next(each for each in given if leg is None or each.id == leg.line)
    at = WatchTime(voyage.logbook.epochs.get(entry.epoch_id), entry.watch_s)
    return "fix" if entry.kind == "fix" else "departure", at, (leg or entry).watch_s


def accept_fix(
    logbook: Logbook, round_id: int | None = None, overrides: Overrides = None, alone: bool = False
) -> tuple[TrackEntry, Solution]:
    """Solve a round and put its position on the track, in place of any earlier fix from that round.

    The voyage has the round's sights already, so this only marks the fix. Raises NoAnswerError if the
    sights give no position, or if its longitude rests on an unchecked watch.
    """
    round_, options = find_round(logbook, round_id), options_for(logbook, overrides)
    solution = solve_round(logbook, round_.id, overrides, alone)
    answer, held = solution.answer, solution.answer.held
    if answer.position is None or {"latitude", "longitude"} <= set(held):
        raise NoAnswerError(finding("no-fix-to-accept", round=round_.id))
    if "watch_error" in held and "longitude" not in held and options.watch_error_s is None:
        raise NoAnswerError(finding("fix-on-unchecked-watch", round=round_.id))
    # The answer is for the last sight that was worked; a bare press may follow it.
    last = min(round_.sights, key=lambda each: abs(each.sight.watch_s - answer.watch_s))
    # A time that the voyage found is the voyage's already. One that was stated is worth keeping.
    own_time = "longitude" not in held and (solution.current is None or options.watch_error_s is not None)
    entry = TrackEntry(
        epoch_id=round_.epoch_id,
        watch_s=answer.watch_s,
        kind="fix",
        position=answer.position,
        latitude_sigma_nm=answer.latitude_sigma_nm,
        longitude_sigma_nm=answer.longitude_sigma_nm,
        correlation=max(-1.0, min(1.0, answer.correlation)),
        course_deg=last.sight.course_deg if last.states_motion else None,
        speed_kn=last.sight.speed_kn if last.states_motion else None,
        round_id=round_.id,
        utc_s=answer.utc_s if own_time else None,
    )
    with logbook.transaction():
        for old in logbook.track.entries(round_.epoch_id):
            if old.round_id == round_.id:
                logbook.track.strike(old.id)
        return logbook.track.add(entry), solution
