"""The dead-reckoning record: departures, changes of course and speed, and accepted fixes."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from sqlalchemy import select

from ...engine.errors import InputError, require_range
from ...engine.findings import finding
from ...engine.legs import DEPARTURE_SIGMA_NM
from ...engine.sailing import Position
from ...engine.sights import Sight
from . import schema, strikes
from .database import Database
from .epochs import Epochs, watch_ms
from .settings import Settings
from .versions import position_columns, position_of

_PLAIN_FIELDS = (
    *("epoch_id", "kind", "course_deg", "speed_kn", "round_id", "utc_s", "note"),
    *("latitude_sigma_nm", "longitude_sigma_nm", "correlation"),
)


@dataclass(frozen=True, slots=True, kw_only=True)
class TrackEntry:
    """A position, a new course and speed, or both. Uncertainties are 1 sigma."""

    epoch_id: int
    watch_s: float
    kind: Literal["departure", "course", "fix"]  # a departure is any position that the navigator states
    position: Position | None = None
    latitude_sigma_nm: float = 0.0
    longitude_sigma_nm: float = 0.0
    correlation: float = 0.0
    course_deg: float | None = None  # true, from now on; None: as before
    speed_kn: float | None = None
    round_id: int | None = None  # of a fix: the round that gave it
    utc_s: float | None = None  # of a fix: the UTC that its longitude rests on
    note: str = ""
    id: int = 0  # given by the log
    struck: bool = False
    unmeasured: bool = False  # never stored: it marks a gap between measured legs

    def __post_init__(self) -> None:
        if self.kind == "course" and self.course_deg is None and self.speed_kn is None:
            raise InputError("A change of course needs a course, a speed or both.")
        if (self.kind == "course") != (self.position is None):
            raise InputError("A departure or a fix needs a position; a change of course has none.")
        Sight(self.watch_s, course_deg=self.course_deg or 0.0, speed_kn=self.speed_kn or 0.0)
        for sigma_nm in (self.latitude_sigma_nm, self.longitude_sigma_nm):
            require_range("The position's uncertainty", sigma_nm, 0, 10_800, " nm")
        require_range("The correlation", self.correlation, -1, 1)


LONGEST_MEASURED_S = 300.0


class Measured(NamedTuple):
    """A leg by the compass and log."""

    epoch_id: int
    watch_s: float
    span_s: float
    heading_deg: float
    magnetic: bool
    speed_kn: float


class Track:
    """`logbook.track`. `navigation.track` makes legs of it."""

    def __init__(self, database: Database, epochs: Epochs, settings: Settings) -> None:
        self._db = database
        self._epochs = epochs
        self._settings = settings

    def add(self, entry: TrackEntry) -> TrackEntry:
        """Store an entry. A position aboard takes over from the standing DR of the defaults."""
        with self._db.writing():
            epoch = self._epochs.get(entry.epoch_id)
            if entry.speed_kn and entry.course_deg is None and not self._has_course(entry):
                raise InputError(finding("speed-needs-course"))
            entry_id = self._db.insert(
                schema.track_entries,
                clock_ms=epoch.clock_ms(entry.watch_s),
                **position_columns(entry.position),
                **{name: getattr(entry, name) for name in _PLAIN_FIELDS},
            )
            motion = (entry.course_deg, "{:03.0f}°"), (entry.speed_kn, "{:g} kn")
            said = [
                form.format(value) for value, form in ((entry.position, "{}"), *motion) if value is not None
            ]
            self._db.record(entry.kind, "  ".join([f"Track entry {entry_id}", *said]), entry.round_id)
            if entry.position and epoch.aboard:
                self._settings.update_defaults(dr=None)
            return replace(entry, id=entry_id)

    def _has_course(self, entry: TrackEntry) -> bool:
        entries = self.entries(entry.epoch_id)
        earlier = (
            each for each in entries if each.epoch_id != entry.epoch_id or each.watch_s <= entry.watch_s
        )
        return any(each.course_deg is not None and not each.struck for each in earlier)

    def depart(
        self,
        epoch_id: int,
        watch_s: float,
        position: Position,
        *,
        sigma_nm: float = DEPARTURE_SIGMA_NM,
        **motion_and_note: Any,
    ) -> TrackEntry:
        """Store a position that the navigator states, with `course_deg`, `speed_kn` and `note` if given."""
        return self.add(
            TrackEntry(
                epoch_id=epoch_id,
                watch_s=watch_s,
                kind="departure",
                position=position,
                latitude_sigma_nm=sigma_nm,
                longitude_sigma_nm=sigma_nm,
                **motion_and_note,
            )
        )

    def steer(self, epoch_id: int, watch_s: float, **motion_and_note: Any) -> TrackEntry:
        """Store a new `course_deg`, `speed_kn` or both, with a `note` if given."""
        return self.add(TrackEntry(epoch_id=epoch_id, watch_s=watch_s, kind="course", **motion_and_note))

    def entries(self, epoch_id: int | None = None) -> list[TrackEntry]:
        """The track that applies to an epoch, by epoch and then by watch time, struck entries included.

        The boat has one track through all the epochs of the box and of the navigator's own watch; that is
        the default. An imported or simulated epoch has only the entries of its own voyage.
        """
        table, track_id = schema.track_entries, 0 if epoch_id is None else self._epochs.get(epoch_id).track_id
        applies = table.c.epoch_id.in_([each.id for each in self._epochs.all() if each.track_id == track_id])
        watch = watch_ms(table.c.epoch_id, table.c.clock_ms).label("watch_ms")
        query = select(table, watch, strikes.is_struck(table).label("struck"))
        return [
            TrackEntry(
                id=row["id"],
                watch_s=row["watch_ms"] / 1000,
                position=position_of(row),
                struck=bool(row["struck"]),
                **{name: row[name] for name in _PLAIN_FIELDS},
            )
            for row in self._db.rows(query.where(applies).order_by(table.c.epoch_id, watch, table.c.id))
        ]

    def add_measured(self, leg: Measured) -> None:
        with self._db.writing():
            fields = leg._asdict()
            clock_ms = self._epochs.get(leg.epoch_id).clock_ms(fields.pop("watch_s"))
            self._db.insert(schema.measured_legs, clock_ms=clock_ms, **fields)
            self._db.record("measured")

    def measured(self, epoch_ids: Collection[int], last: int | None = None) -> list[Measured]:
        """In the order of storing."""
        legs = schema.measured_legs.c
        watch = (watch_ms(legs.epoch_id, legs.clock_ms) / 1000.0).label("watch_s")
        query = select(*(watch if name == "watch_s" else legs[name] for name in Measured._fields))
        rows = self._db.rows(query.where(legs.epoch_id.in_(epoch_ids)).order_by(legs.id.desc()).limit(last))
        return [Measured(*row.values()) for row in reversed(rows)]

    def strike(self, entry_id: int) -> None:
        strikes.set_struck(self._db, schema.track_entries, "track entry", entry_id, True)

    def restore(self, entry_id: int) -> None:
        strikes.set_struck(self._db, schema.track_entries, "track entry", entry_id, False)
