"""A hybrid Radon transform that is sparse at each frequency, so that its lines may be dispersive.

Each frequency of a window of traces is a sum of slow lines, parabolas and white noise. Sparse
Bayesian learning finds the power of each, and a Wiener filter then takes the lines. An aliased
wave is still a line, and so is told from a reflection by its shape and not by its dip.
"""

import numpy as np
import scipy.fft
import scipy.ndimage

from unecho.core.arrays import Floats

_WINDOW, _ROUNDS = 48, 3
# What the lines' power is multiplied by in each round, so that a doubt goes to the reflections.
_DOUBT, _LEAST_NOISE = 0.8, 1e-4


def _lines_of(
    spectra: np.ndarray, distances: Floats, frequencies: Floats, slowness: float
) -> np.ndarray:
    """The lines in ``(frequencies, traces)``."""
    size, f = distances.size, frequencies[:, None, None]
    strength = np.sqrt(np.mean(np.abs(spectra) ** 2, axis=0))
    profile = np.exp(
        scipy.ndimage.gaussian_filter1d(
            np.log(strength + 1e-3 * strength.max()), 1.0, mode="nearest"
        )
    )
    profile /= np.sqrt(np.mean(profile**2))
    wavenumbers = f * slowness + np.arange(2 * size) / (2 * size) * (size - 1) / np.ptp(distances)
    # The steepest parabola dips at the far offset as much as the fastest line; a few bend upwards.
    curvatures = (
        np.linspace(-0.1, 1, size) * slowness / (2 * max(distances.mean(), distances[-1] / 2))
    )
    phases = np.concatenate(
        [wavenumbers * distances[:, None], f * curvatures * distances[:, None] ** 2], axis=2
    )
    phases = (-2 * np.pi * (phases % 1)).astype(np.float32)
    atoms = np.cos(phases) + 1j * np.sin(phases)
    lines = slice(2 * size)
    atoms[..., lines] *= profile[:, None].astype(np.float32)
    scale = np.sqrt(np.mean(np.abs(spectra) ** 2, axis=1, keepdims=True)) + 1e-30
    data, adjoint = (
        (spectra / scale).astype(np.complex64)[..., None],
        np.ascontiguousarray(atoms.conj().swapaxes(1, 2)),
    )
    power = np.abs(adjoint @ data)[..., 0] ** 2 / (6 * size**2)
    noise, identity = np.full((len(data), 1, 1), 0.02, np.float32), np.eye(size, dtype=np.float32)
    for _ in range(_ROUNDS):
        inverse = np.linalg.inv((atoms * power[:, None]) @ adjoint + noise * identity)
        whitened = inverse @ data
        fits = (adjoint @ whitened)[..., 0]
        amplitudes = power * fits
        expected = np.einsum("fnk,fnk->fk", atoms.conj(), inverse @ atoms).real
        power = power * np.abs(fits) ** 2 / np.maximum(expected, 1e-9)
        power[:, lines] *= _DOUBT
        power = np.minimum(power, 10)
        surprise = (
            np.sum(np.abs(whitened) ** 2, axis=(1, 2)) / np.trace(inverse, axis1=1, axis2=2).real
        )
        noise = np.clip(noise * surprise[:, None, None], _LEAST_NOISE, 1)
    return np.asarray((atoms[..., lines] @ amplitudes[:, lines, None])[..., 0] * scale)


def slow_lines(
    samples: Floats, distances: Floats, dt: float, slowness: float, highest: float
) -> Floats:
    """The waves slower than `slowness` (s/m), up to the `highest` frequency (Hz).

    The traces are one side of a shot, in order of their `distances` from it (m).
    """
    length = scipy.fft.next_fast_len(int(1.15 * samples.shape[1]), real=True)
    frequencies, spectra = scipy.fft.rfftfreq(length, dt), scipy.fft.rfft(samples, length).T
    band, size = frequencies <= highest, min(_WINDOW, distances.size)
    lines, weights = np.zeros_like(spectra), np.zeros(distances.size)
    taper = np.hanning(size + 2)[1:-1]
    spare = distances.size - size
    for start in np.linspace(0, spare, -(-spare // (2 * _WINDOW // 3)) + 1).astype(int):
        own = slice(start, start + size)
        weights[own] += taper
        if np.ptp(distances[own]) and spectra[band, own].any():
            lines[band, own] += taper * _lines_of(
                spectra[band, own], distances[own], frequencies[band], slowness
            )
    fade = np.clip((1 - frequencies / highest) / 0.15, 0, 1)[:, None]
    return np.asarray(scipy.fft.irfft((lines * fade / weights).T, length)[:, : samples.shape[1]])
