"""When traces begin: putting unequal delays on one axis, and doubting a delay's sign."""

from pathlib import Path

import numpy as np

from unecho.core import limits
from unecho.core.arrays import Floats, Samples
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero

_SLOWEST = 100.0  # No first arrival is slower, even a shear wave in peat (m/s).
_RISE = 0.015  # Allowed for a trigger's error and a wavelet's rise (s).
_NEAR = 50.0  # Farther from the shot, a late arrival may be a reflection from deep water (m).
_ONSET = 0.2  # Of a trace's peak.


def on_one_axis(samples: Samples, starts: Floats, dt: float, path: Path) -> Samples:
    """Traces that begin at different times (s), padded with zeros to begin at the earliest."""
    delays = (starts - starts.min()) / dt
    if not delays.any():
        return samples
    length = samples.shape[1]
    limits.TRACE_SAMPLES.check(length + round(min(delays.max(), 1e15)))
    shifts = np.rint(delays).astype(int)
    if np.abs(delays - shifts).max() > 0.01:
        raise InputError(
            f"{path} has traces whose start times differ by a fraction of a sample. "
            "Resample them to one time axis first, or give one start time with --t0."
        )
    if length + shifts.max() > 2 * length:
        limits.GATHER_SAMPLES.check(len(samples) * (length + int(shifts.max())))
    padded = np.zeros((len(samples), length + shifts.max()), np.float32)
    np.put_along_axis(padded, shifts[:, None] + np.arange(length), samples, axis=1)
    return padded


def latest_arrival(offsets: Floats | float) -> Floats:
    """The time (s) by which the first arrival must have come, at some offsets (m)."""
    return np.abs(offsets) / _SLOWEST + _RISE


def doubt_of_the_delay(nearest: Traces) -> str | None:
    """A note, if the trace nearest to the shot shows its positive delay to be a pre-trigger."""
    sizes = np.abs(finite_or_zero(nearest.samples[0]))
    offset = abs(nearest.offsets[0])
    if nearest.t0 <= 0 or offset > _NEAR or not sizes.any():
        return None
    onset = nearest.times[np.argmax(sizes > _ONSET * sizes.max())]
    if onset <= latest_arrival(offset) or not 0 <= onset - 2 * nearest.t0 <= latest_arrival(offset):
        return None
    return (
        f"The arrival at {offset:g} m is impossibly late, at {onset:.3f} s. The delay of "
        f"{nearest.t0:g} s may be a pre-trigger: if so, give --t0 {-nearest.t0:g}."
    )
