"""One function for each thing that a navigator can do. Every face comes this way; GPS never does.

The names below, which work the log's voyage, load when first wanted: a file is solved without the database.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .clock import UtcEstimate, utc_at
    from .position import Reckoned, accept_fix, position_at
    from .preparing import export_sights
    from .solving import (
        finds_lost_date,
        running_fix_rounds,
        solve_passage,
        solve_round,
        worksheet_sights,
    )
    from .voyage import options_for, round_sights
    from .watch import WatchTime, last_logged, present, typed_watch_time, watch_now, working_epoch

else:

    def __getattr__(name: str) -> object:
        for module in (
            ("watch", "preparing", "voyage", "solving", "clock", "position") if name in __all__ else ()
        ):
            if hasattr(found := import_module(f".{module}", __name__), name):
                return getattr(found, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "Reckoned",
    "UtcEstimate",
    "WatchTime",
    "accept_fix",
    "export_sights",
    "finds_lost_date",
    "last_logged",
    "options_for",
    "position_at",
    "present",
    "round_sights",
    "running_fix_rounds",
    "solve_passage",
    "solve_round",
    "typed_watch_time",
    "utc_at",
    "watch_now",
    "working_epoch",
    "worksheet_sights",
]
