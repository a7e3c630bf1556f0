"""The estimator's speed and memory, against the time that its two libraries take to import."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from lunarian.daemon.formats import format_sights
from support import LUNARIAN
from support.bench import finish, import_time_s, report, run_timed
from support.cases import case_path
from support.simulated import simulate_passage, simulate_round

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as `lunarian` does: the yardstick gets the same
SOLVE = [*LUNARIAN, "solve", "--json"]
FURTHER_ROUNDS = 30


def written(path, simulation):
    path.write_text(format_sights(simulation.as_read().sights), encoding="utf-8")
    return path


with TemporaryDirectory() as name:
    folder, import_s = Path(name), import_time_s()
    print(f"Importing numpy and skyfield takes {import_s:.3f} s")

    round_s, round_mb = run_timed([*SOLVE, case_path("sun-lunar")])
    report("Solve a 12-sight round", round_s / import_s, 2.5, "x import")
    report("  its memory", round_mb, 100, "MB")

    # Each on a date of its own, so that none shares the ephemeris that another has loaded.
    files = [
        written(
            folder / f"{seed}.csv",
            simulate_round(("sun-lunar", "star-lunar")[seed % 2], seed, after_utc_s=1e9 + 2.3e7 * seed),
        )
        for seed in range(FURTHER_ROUNDS)
    ]
    many_s, _ = run_timed([*SOLVE, case_path("sun-lunar"), *files], 3)
    report("Each further round", (many_s - round_s) / FURTHER_ROUNDS / import_s, 0.3, "x import")

    fortnight_s, _ = run_timed([*SOLVE, written(folder / "14.csv", simulate_passage(0))])
    report("Solve a 14-round passage", fortnight_s / import_s, 4, "x import")
    long_s, long_mb = run_timed([*SOLVE, written(folder / "140.csv", simulate_passage(0, days=140))], 3)
    report("Ten times the rounds", long_s / fortnight_s, 12, "x the time")
    report("  its memory", long_mb, 200, "MB")

    month_s, _ = run_timed([*SOLVE, case_path("days-out"), "--search-days", 30])
    report("Search 30 days", month_s / import_s, 10, "x import")
    year_s, year_mb = run_timed([*SOLVE, case_path("days-out"), "--search-days", 400], 2)
    report("Search 400 days", year_s / month_s, 400 / 30, "x 30 days")
    report("  its memory", year_mb, 200, "MB")
finish()
