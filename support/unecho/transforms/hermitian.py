"""Inverting many small Hermitian matrices at once.

LAPACK takes them one by one, and is slow on each. Here the matrices lie side by side on the last
axis, so that each step of Gauss's elimination is one vector operation on all of them.
"""

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.compiled import kernel

_LANES = 16  # Matrices at a time.
_LEAST_PIVOT = 1e-7  # Beside its diagonal element: all that single precision can mean.


@kernel
def _sweep(real: Floats, imaginary: Floats) -> None:
    """Turn lower triangles, ``(size, size, _LANES)``, into those of minus their inverses.

    This is the sweep operator: Gauss-Jordan elimination in the form that keeps the symmetry.
    """
    size = len(real)
    column = np.empty((2, size, _LANES))
    scaled = np.empty((2, size, _LANES))
    pivots = np.empty(_LANES)
    floors = np.empty((size, _LANES))
    for i in range(size):
        for n in range(_LANES):
            floors[i, n] = _LEAST_PIVOT * real[i, i, n]
    for k in range(size):
        for n in range(_LANES):
            pivots[n] = 1 / max(real[k, k, n], floors[k, n])
        for i in range(size):
            row, place, sign = (i, k, 1.0) if i >= k else (k, i, -1.0)
            for n in range(_LANES):
                column[0, i, n] = real[row, place, n]
                column[1, i, n] = sign * imaginary[row, place, n]
                scaled[0, i, n] = column[0, i, n] * pivots[n]
                scaled[1, i, n] = column[1, i, n] * pivots[n]
        for i in range(size):
            for j in range(i + 1):
                for n in range(_LANES):
                    a, b, c, d = scaled[0, i, n], scaled[1, i, n], column[0, j, n], column[1, j, n]
                    real[i, j, n] -= a * c + b * d
                    imaginary[i, j, n] -= b * c - a * d
        for i in range(size):
            row, place, sign = (i, k, 1.0) if i >= k else (k, i, -1.0)
            for n in range(_LANES):
                real[row, place, n] = -pivots[n] if i == k else scaled[0, i, n]
                imaginary[row, place, n] = 0.0 if i == k else sign * scaled[1, i, n]


@kernel
def inverses(triangles: np.ndarray, size: int) -> np.ndarray:
    """Those of positive definite matrices, ``(count, size, size)``, worked out in double precision.

    Each row of `triangles` holds one matrix's lower triangle, in the order of ``np.tril_indices``.
    """
    count = len(triangles)
    result = np.empty((count, size, size), triangles.dtype)
    real = np.empty((size, size, _LANES))
    imaginary = np.empty((size, size, _LANES))
    for first in range(0, count, _LANES):
        for i in range(size):
            for j in range(i + 1):
                for n in range(_LANES):
                    value = triangles[min(first + n, count - 1), i * (i + 1) // 2 + j]
                    real[i, j, n] = value.real
                    imaginary[i, j, n] = value.imag
        _sweep(real, imaginary)
        for n in range(min(_LANES, count - first)):
            for i in range(size):
                for j in range(i + 1):
                    result[first + n, i, j] = complex(-real[i, j, n], -imaginary[i, j, n])
                    result[first + n, j, i] = complex(-real[i, j, n], imaginary[i, j, n])
    return result
