"""Random noise at a stated signal-to-noise ratio."""

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Samples, positive
from unecho.modeling.wavelets import convolve


def add_noise(
    samples: ArrayLike,
    ratio: float,
    generator: np.random.Generator,
    *,
    wavelet: ArrayLike | None = None,
) -> Samples:
    """Add Gaussian noise whose RMS amplitude is that of `samples` over `ratio`.

    Parameters
    ----------
    samples
        The signal, with time on the last axis.
    ratio
        The signal-to-noise ratio, of RMS amplitudes and not in dB. Infinity adds no noise.
    generator
        The source of the random numbers.
    wavelet
        Of odd length. The noise has its spectrum, or is white without one.

    Returns
    -------
    Samples
        The signal plus the noise, shaped like `samples`.
    """
    signal = np.asarray(samples, np.float32)
    if ratio == np.inf:
        return signal.copy()
    noise = generator.standard_normal(signal.shape, np.float32)
    if wavelet is not None:
        noise = convolve(noise, wavelet)
    size = np.linalg.norm(signal) / np.linalg.norm(noise) / positive("signal-to-noise ratio", ratio)
    return np.asarray(signal + size * noise, np.float32)
