"""The frequencies that hold a record's signal, and filters of them."""

from typing import NamedTuple

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats


class Band(NamedTuple):
    """The frequencies below which 1%, 50% and 99% of a record's energy lie (Hz)."""

    low: float
    centre: float
    high: float


def filtered(samples: Floats, response: np.ndarray) -> Floats:
    """Traces through a filter, whose `response` is on the frequencies of an even, padded length."""
    length = 2 * (response.shape[-1] - 1)
    spectra = scipy.fft.rfft(samples, length) * response
    return np.asarray(scipy.fft.irfft(spectra, length)[..., : samples.shape[-1]])


def signal_band(samples: Floats, dt: float) -> Band:
    """The band of traces sampled at `dt` (s), after taking off a floor of white noise."""
    rows = samples.reshape(-1, samples.shape[-1]) / (np.abs(samples).max() or 1)
    length = scipy.fft.next_fast_len(max(rows.shape[1], 16), real=True)
    power = np.mean(np.abs(scipy.fft.rfft(rows, length)[:, 1:]) ** 2, axis=0, dtype=np.float64)
    # The quietest eighth of the spectrum is taken to be noise alone.
    floor = min(part.mean() for part in np.array_split(power, 8))
    above = np.maximum(power - 1.5 * floor, 0)
    energy = np.cumsum(above if above.any() else np.ones_like(power))
    places = np.searchsorted(energy, np.array([0.01, 0.5, 0.99]) * energy[-1])
    return Band(*scipy.fft.rfftfreq(length, dt)[1:][places].tolist())


def analytic(values: Floats) -> np.ndarray:
    """The analytic signal along the last axis."""
    size = values.shape[-1]
    length = scipy.fft.next_fast_len(size + 16)
    turned = -1j * scipy.fft.rfft(values, length)  # The Hilbert transform.
    signal = np.empty(values.shape, turned.dtype)
    signal.real = values
    signal.imag = scipy.fft.irfft(turned, length)[..., :size]
    return signal


def convolved(samples: Floats, taps: Floats) -> Floats:
    """The whole convolution along the last axis, in the precision of the `samples`."""
    size = samples.shape[-1] + taps.shape[-1] - 1
    length = scipy.fft.next_fast_len(size, real=True)
    spectra = scipy.fft.rfft(samples, length)
    spectra *= scipy.fft.rfft(taps, length)
    return np.asarray(scipy.fft.irfft(spectra, length)[..., :size])
