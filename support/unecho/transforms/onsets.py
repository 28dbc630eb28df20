"""Single-trace measures of where a signal begins."""

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers

_FLOOR = 1e-4  # The least long-term power, as a share of the trace's peak power.
_TRIGGER = 0.2  # STA/LTA fires at this share of its greatest value.


def mean_between(values: Floats, first: int, last: int) -> Floats:
    """At each sample n, the mean from ``n + first`` up to ``n + last``, within the trace."""
    size = values.shape[-1]
    sums = np.zeros((*values.shape[:-1], size + 1))
    np.cumsum(values, axis=-1, dtype=float, out=sums[..., 1:])
    start = np.clip(np.arange(size) + first, 0, size)
    end = np.clip(np.arange(size) + last, 0, size)
    return np.maximum(sums.take(end, -1) - sums.take(start, -1), 0) / np.maximum(end - start, 1)


def aic_onsets(traces: Floats, lengths: Integers, floor: float = 1e-6) -> Integers:
    """For each trace, the sample k that minimises Maeda's criterion on its first N `lengths`.

    That is ``k ln var(x[:k]) + (N - k) ln var(x[k:])``. Motion under `floor` times the trace's
    range counts as none. A trace that is constant, or has under six samples, gets zero.
    """
    before = np.arange(1, traces.shape[1] + 1)
    after = lengths[:, None] - before
    x = np.where(after >= 0, traces - traces[:, :1], 0)
    ranges = np.ptp(x, axis=1)
    x /= np.where(ranges > 0, ranges, 1)[:, None]
    sums = np.cumsum(x, axis=1)
    squares = np.cumsum(x**2, axis=1)

    def log_variance(total: Floats, of_squares: Floats, number: Integers) -> Floats:
        return np.asarray(np.log(np.abs(of_squares / number - (total / number) ** 2) + floor**2))

    early = log_variance(sums, squares, before)
    late = log_variance(sums[:, -1:] - sums, squares[:, -1:] - squares, np.maximum(after, 1))
    criterion = np.where((before > 1) & (after > 1), before * early + after * late, np.inf)
    return np.where((lengths >= 6) & (ranges > 0), criterion.argmin(axis=1) + 1, 0)


def aic_onset(trace: ArrayLike, floor: float = 1e-6) -> int:
    """That of :func:`aic_onsets`, for one whole trace."""
    x = np.asarray(trace, float)
    return int(aic_onsets(x[None], np.array([x.size]), floor)[0]) if x.size else 0


def plain_aic(samples: Floats) -> Integers:
    """Each trace's :func:`aic_onset`, from its start to its largest amplitude."""
    return np.array([aic_onset(trace[: np.abs(trace).argmax() + 2]) for trace in samples])


def sta_lta(samples: Floats, short: int, long: int) -> Integers:
    """Where the power of `short` samples, over that of `long` before, first nears its greatest.

    What came before the record is taken to have the power of its first `short` samples.
    """
    energy = np.square(samples - samples[:, :short].mean(axis=1, keepdims=True), dtype=float)
    lead = short + long
    padded = np.pad(energy, ((0, 0), (lead, 0)), "mean", stat_length=short)
    recent = mean_between(padded, 1 - short, 1)[:, lead:]
    before = mean_between(padded, 1 - lead, 1 - short)[:, lead:]
    ratio = recent / (before + _FLOOR * energy.max(axis=1, keepdims=True) + 1e-300)
    return np.asarray((ratio >= _TRIGGER * ratio.max(axis=1, keepdims=True)).argmax(axis=1))
