"""What requests share: the log, and its answers, each worked once for as long as the log stays the same.

The engine is imported by the first request that needs it, so that the page starts fast and small.
"""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

from flask import abort, current_app

from ...engine.errors import InputError, LunarianError, NoAnswerError
from ...engine.results import Clock, Solution
from .. import navigation
from ..logbook import Epoch, Logbook

_T = TypeVar("_T")
Outcome = tuple[_T | None, LunarianError | None]  # a result, or else the refusal
_MOST_REMEMBERED = 12
FRESH_S = 20.0  # an answer for "now" is worked again after this long: an altitude moves up to 5'


class State:
    def __init__(self, data_dir: Path) -> None:
        self.data_dir = data_dir
        self.answers: dict[Hashable, Outcome[Any]] = {}  # the latest used is last
        self.change_id = 0
        self.rough_clocks: dict[Hashable, Clock | None] = {}
        # One piece of heavy work at a time: two phones then share an answer, and 512 MB is enough.
        self.working = threading.RLock()

    @cached_property
    def logbook(self) -> Logbook:
        """Opened when first wanted, so that a fault of the log is a page and not a crash."""
        return Logbook(self.data_dir)


def _state() -> State:
    return cast(State, current_app.extensions["lunarian"])


def data_dir() -> Path:
    return _state().data_dir


def logbook() -> Logbook:
    return _state().logbook


def working() -> "threading.RLock":
    """Hold this around any use of the engine that `remembered` does not cover."""
    return _state().working


def remembered(key: Hashable, work: Callable[[], _T]) -> Outcome[_T]:
    """What came of `work`, kept until anything in the log changes."""
    state = _state()
    with state.working:
        if (change_id := state.logbook.history.last_id()) != state.change_id:
            state.answers, state.change_id = {}, change_id
        try:
            state.answers[key] = state.answers.pop(key) if key in state.answers else (work(), None)
        except (InputError, NoAnswerError) as refusal:
            # A copy, without the frames that it would keep alive.
            state.answers[key] = None, type(refusal)(*refusal.findings)
        if len(state.answers) > _MOST_REMEMBERED:
            del state.answers[next(iter(state.answers))]
        return state.answers[key]


@contextmanager
def if_ready() -> Iterator[bool]:
    """Whether an answer can be had without loading the engine or waiting long for other work."""
    state = _state()
    ready = bool(state.answers) and state.working.acquire(timeout=0.1)
    try:
        yield ready
    finally:
        if ready:
            state.working.release()


def situation(epoch_id: int | None = None) -> dict[str, Any]:
    """For a template: the `situation`, which is None with no time to give it for, and its `watch`."""
    from ..navigation.situation import situation_at
    from ..wording import steering as words

    book, found, zone_s = logbook(), None, 0
    watch, is_now = navigation.present(book, epoch_id)
    if watch:
        key = "situation", watch.epoch, watch.watch_s // FRESH_S
        found, refusal = remembered(key, lambda: situation_at(book, watch))
        if refusal:
            raise type(refusal)(*refusal.findings)
        zone_s = 0 if is_now else book.sights.zone_s(watch.epoch, watch.watch_s)
    return {"situation": found, "watch": watch, "is_now": is_now, "zone_s": zone_s, "words": words}


def forget() -> None:
    """The log has been replaced, and its rounds may have other numbers."""
    _state().rough_clocks = {}


def passage_solution(epoch_id: int) -> Outcome[Solution]:
    return remembered(("passage", epoch_id), lambda: navigation.solve_passage(logbook(), epoch_id))


def rough_clock(epoch: Epoch, round_id: int) -> Clock | None:
    """Good enough to judge slopes by. It outlasts changes to the log, so typing never waits for a new fit."""
    state, key = _state(), (round_id, epoch.offset_s)
    with state.working:
        if key not in state.rough_clocks:
            passage, _ = passage_solution(epoch.id)
            clock = passage.clock if passage and "watch_error" not in passage.answer.held else None
            state.rough_clocks = {key: clock}
        return state.rough_clocks[key]


def found(get: Callable[[int], _T], number: int) -> _T:
    """What the log holds under an id from the address, or else "not found"."""
    try:
        return get(number)
    except (InputError, OverflowError):
        abort(404)
