"""Ways to the primaries' stacking velocities, on the gathers of the contest against multiples."""

import numpy as np

from unecho import methods
from unecho.core.arrays import Mask
from unecho.studies.contest.cases import Case
from unecho.studies.contest.entrants import classified_events


def velocity_errors(case: Case, seed: int) -> dict[str, float]:
    """The mean error of each way at the primaries, against the RMS velocities (%)."""
    times = case.earths[0].two_way_times
    truth = case.earths[0].rms_velocities(times)
    events, by_map = classified_events(case, seed)

    def through(chosen: Mask) -> np.ndarray:
        chosen = chosen if chosen.any() else ~chosen
        return np.asarray(np.interp(times, events.times[chosen], events.velocities[chosen]))

    found = {
        "Every semblance peak": through(np.ones(len(events), bool)),
        "Faster than all above": through(methods.velocity_rule(events)),
        "Event map": through(by_map),
        "Ours": methods.pick_velocities(case.line[0]).at(times),
    }
    return {name: 100 * float(np.mean(np.abs(own / truth - 1))) for name, own in found.items()}
