"""What a running process keeps of the log, so that one new reading costs one round's reading."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from ...engine.sights import Sight
from ..logbook import Logbook, LoggedSight, Round, SextantProfile


class Listed(NamedTuple):
    """A round that has not been read, and may never need to be. They sort by time."""

    last_s: float
    id: int
    first_s: float
    tells_time: bool


class Kept(NamedTuple):
    round: Round
    sights: list[Sight]  # with their sextants' arc errors
    stating: list[Sight]  # those that state their own course and speed


@dataclass
class Shelf:
    change_id: int = 0
    stamp: object = None
    lists: dict[int, dict[int, Listed]] = field(default_factory=dict)  # by epoch, and by round
    kept: dict[int, Kept] = field(default_factory=dict)
    # What was derived from the log: until anything changes, until anything but a sight does, and for good.
    answers: dict[object, Any] = field(default_factory=dict)
    tracks: dict[object, Any] = field(default_factory=dict)
    memories: dict[object, Any] = field(default_factory=dict)
    openings: dict[object, Any] = field(default_factory=dict)  # of the sky, which check themselves

    def listed(self, logbook: Logbook, epoch_id: int) -> list[Listed]:
        """In time order."""
        if epoch_id not in self.lists:
            timing = logbook.rounds.bearing_on_time(epoch_id)
            self.lists[epoch_id] = {
                span.id: Listed(span.last_watch_s, span.id, span.first_watch_s, span.id in timing)
                for span in logbook.rounds.spans(epoch_id)
            }
        return sorted(self.lists[epoch_id].values())

    def read(self, logbook: Logbook, round_ids: Iterable[int]) -> list[Kept]:
        round_ids = list(round_ids)
        if wanted := [number for number in round_ids if number not in self.kept]:
            sextants = logbook.settings.sextants()
            for round_ in logbook.rounds.some(wanted):
                sights = [with_arc_error(each, sextants) for each in round_.sights]
                stating = [each.sight for each in round_.sights if each.states_motion]
                self.kept[round_.id] = Kept(round_, sights, stating)
        return [self.kept[number] for number in round_ids if number in self.kept]


_shelves: WeakKeyDictionary[Logbook, Shelf] = WeakKeyDictionary()


def shelf_of(logbook: Logbook) -> Shelf:
    """Brought up to date."""
    shelf, change_id = _shelves.setdefault(logbook, Shelf()), logbook.history.last_id()
    # A restored log is another file. The other two move every sight.
    stamp = logbook.path.stat().st_ino, logbook.epochs.all(), logbook.settings.sextants()
    if stamp != shelf.stamp or change_id < shelf.change_id:
        shelf = _shelves[logbook] = Shelf(change_id, stamp, memories=shelf.memories)
    elif change_id > shelf.change_id:
        round_ids, only_sights = logbook.history.touched_since(shelf.change_id)
        for number in round_ids:
            shelf.kept.pop(number, None)
            for listing in shelf.lists.values():
                listing.pop(number, None)
        for round_, sights, _ in shelf.read(logbook, round_ids):
            timing = any(sight.usable and sight.tells_time for sight in sights)
            listed = Listed(round_.last_watch_s, round_.id, round_.first_watch_s, timing)
            shelf.lists.get(round_.epoch_id, {})[round_.id] = listed
        shelf.change_id, shelf.answers, shelf.tracks = change_id, {}, shelf.tracks if only_sights else {}
    return shelf


def with_arc_error(logged: LoggedSight, sextants: dict[str, SextantProfile]) -> Sight:
    sight, profile = logged.sight, sextants.get(logged.sextant)
    if sight.arc_error_arcmin or not profile or sight.reading_deg is None or sight.kind in ("ho", "event"):
        return sight
    return replace(sight, arc_error_arcmin=profile.arc_error_arcmin(sight.reading_deg))
