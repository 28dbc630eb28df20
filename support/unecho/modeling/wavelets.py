"""Source wavelets. A wavelet is an array of odd length, with time zero at its centre."""

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, axis, positive
from unecho.core.errors import InputError


def ricker(frequency: float, dt: float, *, phase: float = 0.0) -> Floats:
    """Ricker's wavelet, ``(1 - 2a) exp(-a)`` with ``a = (π f t)²``.

    Parameters
    ----------
    frequency
        Peak frequency f (Hz), at most half the Nyquist frequency.
    dt
        Sample interval (s).
    phase
        Constant phase rotation (rad).

    Returns
    -------
    Floats
        An odd number of samples, with time zero at the centre. At zero phase the peak is one.

    References
    ----------
    Ricker (1953), The form and laws of propagation of seismic wavelets.

    Examples
    --------
    >>> from unecho.modeling import ricker
    >>> wavelet = ricker(25, dt=0.004)
    >>> int(wavelet.argmax()) == wavelet.size // 2, round(float(wavelet.max()), 6)
    (True, 1.0)
    """
    if positive("peak frequency", frequency) * positive("sample interval", dt) > 0.25 + 1e-9:
        raise InputError(
            f"A {frequency:g} Hz wavelet is aliased at {dt:g} s. Use at most {0.25 / dt:g} Hz."
        )
    half = int(np.ceil((3 if phase else 1.5) / (frequency * dt)))
    squared = (np.pi * frequency * dt * np.arange(-half, half + 1)) ** 2
    wavelet = (1 - 2 * squared) * np.exp(-squared)
    return np.asarray(scipy.fft.irfft(scipy.fft.rfft(wavelet) * np.exp(1j * phase), wavelet.size))


def damped_sine(frequency: float, dt: float, *, decay: float = 1.5) -> Floats:
    """A minimum-phase wavelet from time zero: ``exp(-decay f t) sin(2π f t)``, peak one.

    Parameters
    ----------
    frequency
        The frequency f of the sine (Hz).
    dt
        Sample interval (s).
    decay
        How far the logarithm of the envelope falls in one period.

    Returns
    -------
    Floats
        An odd number of samples, with time zero at the centre and zeros before it.
    """
    step = positive("frequency", frequency) * positive("sample interval", dt)
    half = int(np.ceil(7 / (positive("decay", decay) * step)))
    cycles = step * np.maximum(np.arange(-half, half + 1), 0)
    wavelet = np.exp(-decay * cycles) * np.sin(2 * np.pi * cycles)
    return np.asarray(wavelet / wavelet.max())


def centred(wavelet: ArrayLike) -> Floats:
    """Check that a wavelet has a centre sample."""
    samples = axis("wavelet", wavelet)
    if samples.size % 2 == 0:
        raise InputError("A wavelet needs an odd number of samples, with time zero at the centre.")
    return samples


def convolve(series: ArrayLike, wavelet: ArrayLike) -> Samples:
    """Convolve along the last axis, keeping the length and the timing.

    Parameters
    ----------
    series
        One trace or many, with time on the last axis.
    wavelet
        Of odd length, with time zero at its centre, and at the same sample interval.

    Returns
    -------
    Samples
        Shaped like `series`.
    """
    samples = np.asarray(series, np.float64)
    pulse = centred(wavelet)
    length = scipy.fft.next_fast_len(samples.shape[-1] + pulse.size, real=True)
    full = scipy.fft.irfft(scipy.fft.rfft(samples, length) * scipy.fft.rfft(pulse, length), length)
    return np.asarray(full[..., pulse.size // 2 :][..., : samples.shape[-1]], np.float32)
