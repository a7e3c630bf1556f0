"""What a voyage is fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..legs import Leg
from ..sights import Sight, TimeCheck
from .testimony import Testimony

Rows = tuple[Sight, ...]  # one round's, in time order


def as_stored_s(watch_s: float) -> float:
    """The log keeps milliseconds, so times that are closer than that have no order."""
    return round(watch_s, 3)


@dataclass(frozen=True)
class Span:
    """All that one clock timed."""

    rounds: Sequence[Rows] = ()
    checks: Sequence[TimeCheck] = ()
    legs: Sequence[Leg] = ()  # in time order


@dataclass(frozen=True)
class Shot:
    """A round on the track. Each of its runs is a witness."""

    rows: Rows


@dataclass(frozen=True)
class Heard:
    """A round off the track. It is worked by itself, and only what it says of the time is a witness."""

    rows: Rows
    testimony: Testimony | None = None


@dataclass(frozen=True)
class Known:
    """The watch error, which the navigator vouches for."""

    watch_error_s: float


@dataclass(frozen=True)
class Mark:
    """A moment for which an answer is wanted, or at which a new clock takes over."""

    new_clock: bool = False


class Entry(NamedTuple):
    first_s: float
    last_s: float
    what: Leg | TimeCheck | Shot | Heard | Known | Mark
    on_track: bool = False  # the track runs up to it

    @property
    def is_departure(self) -> bool:
        return isinstance(self.what, Leg) and self.what.departure is not None

    @property
    def is_new_clock(self) -> bool:
        return isinstance(self.what, Mark) and self.what.new_clock


@dataclass(eq=False)
class Node:
    """A moment at which the state is estimated: an entry's, or that of one run of a round."""

    entry: Entry
    watch_s: float
    run: Ints = field(default_factory=lambda: np.empty(0, dtype=np.intp))  # among its chapter's sights
    first: bool = True  # of its entry
    since_s: float = 0.0  # the time of the node before
    opens: bool = False  # the errors that the last round shared are not this one's
    # How far the logged index error and dip have changed since the run before.
    changes_arcmin: tuple[float, float] = (0.0, 0.0)
    backed: bool = False  # sights have borne the track out since its last departure


class Subject(NamedTuple):
    """What a step of the filter is about."""

    node: Node
    sights: Sequence[Sight] = ()
