"""Measuring and reporting for `make bench`."""

import os
import statistics
import subprocess
import sys
import time

_missed = []


def run_timed(command, repeats=7):
    """The shortest wall time in seconds, and the peak memory in MB, of a command."""
    times_s, peak_mb = [], 0.0
    for _ in range(repeats):
        start_s = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        times_s.append(time.perf_counter() - start_s)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        peak_mb = max(peak_mb, usage.ru_maxrss / 1024)
    return min(times_s), peak_mb


def import_time_s(repeats=7):
    """The yardstick that makes timings comparable between machines."""
    return run_timed([sys.executable, "-c", "import numpy, skyfield.api"], repeats)[0]


def in_imports(command, pairs=21):
    """The median over pairs of runs, for a close limit: a machine's speed drifts within seconds."""
    return statistics.median(run_timed(command, 1)[0] / import_time_s(1) for _ in range(pairs))


def report(what, value, limit, unit):
    """Print one figure beside its limit."""
    print(f"{what:<66}{value:9.2f} {unit:<9} limit {limit:<6g} {'ok' if value <= limit else 'MISSED'}")
    if value > limit:
        _missed.append(what)


def finish():
    sys.exit(1 if _missed else 0)
