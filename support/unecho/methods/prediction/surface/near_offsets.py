"""Filling the gap between the source and the nearest receiver.

At one midpoint, reciprocity makes every event even in offset h, whatever the dip. Near the source
it follows ``t² = τ² + q h²``, where q is at most the water's squared slowness. Against t² and h²
events are therefore straight, and each frequency can be carried to zero offset by kriging.
"""

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats, Samples
from unecho.methods.prediction.surface.grid import Grid
from unecho.transforms.interpolation import interpolate
from unecho.transforms.regridding import regridding

_KNOWN_TRACES = 10
_KNOWN_WIDTH = 1.5  # The span of the offsets that are used, in widths of the gap.
_MOST_STRETCH = 12  # Samples in t² for each sample in t.
# What events are expected: the share of the power, and the range of q over the water's.
_FAMILIES = ((0.5, 0.96, 1.0), (0.5, 0.2, 1.0))
_NOISE = 0.01  # The share of the power that follows no hyperbola.
_LIKENESS = 3.0  # The change of h² over which an event keeps its size, over the largest h² used.


def _weights(known: Floats, wanted: Floats, frequencies: Floats) -> np.ndarray:
    """``(frequencies, wanted, known)``, for offsets that are given as squared travel times (s²)."""

    def covariance(one: Floats, other: Floats) -> np.ndarray:
        apart = one[:, None] - other
        cycles = frequencies[:, None, None] * apart
        total = sum(
            share * np.exp(-1j * np.pi * cycles * (low + high)) * np.sinc(cycles * (high - low))
            for share, low, high in _FAMILIES
        )
        return np.asarray(total * np.exp(-((apart / (_LIKENESS * known[-1])) ** 2)))

    among = covariance(known, known) + _NOISE * np.eye(known.size)
    weights = np.linalg.solve(among, covariance(known, wanted))
    return np.asarray(weights.conj().swapaxes(1, 2), np.complex64)


def fill_near_offsets(shots: Samples, positions: Floats, grid: Grid, earliest: float) -> None:
    """Fill the near gap of gridded `shots`, ``(shots, nodes, samples)``, in place.

    Parameters
    ----------
    positions
        Of the sources, rising (m). The receivers lie towards higher positions.
    earliest
        The time of the first reflection (s).
    """
    if not grid.first:
        return
    width = max(round(_KNOWN_WIDTH * grid.first), _KNOWN_TRACES - 1)
    spaced = np.linspace(grid.first, min(grid.first + width, grid.nodes - 1), _KNOWN_TRACES)
    known = np.unique(spaced.round().astype(int))
    offsets = grid.offsets
    travel_squared = (offsets / grid.velocity) ** 2

    last = grid.times[-1]
    step = max(2 * earliest * grid.dt, last * grid.dt / _MOST_STRETCH)
    squares = np.arange(0, last**2, step)
    length = scipy.fft.next_fast_len(squares.size + int(travel_squared[known[-1]] / step), True)
    weights = _weights(
        travel_squared[known], travel_squared[: grid.first], scipy.fft.rfftfreq(length, step)
    )

    # Each source's place serves as a midpoint.
    by_midpoint = [regridding(positions + offsets[k] / 2, positions) @ shots[:, k] for k in known]
    for number, gather in enumerate(np.stack(by_midpoint, axis=1)):
        spectra = scipy.fft.rfft(interpolate(gather, np.sqrt(squares) / grid.dt), length)
        filled = scipy.fft.irfft(np.einsum("fwk,kf->wf", weights, spectra), length)
        shots[number, : grid.first] = interpolate(filled, grid.times**2 / step)
    for node in range(grid.first):
        shots[:, node] = regridding(positions, positions + offsets[node] / 2) @ shots[:, node]
