"""Changing the sample interval by a whole factor.

These agree with ``scipy.signal.resample_poly``, whose package takes a second to import.
"""

import functools

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.transforms.spectrum import convolved

_REACH = 10  # Of the low-pass filter, in coarse samples.
_KAISER = 5.0  # The shape of its window.


@functools.cache
def _low_pass(factor: int) -> Samples:
    places = np.arange(-_REACH * factor, _REACH * factor + 1)
    taps = np.sinc(places / factor) * np.kaiser(places.size, _KAISER)
    return np.asarray(taps / taps.sum(), np.float32)


def _smoothed(samples: Floats, factor: int) -> Floats:
    first = _REACH * factor
    return convolved(samples, _low_pass(factor))[..., first : first + samples.shape[-1]]


def decimated(samples: Floats, factor: int) -> Floats:
    """Every so many samples along the last axis, after an anti-alias filter."""
    return (
        samples if factor == 1 else np.ascontiguousarray(_smoothed(samples, factor)[..., ::factor])
    )


def refined(samples: Floats, factor: int) -> Floats:
    """So many samples for each, along the last axis."""
    if factor == 1:
        return samples
    spikes = np.zeros((*samples.shape[:-1], samples.shape[-1] * factor), samples.dtype)
    spikes[..., ::factor] = factor * samples
    return _smoothed(spikes, factor)
