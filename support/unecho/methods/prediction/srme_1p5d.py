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

_NEAR_TRACES = 16  # Traces to which hyperbolas are fitted, to fill in the near offsets.
_WATER_LEVEL = 0.1  # Of the wavelet's inverse, as a share of its spectrum's peak.


def _fill_near_offsets(gather: Traces, velocity: float) -> tuple[Floats, Floats]:
    """The distances and the live traces, continued to zero offset by a sparse fit of hyperbolas."""
    live = np.flatnonzero(live_samples(gather.samples).any(axis=1))
    distances, first = np.unique(np.abs(gather.offsets[live]), return_index=True)
    if distances.size < 8:
        raise InputError("A 1.5-D prediction needs live traces at eight offsets or more.")
    samples = finite_or_zero(gather.samples[live[first]])
    spacing = np.median(np.diff(distances))
    missing = np.arange(distances[0] - spacing, -1e-6, -spacing)[::-1].clip(0)
    if missing.size > 2 * distances.size:
        raise InputError(
            f"The nearest offset, {distances[0]:g} m, is too far from the shot to fill in."
        )
    if not missing.size:
        return distances, samples
    near = slice(_NEAR_TRACES)
    speeds = velocity / np.sqrt(np.linspace(0.05, 1.1, 48))
    recorded = HyperbolicRadon(gather.times, distances[near], speeds)
    panel = sparse(recorded, samples[near], rounds=4, iterations=8, check=False).panel
    extended = HyperbolicRadon(gather.times, np.append(missing, distances[near]), speeds)
    filled = extended.forward(panel)[: missing.size]
    return np.append(missing, distances), np.vstack([filled, samples])


def _to_wavenumbers(
    distances: Floats, samples: Floats, wavenumbers: Floats, far: float, length: int
) -> np.ndarray:
    """The f-k spectrum. Flat layers are symmetric, so the transform over offset is of cosines."""
    widths = tapered_widths(distances, far, 0.15)
    cosines = np.cos(wavenumbers * distances) * widths / far
    return np.asarray(scipy.fft.rfft(cosines @ samples, length))


def _wavelet_spectrum(data_fk: np.ndarray, smoothing: float) -> Floats:
    """The amplitude spectrum of the steepest waves, smoothed over some samples of frequency."""
    power = np.mean(np.abs(data_fk[:4]) ** 2, axis=0)
    return np.sqrt(scipy.ndimage.gaussian_filter1d(power, smoothing))


def _water_level_inverse(spectrum: Floats) -> Floats:
    """One over an amplitude spectrum, which stays bounded where that is weak."""
    return spectrum / (spectrum**2 + (_WATER_LEVEL * spectrum.max()) ** 2)


def surface_multiples(
    gather: Traces, primaries: Traces | None = None, *, velocity: float = 1500.0
) -> Traces:
    """Predict the surface multiples of a shot or CMP gather with no NMO and no direct wave.

    This is one pass, whose scale and phase are left to :func:`adaptive_subtraction`. It takes the
    wavelet from the data's spectrum, which fails in shallow water. Prefer
    :func:`predict_multiples`, which fits it.

    Parameters
    ----------
    gather
        With live traces at eight offsets or more, and a record that starts at or soon after the
        shot.
    primaries
        An estimate of them. Without one, higher orders are predicted too strongly.
    velocity
        Of the water (m/s).

    Returns
    -------
    Traces
        The predicted multiples, trace for trace.

    References
    ----------
    Verschuur, Berkhout and Wapenaar (1992), Adaptive surface-related multiple elimination.
    """
    if primaries is not None:
        check_same_geometry(gather, primaries, "the primaries")
    if not 0 <= gather.t0 < gather.times[-1] / 2:
        raise InputError(
            f"The record must start at or soon after the shot, not at {gather.t0:g} s."
        )
    positive("velocity", velocity)
    peak = np.abs(finite_or_zero(gather.samples)).max() or 1

    def filled(traces: Traces) -> tuple[Floats, Floats]:
        return _fill_near_offsets(traces.with_samples(traces.samples / peak), float(velocity))

    distances, samples = filled(gather)
    far = distances[-1]
    length = scipy.fft.next_fast_len(2 * gather.times.size, real=True)
    omega = 2 * np.pi * scipy.fft.rfftfreq(length, gather.dt)
    highest_wavenumber = 2 * np.pi * signal_band(samples, gather.dt).high / velocity
    half_cycles = np.arange(0.5, 2 * far * highest_wavenumber / np.pi + 2)[:, None]
    wavenumbers = half_cycles * np.pi / (2 * far)

    data_fk = _to_wavenumbers(distances, samples, wavenumbers, far, length)
    primaries_fk = data_fk
    if primaries is not None:
        primaries_fk = _to_wavenumbers(*filled(primaries), wavenumbers, far, length)
    sines = velocity * wavenumbers / np.maximum(omega, 1e-9)
    obliquity = np.sqrt(np.maximum(1 - sines**2, 0))

    # The product holds the wavelet twice, and the time of the first sample too.
    wavelet = _wavelet_spectrum(data_fk, 0.02 * highest_wavenumber * velocity / omega[1])
    inverse_wavelet = _water_level_inverse(wavelet) * np.exp(-1j * omega * gather.t0)
    multiples_fk = data_fk * primaries_fk * obliquity * inverse_wavelet

    multiples_tk = scipy.fft.irfft(multiples_fk, length)[:, : gather.times.size]
    return gather.with_samples(peak * np.cos(wavenumbers * gather.offsets).T @ multiples_tk)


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

    References
    ----------
    Verschuur, Berkhout and Wapenaar (1992), Adaptive surface-related multiple elimination.

    Examples
    --------
    A sea bed at 300 m, and its multiples:

    >>> import numpy as np
    >>> from unecho import methods, modeling
    >>> earth = modeling.LayeredEarth([300], vp=[1500, 2000], vs=[0, 0], densities=[1000, 2000])
    >>> offsets, times = np.arange(0, 600, 12.5), np.arange(300) * 0.004
    >>> wavelet = modeling.ricker(20, 0.004)
    >>> parts = modeling.reflectivity_wavefields(earth, offsets, times, wavelet, source="line")
    >>> left = methods.srme(parts.total).kept.samples - parts.primaries.samples
    >>> print(np.std(left) < 0.5 * np.std(parts.multiples.samples))
    True
    """
    if not is_usable(gather):
        raise InputError("A 1.5-D prediction needs live traces at eight offsets or more.")
    predicted = lone_prediction(Settings("srme", velocity, iterations), gather)
    return subtracted(velocity, gather, predicted)
