"""Gapped predictive deconvolution with a Wiener filter."""

import numpy as np
import scipy.linalg

from unecho.core.arrays import positive
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero
from unecho.methods.separation import Separation
from unecho.transforms.spectrum import convolved


def predictive_deconvolution(
    traces: Traces, gap: float, length: float, *, prewhitening: float = 0.001
) -> Separation:
    """Remove from each trace what its own past predicts.

    The filter f solves ``Σ_j f_j r(i - j) = r(g + i)``, where r is the trace's autocorrelation and
    g the gap, and ``Σ_j f_j d(t - g - j)`` is subtracted. It assumes periodic multiples, so near
    offsets, and primaries at random times.

    Parameters
    ----------
    traces
        Each gets a filter of its own.
    gap
        Prediction distance (s): longer than the wavelet, shorter than the multiples' period.
    length
        Length of the filter (s).
    prewhitening
        Share added to the zero lag, which keeps the equations stable.

    Returns
    -------
    Separation
        What is left in `kept`, and what was predicted in `removed`.

    References
    ----------
    Peacock and Treitel (1969), Predictive deconvolution: theory and practice.

    Examples
    --------
    A spike that rings every 0.1 s loses its first multiple:

    >>> import numpy as np
    >>> from unecho import Traces, methods
    >>> samples = np.zeros((1, 250))
    >>> samples[0, ::25] = (-0.5) ** np.arange(10)
    >>> trace = Traces(samples, 0.004, [0])
    >>> result = methods.predictive_deconvolution(trace, gap=0.08, length=0.04)
    >>> print(f"{result.kept.samples[0, 0]:.1f} {abs(result.kept.samples[0, 25]):.1f}")
    1.0 0.0
    """
    lag = round(positive("gap", gap) / traces.dt)
    taps = round(positive("length", length) / traces.dt)
    positive("prewhitening", prewhitening, or_zero=True)
    count = traces.samples.shape[1]
    if min(lag, taps) < 1 or lag + taps > count:
        raise InputError(
            f"The gap ({gap:g} s) and the length ({length:g} s) must each be a sample or more, and "
            f"together fit in the trace ({count * traces.dt:g} s)."
        )
    samples = finite_or_zero(traces.samples).astype(np.float64)
    correlations = convolved(samples, samples[:, ::-1])[:, count - 1 :]
    predicted = np.zeros_like(samples)
    for row in np.flatnonzero(samples.any(axis=1)):
        column = correlations[row, :taps].copy()
        column[0] *= 1 + prewhitening
        weights = scipy.linalg.solve_toeplitz(column, correlations[row, lag : lag + taps])
        predicted[row, lag:] = np.convolve(samples[row], weights)[: count - lag]
    return Separation.subtracting(traces, predicted)
