"""Serve the page on a socket that the daemon has bound."""

import gc
import logging
import os
import socket
import threading
import time
from pathlib import Path

import click
import waitress

from ...drivers.steady import steady_s
from ..access import is_loopback
from .app import create_app
from .guards import UPLOAD_BYTES

# Longer than any lock-out, since the count of wrong passphrases ends with the process.
IDLE_S = 30 * 60.0


@click.command()
@click.option("--fd", type=int, required=True, help="A listening socket.")
@click.option("--data-dir", type=click.Path(path_type=Path), required=True)
@click.option("--idle", "idle_s", type=float, default=IDLE_S, help="End after this many seconds unused.")
def serve(fd: int, data_dir: Path, idle_s: float) -> None:
    """The daemon starts this again at the next connection, so an idle page gives its memory back."""
    server = socket.socket(fileno=fd)
    app = create_app(data_dir, exposed=not is_loopback(server.getsockname()[0]))
    last_used_s = steady_s()

    def note_use(_error: BaseException | None = None) -> None:
        nonlocal last_used_s
        last_used_s = steady_s()

    def end_when_idle() -> None:
        while (left_s := last_used_s + idle_s - steady_s()) > 0:
            time.sleep(left_s)
        os._exit(0)

    app.before_request(note_use)
    app.teardown_request(note_use)
    threading.Thread(target=end_when_idle, daemon=True).start()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    gc.collect()
    gc.freeze()  # full collections are then short, and come often enough to keep the garbage small
    waitress.serve(
        app,
        sockets=[server],
        threads=8,  # so that a long solve leaves some free for the presses
        max_request_body_size=2 * UPLOAD_BYTES,  # below this the app refuses, on a page in the user's mode
        ident="lunarian",
        _quiet=True,
    )


if __name__ == "__main__":
    serve()
