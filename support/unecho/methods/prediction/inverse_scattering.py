"""Predicting internal multiples from the data alone, by the inverse-scattering attenuator.

Three events in a lower-higher-lower order make a multiple at ``t₁ - t₂ + t₃``:

``b₃(t) = Σ d(t₁) d(t₂) d(t₃)``, over ``t₁, t₃ > t₂ + ε``.

It has the multiple's exact time and the opposite sign, and lacks only the transmission through the
generating interface, twice: for two interfaces it is ``-(1 - R₁²)`` times the multiple. The data
must be free of surface multiples and of the direct wave. With three interfaces or more it also
predicts some events that do not exist, where a multiple serves as the higher of the three.
"""

from dataclasses import replace

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from unecho.core import limits
from unecho.core.arrays import Floats, positive, ramp
from unecho.core.compiled import kernel
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero
from unecho.modeling.wavelets import centred
from unecho.transforms import LinearRadon
from unecho.transforms.quadrature import tapered_widths
from unecho.transforms.spectrum import filtered, signal_band

_SAMPLES = limits.Limit("samples in a trace to predict from", 50_000, "Window or resample it.")
_WATER_LEVEL = 0.02  # Of the wavelet's deconvolution, as a share of its spectrum's peak.
_STEEPEST_SINE = 0.95  # Of the steepest plane wave's angle from the vertical, at the receivers.


@kernel
def _triple_sum(data: Floats, gap: int, predicted: Floats) -> None:
    """Walk t₂ upwards, keeping the autoconvolution of all that lies below it: N² in all."""
    length = data.shape[1]
    below = np.zeros(2 * length)
    for row in range(len(data)):
        trace, out = data[row], predicted[row]
        below.fill(0)
        for middle in range(length - gap - 2, -1, -1):
            top = middle + gap + 1
            new, rest, sums = trace[top], trace[top:], below[2 * top :]
            for i in range(rest.size):
                sums[i] += 2 * new * rest[i]
            sums[0] -= new * new
            source = below[middle:]
            for t in range(length):
                out[t] += trace[middle] * source[t]


def _predict(samples: Floats, dt: float, epsilon: float, wavelet: ArrayLike | None) -> Floats:
    """The 1-D attenuator of each row; a `wavelet` is taken out first, and put back after."""
    _SAMPLES.check(samples.shape[1])
    gap = round(positive("search limit", epsilon) / dt)
    if 2 * gap >= samples.shape[1]:
        raise InputError(
            f"A search limit of {epsilon:g} s leaves no room for a multiple. It is in seconds."
        )
    if wavelet is not None:
        pulse = centred(wavelet)
        padded = np.pad(pulse, (0, 2 * (samples.shape[1] + pulse.size) - pulse.size))
        spectrum = scipy.fft.rfft(np.roll(padded, -(pulse.size // 2)))
        power = np.abs(spectrum) ** 2
        samples = filtered(samples, spectrum.conj() / (power + _WATER_LEVEL**2 * power.max()))
    predicted = np.zeros(samples.shape)
    _triple_sum(np.ascontiguousarray(samples, float), gap, predicted)
    return predicted if wavelet is None else filtered(predicted, spectrum)


def internal_multiples_1d(
    traces: Traces, epsilon: float, *, wavelet: ArrayLike | None = None
) -> Traces:
    """The attenuator b₃ of each trace on its own, for data at normal incidence.

    Parameters
    ----------
    traces
        Without surface multiples or the direct wave.
    epsilon
        The search limit ε (s): about the wavelet's length. Less makes a primary predict itself.
    wavelet
        If known, it is deconvolved first, so that the prediction holds it once and not three times.
        It has the traces' sample interval, and time zero at its centre sample.

    Returns
    -------
    Traces
        The predicted internal multiples, with the opposite sign, for :func:`adaptive_subtraction`.

    References
    ----------
    Weglein, Gasparotto, Carvalho and Stolt (1997), An inverse-scattering series method for
    attenuating multiples in seismic reflection data.
    """
    samples = finite_or_zero(traces.samples).astype(float)
    return traces.with_samples(_predict(samples, traces.dt, epsilon, wavelet))


def internal_multiples(
    gather: Traces,
    epsilon: float,
    *,
    velocity: float = 1500.0,
    wavelet: ArrayLike | None = None,
    taper: float = 0.2,
    oversampling: float = 1.5,
) -> Traces:
    """The 1.5-D attenuator of a shot or CMP gather: the 1-D one on each of its plane waves.

    It holds for flat layers, and needs near offsets. Amplitudes are those of a line source, and
    true if the `wavelet` is given; otherwise the prediction is scaled to a tenth of the data's
    peak.

    Parameters
    ----------
    gather
        Without NMO, surface multiples or the direct wave; of eight offsets or more.
    epsilon
        The search limit ε (s): about the wavelet's length. Less makes a primary predict itself.
    velocity
        At the source and the receivers (m/s).
    wavelet
        As for :func:`internal_multiples_1d`.
    taper
        The share of the spread over which its far end fades. A sharp end adds an event to every
        plane wave, and that event predicts false multiples. A longer taper lessens those, but
        weakens the prediction at the far offsets.
    oversampling
        Plane waves for each cycle that the steepest of them makes across the spread, at the data's
        highest frequency. Too few leave streaks at the far offsets; the cost grows in proportion.

    Returns
    -------
    Traces
        The predicted internal multiples, trace for trace, for :func:`adaptive_subtraction`.

    References
    ----------
    Weglein, Gasparotto, Carvalho and Stolt (1997), An inverse-scattering series method for
    attenuating multiples in seismic reflection data.
    """
    if positive("taper", taper) > 1:
        raise InputError(f"The taper is a share of the spread, at most 1, not {taper:g}.")
    distances, share = np.unique(np.abs(gather.offsets), return_inverse=True)
    if distances.size < 8:
        raise InputError("A 1.5-D prediction needs traces at eight offsets or more.")
    samples = np.zeros((distances.size, gather.samples.shape[1]))
    np.add.at(
        samples,
        share,
        finite_or_zero(gather.samples) / np.bincount(share)[share, None],
    )
    peak = np.abs(samples).max() or 1.0
    # Flat layers are symmetric, so each trace stands for its stretch of both sides of the spread.
    widths = tapered_widths(distances, distances[-1], taper)
    steepest = _STEEPEST_SINE / positive("velocity", velocity)
    cycles = steepest * distances[-1] * signal_band(samples, gather.dt).high
    count = int(positive("oversampling", oversampling) * cycles) + 8
    slownesses = steepest * (np.arange(count) + 0.5) / count
    operator = LinearRadon(gather.times, np.append(-distances, distances), slownesses)

    omega = 2 * np.pi * scipy.fft.rfftfreq(2 * samples.shape[1], gather.dt)
    vertical = np.sqrt(velocity**-2 - slownesses[:, None] ** 2)
    # A line source's plane wave is 2π W R / (iωq).
    slant = operator.adjoint(np.tile(samples * widths[:, None] / peak, (2, 1)))
    waves = filtered(slant, 1j * omega * vertical / (2 * np.pi)) * (1 if wavelet is None else peak)
    fade = ramp((1 - slownesses[:, None] / steepest) / 0.2)
    predicted = _predict(waves, gather.dt, epsilon, wavelet) * fade
    spread = operator.forward(
        filtered(predicted / vertical, -1j * np.sign(omega)) * steepest / count
    )
    both_sides = (spread[: distances.size] + spread[distances.size :])[share]
    scale = 0.1 * peak / (np.abs(both_sides).max() or 1) if wavelet is None else 1
    return replace(gather, samples=both_sides * scale)
