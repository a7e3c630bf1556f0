"""The events that can be timed from the boat."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..bodies import MOON, SATELLITES, SUN
from ..findings import phrase
from ..forward import Model, observed_angle_deg
from ..sailing import NM_KM, Position, sail
from ..sights import ECLIPSE_CONTACTS, EVENTS, IN_AND_OUT, Sight, events_of
from ..sky.events import event_lag_s, event_sigma_s, event_times, jupiter
from ..sky.events.occultations import Contact
from ..sky.places import altitude_deg, azimuth_deg
from ..sky.refraction import doubt_arcmin
from ..sky.timescales import tt_from_utc, utc_from_tt
from ..times import DAY_S
from .occultations import AtLimb, at_limb, contacts
from .sky import COLUMN, Sky
from .track import Track

_LOWEST_DEG = 5.0
_DARK_ENOUGH_DEG = -6.0  # the Sun's altitude, for a satellite
_LEAST_CLEARANCE = 0.25  # in Jupiter's radii; any nearer, an eclipse is lost in the glare
_GRAZE_KM = 30.0  # inside the limb: the star is then hidden for less than a fifth of the longest time


@dataclass(frozen=True, slots=True, kw_only=True)
class TimedEvent:
    """Something to time with the button. `body` and `event` are what to label the press."""

    utc_s: float
    body: str
    event: str
    altitude_deg: float  # of the Moon, Jupiter or the Sun
    azimuth_deg: float
    sigma_s: float  # of the watch error that it should give, the DR's error included
    note: str
    visible: bool = True  # or else it is too faint, too low or in too bright a sky to be worth waiting for
    at_limb: AtLimb | None = None  # of an occultation
    graze: bool = False


def visible_events(track: Track, start_s: float, end_s: float, dr_error_nm: float) -> list[TimedEvent]:
    """A month at a time, to keep the arrays small."""
    limits_s = np.linspace(start_s, end_s, 2 + int((end_s - start_s) / (30 * DAY_S))).tolist()
    found = (each for span_s in pairwise(limits_s) for each in timed_events(track, *span_s, dr_error_nm))
    return [each for each in found if each.visible]


def visible_occultations(track: Track, start_s: float, end_s: float, dr_error_nm: float) -> list[TimedEvent]:
    found = (_occultation(*each, track, dr_error_nm) for each in contacts(track, start_s, end_s))
    return [each for each in found if each.visible]


def timed_events(track: Track, start_s: float, end_s: float, dr_error_nm: float) -> list[TimedEvent]:
    """The contacts of the Moon and of Jupiter's satellites that fall above the horizon, in order of time."""
    span_tt_s = float(tt_from_utc(start_s)), float(tt_from_utc(end_s))
    found = [_occultation(*each, track, dr_error_nm) for each in contacts(track, start_s, end_s)]
    jupiter_s = np.linspace(start_s, end_s, 2 + int((end_s - start_s) / 1800))
    sky = Sky(jupiter_s, *track.along(jupiter_s))
    # The satellites' theory is slow to load, and for months together Jupiter is up only by day.
    night = ((sky.altitude_deg[:, COLUMN["Jupiter"]] > 0) & (sky.sun_altitude_deg < 0)).any()
    for each in _everywhere(EVENTS if night else ECLIPSE_CONTACTS, *span_tt_s):
        found += _eclipse(*each, track)
    return sorted((each for each in found if each.altitude_deg > -1), key=lambda each: each.utc_s)


def eclipses(start_tt_s: float, end_tt_s: float) -> list[tuple[str, str, float]]:
    """Body, event and TT of the shadows' contacts that are not lost against Jupiter. In time order."""
    found = _everywhere((*ECLIPSE_CONTACTS, *IN_AND_OUT), start_tt_s, end_tt_s)
    return [each for each in found if not _in_glare(*each)]


def _everywhere(events: tuple[str, ...], start_tt_s: float, end_tt_s: float) -> list[tuple[str, str, float]]:
    """The contacts that are the same for everyone; not a satellite's in the shadow, or behind the disc."""
    found = [
        (body, event, tt_s)
        for body in (MOON, *SATELLITES)
        for event in events_of(body)
        if event in events
        for tt_s in (
            event_times(body, event, start_tt_s, end_tt_s)
            if body == MOON
            else jupiter.series(body, event).between(start_tt_s, end_tt_s, seen=True)
        ).tolist()
    ]
    return sorted(found, key=lambda each: each[2])


def _in_glare(body: str, event: str, tt_s: float) -> bool:
    return body != MOON and event in IN_AND_OUT and jupiter.limb_clearance(body, tt_s) < _LEAST_CLEARANCE


def _eclipse(body: str, event: str, tt_s: float, track: Track) -> list[TimedEvent]:
    """Of the Moon or a satellite. Nothing, if it is below the horizon."""
    utc_s = float(utc_from_tt(tt_s))
    place = track.at(utc_s)
    sky = Sky(np.array([utc_s]), place.latitude_deg, place.longitude_deg)
    column = COLUMN[MOON if body == MOON else "Jupiter"]
    if sky.altitude_deg[0, column] < -1:
        return []
    dark = body == MOON or sky.sun_altitude_deg[0] <= _DARK_ENOUGH_DEG
    timed = TimedEvent(
        utc_s=utc_s,
        body=body,
        event=event,
        altitude_deg=float(sky.altitude_deg[0, column]),
        azimuth_deg=float(sky.azimuth_deg[0, column]),
        sigma_s=event_sigma_s(body, event, tt_s, place),
        note=phrase(f"watch-for-{event}", radii=0.0 if body == MOON else jupiter.limb_clearance(body, tt_s)),
        visible=bool(
            dark and sky.altitude_deg[0, column] >= _LOWEST_DEG and not _in_glare(body, event, tt_s)
        ),
    )
    return [timed]


def later_s_per_nm(body: str, event: str, utc_s: float, place: Position) -> tuple[float, float]:
    """How much later a contact comes for a mile north, and for a mile east."""
    places = [(at.latitude_deg, at.longitude_deg) for at in (place, sail(place, 0, 1), sail(place, 90, 1))]
    here_s, north_s, east_s = event_lag_s(body, event, tt_from_utc(utc_s), *np.transpose(places)).tolist()
    return here_s - north_s, here_s - east_s


def _occultation(body: str, event: str, contact: Contact, track: Track, dr_error_nm: float) -> TimedEvent:
    utc_s = float(utc_from_tt(contact.tt_s))
    place = track.at(utc_s)
    sky = Sky(np.array([utc_s]), place.latitude_deg, place.longitude_deg)
    look = at_limb(body, contact, place, sky)
    s_per_nm = math.hypot(*later_s_per_nm(body, event, utc_s, place))
    graze = contact.depth_km < _GRAZE_KM
    figures = {"magnitude": look.magnitude, "lit": look.lit, "o_clock": look.o_clock, "s_per_nm": s_per_nm}
    note = phrase("watch-the-limb", goes=event == "disappears", **figures)
    if graze or contact.depth_km < 2 * NM_KM * dr_error_nm:
        note = f"{phrase('it-grazes' if graze else 'it-may-miss')} {note}"
    # Nobody should be sent to sweep with binoculars beside the Sun.
    safe = sky.sun_altitude_deg[0] < -1 or sky.moon_clear_of_sun[0]
    return TimedEvent(
        utc_s=utc_s,
        body=body,
        event=event,
        altitude_deg=float(sky.moon_altitude_deg[0]),
        azimuth_deg=float(sky.azimuth_deg[0, COLUMN[MOON]]),
        sigma_s=math.hypot(contact.sigma_s, s_per_nm * dr_error_nm),
        note=note,
        visible=bool(safe and look.magnitude <= look.faintest and contact.altitude_deg >= _LOWEST_DEG),
        at_limb=look,
        graze=graze,
    )


def sun_at_horizon(
    track: Track, near_s: float, rising: bool, conditions: Sight, dr_error_nm: float
) -> TimedEvent | None:
    """The almanac's sunrise or sunset, for this height of eye and this air. None if the Sun only skims."""
    event = "rises" if rising else "sets"
    sight = replace(conditions, body=SUN, kind="event", limb=None, event=event)
    model, utc_s = Model([sight]), near_s
    for _ in range(4):
        times_s = utc_s + np.array([0.0, 1.0])
        view = model.view(tt_from_utc(times_s)[:, None], *(each[:, None] for each in track.along(times_s)))
        above_arcmin, later_arcmin = (60 * (view.angle_deg[:, 0] - observed_angle_deg(sight))).tolist()
        climb_arcmin_per_s = later_arcmin - above_arcmin
        if (climb_arcmin_per_s if rising else -climb_arcmin_per_s) < 0.01:
            return None
        utc_s -= above_arcmin / climb_arcmin_per_s
    centre = view.body[:, 0, 0]
    true_climb_arcmin_per_s = 60 * float(altitude_deg(view.body[:, 1, 0]) - altitude_deg(centre))
    return TimedEvent(
        utc_s=utc_s,
        body=SUN,
        event=event,
        altitude_deg=float(altitude_deg(centre)),
        azimuth_deg=float(azimuth_deg(centre)),
        sigma_s=math.hypot(float(doubt_arcmin(altitude_deg(centre))), dr_error_nm)
        / abs(true_climb_arcmin_per_s),
        note=phrase(f"watch-for-{event}"),
    )
