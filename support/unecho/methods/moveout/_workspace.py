"""A gather made ready for a Radon fit: cleaned, levelled in time, and no finer than it need be."""

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Samples
from unecho.core.traces import Traces
from unecho.transforms.resampling import decimated, refined

_NOISY_TRACE = 6.0  # A trace this many times as strong as its neighbours is not fitted.
_LEVEL_WINDOW = 1 / 8  # The deviation of the gain's Gaussian window, as a share of the record.
_HIGHEST_CYCLES = 0.36  # The highest frequency after resampling (cycles a sample).


def _fitted_samples(gather: Traces) -> tuple[Samples, Samples]:
    """The samples to fit, and their mute: zero also on a wildly noisy trace."""
    live = gather.live
    samples = np.where(live, gather.samples, 0)
    strength = np.sqrt(np.sum(samples.astype(float) ** 2, axis=1) / np.maximum(live.sum(axis=1), 1))
    order = np.argsort(np.abs(gather.offsets), kind="stable")
    order = order[strength[order] > 0]
    typical = scipy.ndimage.median_filter(strength[order], 7, mode="mirror")
    live[order[strength[order] > _NOISY_TRACE * typical]] = False
    mute = live * (np.float32(1) if gather.mute is None else gather.mute)
    return samples * live, mute.astype(np.float32)


class Workspace:
    """A gather from sample `first` on, levelled in time and sampled just finely enough.

    `mute` is the factor, from 0 to 1, with which each of its `samples` was recorded.
    """

    def __init__(self, gather: Traces, first: int, highest: float) -> None:
        samples, mute = _fitted_samples(gather)
        samples = samples[:, first:]
        mute = mute[:, first:]
        self.first = first
        self.shape = gather.samples.shape
        coarsest = max(samples.shape[1] // 16, 1)
        self.factor = int(np.clip(_HIGHEST_CYCLES / (highest * gather.dt), 1, coarsest))
        # Without a gain, the solver would spend itself on the strong, shallow events.
        sums = [np.sum(samples.astype(float) ** 2, axis=0), np.sum(mute.astype(float) ** 2, axis=0)]
        window = _LEVEL_WINDOW * samples.shape[1]
        energy, fold = scipy.ndimage.gaussian_filter1d(sums, window, mode="nearest")
        level = np.sqrt(energy / np.maximum(fold, 1))
        self.level = np.maximum(level, 1e-3 * level.max() or 1)
        self.samples = self.reduce(samples)
        self.mute = np.ascontiguousarray(mute[:, :: self.factor])
        self.times = gather.times[first :: self.factor]

    def reduce(self, samples: Samples) -> Samples:
        """Samples from `first` on, in the workspace's amplitudes and on its time axis."""
        levelled = (samples / self.level).astype(np.float32)
        return decimated(levelled, self.factor)

    def restore(self, samples: Samples) -> Samples:
        """Samples of the workspace, on the gather's own time axis and in its own amplitudes."""
        restored = np.zeros(self.shape, np.float32)
        fine = refined(samples, self.factor)
        restored[:, self.first :] = fine[:, : self.level.size] * self.level
        return restored
