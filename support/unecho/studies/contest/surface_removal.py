"""SRME with the care that its users give it: close traces and, if it is known, the wavelet."""

import numpy as np
import scipy.fft

from unecho import methods, transforms
from unecho.core.arrays import Floats, ramp
from unecho.core.cache import Arrays, cached
from unecho.core.errors import InputError
from unecho.core.traces import Traces
from unecho.modeling.earth import WATER_VELOCITY

SPACING = 12.5
"""To which gathers are interpolated (m). Waves along the cable then alias only above 60 Hz."""

# The hyperbolas of an interpolation, evenly spaced in squared slowness (m/s).
_VELOCITIES = WATER_VELOCITY / np.sqrt(np.linspace(0.05, 1.1, 60))
_TAPER = 0.15  # The share of the cable over which its far end fades.
_WATER_LEVEL = 0.01  # Of the division by the wavelet, as a share of its spectrum's peak.
_PASSES = 4  # Of prediction and subtraction, when the wavelet is known.


def _nodes(offsets: Floats) -> np.ndarray:
    """The number of each offset on a grid that starts at the source."""
    nodes = np.rint(offsets / SPACING).astype(int)
    if nodes.min() < 0 or not np.allclose(nodes * SPACING, offsets):
        raise InputError(f"The offsets must be positive multiples of {SPACING:g} m.")
    return nodes


@cached
def _interpolated(samples: Floats, dt: float, offsets: Floats) -> Arrays:
    times, nodes = dt * np.arange(samples.shape[1]), _nodes(offsets)
    recorded = transforms.HyperbolicRadon(times, offsets, _VELOCITIES)
    wanted = transforms.HyperbolicRadon(times, SPACING * np.arange(nodes.max() + 1), _VELOCITIES)
    filled = wanted.forward(transforms.sparse(recorded, samples, check=False).panel)
    filled[nodes] = samples
    return {"samples": filled}


def interpolated(gather: Traces) -> Traces:
    """A gather with a trace at every `SPACING` from the source on. Its own traces stay.

    The others are modelled from its sparse hyperbolic Radon panel. It must start at time zero.
    """
    samples = _interpolated(gather.samples, gather.dt, gather.offsets)["samples"]
    return Traces(samples, gather.dt, SPACING * np.arange(len(samples)))


def predicted_with_wavelet(gather: Traces, primaries: Traces, wavelet: Floats) -> Traces:
    """The surface multiples of a line source over flat layers, when its wavelet is known.

    In frequency and wavenumber they are ``M = -D P ν / (2π W)``, where D is the `gather`, P its
    `primaries`, W the `wavelet` and ``ν² = k² - ω²/v²`` in the water. Both gathers must have the
    offsets that :func:`interpolated` gives.
    """
    traces, samples = gather.samples.shape
    shape = [scipy.fft.next_fast_len(n, real=True) for n in (4 * traces, 2 * samples)]
    taper = ramp((1 - np.arange(traces) / traces) / _TAPER)[:, None]
    spectra = []
    for field in (gather, primaries):
        both_sides = np.zeros(shape, np.float32)
        both_sides[:traces, :samples] = field.samples * taper
        both_sides[-1:-traces:-1] = both_sides[1:traces]
        spectra.append(scipy.fft.rfft2(both_sides) * SPACING)

    omega = 2 * np.pi * scipy.fft.rfftfreq(shape[1], gather.dt)
    wavenumbers = 2 * np.pi * scipy.fft.fftfreq(shape[0], SPACING)[:, None]
    vertical = np.sqrt(wavenumbers**2 - (omega / WATER_VELOCITY) ** 2 + 0j)
    lags = gather.dt * (np.arange(wavelet.size) - wavelet.size // 2)
    source = np.exp(-1j * np.outer(omega, lags)) @ wavelet
    power = np.abs(source) ** 2
    inverse = source.conj() / (power + _WATER_LEVEL**2 * power.max())

    product = -spectra[0] * spectra[1] * vertical * inverse / (2 * np.pi)
    return gather.with_samples(scipy.fft.irfft2(product, shape)[:traces, :samples] / SPACING)


@cached
def _careful_srme(samples: Floats, dt: float, offsets: Floats, wavelet: Floats | None) -> Arrays:
    dense = interpolated(Traces(samples, dt, offsets))
    if wavelet is None:
        primaries = methods.srme(dense).kept
    else:
        primaries = dense
        for _ in range(_PASSES):
            prediction = predicted_with_wavelet(dense, primaries, wavelet)
            primaries = methods.adaptive_subtraction(dense, prediction).kept
    return {"samples": primaries.samples[_nodes(offsets)]}


def careful_srme(gather: Traces, wavelet: Floats | None = None) -> Traces:
    """What SRME keeps of a gather that is first :func:`interpolated`, at its own offsets.

    Without a `wavelet` this is :func:`unecho.methods.srme`, which fits its inverse to the gather.
    """
    kept = _careful_srme(gather.samples, gather.dt, gather.offsets, wavelet)
    return gather.with_samples(kept["samples"])
