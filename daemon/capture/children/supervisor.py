"""Running a child process from a worker thread."""

import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import cache_from_source
from pathlib import Path
from typing import NamedTuple

from ....drivers.steady import steady_s
from ....drivers.worker import Worker

_LAUNCHER = Path(__file__).with_name("launcher.py")
_POLL_S = 0.25
_GRACE_S = 1.0
_THRIFT = {
    # glibc gives each thread a heap and a cache, and each heap would grow to the size of the largest answer.
    "GLIBC_TUNABLES": "glibc.malloc.arena_max=1:glibc.malloc.tcache_count=0",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONNODEBUGRANGES": "1",
    # No docstrings, but only if the installer has compiled that way: or every start would compile afresh.
    "PYTHONOPTIMIZE": "2" if os.path.exists(cache_from_source(__file__, optimization=2)) else "",
}


class Outcome(NamedTuple):
    failure: str | None  # the child's last words, or else how it ended
    output: str = ""


class Supervisor(Worker):
    """The kernel kills a child when the thread that started it ends, so that thread also waits for it."""

    def run_module(self, *arguments: object, timeout_s: float, pass_fds: Sequence[int] = ()) -> Outcome:
        """Run `python -m ARGUMENTS` until it ends, its time is up, or the daemon stops.

        A child that is handed a socket is a server: its output goes to our standard error as it comes.
        """
        launch = [sys.executable, "-I", "-S", _LAUNCHER, os.getpid(), sys.executable, "-P", "-m", *arguments]
        try:
            child = subprocess.Popen(
                [str(word) for word in launch],
                stdin=subprocess.DEVNULL,
                stdout=2 if pass_fds else subprocess.PIPE,
                stderr=2 if pass_fds else subprocess.PIPE,
                pass_fds=pass_fds,
                process_group=0,  # Ctrl-C is for the daemon, which then stops its children
                env={**_THRIFT, **os.environ},
                encoding="utf-8",
                errors="replace",
            )
        except OSError as error:
            return Outcome(f"It could not be started ({error.strerror}).")
        deadline_s = steady_s() + timeout_s
        while not self.stopping.is_set() and steady_s() < deadline_s:
            try:
                output, errors = child.communicate(timeout=_POLL_S)
            except subprocess.TimeoutExpired:
                continue
            status = child.returncode
            ending = f"It was killed by signal {-status}." if status < 0 else f"Exit status {status}."
            return Outcome(((errors or "").strip() or ending).splitlines()[-1] if status else None, output)
        child.terminate()
        try:
            child.communicate(timeout=_GRACE_S)
        except subprocess.TimeoutExpired:
            child.kill()
            child.communicate()
        return Outcome("It took too long.")
