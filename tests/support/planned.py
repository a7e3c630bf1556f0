"""Taking a planned round again and again, with the errors that the plan assumed."""

from dataclasses import replace

import numpy as np

from lunarian.engine import solve
from lunarian.engine.planning.rounds import known_watch
from lunarian.engine.sailing import miles_per_degree, sail
from lunarian.engine.simulation import Truth
from support.simulated import Simulation


def scatter_over_predicted(plan, chance, draws, seed=4):
    """RMS error over predicted sigma: for the watch error unless it is given, then north and east."""
    rng = np.random.default_rng(seed)
    end_s = chance.sights[-1].watch_s
    end = plan.outlook.track.at(end_s)
    truth = Truth(label="", kind=chance.kind, utc_s=end_s, watch_error_s=0, position=end, side=None)
    options = known_watch(chance.kind, replace(plan.outlook.options, search_days=0.05), 0.0)
    errors = []
    for _ in range(draws):
        north_nm, east_nm = rng.normal(0, options.dr_error_nm, 2)
        dr = sail(sail(chance.sights[0].dr, 0, north_nm), 90, east_nm)
        sights = [replace(sight, dr=None if k else dr) for k, sight in enumerate(chance.sights)]
        taken = Simulation(sights=tuple(sights), rounds=(truth,), options=options).retake(rng, options)
        answer = solve(taken.sights, options).answer
        off_deg = (
            answer.position.latitude_deg - end.latitude_deg,
            answer.position.longitude_deg - end.longitude_deg,
        )
        errors.append([answer.watch_error_s, *np.multiply(off_deg, miles_per_degree(end.latitude_deg))])
    accuracy = chance.accuracy
    predicted = [accuracy.watch_error_sigma_s, accuracy.latitude_sigma_nm, accuracy.longitude_sigma_nm]
    rms = np.sqrt(np.mean(np.square(errors), axis=0))
    return [float(found / sigma) for found, sigma in zip(rms, predicted, strict=True) if sigma]
