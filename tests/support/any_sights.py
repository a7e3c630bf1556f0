"""Hypothesis strategies for any sight that the engine allows, with awkward text."""

from hypothesis import strategies as st

from lunarian.engine.bodies import BODIES, MOON, SATELLITES
from lunarian.engine.sailing import Position
from lunarian.engine.sights import (
    ALTITUDE_LIMBS,
    ECLIPSE_CONTACTS,
    IN_AND_OUT,
    LUNAR_LIMBS,
    Sight,
    TimeCheck,
    events_of,
)

any_text = (
    st.text("=+-@'\",;#\t\r\n a1é", max_size=6)
    | st.text(max_size=6)
    | st.sampled_from(["none", "Total", "-", '"', "»", "same", "’’", "'do"])
)
any_time_s = st.floats(-2.2e9, 2.6e9).map(lambda s: round(s, 7)) | st.integers(
    -(22 * 10**11), 26 * 10**11
).map(lambda ms: ms / 1000)


def _maybe(strategy):
    return st.none() | strategy


def _angle(low, high):
    return st.floats(low, high) | st.integers(0, high * 600 - 1).map(lambda t: t // 600 + t % 600 / 10 / 60)


def _subject(kind, bodies, **fields):
    return st.fixed_dictionaries({"kind": st.just(kind), "body": st.sampled_from(bodies), **fields})


_SUBJECTS = st.one_of(
    *(
        _subject(kind, bodies, limb=_maybe(st.sampled_from(limbs)), reading_deg=_maybe(_angle(-5, highest)))
        for kind, bodies, limbs, highest in (
            ("altitude", ("", *BODIES[:8]), ALTITUDE_LIMBS, 185),
            ("ho", BODIES, ALTITUDE_LIMBS, 90),
            ("lunar", ("", "Sun", "Spica"), LUNAR_LIMBS, 185),
        )
    ),
    _subject("event", [MOON], event=_maybe(st.sampled_from(ECLIPSE_CONTACTS))),
    _subject("event", ("", "Regulus", "Mars", "beta Cap", "Io"), event=_maybe(st.sampled_from(IN_AND_OUT))),
    _subject("event", SATELLITES, event=_maybe(st.sampled_from(events_of("Io")))),
    _subject("event", ["Sun"], event=_maybe(st.sampled_from(events_of("Sun")))),
)
_OTHERS = {
    "dr": st.builds(Position, _angle(-90, 90), _angle(-180, 180)).filter(lambda dr: dr != Position(0, 0)),
    "sigma": st.floats(0.001, 3600),
    "course_deg": st.floats(0, 360),
    "speed_kn": st.floats(0, 100),
    "eye_m": st.floats(0, 1000),
    "index_error_arcmin": st.floats(-120, 120),
    "arc_error_arcmin": st.floats(-60, 60),
    "temp_c": st.floats(-60, 60),
    "pressure_hpa": st.floats(500, 1100),
    "horizon": st.sampled_from(["artificial", "bubble"]),
    "dip_short_nm": st.floats(0.01, 100),
    "sun_limb": st.sampled_from(LUNAR_LIMBS),
    "round": any_text,
    "epoch": any_text,
    "struck": st.booleans(),
    "simulated": st.booleans(),
    "zone_s": st.integers(-48, 56).map(lambda quarters: quarters * 900),
    "note": any_text,
}


def any_sight():
    others = st.fixed_dictionaries({}, optional=_OTHERS)
    return st.builds(lambda watch_s, a, b: Sight(watch_s, **a, **b), any_time_s, _SUBJECTS, others)


def any_time_check():
    return st.builds(TimeCheck, any_time_s, any_time_s, st.floats(0.001, 86_400), any_text)
