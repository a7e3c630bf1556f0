"""What a row leaves to the one above: ditto marks, and a run's body, limb and degrees."""

import re
from typing import Any

from ....engine.errors import InputError
from ....engine.findings import finding
from ....engine.sights import RUN_GAP_S, Sight
from ..values import parse_angle
from ..values.text import DITTO, clean, shown

_MINUTES = re.compile(rf"""(?P<ditto>["{DITTO}?] ?)?(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?(?P<mark>')?""")
# The most that a reading can change in a minute, and what a rough hand may add.
_ALTITUDE_DEG_PER_MIN, _LUNAR_DEG_PER_MIN, _SLACK_DEG = 0.26, 0.012, 0.1


def read_reading(text: str, above: Sight | None, above_text: str, watch_s: float) -> float:
    """`above` is the sight before, if this one may be of its run. Minutes alone keep its degrees."""
    alone = _MINUTES.fullmatch(clean(text))
    if not alone or above is None or above.reading_deg is None or above.reading_deg < 0:
        return parse_angle(text)
    if not (alone["ditto"] or alone["mark"]) and re.fullmatch(r"\d+([.,]\d+)?°?", clean(above_text)):
        return parse_angle(text)  # both are decimal degrees
    minutes = float(alone["minutes"].replace(",", "."))
    as_degrees = not (alone["ditto"] or alone["mark"]) and _can_follow(above, watch_s, minutes)
    fitting = [
        each
        for step in (-1, 0, 1)
        if _can_follow(above, watch_s, each := int(above.reading_deg) + step + minutes / 60)
    ]
    if as_degrees and not fitting:
        return minutes
    if as_degrees or [int(each) for each in fitting] != [int(above.reading_deg)]:
        raise InputError(finding("degrees-unclear", text=shown(text.lstrip("? "))))
    return fitting[0]


def continued(
    subject: dict[str, Any], kind: str | None, in_its_column: bool, above: Sight | None, watch_s: float
) -> dict[str, Any]:
    """A blank body, limb or kind is that of the sight above, if the reading could be of the same run."""
    reading_deg = subject.get("reading_deg")
    if above is None or reading_deg is None or not _can_follow(above, watch_s, reading_deg):
        return subject
    if kind not in (None, above.kind) or (in_its_column and subject["body"] and kind == "lunar"):
        return subject  # in a sight file, a lunar with no limb is of the lit one
    return (
        subject | {"body": above.body} | ({} if subject["limb"] else {"limb": above.limb, "kind": above.kind})
    )


def in_run(above: Sight | None, body: str, watch_s: float) -> Sight | None:
    return above if above and body in ("", above.body) and 0 <= watch_s - above.watch_s < RUN_GAP_S else None


def _can_follow(above: Sight, watch_s: float, reading_deg: float) -> bool:
    rate = (
        _LUNAR_DEG_PER_MIN
        if above.kind == "lunar"
        else _ALTITUDE_DEG_PER_MIN * (1 + (above.horizon == "artificial"))
    )
    reach_deg = rate * (watch_s - above.watch_s) / 60 + _SLACK_DEG
    return above.reading_deg is not None and abs(reading_deg - above.reading_deg) <= reach_deg
