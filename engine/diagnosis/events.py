"""Findings about timed events: a graze, a bright limb, Jupiter's disc or its shadow, and the horizon."""

from collections.abc import Iterator

import numpy as np

from ..bodies import SATELLITES, SUN
from ..findings import Finding, finding, phrase
from ..fit.adjust import CLOCK
from ..fit.contacts import is_below_the_horizon, other_kind_after_s, shown_by, used_contacts
from ..fit.holds import Outcome
from ..fit.round import Round
from ..sailing import NM_KM
from ..sights import Sight
from ..sky.events import occultation_near, seen_as
from ..sky.events.jupiter import OTHER_KIND
from ..sky.events.occultations import GRAZE_KM, Contact
from ..sky.places import altitude_deg, topocentric
from ..times import DAY_S, HOUR_S

_OUT_OF_REACH_S = 4 * HOUR_S  # beyond the search; a miss has no instant of its own
_NEAR_HORIZON_DEG = 8.0  # half an hour or more of the Sun's motion


def of_the_contacts(outcome: Outcome) -> Iterator[Finding]:
    fit, contacts = outcome.fit, used_contacts(outcome.fit)
    used = fit.round.some(np.flatnonzero(fit.weights.used))
    limbs: dict[str, list[tuple[Sight, Contact]]] = {}
    for sight, tt_s in contacts:
        if is_below_the_horizon(fit, sight, tt_s):
            yield finding("event-below-horizon", [sight], body=shown_by(sight))
        if sight.body in SATELLITES:
            checked = any(each.tells_time and each.body != sight.body for each in used)
            yield from shadow_or_disc(sight, tt_s, checked or fit.clock.knows_time)
        elif limb := occultation_near(sight.body, str(sight.event), tt_s, fit.state.position):
            limbs.setdefault(sight.body, []).append((sight, limb))
    for body, pairs in limbs.items():
        sights, lit = [sight for sight, _ in pairs], [sight for sight, limb in pairs if limb.lit]
        if pairs[0][1].depth_km < GRAZE_KM + 2 * NM_KM * outcome.answer.ellipse()[0]:
            yield finding("graze", sights, body=body, near=not pairs[0][1].grazes)
        elif lit and not all(sight.sigma for sight in lit):
            yield finding("lit-limb" if lit == sights else "lit-limb-a-check", lit, body=body)


def shadow_or_disc(sight: Sight, tt_s: float, checked: bool) -> Iterator[Finding]:
    """Of a satellite's contact. It is `checked` if something else tells the time."""
    taken, after_s = seen_as(sight.body, str(sight.event), tt_s), other_kind_after_s(sight, tt_s)
    figures = {"body": sight.body, "taken": phrase(taken), "other": phrase(OTHER_KIND[taken])}
    if taken != sight.event:
        why = phrase("fits-better" if after_s else "not-to-be-seen")
        yield finding("event-of-other-kind", [sight], why=why, event=taken, **figures)
    elif after_s and not checked:
        yield finding("event-may-be-other-kind", [sight], after_s=after_s, apart_s=abs(after_s), **figures)


def of_the_sun(outcome: Outcome) -> Iterator[Finding]:
    fit, round_ = outcome.fit, outcome.fit.round
    sights = round_.some(np.flatnonzero(fit.weights.used & round_.at_horizon))
    if not sights:
        return
    yield finding("sun-at-horizon", sights[-1:])
    if fit.clock.knows_time or (fit.weights.used & round_.tells_time).any():
        return
    if "longitude" in outcome.fallbacks:
        yield finding("time-from-the-dr", sights)
    by_watch_s, rises = sights[-1].watch_s - fit.clock.mean[CLOCK], sights[-1].event == "rises"
    sun, _ = topocentric(SUN, by_watch_s, round_.dr.latitude_deg, round_.dr.longitude_deg)
    if abs(altitude_deg(sun)) < _NEAR_HORIZON_DEG and (sun[0] > 0) != rises:
        yield finding("sun-going-other-way", sights[-1:], rises=rises)


def grazes(round_: Round, clock_s: float) -> list[Finding]:
    """If the round is all of occultations, and the DR is so near the edge of one's track as to spoil it."""
    sights, options = round_.some(np.flatnonzero(round_.live)), round_.options
    reach_km = 2 * GRAZE_KM + 3 * NM_KM * options.dr_error_nm * (options.hold != "position")
    found = []
    for body in dict.fromkeys(sight.body for sight in sights):
        own = [sight for sight in sights if sight.body == body]
        if not all(sight.is_contact for sight in own):
            return []
        tt_s = own[0].watch_s - clock_s
        limb = occultation_near(body, str(own[0].event), tt_s, round_.dr)
        near = limb and abs(limb.tt_s - tt_s) < options.search_days * DAY_S + _OUT_OF_REACH_S
        if limb and near and abs(limb.depth_km) < reach_km:
            found.append(finding("graze-gives-no-time", own, body=body, held=options.hold == "position"))
    return found
