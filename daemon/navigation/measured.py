"""The legs that the compass and log measured, as entries of the track among the typed ones."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from ...engine.angles import wrap_180
from ...engine.sailing import Position, sail
from ...engine.times import DAY_S
from ..logbook import TrackEntry
from ..logbook.track import LONGEST_MEASURED_S, Measured

_SHORTEST_GAP_S = 60.0
_OVERDUE_S = LONGEST_MEASURED_S + _SHORTEST_GAP_S  # the leg in hand is not stored until it ends
# A typed figure stands until the instruments have moved so far from what they read at the time.
_TURN_DEG, _CHANGE_KN = 10.0, 1.0


def with_measured(
    typed: Sequence[TrackEntry], measured: Sequence[Measured], undated: set[int]
) -> list[TrackEntry]:
    """By epoch and then by watch time. `undated` are epochs with no date."""
    rows: list[TrackEntry | Measured] = [*typed, *measured]
    rows.sort(key=lambda each: (each.epoch_id, each.watch_s))
    return list(_with_gaps(_typed_first(_made_true(rows, undated))))


def _made_true(rows: Sequence[TrackEntry | Measured], undated: set[int]) -> Iterator[TrackEntry | Measured]:
    """By the variation at the plain DR, which follows a corrected departure. With none, a leg is a gap."""
    here = next((each.position for each in rows if isinstance(each, TrackEntry) and each.position), None)
    day = None
    for row in rows:
        day = day if row.epoch_id in undated else int(row.watch_s // DAY_S)
        if isinstance(row, TrackEntry):
            here = row.position or here
        else:
            east_deg = 0.0 if not row.magnetic else _variation_deg(here, day)
            if east_deg is None:
                continue
            row = row._replace(heading_deg=(row.heading_deg + east_deg) % 360, magnetic=False)
            here = here and sail(here, row.heading_deg, row.speed_kn * row.span_s / 3600)
        yield row


def _variation_deg(here: Position | None, day: int | None) -> float | None:
    if here is None or day is None:
        return None
    return _at_grid_deg(round(here.latitude_deg * 4), round(here.longitude_deg * 4), day // 30)


@lru_cache(maxsize=4096)
def _at_grid_deg(north: int, east: int, month: int) -> float | None:
    from ...engine.variation import variation_at

    variation, _ = variation_at(Position(north / 4, east / 4), month * 30 * DAY_S)
    return variation.east_deg if variation else None


def _typed_first(rows: Iterator[TrackEntry | Measured]) -> Iterator[tuple[TrackEntry, float]]:
    """Each entry, and how long the measurement of it lasted."""
    typed_s = {"course_deg": -math.inf, "speed_kn": -math.inf}
    read_then: dict[str, float] = {}
    for row in rows:
        if isinstance(row, TrackEntry):
            for name in (name for name in typed_s if getattr(row, name) is not None):
                typed_s[name] = row.watch_s
                read_then.pop(name, None)
            yield row, 0.0
            continue
        read = {"course_deg": row.heading_deg, "speed_kn": row.speed_kn}
        for name, least in (("course_deg", _TURN_DEG), ("speed_kn", _CHANGE_KN)):
            if name not in read_then and 0 <= row.watch_s - typed_s[name] <= _OVERDUE_S:
                read_then[name] = read[name]
            if name in read_then and abs(wrap_180(read[name] - read_then[name])) < least:
                del read[name]
            else:
                typed_s[name] = -math.inf
                read_then.pop(name, None)
        course_deg, speed_kn = read.get("course_deg"), read.get("speed_kn")
        if read:
            yield (
                TrackEntry(
                    epoch_id=row.epoch_id,
                    watch_s=row.watch_s,
                    kind="course",
                    course_deg=course_deg,
                    speed_kn=speed_kn,
                ),
                row.span_s,
            )


def _with_gaps(entries: Iterator[tuple[TrackEntry, float]]) -> Iterator[TrackEntry]:
    """Where a measured leg ends and no course or speed follows, the boat goes on as before, unmeasured."""
    gap: TrackEntry | None = None
    waiting: list[TrackEntry] = []  # positions alone, which say nothing of the run
    for entry, span_s in entries:
        if entry.course_deg is None and entry.speed_kn is None:
            waiting.append(entry)
            continue
        if gap and (entry.epoch_id != gap.epoch_id or entry.watch_s - gap.watch_s > _SHORTEST_GAP_S):
            waiting.append(replace(gap, unmeasured=True))
        yield from sorted(waiting, key=lambda each: (each.epoch_id, each.watch_s))
        yield entry
        gap, waiting = replace(entry, watch_s=entry.watch_s + span_s) if span_s else None, []
    waiting += [replace(gap, watch_s=gap.watch_s + _OVERDUE_S, unmeasured=True)] if gap else []
    yield from sorted(waiting, key=lambda each: (each.epoch_id, each.watch_s))
