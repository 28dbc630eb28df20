"""A hybrid Radon transform that is sparse at each frequency, so that its lines may be dispersive.

Each frequency of a window of traces is a sum of slow lines, parabolas and white noise. Sparse
Bayesian learning finds the power of each, and a Wiener filter then takes the lines. An aliased
wave is still a line, and so is told from a reflection by its shape and not by its dip.
"""

import numpy as np
import scipy.fft
import scipy.ndimage

from unecho.core.arrays import Floats, Integers
from unecho.core.threads import in_threads
from unecho.transforms.hermitian import inverses

_WINDOW = 48  # Traces.
_ROUNDS = 3
_DOUBT = 0.8  # The lines' power is cut to this in each round: a doubt goes to the reflections.
_FIRST_NOISE = 0.02  # Beside a frequency's mean power.
_LEAST_NOISE = 1e-4
_MOST_POWER = 10.0
_FEWEST_CURVES = 10
_CURVES_A_CYCLE = 2.5  # Further parabolas, for each cycle that the steepest drops across a window.
_BATCH = 32  # Frequencies that are worked on together, within the processor's cache.


def _turns(cycles: Floats) -> np.ndarray:
    """``exp(-2 π i cycles)``, in single precision."""
    phases = (-2 * np.pi * (cycles - np.floor(cycles))).astype(np.float32)
    turns = np.empty(phases.shape, np.complex64)
    np.cos(phases, out=turns.real)
    np.sin(phases, out=turns.imag)
    return turns


def _profile(spectra: np.ndarray) -> Floats:
    """The smooth change of amplitude from trace to trace, which the lines follow."""
    strength = np.sqrt(np.mean(np.abs(spectra) ** 2, axis=0))
    logarithm = np.log(strength + 1e-3 * strength.max())
    profile = np.exp(scipy.ndimage.gaussian_filter1d(logarithm, 1.0, mode="nearest"))
    return np.asarray(profile / np.sqrt(np.mean(profile**2)), np.float32)


class _Window:
    """The `spectra`, ``(frequencies, traces)``, of some traces at their `distances` (m).

    The moveout of the fastest line is taken off, after which all frequencies share their lines.
    """

    def __init__(
        self, spectra: np.ndarray, distances: Floats, frequencies: Floats, slowness: float
    ) -> None:
        size = distances.size
        self._spectra = spectra
        self._frequencies = frequencies
        self._fastest = slowness * distances
        wavenumbers = np.arange(2 * size) / (2 * size) * (size - 1) / np.ptp(distances)
        self._lines = _profile(spectra) * _turns(np.outer(wavenumbers, distances))
        # The lower triangle of each line's outer product with itself, as a row of real numbers.
        rows, columns = np.tril_indices(size)
        products = self._lines.take(rows, 1) * self._lines.take(columns, 1).conj()
        self._products = products.view(np.float32)
        # In a sum over a whole Hermitian matrix, each element below the diagonal counts twice.
        self._counts = np.where(rows == columns, 1, 2).astype(np.float32)
        self._triangle = rows * size + columns
        # The steepest parabola dips at the far offset as the fastest line does; a few bend upwards.
        steepest = slowness / (2 * max(distances.mean(), distances[-1] / 2))
        self._steepest = steepest * distances**2

    def _parabolas(self, frequencies: Floats) -> np.ndarray:
        """``(frequencies, curves, traces)``, with no more curves than the frequencies resolve."""
        cycles = frequencies.max() * np.ptp(self._steepest)
        curves = min(_FEWEST_CURVES + int(_CURVES_A_CYCLE * cycles), self._steepest.size)
        delays = np.outer(np.linspace(-0.1, 1, curves), self._steepest) - self._fastest
        return _turns(frequencies[:, None, None] * delays)

    def lines(self, own: Integers) -> np.ndarray:
        """Those at some of the frequencies."""
        spectra = self._spectra[own]
        frequencies = self._frequencies[own]
        count, size = spectra.shape
        moveout = _turns(np.outer(frequencies, self._fastest))
        scale = np.sqrt(np.mean(np.abs(spectra) ** 2, axis=1, keepdims=True)) + 1e-30
        data = (spectra / scale * moveout.conj()).astype(np.complex64)
        parabolas = self._parabolas(frequencies)
        conjugates = parabolas.conj()

        def fits(traces: np.ndarray) -> np.ndarray:
            """The inner product with each line, and then with each parabola."""
            return np.hstack([traces @ self._lines.T.conj(), np.matvec(conjugates, traces)])

        lines, curves = slice(2 * size), slice(2 * size, None)
        power = np.abs(fits(data)) ** 2 / (6 * size**2)
        power[:, curves] *= size / parabolas.shape[1]  # Few curves begin with the power of many.
        noise = np.full((count, 1), _FIRST_NOISE, np.float32)
        for left in reversed(range(_ROUNDS)):
            covariance = (parabolas * power[:, curves, None]).swapaxes(1, 2) @ conjugates
            flat = covariance.reshape(count, -1)
            flat[:, :: size + 1] += noise
            triangles = flat.take(self._triangle, 1)
            triangles += (power[:, lines] @ self._products).view(np.complex64)
            inverse = inverses(triangles, size)
            whitened = np.matvec(inverse, data)
            found = fits(whitened)
            if not left:
                break
            # MacKay's update: each power follows its fit, over the fit that chance would give.
            triangles = inverse.reshape(count, -1).take(self._triangle, 1) * self._counts
            of_lines = triangles.view(np.float32) @ self._products.T
            of_curves = np.vecdot((conjugates @ inverse).view("f4"), conjugates.view("f4"))
            power *= np.abs(found) ** 2 / np.maximum(np.hstack([of_lines, of_curves]), 1e-9)
            power[:, lines] *= _DOUBT
            power = np.minimum(power, _MOST_POWER)
            surprise = np.sum(np.abs(whitened) ** 2, axis=1) / np.linalg.trace(inverse).real
            noise = np.clip(noise * surprise[:, None], _LEAST_NOISE, 1)
        return np.asarray((power * found)[:, lines] @ self._lines * moveout * scale)


def slow_lines(
    samples: Floats, distances: Floats, dt: float, slowness: float, highest: float
) -> Floats:
    """The waves slower than `slowness` (s/m), up to the `highest` frequency (Hz).

    The traces are one side of a shot, in order of their `distances` from it (m).
    """
    length = scipy.fft.next_fast_len(int(1.15 * samples.shape[1]), real=True)
    frequencies = scipy.fft.rfftfreq(length, dt)
    spectra = scipy.fft.rfft(samples, length).T
    band = np.flatnonzero(frequencies <= highest)
    batches = np.array_split(band, 2 * -(-band.size // (2 * _BATCH)) if band.size > 1 else 1)
    size = min(_WINDOW, distances.size)
    taper = np.hanning(size + 2)[1:-1]
    lines = np.zeros_like(spectra)
    weights = np.zeros(distances.size)
    spare = distances.size - size
    for start in np.linspace(0, spare, -(-spare // (2 * _WINDOW // 3)) + 1).astype(int):
        own = slice(start, start + size)
        weights[own] += taper
        if np.ptp(distances[own]) and spectra[band, own].any():
            window = _Window(spectra[band, own], distances[own], frequencies[band], slowness)
            lines[band, own] += taper * np.vstack(in_threads(window.lines, batches))
    fade = np.clip((1 - frequencies / highest) / 0.15, 0, 1)[:, None]
    return np.asarray(scipy.fft.irfft((lines * fade / weights).T, length)[:, : samples.shape[1]])
