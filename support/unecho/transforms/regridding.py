"""Weights that carry traces from uneven places to others."""

import numpy as np
import scipy

from unecho.core.arrays import Floats, Integers

_NEIGHBOURS = 6
_FINE = 1.6  # The length over which most detail is alike, in spacings.
_COARSE = 8.0  # And that of the trend, which carries a trace across a gap.
_NOISE = 1e-3  # The share of the power that belongs to one trace alone.
_SAME_PLACE = 0.01  # In spacings.


def _covariance(apart: Floats) -> Floats:
    """Of two traces so many spacings apart. The constant makes the weights add up to one."""
    return np.exp(-((apart / _FINE) ** 2) / 2) + np.exp(-((apart / _COARSE) ** 2) / 2) + 100


def neighbour_weights(known: Floats, wanted: Floats) -> tuple[Integers, Floats]:
    """For each `wanted` place, some of the rising `known` ones and their weights, by kriging.

    A place beyond the ends gets the trace at the end. Both answers are ``(wanted, neighbours)``.
    """
    number = min(_NEIGHBOURS, known.size)
    steps = np.diff(known)
    spacing = np.median(steps[steps > 0]) if (steps > 0).any() else 1.0
    wanted = np.clip(wanted, known[0], known[-1])
    first = np.clip(np.searchsorted(known, wanted) - number // 2, 0, known.size - number)
    neighbours = first[:, None] + np.arange(number)
    apart = (known[neighbours] - wanted[:, None]) / spacing
    among = _covariance(apart[:, :, None] - apart[:, None, :]) + _NOISE * np.eye(number)
    weights = np.linalg.solve(among, _covariance(apart)[..., None])[..., 0]
    same = np.abs(apart) < _SAME_PLACE
    exact = same.any(axis=1)
    weights[exact] = same[exact] / same[exact].sum(axis=1, keepdims=True)
    return neighbours, weights.astype(np.float32)


def regridding(known: Floats, wanted: Floats) -> "scipy.sparse.csr_array":
    """The same as a sparse matrix, ``(wanted, known)``."""
    neighbours, weights = neighbour_weights(known, wanted)
    rows, columns = weights.nonzero()
    entries = (weights[rows, columns], (rows, neighbours[rows, columns]))
    return scipy.sparse.csr_array(entries, shape=(wanted.size, known.size))
