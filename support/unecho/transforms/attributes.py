"""Attributes of the complex trace ``F = r + i g``, at every sample or once for each wavelet."""

from typing import Literal

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.errors import unknown_name
from unecho.core.traces import Traces, finite_or_zero
from unecho.transforms.gain import running_mean

WAVELET_ATTRIBUTES = (
    "envelope",
    "envelope_slope",
    "envelope_curvature",
    "phase",
    "frequency",
    "weighted_frequency",
    "phase_acceleration",
    "dominant_frequency",
    "bandwidth",
    "quality",
)
_UNITS = {
    "envelope_slope": "1/s",
    "envelope_curvature": "1/s²",
    "phase": "rad",
    "frequency": "Hz",
    "weighted_frequency": "Hz",
    "phase_acceleration": "Hz/s",
    "dominant_frequency": "Hz",
    "bandwidth": "Hz",
    "modulated_phase": "rad",
    "impedance": "s",
}

Slope = Literal["steepest", "peak"]

_SLOPES = ("steepest", "peak")
_LARGEST_QUALITY = 100.0  # Where the envelope is level, nothing decays and Q is infinite.
# Where the envelope is below this share of a trace's peak, ratios to it fade to zero.
_SILENCE = 1e-3


def title_of(name: str) -> str:
    """An attribute's name for a figure, with any unit that it has beside the trace's own."""
    return name.replace("_", " ").capitalize() + (f" ({_UNITS[name]})" if name in _UNITS else "")


def _complex_trace(samples: Floats, dt: float) -> list[np.ndarray]:
    """F and its first two time derivatives, exactly, from the positive frequencies."""
    length = scipy.fft.next_fast_len(samples.shape[1] + 64)
    spectrum = 2 * scipy.fft.rfft(samples, length)
    spectrum[:, [0, -1] if length % 2 == 0 else [0]] /= 2
    rate = (2j * np.pi * scipy.fft.rfftfreq(length, dt)).astype(np.complex64)
    return [
        scipy.fft.ifft(spectrum * rate**order, length)[:, : samples.shape[1]] for order in range(3)
    ]


def _quality(frequency: Floats, bandwidth: Floats) -> Floats:
    """``Q = π f / (κ v)``, with the envelope's rate of decay ``2π b`` in the place of ``κ v``."""
    return np.minimum(np.abs(frequency) / (2 * bandwidth + 1e-9), _LARGEST_QUALITY)


def instantaneous_attributes(traces: Traces, *, window: float = 0.04) -> dict[str, Samples]:
    """Fifteen attributes of every sample, by name. ``⟨·⟩`` is the mean over `window` (s).

    ======================  ==========================================================
    real, imaginary         r and its Hilbert transform g
    envelope                E = abs F
    envelope_slope          dE/dt
    envelope_curvature      d²E/dt²
    phase                   φ = arg F (rad)
    frequency               f = (dφ/dt) / 2π (Hz)
    weighted_frequency      ⟨E f⟩ / ⟨E⟩ (Hz)
    phase_acceleration      df/dt (Hz/s)
    dominant_frequency      ⟨E² f⟩ / ⟨E²⟩, the centroid of the local power spectrum (Hz)
    bandwidth               b = abs(dE/dt) / 2πE (Hz)
    quality                 f / 2b, at most 100: the Q of a freely decaying sinusoid
    normalised_amplitude    cos φ
    modulated_phase         E φ
    impedance               ∫ r dt, less its mean over five windows
    ======================  ==========================================================

    Parameters
    ----------
    traces
        Any traces. NaN and infinity count as zero.
    window
        The length of the running means (s).

    Returns
    -------
    dict
        ``(traces, samples)`` for each name in the table.

    Notes
    -----
    Essenreiter (1999, equation 3.16) defines ``Q = π f / (κ v)``, with the absorption coefficient κ
    and the velocity v. A trace gives neither. Their product is the rate at which an amplitude
    decays, and it is our choice to take the envelope's own rate, ``abs(d ln E / dt) = 2π b``, for
    it. That is exact for a decaying sinusoid. On a reflection it describes the shape of the pulse,
    and is not the Q of the rock.

    References
    ----------
    Taner, Koehler and Sheriff (1979), Complex seismic trace analysis.
    """
    samples = finite_or_zero(traces.samples)
    dt = traces.dt
    peaks = np.abs(samples).max(axis=1, keepdims=True)
    unit = samples / np.where(peaks > 0, peaks, 1)
    value, first, second = _complex_trace(unit, dt)
    envelope = np.abs(value)
    phase = np.angle(value)
    # The logarithm of F has ln E for its real part, and the phase for its imaginary part.
    inverse = value.conj() / (envelope**2 + _SILENCE**2)
    growth = first * inverse
    bending = second * inverse - growth**2
    frequency = growth.imag / (2 * np.pi)
    bandwidth = np.abs(growth.real) / (2 * np.pi)

    def mean_frequency(weights: Floats, floor: float) -> Floats:
        return running_mean(weights * frequency, window, dt) / (
            running_mean(weights, window, dt) + floor
        )

    integral = (np.cumsum(samples, axis=1) - samples / 2) * dt
    strength = envelope * peaks
    attributes = {
        "real": samples,
        "imaginary": value.imag * peaks,
        "envelope": strength,
        "envelope_slope": strength * growth.real,
        "envelope_curvature": strength * (bending.real + growth.real**2),
        "phase": phase,
        "frequency": frequency,
        "weighted_frequency": mean_frequency(envelope, _SILENCE**2),
        "phase_acceleration": bending.imag / (2 * np.pi),
        "dominant_frequency": mean_frequency(envelope**2, _SILENCE**2),
        "bandwidth": bandwidth,
        "quality": _quality(frequency, bandwidth),
        "normalised_amplitude": unit * np.abs(inverse),
        "modulated_phase": strength * phase,
        "impedance": integral - running_mean(integral, 5 * window, dt),
    }
    return {name: np.asarray(values, np.float32) for name, values in attributes.items()}


def _wavelets(envelope: Samples) -> tuple[Integers, Integers, Integers]:
    """In the flattened traces: each wavelet's start and peak, and each sample's wavelet."""
    starts = np.zeros(envelope.shape, bool)
    starts[:, 0] = True
    starts[:, 1:-1] = (envelope[:, 1:-1] < envelope[:, :-2]) & (
        envelope[:, 1:-1] <= envelope[:, 2:]
    )
    first = np.flatnonzero(starts)
    owner = np.cumsum(starts) - 1
    at_peak = np.flatnonzero(
        envelope.ravel() == np.maximum.reduceat(envelope.ravel(), first)[owner]
    )
    return first, at_peak[np.diff(owner[at_peak], prepend=-1) > 0], owner


def wavelet_attributes(
    traces: Traces, *, window: float = 0.04, slope: Slope = "steepest"
) -> dict[str, Samples]:
    """Ten attributes that hold one value from each minimum of the envelope to the next.

    They are the :func:`instantaneous_attributes` at the envelope's peak, but for three that say
    nothing there, since dE/dt is zero. `bandwidth` is the standard deviation of the wavelet's power
    spectrum (the root of Essenreiter's equation 3.14), and `quality` follows from that.

    Parameters
    ----------
    traces
        Any traces. NaN and infinity count as zero.
    window
        Of the two mean frequencies (s).
    slope
        What `envelope_slope` holds. ``"steepest"`` is our choice, the wavelet's steepest rise.
        ``"peak"`` keeps to Essenreiter's section 3.2: the rise over the last sample before the
        peak, which shrinks with the sample interval. For pulses of one shape, both are in
        proportion to the envelope.

    Returns
    -------
    dict
        ``(traces, samples)`` for each of `WAVELET_ATTRIBUTES`.
    """
    return wavelet_values(instantaneous_attributes(traces, window=window), slope=slope)


def wavelet_values(
    instantaneous: dict[str, Samples], *, slope: Slope = "steepest"
) -> dict[str, Samples]:
    """The :func:`wavelet_attributes`, from instantaneous ones that are already at hand."""
    if slope not in _SLOPES:
        raise unknown_name("envelope slope", slope, _SLOPES)
    envelope = instantaneous["envelope"]
    starts, peaks, owner = _wavelets(envelope)
    values = {name: instantaneous[name].ravel()[peaks] for name in WAVELET_ATTRIBUTES}
    slopes = instantaneous["envelope_slope"].ravel()
    if slope == "steepest":
        values["envelope_slope"] = np.maximum.reduceat(slopes, starts)
    else:
        before = np.maximum(peaks - 1, starts)
        values["envelope_slope"] = (slopes[before] + slopes[peaks]) / 2
    values["bandwidth"] = _spectral_width(instantaneous, starts, owner)
    values["quality"] = _quality(values["frequency"], values["bandwidth"])
    return {
        name: row.astype(np.float32)[owner].reshape(envelope.shape) for name, row in values.items()
    }


def _spectral_width(instantaneous: dict[str, Samples], starts: Integers, owner: Integers) -> Floats:
    """The standard deviation of each wavelet's power spectrum (Hz), found without a transform.

    The spectrum's variance is the energy-weighted mean of ``b² + (f - mean f)²``: a pulse has a
    wide band because its envelope changes, or because its frequency does.
    """
    energy = instantaneous["envelope"].ravel().astype(np.float64) ** 2
    total = np.add.reduceat(energy, starts)

    def mean(values: Floats) -> Floats:
        return np.add.reduceat(energy * values, starts) / np.where(total > 0, total, 1)

    frequency = instantaneous["frequency"].ravel()
    deviation = frequency - mean(frequency)[owner]
    return np.sqrt(mean(instantaneous["bandwidth"].ravel() ** 2 + deviation**2))


def apparent_polarity(traces: Traces) -> Samples:
    """The sign of the trace at each peak of its envelope, held over that wavelet.

    For a zero-phase wavelet that stands alone, it is the sign of the reflection coefficient.

    Returns
    -------
    Samples
        ``(traces, samples)`` of +1 and -1, and 0 on a dead trace.
    """
    instantaneous = instantaneous_attributes(traces)
    _, peaks, owner = _wavelets(instantaneous["envelope"])
    signs = np.sign(instantaneous["real"].ravel()[peaks])
    return np.asarray(signs[owner].reshape(traces.samples.shape), np.float32)
