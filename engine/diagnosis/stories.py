"""Findings about a voyage: what its leading story takes to be wrong, and the rivals that are still alive."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats
from ..bodies import BODIES, MOON, SUN
from ..findings import Finding, finding, phrase
from ..fit.holds import USELESS_SIGMA_S
from ..fit.observer import PROVED, ladder
from ..forward import Model, observed_angle_deg
from ..legs import Leg
from ..sights import Sight, TimeCheck
from ..times import DAY_S
from ..voyage.chapter import Draft, rows_of
from ..voyage.entries import Entry, Heard, Node, Shot
from ..voyage.estimate import Estimate
from ..voyage.faults import CURRENT
from ..voyage.hindsight import Seen
from ..voyage.passage import Telling, gives_time
from ..voyage.state import (
    CLOCK,
    CONTACT,
    LATITUDE,
    LONGITUDE,
    RATE,
    SHARED_ALTITUDE,
    SHARED_LUNAR,
    SHARED_TIME,
    STANDING,
    STANDING_ALTITUDE,
    arcmin_per_nm,
    position_of,
)
from .observer import of_the_observer
from .rejections import reason_against_the_rest, reason_in_its_run

_RECENT_S = 3 * DAY_S  # a mishap of the run or of one round that is older is only a note
_LEANED_ON_S = DAY_S  # so long after a run, most of a slip in it is still in the position
_OF_THE_SEXTANT = ("index-wrong", "altitudes-standing")
_LASTING = (
    *_OF_THE_SEXTANT,
    "check-wrong",
    "clock-step",
    "unexpected-rate",
    "standing-error",
    "rough-lunars",
    "rough-altitudes",
)
_OF_THE_RUN = ("unlogged-leg", "strong-current", "run-not-as-logged")
_SLIPS = {"wrong-limb": "stray-limb", "wrong-degree": "stray-degree"}
_MOST_RIVALS, _GRAVE_WIDENING = 3, 2.5
# The odds that the sights give for a slip that was not taken: above the first, nothing has ruled it out.
_UNCHECKED_LOG_ODDS, _SUSPECT_LOG_ODDS = -3.7, 2.0


class Review:
    """The leading story of a voyage, entry by entry and sight by sight."""

    def __init__(self, telling: Telling) -> None:
        self.telling = telling
        self.entries: dict[int, list[Seen]] = {}  # by the entry's identity
        for seen in telling.seen:
            self.entries.setdefault(id(seen.step.subject.node.entry), []).append(seen)

    def of(self, entry: Entry) -> list[Seen]:
        return self.entries[id(entry)]

    @cached_property
    def shots(self) -> list[Entry]:
        """The rounds that were worked on the track, in time order."""
        entries = (seen[0].step.subject.node.entry for seen in self.entries.values())
        return [entry for entry in entries if isinstance(entry.what, Shot)]

    @cached_property
    def drafts(self) -> list[tuple[Draft, Floats, list[str]]]:
        """Each that has sights, with their residuals and why any was not used."""
        drafts = [each for each in self.telling.drafts if each.worked]
        return [(draft, *self._judged(draft)) for draft in drafts]

    def _judged(self, draft: Draft) -> tuple[Floats, list[str]]:
        worked, nodes = draft.worked, draft.chapter.nodes
        assert worked is not None
        observed = worked.shooting.observed
        residual = worked.residuals_at(np.array([self.telling.at[node].mean for node in nodes]))
        reasons = [phrase("struck") if sight.struck else "" for sight in observed.sights]
        for k in np.flatnonzero(observed.live & ~worked.used):
            run = observed.runs[observed.run_of[k]]
            off = float(residual[k] - residual[run[worked.used[run]]].mean())
            reasons[k] = reason_in_its_run(observed.sights[k], off, worked.sigma[k], worked.slopes[k, 0])
        for node in nodes:
            for seen in self.of(node.entry) if node.first else ():
                if seen.fault.is_own and seen.fault.code and seen.step.subject.sights:
                    why = _reason(seen)
                    for k in seen.step.subject.node.run:
                        if any(observed.sights[k] is sight for sight in seen.step.subject.sights):
                            reasons[k] = why
        return residual, reasons


def of_the_voyage(estimate: Estimate) -> Iterator[Finding]:
    leading, node = estimate.tellings[0], estimate.node
    named, voyage = _named(leading), estimate.voyage
    if estimate.disowned:
        aside = [sight for seen in estimate.disowned for sight in seen.step.subject.sights]
        yield finding("voyage-does-not-fit", aside, count=len(estimate.disowned))
    elif (
        estimate.own_clock_sigma_s < USELESS_SIGMA_S
        and voyage.has_time
        and not any(map(gives_time, voyage.entries))
    ):
        yield finding("time-by-departure")
    if rivals := [estimate.tellings[k] for k in estimate.rivals[:_MOST_RIVALS]]:
        conflict = _conflict(estimate, rivals)
        yield conflict if estimate.widening.max() > _GRAVE_WIDENING else replace(conflict, severity="caution")
        named = {key: seen for key, seen in named.items() if all(key in _named(each) for each in rivals)}
    yield from _of_the_observer(estimate)
    changes = [seen for seen in leading.seen if seen.fault.scale and seen.fault.scale[0] == CURRENT]
    for seen in named.values():
        code, sights, figures = _told(seen)
        if code == "round-wrong" and isinstance(seen.step.subject.node.entry.what, Heard):
            continue  # it is named with the other rounds that were set aside
        if not seen.fault.is_own and _support(estimate.tellings, seen.fault.code) < 0.5:
            continue
        if code in _OF_THE_SEXTANT:
            figures["arcmin"] = float(estimate.mean[STANDING_ALTITUDE])
            latest = [each for each in named.values() if each.fault.code in _OF_THE_SEXTANT][-1]
            sigma_arcmin = math.sqrt(abs(estimate.covariance[STANDING_ALTITUDE, STANDING_ALTITUDE]))
            if seen is not latest or abs(figures["arcmin"]) < 2.5 * sigma_arcmin:
                continue  # it has been put right
        found = finding(code, sights, story=phrase(f"story-{code}", sights, **figures), **figures)
        lasting = code in _LASTING or any(seen is each for each in changes[-1:])
        recent = abs(node.watch_s - seen.step.subject.node.watch_s) < _RECENT_S
        yield found if lasting or recent else replace(found, severity="note")


def _of_the_observer(estimate: Estimate) -> Iterator[Finding]:
    leading, options = estimate.tellings[0], estimate.voyage.options
    grades = [
        next((each for each in ladder(options, kind) if each.arcmin == arcmin), PROVED)
        for kind, arcmin in enumerate(leading.grades_arcmin)
    ]
    entries = {id(node.entry): node.entry for node in leading.at}.values()
    used = [row for entry in entries for row in rows_of(entry) if row.usable]
    sides = {
        bool(seen.step.row[CONTACT] * seen.step.row[STANDING] > 0)
        for seen in leading.seen
        if seen.step.row[CONTACT]
    }
    clock, *place = estimate.unproved.tolist()
    yield from of_the_observer(grades, (clock, max(place, default=1.0)), used, len(sides) > 1)


def unchecked_runs(review: Review, entry: Entry) -> list[Finding]:
    """Of this round and those just before it. A line that crosses another does not check it."""
    recent = [each for each in reversed(review.shots) if 0 <= entry.last_s - each.last_s < _LEANED_ON_S]
    return [found for each in recent for found in _unchecked(review.of(each))]


def _unchecked(seen: Sequence[Seen]) -> list[Finding]:
    """Of a round's runs that were believed, the one in which a wrong limb or degree would show least."""
    slips = [
        (each.log_odds(fault.shift), fault.code, each.step.subject.sights)
        for each in seen
        for fault in each.step.faults
        if fault.code in _SLIPS and not each.fault.is_own
    ]
    odds, code, sights = max(slips, key=lambda slip: slip[0], default=(-math.inf, "", ()))
    if odds < _UNCHECKED_LOG_ODDS:
        return []
    doubt = "run-suspect" if odds > _SUSPECT_LOG_ODDS else "run-unchecked"
    return [finding(doubt, sights, slip=phrase(_SLIPS[code]), round=sights[0].round)]


def _support(tellings: Sequence[Telling], code: str) -> float:
    """The weight of the stories that have such a fault, wherever they put it."""
    alike = next((each for each in (_OF_THE_RUN, _OF_THE_SEXTANT) if code in each), (code,))
    return sum(each.weight for each in tellings if any(seen.fault.code in alike for seen in each.seen))


def _named(telling: Telling) -> dict[object, Seen]:
    """Its faults, by what they blame. One blamed again and again, as a current may be, is named once."""
    named: dict[object, Seen] = {}
    for seen in telling.seen:
        if seen.fault.code:
            node: Node | None = None if seen.fault.scale else seen.step.subject.node
            sights = seen.step.subject.sights if seen.fault.is_own else ()
            named["run" if sights else seen.fault.code, node, *map(id, sights[:1])] = seen
    return named


def _conflict(estimate: Estimate, rivals: list[Telling]) -> Finding:
    stories = [_named(each) for each in (estimate.tellings[0], *rivals)]
    texts, sights = [], []
    for story in stories:
        told = [_told(seen) for key, seen in story.items() if not all(key in other for other in stories)]
        texts.append(
            " and ".join(phrase(f"story-{code}", some, **figures) for code, some, figures in told[-2:])
        )
        sights += [sight for _, some, _ in told for sight in some]
    grades = [each.grades_arcmin for each in (estimate.tellings[0], *rivals)]
    plain = (phrase("story-rough" if sum(each) > min(map(sum, grades)) else "story-none") for each in grades)
    listed = list(dict.fromkeys(text or other for text, other in zip(texts, plain, strict=True)))
    gap = estimate.gaps[estimate.rivals[0]]
    north_nm, east_nm = gap[[LATITUDE, LONGITUDE]] / arcmin_per_nm(estimate.mean)
    if not estimate.on_track or estimate.widening[0] > 2:
        decider = phrase("decide-by-clock")
    else:
        bearing_deg = math.degrees(math.atan2(east_nm, north_nm)) % 180
        decider = phrase("decide-by-bearing", first_deg=bearing_deg, second_deg=bearing_deg + 180)
    if len(listed) == 1:
        return finding("voyage-ambiguous", decider=decider)
    return finding(
        "witnesses-conflict", list(dict.fromkeys(sights)), stories="; or ".join(listed), decider=decider
    )


def _told(seen: Seen) -> tuple[str, Sequence[Sight], dict[str, Any]]:
    """A fault's code, its sights and its figures."""
    node, sights = seen.step.subject
    code, what, jump = seen.fault.code, node.entry.what, seen.jump
    if isinstance(what, TimeCheck) and seen.fault.is_own:
        figures = {"watch_s": what.watch_s, "error_s": what.watch_s - what.utc_s, "off_s": seen.residual}
        return code, (), figures | ({"check": what.line} if what.line else {})
    if seen.fault.is_own:
        return "run-off-the-track", sights, {"reason": _reason(seen), "cause": code, "round": sights[0].round}
    if code.startswith("round-"):
        rows = [row for row in rows_of(node.entry) if row.usable]
        return code, rows, {"round": rows[0].round, "late_s": float(jump[SHARED_TIME])}
    figures = {"from_s": node.since_s, "to_s": node.watch_s}
    north_nm, east_nm = jump[[LATITUDE, LONGITUDE]] / arcmin_per_nm(seen.mean)
    if isinstance(what, Leg):
        figures |= {"entry": what.line, "name": f"{what.source} {what.line}"}  # type: ignore[dict-item]
        north_nm, east_nm = north_nm + jump[SHARED_LUNAR], east_nm + jump[SHARED_ALTITUDE]
        code = "dr-wrong" if what.source == "DR" and code == "departure-wrong" else code
    sizes: dict[str, dict[str, float]] = {
        "clock-step": {"step_s": float(jump[CLOCK])},
        "unexpected-rate": {"rate": float(seen.mean[RATE])},
        "standing-error": {"arcmin": float(seen.mean[STANDING])},
        **{each: {"arcmin": float(seen.mean[STANDING_ALTITUDE])} for each in _OF_THE_SEXTANT},
    }
    off = {
        "off_nm": math.hypot(north_nm, east_nm),
        "toward_deg": math.degrees(math.atan2(east_nm, north_nm)) % 360,
    }
    return code, (), figures | sizes.get(code, off if north_nm or east_nm else {})


def _reason(seen: Seen) -> str:
    """Why a run was set aside, with the slip that it looks like."""
    sights = seen.step.subject.sights
    reason = reason_against_the_rest(sights[0], seen.residual)
    if slip := _SLIPS.get(seen.fault.code):
        return phrase("looks-like", reason=reason, slips=[phrase(slip)])
    if bodies := _bodies_that_fit(sights[-1], seen):
        return phrase("looks-like", reason=reason, slips=[phrase("stray-body", body=body) for body in bodies])
    return reason


def _bodies_that_fit(sight: Sight, seen: Seen) -> list[str]:
    """For a run that is degrees out: the bodies that stood where its last reading puts one."""
    luminary = sight.body in (SUN, MOON)
    if abs(seen.residual) < 90 or sight.kind == "event" or (luminary and sight.kind == "lunar"):
        return []
    bodies = [body for body in BODIES if (body in (SUN, MOON)) == luminary]
    place = position_of(seen.mean)
    view = Model([replace(sight, body=body) for body in bodies]).view(
        sight.watch_s - seen.mean[CLOCK], place.latitude_deg, place.longitude_deg
    )
    off_arcmin = 60 * np.abs(view.angle_deg - observed_angle_deg(sight))
    within_arcmin = (
        3 * math.sqrt(abs(seen.step.row @ seen.covariance @ seen.step.row) + seen.step.variance) + 2
    )
    return [bodies[k] for k in np.flatnonzero((off_arcmin < min(within_arcmin, 15)) & (view.body[2] > 0))]
