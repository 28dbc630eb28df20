"""Compiled sums for matching filters: normal equations by tile, and filters that vary smoothly."""

import numpy as np
from numba import prange

from unecho.core.arrays import Floats
from unecho.core.compiled import kernel, parallel_kernel


@kernel
def _tile_sums(predicted: Floats, data: Floats, weights: Floats, tile: int, sums: Floats) -> None:
    """Add a trace to `sums`, ``(tiles, taps, taps + 1)``: MᵀWM's lower triangle, then MᵀW d."""
    taps, length = sums.shape[1], data.size
    weighted = np.empty(length)
    for i in range(taps):
        for t in range(length):
            weighted[t] = weights[t] * predicted[np.uint64(t + i)]
        for j in range(i + 2):
            other = data if j > i else predicted[j:]
            for k in range(len(sums)):
                total = 0.0
                for t in range(np.uint64(k * tile), np.uint64(min((k + 1) * tile, length))):
                    total += weighted[t] * other[t]
                sums[k, i, taps if j > i else j] += total


@parallel_kernel
def normal_equations(
    predicted: Floats,
    data: Floats,
    weights: Floats,
    tile_traces: int,
    tile_samples: int,
    sums: Floats,
) -> None:
    """Fill `sums`, ``(trace tiles, time tiles, taps, taps + 1)``. `predicted` is padded."""
    for row in prange(len(sums)):
        for trace in range(row * tile_traces, min((row + 1) * tile_traces, len(data))):
            _tile_sums(predicted[trace], data[trace], weights[trace], tile_samples, sums[row])


@kernel
def apply_filters(predicted: Floats, filters: Floats, places: Floats, matched: Floats) -> None:
    """Filter each trace with its own `filters`, linear between nodes; `places` count in nodes."""
    last = filters.shape[1] - 1
    for trace in range(len(matched)):
        for t in range(matched.shape[1]):
            node = int(places[t])
            share, following, total = places[t] - node, min(node + 1, last), 0.0
            for tap in range(filters.shape[2]):
                here = filters[trace, node, tap]
                total += (here + share * (filters[trace, following, tap] - here)) * predicted[
                    trace, np.uint64(t + tap)
                ]
            matched[trace, t] = total
