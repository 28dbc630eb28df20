"""Kriging along a line of traces, for many small systems side by side.

Each step is then one vector operation on all of them, as in `hermitian`.
"""

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.compiled import kernel

_LANES = 64  # Systems at a time. The compiler would unroll a shorter loop, not vectorise it.


@kernel
def _covariances(angles: Floats, continuity: Floats, lower: Floats) -> None:
    """Fill lower triangles with ``sinc(angles[i] - angles[j]) continuity[i - j]``."""
    sines = np.sin(angles)
    cosines = np.cos(angles)
    for i in range(len(angles)):
        for j in range(i + 1):
            for n in range(_LANES):
                apart = angles[i, n] - angles[j, n]
                sine = sines[i, n] * cosines[j, n] - cosines[i, n] * sines[j, n]
                lower[i, j, n] = continuity[i - j] * (sine / apart if abs(apart) > 1e-6 else 1.0)


@kernel
def _factorise(lower: Floats) -> None:
    """Turn lower triangles into their Cholesky factors."""
    size = len(lower)
    column = np.empty((size, _LANES))
    scales = np.empty(_LANES)
    for k in range(size):
        for n in range(_LANES):
            scales[n] = 1 / np.sqrt(lower[k, k, n])
        for i in range(k, size):
            for n in range(_LANES):
                column[i, n] = lower[i, k, n] * scales[n]
                lower[i, k, n] = column[i, n]
        for i in range(k + 1, size):
            for j in range(k + 1, i + 1):
                for n in range(_LANES):
                    lower[i, j, n] -= column[i, n] * column[j, n]


@kernel
def _solve(factors: Floats, values: Floats) -> None:
    """Turn `values`, ``(traces, _LANES)``, into the solutions of the factorised systems."""
    size = len(values)
    for i in range(size):
        for j in range(i):
            for n in range(_LANES):
                values[i, n] -= factors[i, j, n] * values[j, n]
        for n in range(_LANES):
            values[i, n] /= factors[i, i, n]
    for i in range(size - 1, -1, -1):
        for n in range(_LANES):
            values[i, n] /= factors[i, i, n]
        for j in range(i):
            for n in range(_LANES):
                values[j, n] -= factors[i, j, n] * values[i, n]


@kernel
def noise_in(spectra: np.ndarray, noise: Floats, angles: Floats, continuity: Floats) -> np.ndarray:
    """``N (C + N)⁻¹ d`` for the `spectra` d and the `noise` N, both ``(cases, traces)``.

    The signal's covariance C is that of `_covariances`.
    """
    count, size = spectra.shape
    result = np.empty((count, size), np.complex128)
    matrices = np.empty((size, size, _LANES))
    own_angles = np.empty((size, _LANES))
    real = np.empty((size, _LANES))
    imaginary = np.empty((size, _LANES))
    for first in range(0, count, _LANES):
        rows = np.minimum(first + np.arange(_LANES), count - 1)
        for i in range(size):
            for n in range(_LANES):
                own_angles[i, n] = angles[rows[n], i]
                real[i, n] = spectra[rows[n], i].real
                imaginary[i, n] = spectra[rows[n], i].imag
        _covariances(own_angles, continuity, matrices)
        for i in range(size):
            for n in range(_LANES):
                matrices[i, i, n] += noise[rows[n], i]
        _factorise(matrices)
        _solve(matrices, real)
        _solve(matrices, imaginary)
        for i in range(size):
            for n in range(_LANES):
                result[rows[n], i] = noise[rows[n], i] * complex(real[i, n], imaginary[i, n])
    return result
