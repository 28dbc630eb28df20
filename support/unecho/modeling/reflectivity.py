"""Elastic marine gathers of flat layers, by the reflectivity method.

The response is built at a complex frequency, which damps whatever would wrap round the time axis
and keeps the poles off the real wavenumber axis, and is then summed over discrete wavenumbers.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import scipy.fft
import scipy.special
from numpy.typing import ArrayLike

from unecho.core import limits
from unecho.core.arrays import Integers, Samples, axis, positive, ramp, time_step
from unecho.core.errors import InputError, unknown_name
from unecho.core.traces import Traces
from unecho.modeling import _kennett
from unecho.modeling._kennett import Complexes
from unecho.modeling.earth import LayeredEarth
from unecho.modeling.wavefields import Wavefields
from unecho.modeling.wavelets import centred

Source = Literal["point", "line"]

REFERENCE_FREQUENCY = 25.0
"""The frequency at which an attenuating layer has its stated velocities (Hz)."""
_PERIOD = 1.4  # The length of the Fourier transform over that of the record, at least.
_WRAP = 1e-3  # The share of its amplitude that an arrival keeps when it wraps round in time.
_WEAKEST_FREQUENCY = 2e-3  # The wavelet's band ends at this share of its spectrum's peak.
# A fluid is a solid with so little rigidity (m/s) that no S wave crosses it.
_FLUID_VS = 1e-3
_BLOCK_VALUES = 1 << 20
_WAVENUMBERS = limits.Limit("wavenumbers", 100_000, "Use a shorter record or a lower frequency.")


class Switches(NamedTuple):
    """Which waves a record holds beside the P primaries."""

    surface_multiples: bool
    internal_multiples: bool
    conversions: bool


class _Spectrum:
    """The complex angular frequencies of a record, and the way from them back to time."""

    def __init__(self, times: ArrayLike, wavelet: ArrayLike) -> None:
        self.times = axis("times", times)
        pulse = centred(wavelet)
        self.dt = time_step(self.times)
        # The transform starts before the wavelet does, on a sample of the record's own grid.
        self._lead = max(int(np.ceil(self.times[0] / self.dt)) + pulse.size // 2, 0)
        start = self.times[0] - self._lead * self.dt
        used = self._lead + self.times.size
        self._length = scipy.fft.next_fast_len(int(_PERIOD * used) + pulse.size, real=True)
        damping = -np.log(_WRAP) / (self._length * self.dt)
        self._growth = np.exp(damping * self.dt * np.arange(self._lead, used))
        self.latest = self.times[-1] + self.dt * pulse.size / 2

        sizes = np.abs(scipy.fft.rfft(pulse, self._length))
        count = min(
            int(1.15 * np.flatnonzero(sizes >= _WEAKEST_FREQUENCY * sizes.max())[-1]) + 1,
            sizes.size,
        )
        self.omega = 2 * np.pi * np.arange(count) / (self._length * self.dt) - 1j * damping
        lags = self.dt * (np.arange(pulse.size) - pulse.size // 2) - start
        taper = ramp((1 - np.arange(count) / count) / 0.13)
        self._source = np.exp(-1j * np.outer(self.omega, lags)) @ pulse * taper

    def to_time(self, responses: Complexes) -> Samples:
        """Traces ``(..., traces, samples)`` from responses ``(..., frequencies, traces)``."""
        damped = scipy.fft.irfft(np.swapaxes(responses, -1, -2) * self._source, self._length)
        return np.asarray(
            damped[..., self._lead :][..., : self.times.size] * self._growth, np.float32
        )


def _responses(
    earth: LayeredEarth,
    omega: Complexes,
    wavenumbers: Complexes,
    counts: Integers,
    cases: Sequence[Switches],
) -> Complexes:
    """The up-going wave at the surface for a unit down-going one, for each case."""
    if earth.vs[0] > 0:
        raise InputError("The reflectivity method needs water on top: give layer 1 a Vs of 0.")
    # Kjartansson's constant Q, which is causal.
    power = np.arctan(1 / earth.quality) / np.pi * (earth.vs > 0)
    dispersion = (1j * omega[:, None] / (2 * np.pi * REFERENCE_FREQUENCY)) ** power
    speeds = np.array([earth.vp, np.maximum(earth.vs, _FLUID_VS)]) * np.cos(np.pi * power / 2)
    distinct = sorted({case[1:] for case in cases})
    below = _kennett.reflectivity(
        omega,
        wavenumbers,
        counts,
        speeds * dispersion[:, None],
        earth.densities,
        earth.thicknesses,
        np.array(distinct),
    )
    chosen = (below[distinct.index(case[1:])] for case in cases)
    return np.array(
        [r / (1 + r) if c.surface_multiples else r for r, c in zip(chosen, cases, strict=True)]
    )


def _gathers(
    earth: LayeredEarth,
    offsets: ArrayLike,
    times: ArrayLike,
    wavelet: ArrayLike,
    cases: Sequence[Switches],
    source: Source,
    depth: float | None,
) -> list[Traces]:
    if source not in ("point", "line"):
        raise unknown_name("kind of source", source, ("point", "line"))
    water = earth.thicknesses[0]
    distances = axis("offsets", offsets)
    if depth is not None and positive("tow depth", depth) >= water:
        raise InputError(f"A tow depth of {depth:g} m is not in the {water:g} m of water.")
    spectrum = _Spectrum(times, wavelet)
    limits.GATHER_SAMPLES.check(distances.size * spectrum.times.size)
    # Discrete wavenumbers repeat the source in space: far enough away to arrive after the record.
    step = 2 * np.pi / (np.abs(distances).max() + 1.05 * earth.vp.max() * spectrum.latest)
    # Beyond the water's own wavenumber, waves die away on the way down and up.
    reach = np.hypot(spectrum.omega.real / earth.vp[0], 5 / (water - (depth or 0))) + 8 * step
    counts = (reach / step).astype(np.int64) + 1
    _WAVENUMBERS.check(int(counts.max()))
    k = step * np.arange(counts.max())
    if source == "point":
        waves = (
            scipy.special.j0(np.outer(k, distances)) * (step * np.maximum(k, step / 12))[:, None]
        )
    else:
        waves = np.cos(np.outer(k, distances)) * (step * np.where(k > 0, 2, 1))[:, None]

    sums = []
    for block in np.array_split(
        np.arange(counts.size), min(counts.size * k.size // _BLOCK_VALUES + 1, counts.size)
    ):
        omega = spectrum.omega[block]
        width = counts[block].max()
        rows = np.tile(k[:width] + 0j, (block.size, 1))
        vertical = np.sqrt(rows**2 - (omega[:, None] / earth.vp[0]) ** 2)
        weights = (1 if depth is None else 4 * np.sinh(vertical * depth) ** 2) / vertical
        terms = _responses(earth, omega, rows, counts[block], cases) * weights
        sums.append(terms.real @ waves[:width] + 1j * (terms.imag @ waves[:width]))
    records = spectrum.to_time(np.concatenate(sums, axis=1))
    return [
        Traces(samples, spectrum.dt, distances, float(spectrum.times[0])) for samples in records
    ]


def reflectivity_gather(
    earth: LayeredEarth,
    offsets: ArrayLike,
    times: ArrayLike,
    wavelet: ArrayLike,
    *,
    surface_multiples: bool = True,
    internal_multiples: bool = True,
    conversions: bool = True,
    source: Source = "point",
    depth: float | None = None,
) -> Traces:
    """The pressure that a marine source sends back from flat elastic layers; no direct wave.

    ``p(x, ω) = W(ω) ∫ R / (1 + R) · J₀(kx) k / ν dk``, where R is Kennett's reflectivity, W the
    wavelet's spectrum and ``ν² = k² - ω²/v²`` in the water. It is exact for flat layers, with
    head waves, wide angles and attenuation. Switching a kind of wave off leaves all others as they
    were, transmission losses included.

    Parameters
    ----------
    earth
        Its first layer must be a fluid.
    offsets, times
        Of the traces (m), and of their samples (s).
    wavelet
        Of odd length, with time zero at its centre, and at the sample interval of `times`.
    surface_multiples, internal_multiples, conversions
        Whether the record holds each of these kinds of wave, beside the P primaries.
    source
        A ``"point"`` gives the wavelet over the distance in metres. A ``"line"`` is a row of such
        points, one a metre, across the profile: the source of 2-D finite differences.
    depth
        Of the source and the receivers (m), which gives every event its ghosts. With None they
        are at the surface and have no ghosts.

    Returns
    -------
    Traces
        Pressure, ``(offsets, samples)``, scaled as `source` says.

    References
    ----------
    Kennett (1983), *Seismic Wave Propagation in Stratified Media*.

    Kjartansson (1979), Constant Q-wave propagation and attenuation.
    """
    case = Switches(bool(surface_multiples), bool(internal_multiples), bool(conversions))
    return _gathers(earth, offsets, times, wavelet, [case], source, depth)[0]


def reflectivity_wavefields(
    earth: LayeredEarth,
    offsets: ArrayLike,
    times: ArrayLike,
    wavelet: ArrayLike,
    *,
    source: Source = "point",
    depth: float | None = None,
) -> Wavefields:
    """The record of :func:`reflectivity_gather` split into its parts, in one pass.

    Parameters
    ----------
    earth
        Its first layer must be a fluid.
    offsets, times
        Of the traces (m), and of their samples (s).
    wavelet
        Of odd length, with time zero at its centre, and at the sample interval of `times`.
    source, depth
        ``"point"`` or ``"line"``, and the tow depth (m), as for :func:`reflectivity_gather`.

    Returns
    -------
    Wavefields
        The primaries, both kinds of multiple and the conversions, each ``(offsets, samples)``.

    References
    ----------
    Kennett (1983), *Seismic Wave Propagation in Stratified Media*.
    """
    growing = [(False, False, False), (False, True, False), (False, True, True), (True, True, True)]
    records = _gathers(
        earth, offsets, times, wavelet, [Switches(*g) for g in growing], source, depth
    )
    steps = np.diff([record.samples for record in records], axis=0)
    internal, converted, surface = map(records[0].with_samples, steps)
    return Wavefields(records[0], surface, internal, converted)


def plane_wave_response(
    earth: LayeredEarth,
    slownesses: ArrayLike,
    times: ArrayLike,
    wavelet: ArrayLike,
    *,
    surface_multiples: bool = True,
    internal_multiples: bool = True,
    conversions: bool = True,
) -> Samples:
    """The τ-p response: a trace for a unit plane wave of each horizontal slowness (s/m).

    A plane wave beyond a critical angle is not causal, so such slownesses are refused.

    Parameters
    ----------
    earth
        Its first layer must be a fluid.
    slownesses
        Horizontal slowness p of each plane wave (s/m), smaller in size than one over the greatest
        Vp.
    times
        Regular axis of intercept time τ (s).
    wavelet
        Of odd length, with time zero at its centre, and at the sample interval of `times`.
    surface_multiples, internal_multiples, conversions
        Whether the record holds each of these kinds of wave, beside the P primaries.

    Returns
    -------
    Samples
        The up-going wave at the surface, ``(slownesses, samples)``.

    References
    ----------
    Kennett (1983), *Seismic Wave Propagation in Stratified Media*.
    """
    rays = np.abs(axis("slownesses", slownesses))
    spectrum = _Spectrum(times, wavelet)
    if rays.max() * earth.vp.max() >= 1:
        raise InputError(f"Slownesses must be below the critical {1 / earth.vp.max():.3g} s/m.")
    case = Switches(bool(surface_multiples), bool(internal_multiples), bool(conversions))
    counts = np.full(spectrum.omega.size, rays.size)
    return spectrum.to_time(
        _responses(earth, spectrum.omega, np.outer(spectrum.omega, rays), counts, [case])[0]
    )
