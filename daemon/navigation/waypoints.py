"""Waypoints and the destination."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ...engine.errors import InputError
from ...engine.findings import Finding, finding
from ...engine.sailing import Position, distance_nm
from ..logbook import Logbook, Waypoint
from ..logbook.waypoints import LONGEST_NAME, MOST_WAYPOINTS

_SAME_PLACE_NM = 0.01  # a plotter rounds what it is given
_MOST_NAMED = 6


@dataclass(frozen=True, slots=True)
class Merged:
    added: list[Waypoint]
    known: int  # were in the log already
    findings: list[Finding]


def find_waypoint(logbook: Logbook, name: str, *, struck: bool = False) -> Waypoint:
    """By its whole name, in any case. Of several that were removed, the latest."""
    for each in reversed(logbook.waypoints.all(struck=struck)):
        if each.name.casefold() == _tidy(name).casefold():
            return each
    raise InputError(finding("log-lacks-waypoint", name=name))


def add_waypoint(
    logbook: Logbook, name: str, position: Position, note: str = "", *, go: bool = False
) -> Waypoint:
    """With `go`, it becomes the destination."""
    with logbook.transaction():
        (added,) = logbook.waypoints.add(Waypoint(_tidy(name), position, note))
        if go:
            logbook.waypoints.choose(added.id)
        return added


def edit_waypoint(
    logbook: Logbook,
    waypoint_id: int,
    name: str | None = None,
    position: Position | None = None,
    note: str | None = None,
) -> Waypoint:
    """What is None stays as it is."""
    with logbook.transaction():
        old = logbook.waypoints.get(waypoint_id)
        new = replace(
            old,
            name=old.name if name is None else _tidy(name),
            position=position or old.position,
            note=old.note if note is None else note,
        )
        logbook.waypoints.correct(new)
        return new


def merge_waypoints(logbook: Logbook, waypoints: Iterable[Waypoint]) -> Merged:
    """All or none. No stored waypoint is moved: another place with its name comes in with a number."""
    with logbook.transaction():
        places = {each.name.casefold(): each.position for each in logbook.waypoints.all()}
        new, renamed, known = [], [], 0
        for each in waypoints:
            name = each.name
            for number in range(2, MOST_WAYPOINTS + 2):
                there = places.get(name.casefold())
                if there is None or distance_nm(there, each.position) < _SAME_PLACE_NM:
                    break
                name = f"{each.name[: LONGEST_NAME - 7]} ({number})"
            known += there is not None
            if there is None:
                places[name.casefold()] = each.position
                new.append(replace(each, name=name))
                renamed += [name] * (name != each.name)
        more = [f"{len(renamed) - _MOST_NAMED} more"] * (len(renamed) > _MOST_NAMED)
        findings = [finding("waypoints-renamed", names=renamed[:_MOST_NAMED] + more)] if renamed else []
        return Merged(logbook.waypoints.add(*new), known, findings)


def _tidy(name: str) -> str:
    return " ".join(name.split())
