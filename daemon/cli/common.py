"""What commands share. A command gets a shared option by naming its parameter: see `_SHARED`."""

import functools
import inspect
import sys
import textwrap
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ...engine.errors import LunarianError
from ...engine.options import Options
from ..formats import ReadOptions, values
from . import params
from .output import echo_failure

if TYPE_CHECKING:
    from ..logbook import Logbook

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]
Flags = dict[str, tuple[str, Any, str]]  # by field: flag, type (alone or with its metavar) and help


def gathered(name: str, build: Callable[..., Any], options: Flags) -> Decorator:
    """Add these options. The command gets `build(**typed)` as `name`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def collect(**kwargs: Any) -> Any:
            given = {field: kwargs.pop(f"{name}_{field}") for field in options}
            typed = {field: value for field, value in given.items() if value is not None}
            return command(**{name: build(**typed)}, **kwargs)

        wrapped: Command = collect
        for field, (flag, kind, text) in reversed([*options.items()]):
            kind, metavar = kind if isinstance(kind, tuple) else (kind, None)
            wrapped = click.option(
                flag, f"{name}_{field}", type=kind, metavar=metavar, help=text, multiple=field == "columns"
            )(wrapped)
        return wrapped

    return decorate


def open_log(data_dir: Path | None) -> "Logbook":
    from ..logbook import Logbook  # not above: a file is solved without the database

    return Logbook(data_dir)


def _pass_logbook(command: Command) -> Command:
    """A group's own function runs only when no subcommand is named."""

    @functools.wraps(command)
    def opened(data_dir: Path | None, **kwargs: Any) -> Any:
        context = click.get_current_context()
        if not context.invoked_subcommand:
            return command(logbook=open_log(params.typed_data_dir() or data_dir), **kwargs)
        for option in context.command.params:
            if option.name != "data_dir" and params.typed(context, option.name):
                raise click.UsageError(f"Put {option.opts[0]} after `{context.invoked_subcommand}`.")
        return None

    return _data_dir_option(opened)


def _watch_error_s(text: str) -> float:
    """Seconds, or as the answer words it: `14 min 05 s fast`."""
    try:
        return float(text)
    except ValueError:
        return values.parse_watch_error_s(text)


def _overrides(**typed: Any) -> dict[str, Any]:
    Options(**typed)  # a bad value is refused before any work is done
    return typed


def _read_options(columns: tuple[str, ...], **typed: Any) -> ReadOptions:
    if not all("=" in each for each in columns):
        raise click.BadParameter(
            "expected a number or a heading, =, and a meaning: 5=minutes.", param_hint="--column"
        )
    chosen = {
        name.strip(): meaning.strip() for name, _, meaning in (each.rpartition("=") for each in columns)
    }
    given = click.get_current_context().params
    known_s = given.get("overrides_watch_error_s", given.get("watch_error_s"))
    return ReadOptions(columns=chosen, watch_error_s=known_s, **typed)


def _with_defaults(flags: Flags) -> Flags:
    defaults = asdict(Options()).items()
    shown = {field: f"  [default: {value:g}]" for field, value in defaults if value is not None}
    return {field: (flag, kind, text + shown.get(field, "")) for field, (flag, kind, text) in flags.items()}


_S, _MIN, _FAST_S = (float, "S"), (float, "MIN"), (_watch_error_s, "S")
_DATE_ORDER = click.Choice(["dmy", "mdy", "ymd"], case_sensitive=False)
_SOLVE_FLAGS: Flags = {
    "hold": ("--hold", click.Choice(["latitude", "position"]), "That much of the DR is exact."),
    "watch_error_s": ("--watch-error", _FAST_S, "The watch is this many seconds fast (slow: -S)."),
    "search_days": ("--search-days", (float, "D"), "How far either way the watch may be out, up to 400."),
    "dr_error_nm": ("--dr-error", (float, "NM"), "Uncertainty of a coordinate that falls back on the DR."),
    "rate_s_per_day": ("--rate", _S, "Seconds a day that the watch is known to gain."),
    "rate_error_s_per_day": ("--rate-error", _S, "Uncertainty of that rate."),
    "dut1_s": ("--dut1", _S, "UT1 - UTC, for dates past the built-in table."),
    "lunar_sigma_arcmin": ("--lunar-sigma", _MIN, "Random error of each lunar distance."),
    "lunar_shared_arcmin": ("--lunar-shared", _MIN, "Error that a round's lunars share."),
    "lunar_standing_arcmin": ("--lunar-standing", _MIN, "Error that all lunars share."),
    "lunar_bias_arcmin": ("--lunar-bias", _MIN, "How much too long you are known to measure lunars."),
    "altitude_sigma_arcmin": ("--altitude-sigma", _MIN, "Random error of each altitude."),
    "altitude_shared_arcmin": ("--altitude-shared", _MIN, "Error that a round's altitudes share."),
    "run_error_percent": ("--run-error", (float, "PERCENT"), "Error of the distance run between sights."),
    "current_kn": ("--current", (float, "KN"), "Unknown current and leeway on a passage, north and east."),
    "current_hours": ("--current-hours", (float, "H"), "How long that current takes to change."),
    "helm_nm": ("--helm", (float, "NM"), "Error of the steering, after an hour."),
    "log_error_percent": ("--log-error", (float, "PERCENT"), "Steady error of the logged speeds."),
    "compass_error_deg": ("--compass-error", (float, "DEG"), "Steady error of the logged courses."),
}
_FILE_FLAGS: Flags = {
    "date_order": ("--date-order", _DATE_ORDER, "How a file writes dates such as 05/07/2000."),
    "date": ("--date", params.DATE, "Date of the first row, for a file with times of day alone."),
    "zone_s": ("--zone", params.ZONE, "Offset of a file's times that have none, such as -04:00."),
    "dr": ("--dr", params.POSITION, 'DR at the first sight, for a file with none: "47 40 N 122 24 W".'),
    "encoding": ("--encoding", str, "A file's code page, such as cp1251."),
    "sheet": ("--sheet", str, "The sheet to read, in a workbook with several."),
    "columns": (
        "--column",
        (str, "N=MEANING"),
        "What a column is, by its number or heading: 5=minutes, or Zn=ignore.",
    ),
}
_data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="LUNARIAN_DATA_DIR",
    metavar="DIR",
    help="Folder of the log. Default: the service's if it is installed, else ~/.local/share/lunarian.",
)
_SHARED: dict[str, Decorator] = {
    "at": click.option(
        "--at",
        type=params.WATCH_TIME,
        metavar="WATCHTIME",
        help="The time by the watch. Default: now, from the running daemon.",
    ),
    "epoch_id": click.option(
        "--epoch",
        "epoch_id",
        type=params.ID,
        help="Which clock; see `lunarian clock epochs`. Default: the box's, else the latest round's.",
    ),
    "overrides": gathered("overrides", _overrides, _with_defaults(_SOLVE_FLAGS)),
    "read_options": gathered("read_options", _read_options, _FILE_FLAGS),
    "reason": click.option("--reason", default="", metavar="TEXT", help="Why, for the history."),
    "as_json": click.option("--json", "as_json", is_flag=True, help="Print JSON for a program to read."),
    "data_dir": _data_dir_option,
    "logbook": _pass_logbook,  # also --data-dir, with the log there opened
}


def completed(command: click.Command) -> click.Command:
    """Give it and its subcommands their shared options. The `$` lines that end its help are its example."""
    run = command.callback
    assert run
    wanted = inspect.signature(run).parameters.keys() - {each.name for each in command.params}
    for name in reversed(_SHARED):
        run = _SHARED[name](run) if name in wanted else run
    command.params += click.command()(run).params
    command.callback = functools.partial(_report_failure, run)
    text, *examples = inspect.cleandoc(command.help or "").split("\n$ ")  # none under python -OO
    command.help = f"{text}\n\b\nExample:\n" + textwrap.indent("\n".join(examples), "  ")
    for each in getattr(command, "commands", {}).values():
        completed(each)
    return command


def _report_failure(run: Command, **options: object) -> None:
    """While the command's options are at hand, for the remedy."""
    try:
        run(**options)
    except BrokenPipeError:
        raise  # click ends quietly on this one
    except (LunarianError, OSError) as error:
        failure = error if isinstance(error, LunarianError) else LunarianError(str(error))
        echo_failure(failure)
        sys.exit(failure.exit_status)
