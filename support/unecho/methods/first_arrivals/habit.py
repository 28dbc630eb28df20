"""How a person picks, learnt from a few of their shots.

People differ on where in a wave its onset is, which is a steady lag. They may also follow another
wave altogether, as the shear wave behind a weak P wave. That shows in their times against distance.
"""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.errors import InputError
from unecho.methods.first_arrivals.learned import Gate

FEWEST_PICKS = 6
_NEAREST = 5  # The picks, by distance, that say when a trace's onset is due.
_GATE_SHARE = 0.12  # How far from that it may lie, as a share of the time.


def scatter(values: Floats) -> float:
    """A deviation that wild values do not move."""
    return float(1.48 * np.median(np.abs(values - np.median(values))))


def lag(theirs: Floats, ours: Floats) -> float:
    """How much later their picks are than ours (s), on the traces that have both."""
    differences = (theirs - ours)[np.isfinite(theirs - ours)]
    if differences.size < FEWEST_PICKS:
        raise InputError(
            f"A habit is learnt from {FEWEST_PICKS} picks or more on live traces, and there are "
            f"{differences.size}. Pick two whole shots."
        )
    return float(np.median(differences))


class Curve(NamedTuple):
    """A person's picks (s), by rising distance (m)."""

    distances: Floats
    times: Floats

    @classmethod
    def through(cls, offsets: Floats, times: Floats) -> "Curve":
        """That of the traces which have a time."""
        known = np.flatnonzero(np.isfinite(times))
        known = known[np.argsort(np.abs(offsets[known]), kind="stable")]
        return cls(np.abs(offsets[known]), times[known])

    def gate(self, offsets: Floats) -> Gate:
        """Where traces at these `offsets` (m) should have their onsets."""
        distances = np.abs(offsets)
        nearest = np.argsort(np.abs(distances[:, None] - self.distances), axis=1)[:, :_NEAREST]
        # Beyond their picks, the time goes on at the slope of the further half.
        far = slice(self.times.size // 2, None)
        slope = max(np.polyfit(self.distances[far], self.times[far], 1)[0], 0)
        due = self.times[nearest] + slope * (distances[:, None] - self.distances[nearest])
        times = np.maximum(np.median(due, axis=1), 0)
        scatters = _GATE_SHARE * (times + 0.2 * np.median(self.times)) + np.std(due, axis=1)
        return Gate(times, np.maximum(scatters, 1e-9))
