"""Ray theory's amplitudes in curved elastic layers: reflection, spreading and attenuation.

A point source's pressure along a ray is ``W(ω) C / L · exp(-iωt - ωt*/2)``. W is the wavelet, C the
product of the Zoeppritz coefficients on the way, L the geometrical spreading (in water alone, the
length of the ray) and t* the time spent in rock over its Q. There are no conversions, head waves
or diffractions, and ray theory is too sharp at a critical angle.

References
----------
Červený (2001), *Seismic Ray Theory*, sections 4.10 and 5.2.
"""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, axis, time_step
from unecho.modeling._kennett import Complexes
from unecho.modeling.curved_earth import CurvedEarth
from unecho.modeling.events import Code, Event, legs
from unecho.modeling.rays import trace_rays
from unecho.modeling.reflectivity import REFERENCE_FREQUENCY
from unecho.modeling.wavelets import centred
from unecho.modeling.zoeppritz import Medium, p_wave_coefficients

_SOURCE_SHIFT = 2.0  # How far the source is moved to find a ray's neighbour (m).
_TIGHTEST_FOCUS = 0.1  # Least width of a ray tube along the line, over its width across it.
_WAVELET_LENGTHS = 4  # Room for a pulse that attenuation and a change of phase have lengthened.


@dataclass(frozen=True, eq=False)
class ElasticEvent(Event):
    """An arrival whose wavelet changes from trace to trace. Its amplitudes are in 1/m."""

    phases: Floats
    """The rotation of the wavelet (rad): π for a change of sign, others past a critical angle."""
    attenuations: Floats
    """t*, the time spent in rock over its Q (s)."""


def _directions(paths: Floats) -> tuple[Floats, Floats]:
    """The unit vector of each leg, ``(..., x or z, legs)``, and its length (m)."""
    steps = np.diff(paths)
    lengths = np.hypot(steps[..., 0, :], steps[..., 1, :])
    return steps / lengths[..., None, :], lengths


def _coefficient_product(earth: CurvedEarth, code: Code, paths: Floats) -> Complexes:
    """C: a reflection or a transmission coefficient for each interface that the rays meet."""
    layers = earth.layers
    media = [Medium(*row) for row in zip(layers.vp, layers.vs, layers.densities, strict=True)]
    directions, _ = _directions(paths)
    product = np.ones(paths.shape[:-2], complex)
    for leg, ((start, here), (_, following)) in enumerate(itertools.pairwise(legs(code))):
        if here == 0:
            product *= -1  # The sea's surface.
            continue
        above, below = media[here - 1], media[here]
        near, far = (above, below) if here > start else (below, above)
        places = np.clip(paths[..., 0, leg + 1], *earth.positions[[0, -1]])
        dips = earth.spline(places, 1)[here - 1]
        sines = (directions[..., 0, leg] + dips * directions[..., 1, leg]) / np.hypot(1, dips)
        reflection, transmission = p_wave_coefficients(near, far, sines / near.vp)
        product *= reflection if following == start else transmission
    return product


def _spreading(paths: Floats, neighbours: Floats, velocities: Floats) -> Floats:
    """L (m): the geometric mean of the ray tube's widths along and across the line, per radian.

    `neighbours` are the rays from a shifted source to the same receivers, and `velocities` those
    of the legs.
    """
    directions, lengths = _directions(paths)
    across = lengths @ velocities / velocities[0]
    turn = np.abs(_directions(neighbours)[0][..., 0, -1] - directions[..., 0, -1])
    cosines = np.abs(directions[..., 1, 0] * directions[..., 1, -1])
    along = cosines * _SOURCE_SHIFT / turn
    return np.sqrt(np.maximum(along, _TIGHTEST_FOCUS * across) * across)


def elastic_events(
    earth: CurvedEarth, codes: Iterable[Code], midpoints: ArrayLike, offsets: ArrayLike
) -> list[list[ElasticEvent]]:
    """For each CMP gather, the P wave of each ray code from a point source in the top layer.

    Parameters
    ----------
    earth
        Its solid layers attenuate, by their `quality`.
    midpoints, offsets
        Of the gathers, and of the traces in each (m).

    Returns
    -------
    list of list of ElasticEvent
        By gather, then by code. Draw them with :func:`draw_elastic`.
    """
    centres = axis("midpoints", midpoints)[:, None]
    halves = axis("offsets", offsets) / 2
    gathers: list[list[ElasticEvent]] = [[] for _ in centres]
    for code in codes:
        times, paths = trace_rays(earth, code, centres - halves, centres + halves)
        _, neighbours = trace_rays(earth, code, centres - halves + _SOURCE_SHIFT, centres + halves)
        crossed = [min(leg) for leg in legs(code)]
        velocities = earth.layers.vp[crossed]
        in_rock = earth.layers.vs[crossed] > 0
        product = _coefficient_product(earth, code, paths)
        amplitudes = np.abs(product) / _spreading(paths, neighbours, velocities)
        attenuations = _directions(paths)[1] @ (in_rock / velocities) / earth.layers.quality
        rows = zip(times, amplitudes, np.angle(product), attenuations, strict=True)
        for events, row in zip(gathers, rows, strict=True):
            events.append(ElasticEvent(code, *row))
    return gathers


def draw_elastic(events: list[ElasticEvent], times: ArrayLike, wavelet: ArrayLike) -> Samples:
    """The traces, ``(traces, samples)``, of one or more `events` of a gather at `times` (s).

    Attenuation is causal: it delays each frequency f by ``t* ln(f₀ / f) / π``, where f₀ is
    the reflectivity method's `REFERENCE_FREQUENCY`.
    """
    samples = axis("times", times)
    pulse = centred(wavelet)
    dt = time_step(samples)
    length = scipy.fft.next_fast_len(_WAVELET_LENGTHS * pulse.size, real=True)
    omega = 2 * np.pi * scipy.fft.rfftfreq(length, dt)
    dispersion = np.log(np.maximum(omega, omega[1]) / (2 * np.pi * REFERENCE_FREQUENCY)) / np.pi

    # Each arrival is made in a short window of its own, in the frequency domain.
    columns = np.array([[e.times, e.amplitudes, e.phases, e.attenuations] for e in events])
    positions = (columns[:, 0] - samples[0]) / dt - length // 2
    drawn = np.isfinite(columns).all(axis=1) & (positions > -length) & (positions < samples.size)
    amplitudes = columns[:, 1][drawn, None]
    phases = columns[:, 2][drawn, None]
    attenuations = columns[:, 3][drawn, None]
    starts, fractions = np.divmod(positions[drawn, None], 1)
    delays = (length // 2 - pulse.size // 2 + fractions) * dt - attenuations * dispersion
    filters = amplitudes * np.exp(1j * (phases - omega * delays) - omega * attenuations / 2)
    windows = scipy.fft.irfft(filters * scipy.fft.rfft(pulse, length), length)

    padded = np.zeros((columns.shape[-1], samples.size + 2 * length))
    places = starts.astype(int) + length + np.arange(length)
    np.add.at(padded, (drawn.nonzero()[1][:, None], places), windows)
    return padded[:, length:-length].astype(np.float32)
