"""Surface-related multiple elimination (SRME) in 1.5-D, after Verschuur, Berkhout and Wapenaar.

Over flat layers, the surface multiples are the primaries convolved with the data in time and in
offset. That needs the traces down to zero offset, which are filled in first.
"""

import numpy as np
import scipy.fft
import scipy.ndimage

from unecho.core.arrays import Floats, positive
from unecho.core.errors import InputError
from unecho.core.geometry import check_same_geometry
from unecho.core.traces import Traces, finite_or_zero, live_samples
from unecho.methods.prediction.surface.grid import is_usable
from unecho.methods.prediction.surface.line import PASSES, Settings
from unecho.methods.prediction.surface.removal import lone_prediction, subtracted
from unecho.methods.separation import Separation
from unecho.transforms import HyperbolicRadon, sparse
from unecho.transforms.quadrature import tapered_widths
from unecho.transforms.spectrum import signal_band

_NEAR_TRACES, _WATER_LEVEL = 16, 0.1


def _from_zero_offset(gather: Traces, velocity: float) -> tuple[Floats, Floats]:
    """The distances and the live traces, continued to zero offset by a sparse fit of hyperbolas."""
    live = np.flatnonzero(live_samples(gather.samples).any(axis=1))
    distances, first = np.unique(np.abs(gather.offsets[live]), return_index=True)
    if distances.size < 8:
        raise InputError("A 1.5-D prediction needs live traces at eight offsets or more.")
    samples, spacing = (
        finite_or_zero(gather.samples[live[first]]),
        np.median(np.diff(distances)),
    )
    missing = np.arange(distances[0] - spacing, -1e-6, -spacing)[::-1].clip(0)
    if missing.size > 2 * distances.size:
        raise InputError(
            f"The nearest offset, {distances[0]:g} m, is too far from the shot to fill in."
        )
    if not missing.size:
        return distances, samples
    near, speeds = slice(_NEAR_TRACES), velocity / np.sqrt(np.linspace(0.05, 1.1, 48))
    panel = sparse(
        HyperbolicRadon(gather.times, distances[near], speeds),
        samples[near],
        rounds=4,
        iterations=8,
        check=False,
    ).panel
    filled = HyperbolicRadon(gather.times, np.append(missing, distances[near]), speeds).forward(
        panel
    )
    return np.append(missing, distances), np.vstack([filled[: missing.size], samples])


def surface_multiples(
    gather: Traces, primaries: Traces | None = None, *, velocity: float = 1500.0
) -> Traces:
    """Predict the surface multiples of a shot or CMP gather with no NMO and no direct wave.

    This is one pass, whose scale and phase are left to :func:`adaptive_subtraction`. It takes the
    wavelet from the data's spectrum, which fails in shallow water. Prefer
    :func:`predict_multiples`, which fits it.

    Parameters
    ----------
    primaries
        An estimate of them. Without one, higher orders are predicted too strongly.
    velocity
        Of the water (m/s).
    """
    if primaries is not None:
        check_same_geometry(gather, primaries, "the primaries")
    if not 0 <= gather.t0 < gather.times[-1] / 2:
        raise InputError(
            f"The record must start at or soon after the shot, not at {gather.t0:g} s."
        )
    peak, length = (
        np.abs(finite_or_zero(gather.samples)).max() or 1,
        scipy.fft.next_fast_len(2 * gather.times.size, real=True),
    )
    fields = [
        _from_zero_offset(g.with_samples(g.samples / peak), positive("velocity", velocity))
        for g in (gather, primaries)
        if g is not None
    ]
    far, omega = fields[0][0][-1], 2 * np.pi * scipy.fft.rfftfreq(length, gather.dt)
    highest = 2 * np.pi * signal_band(fields[0][1], gather.dt).high / velocity
    wavenumbers = np.arange(0.5, 2 * far * highest / np.pi + 2)[:, None] * np.pi / (2 * far)

    def transformed(distances: Floats, samples: Floats) -> np.ndarray:
        """Flat layers are symmetric, so the transform over offset is one of cosines."""
        widths = tapered_widths(distances, far, 0.15)
        return np.asarray(
            scipy.fft.rfft((np.cos(wavenumbers * distances) * widths / far) @ samples, length)
        )

    spectra = [transformed(*field) for field in fields]
    obliquity = np.sqrt(np.maximum(1 - (velocity * wavenumbers / np.maximum(omega, 1e-9)) ** 2, 0))
    # The product holds the wavelet twice. Its amplitude spectrum is that of the steep waves,
    # smoothed.
    wavelet = np.sqrt(
        scipy.ndimage.gaussian_filter1d(
            np.mean(np.abs(spectra[0][:4]) ** 2, axis=0), 0.02 * highest * velocity / omega[1]
        )
    )
    inverse = (
        wavelet
        / (wavelet**2 + (_WATER_LEVEL * wavelet.max()) ** 2)
        * np.exp(-1j * omega * gather.t0)
    )
    product = scipy.fft.irfft(spectra[0] * spectra[-1] * obliquity * inverse, length)[
        :, : gather.times.size
    ]
    return gather.with_samples(peak * np.cos(wavenumbers * gather.offsets).T @ product)


def srme(gather: Traces, *, velocity: float = 1500.0, iterations: int = PASSES) -> Separation:
    """Remove the surface multiples of one gather over flat layers.

    Each pass convolves the primaries found so far with the data, and fits the inverse of the
    wavelet to that prediction. Local filters then take what is left.

    Parameters
    ----------
    gather
        A shot or a CMP gather without NMO.
    velocity
        Of the water (m/s).
    iterations
        The most passes. The first takes the data for primaries.

    Returns
    -------
    Separation
        The primaries in `kept`, and the multiples in `removed`.
    """
    if not is_usable(gather):
        raise InputError("A 1.5-D prediction needs live traces at eight offsets or more.")
    predicted = lone_prediction(Settings("srme", velocity, iterations), gather)
    return subtracted(velocity, gather, predicted)
