"""What the picking network sees of a shot: a window of it, resampled, under several gains."""

from typing import NamedTuple

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Samples
from unecho.transforms.spectrum import convolved

SAMPLES_A_PERIOD = 24  # In the view that gives the final picks.

_BLUR = 0.45  # Of the anti-alias Gaussian, in steps. A sinc would ring ahead of the onset.
_MEMORY = 40.0  # Of the causal filter that takes off bias and drift (steps).
_SHORT = 5  # The window of the envelope (steps).
_LONG = 25  # That of the automatic gain, and of the search for the quietest stretch.
_FAINTEST = 3e-4  # Motion under this share of a trace's peak counts as none.


class Window(NamedTuple):
    """A run of times: the first (s), the step (s), and how many."""

    first: float
    step: float
    size: int

    @property
    def times(self) -> Floats:
        """Each of them (s)."""
        return self.first + self.step * np.arange(self.size)


def _resampled(samples: Samples, dt: float, t0: float, window: Window) -> Samples:
    """The traces at the window's times. Beyond the record they keep their first or last value."""
    ratio = window.step / dt
    places = np.clip((window.times - t0) / dt, 0, samples.shape[1] - 1)
    first = max(int(places[0] - 2 * ratio), 0)
    part = samples[:, first : int(places[-1] + 2 * ratio) + 2]
    if (block := int(ratio / 2)) > 1 and part.shape[1] >= 2 * block:
        # Means over short blocks first, which makes a wide blur cheap.
        part = part[:, : part.shape[1] // block * block].reshape(len(part), -1, block).mean(axis=2)
    else:
        block = 1
    places = np.clip((places - first - (block - 1) / 2) / block, 0, part.shape[1] - 1)
    smooth = scipy.ndimage.gaussian_filter1d(part, _BLUR * ratio / block, mode="nearest")
    below = places.astype(int)
    above = np.minimum(below + 1, part.shape[1] - 1)
    share = (places - below).astype(np.float32)
    return np.asarray(smooth[:, below] * (1 - share) + smooth[:, above] * share)


def _without_drift(traces: Samples) -> Samples:
    """Each sample less a fading mean of those before it, which leaves an onset where it is."""
    kept = 1 - 1 / _MEMORY
    levelled = traces - np.median(traces[:, :_SHORT], axis=1, keepdims=True)
    fading = (1 - kept) * kept ** np.arange(min(traces.shape[1], 12 * _MEMORY))
    means = convolved(levelled.astype(float), fading)[:, : traces.shape[1]]
    return np.asarray(levelled - means, np.float32)


def _running_rms(traces: Samples, length: int) -> Samples:
    power = scipy.ndimage.uniform_filter1d(traces**2, length, mode="reflect")
    return np.asarray(np.sqrt(np.maximum(power, 0) + np.float32(_FAINTEST**2)))


def features(samples: Samples, dt: float, t0: float, window: Window) -> Samples:
    """``(traces, times, 6)``. The first three change sign with the data, and none with its scale.

    Parameters
    ----------
    samples
        Finite traces, in their order along the line.
    dt, t0
        Their sample interval, and the time of their first sample after the shot (s).
    """
    traces = _without_drift(_resampled(samples, dt, t0, window))
    recorded = (window.times > t0 - dt) & (window.times < t0 + dt * samples.shape[1])
    traces *= recorded
    peaks = np.abs(traces).max(axis=1, keepdims=True)
    traces /= np.where(peaks > 0, peaks, 1)
    envelope = _running_rms(traces, _SHORT)
    level = _running_rms(traces, _LONG)
    noise = level.min(axis=1, keepdims=True, where=recorded, initial=1)
    loudest_so_far = np.maximum.accumulate(envelope, axis=1)
    steps = window.times / window.step
    since_the_shot = np.where(steps >= 0, np.exp(-np.abs(steps) / _MEMORY), -1)
    layers = (
        traces / level * 0.8,
        np.arcsinh(traces / (2 * noise)) / 3,
        np.tanh(4 * traces) * 1.5,
        np.log(envelope) / 3 + 1,
        np.log(loudest_so_far / noise) / 3 - 0.5,
        np.broadcast_to(since_the_shot, traces.shape),
    )
    return np.stack(layers, axis=-1, dtype=np.float32)
