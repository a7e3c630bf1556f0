"""The `lunarian` command. A subcommand's module is imported only when it is wanted, to start fast."""

import atexit
import functools
import gc
import os
import pkgutil
import sys

import click

from .common import completed

COMMANDS = (
    *("demo", "solve", "daemon", "log", "clock", "position", "waypoints", "plan", "identify", "sextant"),
    *("worksheet", "almanac", "pack", "simulate", "import", "export", "backup", "restore", "validate"),
    *("salvage", "panel", "passphrase", "doctor"),
)
# Each is the `command` of the module here that has its name, but for these.
_ELSEWHERE = {
    "log": "log.changing:command",
    "import": "import_:command",
    "restore": "backup:restore",
    "salvage": "backup:salvage",
    "validate": "solve:validate",
    "passphrase": "daemon:passphrase",
    "panel": "daemon:panel",
    "doctor": "daemon:doctor",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _load(cmd_name) if cmd_name in COMMANDS else None


@functools.cache
def _load(name: str) -> click.Command:
    return completed(pkgutil.resolve_name(f"{__name__}.{_ELSEWHERE.get(name, f'{name}:command')}"))


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="lunarian")
def cli() -> None:
    """Find watch error and longitude from the Moon, with no GPS and no network.

    \b
    Example:
      lunarian demo
      lunarian solve sights.csv
    """


def main() -> None:
    # The matrices are tiny: BLAS threads would only cost start-up time and memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # an ASCII terminal loses degree signs, not the answer
    if "daemon" not in sys.argv:  # whose stamps need short pauses
        # A command makes little garbage, and looking for it took a tenth of a solve's time.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        # glibc would return each freed array to the kernel and fault it in again, for another tenth. Freeing
        # one large block raises its threshold for that: see M_MMAP_THRESHOLD in mallopt(3).
        bytes(1 << 20)
    cli(prog_name="lunarian")
