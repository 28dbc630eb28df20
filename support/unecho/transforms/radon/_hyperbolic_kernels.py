"""Compiled sums along hyperbolas, with linear interpolation in time.

Times are in samples: `squares` holds each τ², `moveouts[curve, trace]` holds (x/v)², and
`origin` is the time of the first sample. Gathers carry `SPARE` samples at the end of each trace,
where every hyperbola that leaves the record is sent, so that no inner loop branches. Each thread
owns the rows that it writes: results do not depend on the number of threads.
"""

import numpy as np
from numba import prange

from unecho.core.arrays import Samples
from unecho.core.compiled import inline, parallel_kernel
from unecho.transforms.radon._vectors import add_scaled, load, store, zeros

SPARE = 2
LANES = 32
_ONE = np.float32(1)
# A tile of a stack stays in the first-level cache while every curve passes through it.
_TILE_TRACES = 4  # Traces in a tile.
_TILE_TIMES = 32  # Intercept times in a tile (samples).


@inline
def _locate(square: np.float32, origin: np.float32, length: int) -> tuple[np.int32, np.float32]:
    """The sample before the time whose square is given, and the fraction of the way to the next."""
    position = np.sqrt(square) - origin
    end = np.float32(length)
    position = position if position < end else end
    whole = np.int32(position)
    return whole, position - np.float32(whole)


@inline
def _add_pair(target: Samples, i: int, source: Samples, j: int | np.uint64) -> None:
    store(target, 0, i, add_scaled(load(target, 0, i, 2), _ONE, load(source, 0, j, 2)))


@parallel_kernel
def sum_one(
    gather: Samples, squares: Samples, moveouts: Samples, origin: np.float32, panel: Samples
) -> None:
    """Add the adjoint of one gather to `panel`, ``(curves, intercepts)``."""
    traces = gather.shape[0]
    length = gather.shape[1] - SPARE
    count = squares.size
    # A sample and the slope to the next lie side by side, to be fetched as one 64-bit word.
    pairs = np.empty((traces, length + 1, 2), np.float32)
    for trace in range(traces):
        for i in range(length + 1):
            pairs[trace, i, 0] = gather[trace, i]
            pairs[trace, i, 1] = gather[trace, i + 1] - gather[trace, i]
    words = pairs.reshape(traces, -1).view(np.uint64)
    for curve in prange(panel.shape[0]):
        index = np.empty(count, np.uint32)
        fraction = np.empty(count, np.float32)
        fetched = np.empty(count, np.uint64)
        values = fetched.view(np.float32)
        row = panel[curve]
        for trace in range(traces):
            moveout = moveouts[curve, trace]
            for i in range(count):
                index[i], fraction[i] = _locate(squares[i] + moveout, origin, length)
            for i in range(count):
                fetched[i] = words[trace, index[i]]
            for i in range(count):
                row[i] += values[2 * i] + fraction[i] * values[2 * i + 1]


@parallel_kernel
def spread_one(
    panel: Samples, squares: Samples, moveouts: Samples, origin: np.float32, gather: Samples
) -> None:
    """Fill one gather from `panel`, ``(curves, intercepts)``."""
    length = gather.shape[1] - SPARE
    count = squares.size
    quarter = count // 4
    for trace in prange(gather.shape[0]):
        index = np.empty(count, np.uint32)
        fraction = np.empty(count, np.float32)
        # Each sample collects whole amplitudes, and beside them the share owed to the next.
        parts = np.empty((1, count, 2), np.float32)
        sums = np.zeros((1, length + 1, 2), np.float32)
        flat = parts.reshape(-1)
        for curve in range(panel.shape[0]):
            row = panel[curve]
            moveout = moveouts[curve, trace]
            for i in range(count):
                index[i], fraction[i] = _locate(squares[i] + moveout, origin, length)
            for i in range(count):
                flat[2 * i] = row[i]
                flat[2 * i + 1] = row[i] * fraction[i]
            # Neighbouring intercepts often hit one sample and must wait; distant ones need not.
            for i in range(quarter):
                for part in range(4):
                    j = np.uint64(i + part * quarter)
                    _add_pair(sums, index[j], parts, j)
            for i in range(4 * quarter, count):
                _add_pair(sums, index[i], parts, i)
        owed = np.float32(0)
        for i in range(length):
            gather[trace, i] = sums[0, i, 0] - sums[0, i, 1] + owed
            owed = sums[0, i, 1]


@parallel_kernel
def sum_stack(
    gathers: Samples, squares: Samples, moveouts: Samples, origin: np.float32, panels: Samples
) -> None:
    """Add the adjoint of `LANES` gathers, held on the last axis so that one index serves all."""
    traces = gathers.shape[0]
    length = gathers.shape[1] - SPARE
    count = squares.size
    for tile in prange((count + _TILE_TIMES - 1) // _TILE_TIMES):
        top = tile * _TILE_TIMES
        height = min(_TILE_TIMES, count - top)
        index = np.empty((_TILE_TRACES, _TILE_TIMES), np.uint32)
        fraction = np.empty((_TILE_TRACES, _TILE_TIMES), np.float32)
        for first in range(0, traces, _TILE_TRACES):
            width = min(_TILE_TRACES, traces - first)
            for curve in range(panels.shape[0]):
                for k in range(width):
                    moveout = moveouts[curve, first + k]
                    for i in range(height):
                        square = squares[np.uint64(top + i)] + moveout
                        index[k, i], fraction[k, i] = _locate(square, origin, length)
                for i in range(height):
                    early = load(panels, curve, top + i, LANES)
                    late = zeros(LANES)
                    for k in range(width):
                        trace = first + k
                        j = index[k, i]
                        share = fraction[k, i]
                        early = add_scaled(early, _ONE - share, load(gathers, trace, j, LANES))
                        late = add_scaled(late, share, load(gathers, trace, j + 1, LANES))
                    store(panels, curve, top + i, add_scaled(early, _ONE, late))


@parallel_kernel
def spread_stack(
    panels: Samples, squares: Samples, moveouts: Samples, origin: np.float32, gathers: Samples
) -> None:
    """Add the forward operator of `LANES` panels, held on the last axis, to `gathers`."""
    traces = gathers.shape[0]
    length = gathers.shape[1] - SPARE
    count = squares.size
    for tile in prange((traces + _TILE_TRACES - 1) // _TILE_TRACES):
        first = tile * _TILE_TRACES
        width = min(_TILE_TRACES, traces - first)
        index = np.empty((_TILE_TRACES, _TILE_TIMES), np.uint32)
        fraction = np.empty((_TILE_TRACES, _TILE_TIMES), np.float32)
        for top in range(0, count, _TILE_TIMES):
            height = min(_TILE_TIMES, count - top)
            for curve in range(panels.shape[0]):
                for k in range(width):
                    moveout = moveouts[curve, first + k]
                    for i in range(height):
                        square = squares[np.uint64(top + i)] + moveout
                        index[k, i], fraction[k, i] = _locate(square, origin, length)
                for i in range(height):
                    source = load(panels, curve, top + i, LANES)
                    for k in range(width):
                        trace = first + k
                        j = index[k, i]
                        share = fraction[k, i]
                        early = load(gathers, trace, j, LANES)
                        late = load(gathers, trace, j + 1, LANES)
                        store(gathers, trace, j, add_scaled(early, _ONE - share, source))
                        store(gathers, trace, j + 1, add_scaled(late, share, source))


@parallel_kernel
def transpose(source: Samples, target: Samples) -> None:
    """Copy `source` to `target` with the last two axes exchanged, in blocks that fit the cache."""
    for row in prange(source.shape[0]):
        for top in range(0, source.shape[1], 16):
            for j in range(source.shape[2]):
                for i in range(top, min(top + 16, source.shape[1])):
                    target[row, j, i] = source[row, i, j]
