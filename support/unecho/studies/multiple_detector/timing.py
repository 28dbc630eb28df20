"""Two ways to refine Dix's times of peg-legs: the detector, and cross-correlation.

Times are ``(events, traces)`` in seconds, for a primary and its multiples, whose signs alternate.
Both ways learn the wavelet from the nearest traces, where Dix's times are right.
"""

import numpy as np
import scipy.optimize
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, positive
from unecho.core.traces import Traces
from unecho.methods import MultipleDetector
from unecho.methods.ringing.detector import SEARCH_STEP
from unecho.transforms.windows import windows_at

_NEAR_SHARE = 0.2  # Of the traces: those that supply the examples.
_STRONG_EVENTS = 3  # The primary and two multiples supply them.
# A window opens this long before its time (s). One that opened on the onset could not be told from
# one a period later, since a damped sine repeats its own shape.
_LEAD = 0.02
_ON_TIME = 0.002  # A window within this of an event's time is an example of one (s).
_OFF_TIME = 0.004  # A window that is this far out, or farther, is an example of none (s).
_OFF_TIME_STEP = 0.003  # Between those examples (s).
_WILD = 1e-4  # Beyond this misfit a correction counts by its size, not its square (s).


def _near_windows(traces: Traces, estimates: Floats, shifts: ArrayLike) -> Floats:
    """A row for each shift (s), strong event and near trace, with the primary's sign."""
    number = max(int(_NEAR_SHARE * len(traces)), 1)
    near = np.argsort(np.abs(traces.offsets))[:number]
    chosen = Traces(traces.samples[near], traces.dt, traces.offsets[near], traces.t0)
    times = estimates[:_STRONG_EVENTS, near]
    windows = windows_at(chosen, times - _LEAD + np.reshape(shifts, (-1, 1, 1)))
    signs = np.resize([1, -1], len(times))
    return np.asarray(windows * signs[:, None, None]).reshape(-1, windows.shape[-1])


def _upright(traces: Traces, event: int) -> Traces:
    """The traces with the sign that makes this event look like the primary."""
    return traces.with_samples((-1) ** event * traces.samples)


def examples(traces: Traces, estimates: Floats, reach: float) -> tuple[Floats, Floats]:
    """Windows that are on time, and windows that are out by up to twice `reach` (s)."""
    on_time = np.linspace(-_ON_TIME, _ON_TIME, 9)
    late = np.arange(_OFF_TIME, 2 * positive("reach", reach), _OFF_TIME_STEP)
    off_time = np.append(late, -late)
    return _near_windows(traces, estimates, on_time), _near_windows(traces, estimates, off_time)


def by_detector(
    detector: MultipleDetector, traces: Traces, estimates: Floats, reach: float
) -> Floats:
    """Move each time, by up to `reach` (s), to where the `detector` fires."""
    return np.array(
        [
            detector.refine(_upright(traces, event), times - _LEAD, reach) + _LEAD
            for event, times in enumerate(estimates)
        ]
    )


def _peaks(values: Floats, shifts: Floats) -> Floats:
    """The shift of each column's greatest value, refined by a parabola through three."""
    best = values[1:-1].argmax(axis=0) + 1
    columns = np.arange(best.size)
    before = values[best - 1, columns]
    top = values[best, columns]
    after = values[best + 1, columns]
    bend = np.minimum(before - 2 * top + after, -1e-12)
    fraction = np.clip((before - after) / (2 * bend), -1, 1)
    return np.asarray(shifts[best] + fraction * (shifts[1] - shifts[0]))


def by_correlation(traces: Traces, estimates: Floats, reach: float) -> Floats:
    """Move each time, by up to `reach` (s), to the best correlation with the mean near window."""
    pilot = _near_windows(traces, estimates, 0).mean(axis=0)
    shifts = np.arange(-positive("reach", reach), reach, SEARCH_STEP * traces.dt)
    found = []
    for event, times in enumerate(estimates):
        windows = windows_at(_upright(traces, event), times - _LEAD + shifts[:, None])
        correlations = windows @ pilot / (np.linalg.norm(windows, axis=-1) + 1e-12)
        found.append(times + _peaks(correlations, shifts))
    return np.array(found)


def _robust_fit(corrections: Floats, powers: Floats) -> Floats:
    fit = scipy.optimize.least_squares(
        lambda terms: powers @ terms - corrections,
        np.zeros(powers.shape[1]),
        jac=lambda _: powers.copy(),
        loss="soft_l1",
        f_scale=_WILD,
    )
    return np.asarray(powers @ fit.x)


def smoothed(found: Floats, estimates: Floats, offsets: Floats) -> Floats:
    """The `found` times, with their corrections fitted by a parabola in the square of the offset.

    Dix's error is smooth, so the fit may ignore wild corrections, such as those a cycle out.
    """
    powers = np.vander((offsets / np.abs(offsets).max()) ** 2, 3)
    return estimates + np.array([_robust_fit(row, powers) for row in found - estimates])
