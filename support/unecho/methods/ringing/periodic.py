"""Predictive deconvolution in two domains where water-layer multiples are periodic at any angle.

On a trace at one offset, each bounce arrives at a steeper angle than the last, so the bounces are
not evenly spaced. Both methods here re-sort a gather of flat layers into traces of one angle.
"""

import numpy as np

from unecho.core.arrays import Floats, positive, ramp
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero
from unecho.methods.ringing.wiener import predictive_deconvolution
from unecho.methods.separation import Separation
from unecho.transforms import LinearRadon, inverse_nmo, least_squares, nmo

_WIDEST_ANGLE = np.radians(70)  # In the water. Wider waves are left alone.
_FADE = 0.1  # The range of sines over which the slant stack's input fades in, from that angle.
_RADIAL_TRACES = 300  # Enough to cross every trace of a usual gather.
_SLOWNESSES = 161  # Of the slant stack, over both signs.


def _checked(gather: Traces, velocity: float) -> Traces:
    positive("water velocity", velocity)
    if len(gather) < 2 or gather.offsets[0] < 0 or (np.diff(gather.offsets) <= 0).any():
        raise InputError(
            "The gather needs two or more traces, at offsets that rise from 0 or more."
        )
    return gather.with_samples(finite_or_zero(gather.samples))


def _across(samples: Floats, places: Floats, wanted: Floats) -> Floats:
    """At each time, read traces that lie at `places` at the `wanted` ones; zero past the last."""
    columns = [
        np.interp(there, places, column, right=0)
        for there, column in zip(wanted.T, samples.T, strict=True)
    ]
    return np.transpose(columns)


def radial_deconvolution(
    gather: Traces, gap: float, length: float, *, velocity: float = 1500.0
) -> Separation:
    """Deconvolve along lines through the origin of a gather, ``x = v τ tan θ``.

    After NMO at the water's velocity v, such a radial trace meets each bounce of the sea bed at one
    angle θ, and at multiples of the vertical period. For peg-legs this holds only roughly.

    Parameters
    ----------
    gather
        Without NMO, and gained in proportion to time.
    gap, length
        Of the filter at vertical incidence (s), as for :func:`predictive_deconvolution`.
    velocity
        Of the water (m/s).

    References
    ----------
    Taner (1980)
    """
    flat = nmo(_checked(gather, velocity), velocity, stretch=None)
    tangents = np.linspace(0, np.tan(_WIDEST_ANGLE), _RADIAL_TRACES)
    depths = velocity * np.maximum(gather.times, gather.dt)  # Of the mirrored source.
    radial = _across(flat.samples, gather.offsets, np.outer(tangents, depths))
    predicted = predictive_deconvolution(Traces(radial, gather.dt, tangents), gap, length).removed
    multiples = _across(predicted.samples, tangents, np.outer(gather.offsets, 1 / depths))
    return Separation.subtracting(
        gather, inverse_nmo(flat.with_samples(multiples), velocity).samples
    )


def tau_p_deconvolution(
    gather: Traces, gap: float, length: float, *, velocity: float = 1500.0
) -> Separation:
    """Deconvolve each plane wave of a gather, whose slowness is ``p = sin θ / v``.

    Over flat layers, every trip through the water delays a plane wave by the vertical period times
    ``cos θ``, peg-legs included. The filter's gap and length shrink by that factor. The arguments
    are those of :func:`radial_deconvolution`.

    References
    ----------
    Carrion (1986)
    """
    # A slant stack gives the plane waves of a line source, whose amplitudes fall as 1 / sqrt(t).
    times = np.maximum(gather.times, gather.dt)
    gain = np.sqrt(times)
    one_side = _checked(gather, velocity).samples / gain
    # Grazing waves are strong, aliased and cut off by the cable's end: they would smear the panel.
    sines_in_water = gather.offsets[:, None] / (velocity * times)
    one_side *= ramp((np.sin(_WIDEST_ANGLE) - sines_in_water) / _FADE)
    # Flat layers look the same from both sides, and the mirror image spares an edge at the apex.
    both_sides = np.vstack([one_side[::-1], one_side])
    offsets = np.append(-gather.offsets[::-1], gather.offsets)
    sines = np.linspace(-1, 1, _SLOWNESSES)
    operator = LinearRadon(gather.times, offsets, sines / velocity)
    panel = least_squares(operator, both_sides, check=False).panel
    predicted = np.zeros_like(panel)
    for row in np.flatnonzero(np.abs(sines) <= np.sin(_WIDEST_ANGLE)):
        cosine = np.sqrt(1 - sines[row] ** 2)
        plane_wave = Traces(panel[[row]], gather.dt, np.zeros(1))
        separation = predictive_deconvolution(plane_wave, gap * cosine, length * cosine)
        predicted[row] = separation.removed.samples[0]
    return Separation.subtracting(gather, operator.forward(predicted)[len(gather) :] * gain)
