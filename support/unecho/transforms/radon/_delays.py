"""Sums of rows delayed by fractions of a sample, without a Fourier transform.

A trace is interpolated, by a windowed sinc, to a few sub-sample phases. Any delay is then a
whole number of samples into a blend of two neighbouring shifts: two vector operations on
contiguous memory. A few traces are shifted at a time, so that a thread works within its own
cache. Each thread owns the rows that it writes: results do not depend on the number of threads.

Work rows hold a margin of zeros, a `span` of whole tiles, and another margin. The record starts
`_REACH` samples into the span, which leaves room for the sinc's tails.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import prange
from numpy.typing import NDArray

from unecho.core.arrays import Floats, Samples
from unecho.core.compiled import kernel, parallel_kernel, thread_count
from unecho.transforms.interpolation import sinc_taps
from unecho.transforms.radon._vectors import add_scaled, aligned_zeros, load, store, zeros

_REACH = 5
_BLOCK = 8
_TILE = 64
_HALF_TILE = _TILE // 2
_ONE = np.float32(1)


class _Plan(NamedTuple):
    """Each delay, ``(curves, traces)``, as ``whole + (phase + share) / phases`` samples."""

    whole: NDArray[np.int32]
    phase: NDArray[np.uint8]
    share: Samples
    taps: Samples
    """The sinc of each phase; the last phase is a whole sample."""
    margin: int
    span: int


@kernel
def _work_rows(plan: _Plan, rows: int) -> Samples:
    return aligned_zeros((rows, plan.span + 2 * plan.margin, 1))


@kernel
def _sum_curves(plan: _Plan, gather: Samples, begin: int, end: int, panel: Samples) -> None:
    """Fill rows `begin` to `end` of the panel of one gather."""
    whole, phase, share, taps, margin, span = plan
    phases = len(taps) - 1
    traces, length = gather.shape
    trace = _work_rows(plan, 1)
    shifts = _work_rows(plan, _BLOCK * (phases + 1))
    # Time first, so that the loop over curves walks straight through memory.
    sums = aligned_zeros((span // _TILE, end - begin, _TILE))
    for first in range(0, traces, _BLOCK):
        width = min(_BLOCK, traces - first)
        for k in range(width):
            for i in range(length):
                trace[0, np.uint64(margin + _REACH + i), 0] = gather[first + k, i]
            for p in range(phases + 1):
                for time in range(margin, margin + span, _TILE):
                    if p in (0, phases):  # A whole sample needs no filter.
                        total = load(trace, 0, time + p // phases, _TILE)
                    else:
                        total = zeros(_TILE)
                        for tap in range(2 * _REACH):
                            run = load(trace, 0, time + tap + 1 - _REACH, _TILE)
                            total = add_scaled(total, taps[p, tap], run)
                    store(shifts, k * (phases + 1) + p, time, total)
        for tile in range(len(sums)):
            for curve in range(end - begin):
                total = load(sums, tile, curve, _TILE)
                for k in range(width):
                    at = np.uint64(begin + curve), np.uint64(first + k)
                    row = k * (phases + 1) + phase[at]
                    time = margin + tile * _TILE + whole[at]
                    total = add_scaled(total, _ONE - share[at], load(shifts, row, time, _TILE))
                    total = add_scaled(total, share[at], load(shifts, row + 1, time, _TILE))
                store(sums, tile, curve, total)
    for curve in range(end - begin):
        for tile in range(len(sums)):
            store(trace, 0, tile * _TILE, load(sums, tile, curve, _TILE))
        for i in range(length):
            panel[begin + curve, i] = trace[0, _REACH + i, 0]


@kernel
def _spread_traces(plan: _Plan, panel: Samples, begin: int, end: int, gather: Samples) -> None:
    """Fill rows `begin` to `end` of the gather of one panel."""
    whole, phase, share, taps, margin, span = plan
    phases = len(taps) - 1
    curves, length = panel.shape
    rows = _work_rows(plan, curves)
    shifts = _work_rows(plan, phases + 1)
    trace = _work_rows(plan, 1)
    for curve in range(curves):
        for i in range(length):
            rows[curve, np.uint64(margin + _REACH + i), 0] = panel[curve, i]
    # The curves that reach a trace at each phase: where their rows start, and their shares.
    flat = rows.reshape(1, -1, 1)
    starts = np.empty((phases, curves), np.int64)
    shares = np.empty((phases, curves), np.float32)
    for x in range(begin, end):
        counts = np.zeros(phases, np.int64)
        for curve in range(curves):
            p = phase[curve, x]
            starts[p, counts[p]] = curve * rows.shape[1] - whole[curve, x]
            shares[p, counts[p]] = share[curve, x]
            counts[p] += 1
        for time in range(margin, margin + span, _HALF_TILE):
            late = zeros(_HALF_TILE)
            for p in range(phases):
                early, late = late, zeros(_HALF_TILE)
                for j in range(counts[p]):
                    run = load(flat, 0, starts[p, j] + time, _HALF_TILE)
                    early = add_scaled(early, _ONE - shares[p, j], run)
                    late = add_scaled(late, shares[p, j], run)
                store(shifts, p, time, early)
            store(shifts, phases, time, late)
        for time in range(margin, margin + span, _TILE):
            total = load(shifts, 0, time, _TILE)
            total = add_scaled(total, _ONE, load(shifts, phases, time - 1, _TILE))
            for p in range(1, phases):
                for tap in range(2 * _REACH):
                    run = load(shifts, p, time - tap - 1 + _REACH, _TILE)
                    total = add_scaled(total, taps[p, tap], run)
            store(trace, 0, time - margin, total)
        for i in range(length):
            gather[x, i] = trace[0, _REACH + i, 0]


@parallel_kernel
def _apply(plan: _Plan, summing: bool, inputs: Samples, outputs: Samples, parts: int) -> None:
    """Share out the stack, with the rows of each output cut into `parts`."""
    rows = outputs.shape[1]
    for task in prange(len(inputs) * parts):
        item, part = divmod(np.int64(task), parts)
        begin, end = rows * part // parts, rows * (part + 1) // parts
        if summing:
            _sum_curves(plan, inputs[item], begin, end, outputs[item])
        else:
            _spread_traces(plan, inputs[item], begin, end, outputs[item])


def _whole_tiles(samples: int) -> int:
    return -(-samples // _TILE) * _TILE


class DelayAndSum:
    """``panel[q, t] = Σ_x gather[x, t + delays[q, x]]`` and its transpose; delays in samples."""

    def __init__(self, delays: Floats, length: int, phases: int) -> None:
        span = _whole_tiles(length + 2 * _REACH)
        # A delay of a whole span reads only zeros, as any longer one would.
        steps, share = np.divmod(np.clip(delays, -span, span) * phases, 1)
        whole, phase = np.divmod(steps.astype(np.int32), phases)
        taps = sinc_taps(_REACH, phases)
        margin = _whole_tiles(max(int(np.abs(whole).max()), _REACH))
        self._plan = _Plan(whole, phase.astype(np.uint8), share.astype("f4"), taps, margin, span)

    def sum(self, gathers: Samples) -> Samples:
        """The panels of a stack of gathers."""
        return self._run(gathers, summing=True)

    def spread(self, panels: Samples) -> Samples:
        """The gathers of a stack of panels."""
        return self._run(panels, summing=False)

    def _run(self, inputs: Samples, *, summing: bool) -> Samples:
        count, _, length = inputs.shape
        outputs = np.empty((count, self._plan.whole.shape[0 if summing else 1], length), np.float32)
        threads = thread_count()
        _apply(self._plan, summing, inputs, outputs, threads // math.gcd(threads, count))
        return outputs
