"""Fit a whole voyage: put its entries in order, and settle them a chapter at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, takewhile
from typing import NamedTuple, cast

import numpy as np

from ..fit.search import Progress
from ..legs import ABANDONED_S, Leg
from ..options import Options
from ..sights import TimeCheck
from .chapter import Chapter, Checkpoint, Draft, rows_of
from .entries import Entry, Heard, Known, Mark, Node, Shot, Span, as_stored_s
from .faults import ROUGH_LUNARS
from .filter import Stories
from .hindsight import Seen, retell
from .settling import settle

_CHAPTER = 16  # witnesses
_LONGEST_FIRST_CHAPTER = 64  # it waits for two that give the time
_RECENT_CHAPTERS = 3
# One more fault makes a rival only if the evidence gives these odds for it, or if it is likely all the same.
_TELLING_ODDS, _LIKELY_WEIGHT = 12.0, 0.2
_LEAST_WEIGHT, _MOST_CONTENDERS = 0.005, 12
_RANKS = {Mark: 4, Known: 3, Shot: 2, Heard: 2, TimeCheck: 1, Leg: 0}  # among entries of one instant


def timeline(spans: Sequence[Span], more: Sequence[Entry] = ()) -> list[Entry]:
    """By clock, and then by watch time. `more` belong to the last clock."""
    entries: list[Entry] = []
    on_track, last_s = False, 0.0
    for span in spans:
        own = [Entry(check.watch_s, check.watch_s, check) for check in span.checks]
        own += [Entry(leg.watch_s, leg.watch_s, leg) for leg in span.legs]
        for rows in span.rounds:
            times_s = [row.watch_s for row in rows if row.usable]
            own.append(Entry(times_s[0], times_s[-1], Heard(rows)))
        own += more if span is spans[-1] else ()
        own.sort(key=lambda each: (as_stored_s(each.first_s), _RANKS[type(each.what)]))
        if not own:
            continue
        if isinstance(own[-1].what, Leg):
            own.append(Entry(own[-1].last_s, own[-1].last_s, Mark()))
        first_s = min(each.first_s for each in own[:8])
        for entry in (Entry(first_s, first_s, Mark(new_clock=True)), *own):
            if entry.first_s - last_s > ABANDONED_S:
                on_track = False
            what = Shot(entry.what.rows) if on_track and isinstance(entry.what, Heard) else entry.what
            entries.append(Entry(entry.first_s, entry.last_s, what, on_track))
            if entry.is_new_clock or isinstance(what, Leg | Shot):
                last_s = entry.last_s
            on_track |= entry.is_departure
    return entries


class Part(NamedTuple):
    chapter: Chapter
    after: Checkpoint


class Telling(NamedTuple):
    """One story in hindsight."""

    weight: float
    drafts: list[Draft]
    seen: list[Seen]
    at: dict[Node, Seen]
    grades_arcmin: tuple[float, ...]  # of the observer, at the end
    blamed: frozenset[tuple[Node, str]]
    set_aside: int  # how many witnesses


@dataclass(frozen=True)
class Voyage:
    options: Options
    parts: Sequence[Part]

    @property
    def stories(self) -> Stories:
        return self.parts[-1].after.stories

    @cached_property
    def entries(self) -> list[Entry]:
        return [entry for part in self.parts for entry in part.chapter.entries]

    @cached_property
    def has_time(self) -> bool:
        """Whether anything bears on the clock but a DR, which nobody vouched for."""
        return any(
            gives_time(entry)
            or (isinstance(entry.what, Leg) and entry.is_departure and entry.what.source != "DR")
            for entry in self.entries
        )

    @cached_property
    def contenders(self) -> list[int]:
        """The leading story and its rivals."""
        weights, found = self.stories.weights, [0]
        leading = {(step, id(fault)) for step, fault in self.stories.faults_of(0) if not step.evidence}
        for story in np.flatnonzero(weights >= _LEAST_WEIGHT).tolist()[1:]:
            # A rougher grade needs no speaking for: it is what an unproved observer may well be.
            faults = [(step, fault) for step, fault in self.stories.faults_of(story) if not step.evidence]
            more = [fault.chance for step, fault in faults if (step, id(fault)) not in leading]
            only_more = more and len(faults) - len(more) == len(leading)
            spoken_for = weights[story] > min(_TELLING_ODDS * weights[0] * np.prod(more), _LIKELY_WEIGHT)
            if spoken_for or not only_more:
                found.append(story)
        return found[:_MOST_CONTENDERS]

    def chapters_in_question(self, entry: Entry) -> int:
        """How many of the last chapters hold the entry, recent days, and all that is disputed."""
        holding = (
            k for k, part in enumerate(reversed(self.parts)) if any(e is entry for e in part.chapter.entries)
        )
        trails = zip(*(self.stories.trail_of(story) for story in self.contenders), strict=True)
        disputed = sum(1 for _ in takewhile(lambda some: any(each is not some[0] for each in some), trails))
        return max(next(holding) + _RECENT_CHAPTERS, disputed)

    def tellings(self, chapters: int | None = None) -> list[Telling]:
        """The contenders over the last chapters, or over all."""
        weights = self.stories.weights[self.contenders]
        tellings = []
        for story, weight in zip(self.contenders, weights / weights.sum(), strict=True):
            trails = list(islice(self.stories.trail_of(story), chapters))
            seen, drafts = retell(trails), [cast(Draft, trail.steps) for trail in reversed(trails)]
            at = {each.step.subject.node: each for each in seen}
            blamed = frozenset((each.step.subject.node, each.fault.code) for each in seen if each.fault.code)
            grades_arcmin = tuple(self.stories.scales[story, ROUGH_LUNARS:].tolist())
            tellings.append(
                Telling(
                    weight, drafts, seen, at, grades_arcmin, blamed, sum(each.fault.is_own for each in seen)
                )
            )
        return tellings


def fit_voyage(
    entries: Sequence[Entry],
    options: Options,
    earlier: Voyage | None = None,
    progress: Progress | None = None,
) -> Voyage:
    """The chapters that an `earlier` fit shares with this one are not worked again."""
    old = list(earlier.parts) if earlier and earlier.options == options else []
    parts: list[Part] = []
    for number, some in enumerate(_chapters(entries)):
        if number < len(old) and old[number].chapter.entries == some:
            parts.append(old[number])
        else:
            old = []
            chapter = Chapter(some, parts[-1].after if parts else Checkpoint(), options)
            parts.append(Part(chapter, settle(chapter, progress)))
    return Voyage(options, parts)


def _chapters(entries: Sequence[Entry]) -> Iterator[list[Entry]]:
    """Where one ends depends only on what came before, so adding to a voyage changes only its last."""
    some: list[Entry] = []
    count = timed = 0
    end_s, closed = -np.inf, False
    # Legs and a mark after the last witness stand apart, so that asking again as time passes is quick.
    tail = next((k for k in range(len(entries), 0, -1) if _is_witness(entries[k - 1])), 0)
    for number, entry in enumerate(entries):
        full = count >= (_CHAPTER if timed >= 2 else _LONGEST_FIRST_CHAPTER)
        if some and (entry.is_new_clock or (closed and (full or number == tail) and entry.first_s >= end_s)):
            yield some
            some, count, end_s = [], 0, -np.inf
            timed *= not entry.is_new_clock
        some.append(entry)
        closed = entry.is_departure or not isinstance(entry.what, Leg)
        count, end_s = count + _is_witness(entry), max(end_s, entry.last_s)
        if timed < 2:
            timed += gives_time(entry)
    yield some


def _is_witness(entry: Entry) -> bool:
    return entry.is_departure or not isinstance(entry.what, Leg | Mark)


def gives_time(entry: Entry) -> bool:
    """Without the help of a known place."""
    if isinstance(entry.what, Heard):
        return entry.what.testimony is not None
    lunar = any(row.usable and (row.kind == "lunar" or row.is_contact) for row in rows_of(entry))
    return lunar or isinstance(entry.what, TimeCheck | Known)
