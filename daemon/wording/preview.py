"""A file as it has been understood, to be looked over before it is imported."""

from ...engine.angles import format_angle
from ...engine.times import format_watch
from ...engine.words.grammar import counted, joined
from ..formats import SightFile
from .log import conditions_in_words

_ROWS = 6


def first_rows(file: SightFile) -> list[list[str]]:
    """Under a row of headings. A sight's conditions are given where they change."""
    rows, before = [["Line", "Watch", "Sight", "Reading", "With"]], list[str]()
    for sight in file.sights[:_ROWS]:
        reading = sight.event or ("" if sight.reading_deg is None else format_angle(sight.reading_deg))
        subject = sight.subject + f", {sight.limb} limb" * bool(sight.limb) + " (struck out)" * sight.struck
        conditions = [
            *conditions_in_words(sight, with_motion=True).values(),
            *["stopped"] * (not sight.speed_kn),
        ]
        changed = [each for each in conditions if each not in before] + [f"DR {sight.dr}"] * bool(sight.dr)
        watch, before = format_watch(sight.watch_s, sight.zone_s), conditions
        rows.append([str(sight.line), watch, subject, reading, ", ".join(changed)])
    return rows if file.sights else []


def contents(file: SightFile) -> str:
    counts = (len(file.sights), "sight"), (len(file.time_checks), "time check"), (len(file.track), "leg")
    return f"It has {joined([counted(*each) for each in counts if each[0]])}."
