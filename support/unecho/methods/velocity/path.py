"""The best path through a gather's events, by dynamic programming.

The slope of ``v² τ`` against τ between two primaries is the square of an interval velocity (Dix).
A path gains the evidence of each event on it, and pays for each unlikely change of that velocity.
"""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.methods.velocity.peaks import Peaks
from unecho.modeling.earth import WATER_VELOCITY

PRECISION = 0.1
"""That of an event's velocity, in periods of moveout at the far offset."""
FASTEST_LAYER = 6500.0
"""(m/s)"""

# These were tuned with those of `evidence`. Changes are of the logarithm of interval velocity.
_CANDIDATES = 110
_THINNEST = 0.4  # Layer, in periods.
_TREND = 0.2  # The usual change in a second.
_SCATTER_DOWN = 0.13  # About that trend, for a slower layer.
_SCATTER_UP = 0.21  # And for a faster one.
_SURPRISE = 3.6  # The weight of an unlikely change, which grows only as its logarithm.
_VAGUENESS = 0.18  # The weight of a layer whose velocity is hardly known.


class _Layers(NamedTuple):
    """The layer between each event (rows) and each later one (columns). The surface is first."""

    logarithms: Floats
    """Of its velocity."""
    doubts: Floats
    """The deviation of that."""
    middles: Floats
    """Its mean time (s)."""
    costs: Floats
    """For a velocity that no rock has; infinite where there is no such layer."""


def _layers(peaks: Peaks) -> _Layers:
    times = np.append(0, peaks.times)
    products = np.append(0, peaks.products)
    errors = 2 * products * np.append(0, np.hypot(PRECISION * peaks.resolutions, 0.003))
    exists = times - times[:, None] > _THINNEST * peaks.period
    spans = np.where(exists, times - times[:, None], 1)
    squares = (products - products[:, None]) / spans
    doubts = np.hypot(errors, errors[:, None]) / spans + 1
    possible = np.clip(squares, WATER_VELOCITY**2, FASTEST_LAYER**2)
    costs = ((squares - possible) / doubts) ** 2 / 2
    costs[0] = np.log(possible[0] / WATER_VELOCITY**2)  # A slow top is likelier.
    return _Layers(
        np.log(possible) / 2,
        doubts / possible / 2,
        (times + times[:, None]) / 2,
        np.where(exists, costs, np.inf),
    )


def _cost_of_change(layers: _Layers, event: int) -> Floats:
    """From each layer that ends at an `event` (rows) to each that begins there (columns)."""
    above = np.s_[:event, event, None]
    below = np.s_[event, event + 1 :]
    expected = _TREND * (layers.middles[below] - layers.middles[above])
    change = layers.logarithms[below] - layers.logarithms[above] - expected
    scatter = np.where(change > 0, _SCATTER_UP, _SCATTER_DOWN)
    variance = scatter**2 + layers.doubts[above] ** 2 + layers.doubts[below] ** 2
    surprise = np.log1p(change**2 / variance / 4)
    return np.asarray(_SURPRISE * surprise + _VAGUENESS * np.log(variance / _SCATTER_DOWN**2))


def best_path(peaks: Peaks, evidence: Floats) -> Integers:
    """The events to take for primaries, in order of time: at least one."""
    chosen = np.sort(np.argsort(-evidence)[:_CANDIDATES])
    chosen = chosen[(evidence[chosen] > 0) | (evidence[chosen] == evidence.max())]
    layers = _layers(peaks.select(chosen))
    # totals[i, j] is the best score of a path whose last layer lies between events i and j.
    totals = np.append(0, evidence[chosen]) - layers.costs
    previous = np.zeros(totals.shape, int)
    for event in range(1, chosen.size):
        ways = totals[:event, event, None] - _cost_of_change(layers, event)
        previous[event, event + 1 :] = ways.argmax(axis=0)
        totals[event, event + 1 :] += ways.max(axis=0)
    upper, lower = divmod(int(totals.argmax()), totals.shape[1])
    path = []
    while lower:
        path.append(lower - 1)
        upper, lower = previous[upper, lower], upper
    return chosen[path[::-1]]
