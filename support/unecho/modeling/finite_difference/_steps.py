"""A sharp interface as the nodes of a grid must hold it.

A wave of vertical wavenumber k is reflected by the part of the earth that has wavenumber 2k. The
mean over a cell damps that part and aliases it, by an amount that depends on where in the cell the
interface lies, and the reflection's amplitude follows. So the values at the nodes around an
interface are chosen to have the spectrum of the true step instead, up to nearly the grid's Nyquist
wavenumber. They ripple, like a windowed sinc's integral.
"""

from functools import lru_cache

import numpy as np
import scipy

from unecho.core.arrays import Floats

REACH = 6  # Nodes on each side of an interface that it changes.
_PLACES = 16  # Places within a cell for which the step is fitted; it is linear between them.
_WAVENUMBERS = np.linspace(0.02, 3.1, 40)  # Fitted (radians a cell). The grid's Nyquist is π.

# These three were tuned on plane waves, at sea beds of 1600 to 4500 m/s.
# The fit's weights follow the spectrum of a wavelet on a coarse grid, and hold the mean fast.
_WEIGHTS = np.exp(-((_WAVENUMBERS / 1.2) ** 2)) + 0.01 / _WAVENUMBERS
# Near the Nyquist wavenumber a step cannot be told from its alias, so that part is faded out.
_FADE = 1 / (1 + (_WAVENUMBERS / 2.9) ** 24)
# The stencils read short wavelengths a little low, so those are raised.
_BOOST = 1 + 0.08 * (_WAVENUMBERS / 2.5) ** 4


def step(distances: Floats, ceiling: float = np.inf) -> Floats:
    """A band-limited step from 0 to 1, at `distances` (cells) past it, never above `ceiling`."""
    return np.interp(distances, *_fitted_step(ceiling), left=0, right=1)


@lru_cache(maxsize=256)
def _fitted_step(ceiling: float) -> tuple[Floats, Floats]:
    """Distances from the step (cells) and its values there, by bounded least squares."""
    k = _WAVENUMBERS
    distances = np.arange(-REACH, REACH, 1 / _PLACES) + 1 / _PLACES
    values = np.empty_like(distances)
    for place in range(_PLACES):
        nodes = distances[place::_PLACES]
        # Spectra over the true step's, 1/ik: of each free node, and of all the ones past them.
        free = 1j * k[:, None] * np.exp(-1j * np.outer(k, nodes))
        beyond = np.exp(-1j * k * (nodes[-1] + 0.5)) / np.sinc(k / (2 * np.pi))
        matrix = _WEIGHTS[:, None] * free
        wanted = _WEIGHTS * (_FADE * _BOOST - beyond)
        values[place::_PLACES] = scipy.optimize.lsq_linear(
            np.concatenate([matrix.real, matrix.imag]),
            np.concatenate([wanted.real, wanted.imag]),
            bounds=(-np.inf, ceiling),
            method="bvls",
        ).x
    return distances, values
