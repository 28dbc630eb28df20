"""A gather made ready for a Radon fit: cleaned, levelled in time, and no finer than it need be."""

import numpy as np
import scipy.ndimage
import scipy.signal

from unecho.core.arrays import Mask, Samples
from unecho.core.traces import Traces, live_samples

_NOISY_TRACE = 6.0


def _fitted_samples(gather: Traces) -> tuple[Samples, Mask]:
    """The gather with only the samples to fit: not muted, and not on a wildly noisy trace."""
    live = live_samples(gather.samples)
    samples = np.where(live, gather.samples, 0)
    strength = np.sqrt(np.sum(samples.astype(float) ** 2, axis=1) / np.maximum(live.sum(axis=1), 1))
    order = np.argsort(np.abs(gather.offsets), kind="stable")
    order = order[strength[order] > 0]
    typical = scipy.ndimage.median_filter(strength[order], 7, mode="mirror")
    live[order[strength[order] > _NOISY_TRACE * typical]] = False
    return samples * live, live


class Workspace:
    """A gather from sample `first` on, levelled in time and sampled just finely enough."""

    def __init__(self, gather: Traces, first: int, highest: float) -> None:
        samples, live = _fitted_samples(gather)
        samples, live = samples[:, first:], live[:, first:]
        self.first, self.shape = first, gather.samples.shape
        self.factor = int(np.clip(0.3 / (highest * gather.dt), 1, max(samples.shape[1] // 16, 1)))
        # Without a gain, the solver would spend itself on the strong, shallow events.
        sums = [np.sum(samples.astype(float) ** 2, axis=0), live.sum(axis=0).astype(float)]
        energy, fold = scipy.ndimage.gaussian_filter1d(sums, samples.shape[1] / 8, mode="nearest")
        level = np.sqrt(energy / np.maximum(fold, 1))
        self.level = np.maximum(level, 1e-3 * level.max() or 1)
        self.samples = self.reduce(samples)
        self.live, self.times = live[:, :: self.factor], gather.times[first :: self.factor]

    def reduce(self, samples: Samples) -> Samples:
        """Samples from `first` on, in the workspace's amplitudes and on its time axis."""
        levelled = (samples / self.level).astype(np.float32)
        return np.asarray(scipy.signal.resample_poly(levelled, 1, self.factor, axis=1))

    def restore(self, samples: Samples) -> Samples:
        """Samples of the workspace, on the gather's own time axis and in its own amplitudes."""
        restored = np.zeros(self.shape, np.float32)
        fine = scipy.signal.resample_poly(samples, self.factor, 1, axis=1)
        restored[:, self.first :] = fine[:, : self.level.size] * self.level
        return restored
