"""The path picker's loops over traces, compiled. Lengths are in samples."""

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.compiled import inline, kernel


@kernel
def best_path(
    scores: Floats, times: Floats, distances: Floats, stray_cost: float, jump_cost: float
) -> Integers:
    """The path of greatest score through traces in order of distance.

    A first arrival comes later with distance, but never at a lower apparent velocity than its mean
    so far. A step outside that range pays the `stray_cost` for each sample, but at most the
    `jump_cost`. Without distances, the path is only asked to change little.
    """
    traces, size = scores.shape
    totals = scores.copy()
    earliest = np.zeros((traces, size), np.int64)  # Whence each sample is reached at no cost.
    nearby = np.empty(size)
    queue = np.empty(size, np.int64)  # The candidates for the greatest total in that range.
    for trace in range(1, traces):
        last = totals[trace - 1]
        ratio = distances[trace - 1] / distances[trace] if distances[trace] else 1.0
        nearby[:] = last
        for i in range(1, size):
            nearby[i] = max(nearby[i], nearby[i - 1] - stray_cost)
        for i in range(size - 2, -1, -1):
            nearby[i] = max(nearby[i], nearby[i + 1] - stray_cost)
        by_a_jump = last.max() - jump_cost
        first = 0
        head = 0
        tail = 0
        for i in range(size):
            while first < i and times[first] < ratio * times[i]:
                first += 1
            earliest[trace, i] = first
            while tail > head and nearby[queue[tail - 1]] <= nearby[i]:
                tail -= 1
            queue[tail] = i
            tail += 1
            while queue[head] < first:
                head += 1
            totals[trace, i] += max(nearby[queue[head]], by_a_jump)
    path = np.empty(traces, np.int64)
    path[-1] = totals[-1].argmax()
    for trace in range(traces - 1, 0, -1):
        for i in range(size):
            stray = max(i - path[trace], earliest[trace, path[trace]] - i, 0)
            nearby[i] = totals[trace - 1, i] - min(stray_cost * stray, jump_cost)
        path[trace - 1] = nearby.argmax()
    return path


@inline
def _is_turn(wave: Floats, i: int, sign: float, clear: float) -> bool:
    """Whether sample i is a peak of this `sign`, with a prominence of at least `clear`."""
    if not (sign * wave[i - 1] < sign * wave[i] >= sign * wave[i + 1]):
        return False
    for step in (-1, 1):
        drop = 0.0
        j = i + step
        while 0 <= j < wave.size and sign * wave[j] <= sign * wave[i]:
            drop = max(drop, sign * (wave[i] - wave[j]))
            j += step
        if drop < clear or drop == 0:
            return False
    return True


@kernel
def half_periods(traces: Floats, picks: Integers, reach: int, clear: Floats) -> Floats:
    """On each trace, the time between the first two `clear` turns after its pick; or NaN."""
    halves = np.full(len(traces), np.nan)
    for trace in range(len(traces)):
        wave = traces[trace, picks[trace] : picks[trace] + reach]
        first = -1
        for i in range(1, wave.size - 1):
            if _is_turn(wave, i, 1.0, clear[trace]) or _is_turn(wave, i, -1.0, clear[trace]):
                if first >= 0:
                    halves[trace] = i - first
                    break
                first = i
    return halves
