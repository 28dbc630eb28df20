"""Attributes of the complex trace ``F = r + i g``, at every sample or once for each wavelet."""

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats, Integers, Samples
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

_LARGEST_QUALITY = 100.0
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
    """
    samples, dt = finite_or_zero(traces.samples), traces.dt
    peaks = np.abs(samples).max(axis=1, keepdims=True)
    unit = samples / np.where(peaks > 0, peaks, 1)
    value, first, second = _complex_trace(unit, dt)
    envelope, phase = np.abs(value), np.angle(value)
    # The logarithm of F has ln E for its real part, and the phase for its imaginary part.
    inverse = value.conj() / (envelope**2 + _SILENCE**2)
    growth = first * inverse
    bending = second * inverse - growth**2
    frequency, bandwidth = growth.imag / (2 * np.pi), np.abs(growth.real) / (2 * np.pi)

    def mean_frequency(weights: Floats, floor: float) -> Floats:
        return running_mean(weights * frequency, window, dt) / (
            running_mean(weights, window, dt) + floor
        )

    integral, strength = (np.cumsum(samples, axis=1) - samples / 2) * dt, envelope * peaks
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
    first, owner = np.flatnonzero(starts), np.cumsum(starts) - 1
    at_peak = np.flatnonzero(
        envelope.ravel() == np.maximum.reduceat(envelope.ravel(), first)[owner]
    )
    return first, at_peak[np.diff(owner[at_peak], prepend=-1) > 0], owner


def wavelet_attributes(traces: Traces, *, window: float = 0.04) -> dict[str, Samples]:
    """Ten attributes that hold one value from each minimum of the envelope to the next.

    They are the :func:`instantaneous_attributes` at the envelope's peak. Three of those say nothing
    there, since dE/dt is zero, and describe the whole wavelet instead: `envelope_slope` is its
    steepest rise, `bandwidth` the energy-weighted RMS of the instantaneous one (the standard
    deviation of a zero-phase wavelet's spectrum), and `quality` follows from that.
    """
    return wavelet_values(instantaneous_attributes(traces, window=window))


def wavelet_values(instantaneous: dict[str, Samples]) -> dict[str, Samples]:
    """The wavelet attributes, from instantaneous ones that are already at hand."""
    envelope = instantaneous["envelope"]
    starts, peaks, owner = _wavelets(envelope)
    values = {name: instantaneous[name].ravel()[peaks] for name in WAVELET_ATTRIBUTES}
    values["envelope_slope"] = np.maximum.reduceat(instantaneous["envelope_slope"].ravel(), starts)
    energy = envelope.ravel().astype(np.float64) ** 2
    spread, total = (
        np.add.reduceat(energy * w, starts) for w in (instantaneous["bandwidth"].ravel() ** 2, 1)
    )
    values["bandwidth"] = np.sqrt(spread / np.where(total > 0, total, 1))
    values["quality"] = _quality(values["frequency"], values["bandwidth"])
    return {
        name: row.astype(np.float32)[owner].reshape(envelope.shape) for name, row in values.items()
    }
