"""Running means along time, and gains."""

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, positive
from unecho.core.traces import Traces, finite_or_zero, live_samples

_SHORT_WINDOW = 60  # Samples. Up to this length, adding them up afresh is the quicker way.


def _window_sums(values: Floats, length: int) -> Floats:
    """The sum of an odd `length` of samples around each, in a time that does not grow with it.

    The axis is cut into blocks of that length, so every window is the end of one block and the
    beginning of the next. Nothing is subtracted, as it would be in a running sum.
    """
    samples = values.shape[-1]
    padded = np.zeros((*values.shape[:-1], (samples // length + 2) * length))
    padded[..., length // 2 : length // 2 + samples] = values
    blocks = padded.reshape(*values.shape[:-1], samples // length + 2, length)
    sums = np.cumsum(blocks[..., :-1, ::-1], axis=-1)[..., ::-1]
    sums[..., 1:] += np.cumsum(blocks[..., 1:, :-1], axis=-1)
    return sums.reshape(*values.shape[:-1], padded.shape[-1] - length)[..., :samples]


def running_mean(values: Floats, window: float, dt: float) -> Floats:
    """The centred mean over `window` seconds along the last axis, with zeros beyond the ends.

    Weak samples that follow strong ones keep their precision.
    """
    length = 2 * round(positive("window", window) / dt / 2) + 1
    reach = min(length, 2 * values.shape[-1] + 1)
    if reach > _SHORT_WINDOW and values.dtype.kind == "f":
        return np.asarray(_window_sums(values, reach) / length, values.dtype)
    weights = np.full(reach, 1 / length)
    return np.asarray(scipy.ndimage.correlate1d(values, weights, axis=-1, mode="constant"))


def time_gain(traces: Traces, power: float = 1.0) -> Traces:
    """Multiply by ``(t / 1 s)^power``: a power of 1 undoes spherical spreading in water.

    Parameters
    ----------
    traces
        Any traces. Times before zero count as zero.
    power
        The exponent of time.

    Returns
    -------
    Traces
        The same traces after the gain.
    """
    return traces.with_samples(traces.samples * np.maximum(traces.times, 0) ** power)


def agc_gain(traces: Traces, window: float) -> Floats:
    """What :func:`agc` multiplies each sample by; zero where it is muted."""
    live = live_samples(traces.samples)
    samples = np.where(live, traces.samples, 0).astype(np.float64)
    power = running_mean(samples**2, window, traces.dt)
    fold = running_mean(live.astype(float), window, traces.dt)
    return np.sqrt(fold / np.where(live & (power > 0), power, np.inf))


def agc(traces: Traces, window: float = 0.5) -> Traces:
    """Divide each sample by the RMS of the live samples within a centred `window` (s).

    Muted samples stay zero, and do not raise the gain of their neighbours.

    Parameters
    ----------
    traces
        Any traces. NaN and infinity become zero.
    window
        The length of the window (s).

    Returns
    -------
    Traces
        The same traces after automatic gain control, with amplitudes of no unit and an RMS near
        one.
    """
    samples = finite_or_zero(traces.samples)
    return traces.with_samples(samples * agc_gain(traces, window))


def display_gain(traces: Traces) -> Floats:
    """One smooth gain in time for all traces, which levels a typical one.

    Unlike :func:`agc`, it leaves a loud trace loud, so that pictures of different results compare.
    """
    window = max(float(np.ptp(traces.times)) / 8, traces.dt)
    samples = np.where(traces.live, traces.samples, 0).astype(np.float64)
    power = running_mean(samples**2, window, traces.dt)
    # Traces that no wave has reached yet would make the top of the record far too bright.
    reached = np.maximum.accumulate(power, axis=1) > 0.1 * power.mean(axis=1, keepdims=True)
    known = (reached & (power > 0)).any(axis=0)
    if not known.any():
        return np.ones(traces.times.size)
    typical = np.nanmedian(np.where(reached & (power > 0), power, np.nan)[:, known], axis=0)
    logarithm = np.interp(traces.times, traces.times[known], np.log(typical))
    smooth = scipy.ndimage.gaussian_filter1d(logarithm, window / traces.dt / 3, mode="nearest")
    return np.asarray(np.exp(-smooth / 2))
