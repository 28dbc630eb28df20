"""Section 6.2: the ray-traced line with elastic amplitudes, and its picks by two pickers.

The thesis gives the geometry, the wavelet's frequency and the number of each kind of ray. It gives
neither its noise nor its clip value, but says what they led to: gaps in the deep reflectors, and
occasional false picks. `NOISE` and `CLIP` were set by those two facts, on the line of seed 0.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Mask, Samples, count, positive
from unecho.core.cache import Arrays, cached
from unecho.core.line import Line
from unecho.methods import PickedEvents
from unecho.methods.events.picking import ClipPicker, StrengthPicker, pick_with
from unecho.modeling import CurvedEarth, add_noise, ricker
from unecho.modeling.elastic_rays import draw_elastic, elastic_events
from unecho.studies.essenreiter1999.event_lines import (
    CODES,
    DT,
    DURATION,
    OFFSETS,
    cmp_positions,
    seven_layers,
    trial_velocities,
)
from unecho.studies.essenreiter1999.event_truth import Truth

TIMES = DT * np.arange(round(DURATION / DT))
QUALITIES = (np.inf, 200.0, 100.0)
"""The rock's Q, of which the thesis says nothing: from no loss to that of young sediments."""
QUALITY = 200.0  # The middle of that range.
NOISE = 0.05  # RMS of the noise over that of the gathers, before the gain.
QUIET = "a sixteenth of the noise"  # The name of the set-up in which noise hardly matters.
SPARSE = 5  # Lines that are repeated over seeds and Q keep one gather in so many.
CLIP = 4.0  # Of the thesis's picker, in multiples of the spectrum's RMS.
MUTE = 1118.0  # Of the velocity analysis (m/s): where NMO would stretch a wave in water by 50%.

_TOP_MUTE_PERIODS = 2.0  # The record is muted down to this long before the sea bed's reflection.
_LARGEST_SHIFT = 1000.0  # Of each interface's folds along the line, from one earth to another (m).
_THICKNESS_SPREAD = 0.05  # Relative standard deviation of each layer's thickness.
_ROCK_SPREAD = 0.02  # The same, of each rock's velocities and density.
_FEWEST_CMPS = 12  # Of a sparse line.
_APERTURE = 250.0  # To each side of an event, for its wavefront parameters (m).
_FEWEST_NEIGHBOURS = 4.2  # On a sparse line the aperture spans this many gathers instead.


class ElasticLine(NamedTuple):
    """CMP gathers, their earth and automatic stack, and what two pickers found in them."""

    earth: CurvedEarth
    line: Line
    stack: Samples
    truth: Truth
    """The picks of the thesis's picker, and what each really is."""
    clean_truth: Truth
    """The same for our picker, which makes few false picks."""
    arrivals: Floats
    """The time of each ray, ``(gathers, codes, offsets)`` (s)."""
    prominent: Mask
    """Whether each ray's peak exceeds the noise's RMS on most traces, ``(gathers, codes)``."""
    period: float
    """Of the wavelet (s)."""

    @property
    def events(self) -> PickedEvents:
        """The picks of the thesis's picker."""
        return self.truth.events


def random_earth(seed: int, quality: float = QUALITY) -> CurvedEarth:
    """The :func:`seven_layers`, with their folds moved and their thicknesses and rocks varied."""
    generator = np.random.default_rng([count("seed", seed, least=0), 1])
    earth = seven_layers()
    layers = earth.layers.perturbed(generator, thickness=_THICKNESS_SPREAD, properties=_ROCK_SPREAD)
    # The plane sea bed stays in place; a shifted interface is mirrored at the model's ends.
    shifts = generator.uniform(-_LARGEST_SHIFT, _LARGEST_SHIFT, len(earth.depths))
    shifts[0] = 0
    width = earth.positions[-1]
    places = width - np.abs(width - np.abs(earth.positions + shifts[:, None]))
    folds = np.array([earth.depths_at(row)[k] for k, row in enumerate(places)])
    depths = folds + (layers.depths - earth.layers.depths)[:, None]
    return CurvedEarth(replace(layers, quality=quality), earth.positions, depths)


def sparse_cmps(cmps: int) -> int:
    """The gathers of a repeated line: one in `SPARSE` of `cmps`, but a short line stays whole."""
    return max((cmps - 1) // SPARSE + 1, min(cmps, _FEWEST_CMPS))


def gained(samples: Samples) -> Samples:
    """Traces times ``1500 m/s × t``, which undoes the spreading of a wave in water."""
    return samples * (1500 * TIMES).astype(np.float32)


def noise_free(earth: CurvedEarth, position: float, frequency: float) -> tuple[Samples, Samples]:
    """The primaries and the multiples of the gather at a `position` (m), after the gain."""
    (events,) = elastic_events(earth, CODES, [position], OFFSETS)
    wavelet = ricker(frequency, DT)
    primaries = draw_elastic([e for e in events if e.kind == "primary"], TIMES, wavelet)
    multiples = draw_elastic([e for e in events if e.kind != "primary"], TIMES, wavelet)
    return gained(primaries), gained(multiples)


@cached
def _elastic_gathers(
    earth: CurvedEarth, positions: Floats, frequency: float, noise: float, seed: int
) -> Arrays:
    wavelet = ricker(frequency, DT)
    rays = elastic_events(earth, CODES, positions, OFFSETS)
    samples = np.array([draw_elastic(events, TIMES, wavelet) for events in rays])
    ratio = 1 / noise if positive("noise", noise, or_zero=True) else np.inf
    noisy = add_noise(samples, ratio, np.random.default_rng([seed, 2]), wavelet=wavelet)
    arrivals = np.array([[event.times for event in events] for events in rays])
    onsets = arrivals[:, CODES.index((1,)), :, None] - _TOP_MUTE_PERIODS / frequency
    peaks = [
        [event.amplitudes * np.exp(-np.pi * frequency * event.attenuations) for event in events]
        for events in rays
    ]
    return {
        "samples": gained(noisy) * (onsets <= TIMES),
        "arrivals": arrivals,
        "prominent": np.median(peaks, axis=-1) > noise * samples.std(),
    }


def elastic_line(
    cmps: int,
    seed: int,
    *,
    quality: float = QUALITY,
    frequency: float = 40.0,
    noise: float = NOISE,
    clip: float = CLIP,
    threshold: float = 0.25,
) -> ElasticLine:
    """A line over a :func:`random_earth`, picked. The gathers and the picks are cached.

    Parameters
    ----------
    cmps
        Gathers from 1.5 to 8.5 km.
    seed
        Of the earth and of the noise.
    quality
        Q of the rock.
    frequency
        Peak frequency of the Ricker wavelet (Hz).
    noise
        RMS of the noise, which has the wavelet's spectrum, over that of the gathers. It is added
        before the gain, so that deep events sink into it.
    clip, threshold
        Of the thesis's :class:`ClipPicker`, and of our :class:`StrengthPicker`.
    """
    # Floats, so that 40 and 40.0 share an entry of the cache.
    frequency = float(frequency)
    earth = random_earth(seed, float(quality))
    positions = cmp_positions(cmps)
    arrays = _elastic_gathers(earth, positions, frequency, noise, seed)
    arrivals = arrays["arrivals"]
    line = Line(arrays["samples"], DT, OFFSETS, positions)
    aperture = max(_APERTURE, _FEWEST_NEIGHBOURS * np.diff(positions).max(initial=0))
    pickers = (ClipPicker(float(clip)), StrengthPicker(threshold))
    picks, stack = pick_with(pickers, line, trial_velocities(), mute=MUTE, aperture=aperture)
    # Semblance is as high on a wavelet's flank as on its peak, so a pick may be a period off.
    period = 1 / frequency
    events, clean_events = picks
    truth = Truth.from_arrivals(events, CODES, arrivals, line, period)
    clean_truth = Truth.from_arrivals(clean_events, CODES, arrivals, line, period)
    return ElasticLine(
        earth, line, stack, truth, clean_truth, arrivals, arrays["prominent"], period
    )


def repeated_lines(
    cmps: int, seeds: Sequence[int], qualities: Sequence[float], **setup: float
) -> dict[float, list[ElasticLine]]:
    """For each of the `qualities`, a sparse :func:`elastic_line` of each seed."""
    sparse = sparse_cmps(cmps)
    return {
        quality: [elastic_line(sparse, seed, quality=quality, **setup) for seed in seeds]
        for quality in qualities
    }


def lines_by_setup(
    cmps: int, seeds: Sequence[int], *, quality: float, noise: float, **setup: float
) -> dict[str, list[ElasticLine]]:
    """The :func:`repeated_lines` over the range of what the thesis leaves open, our own first.

    The rock loses nothing, or twice as much; or there is almost no noise.
    """
    varied = {
        f"Q {quality:g}": (quality, noise),
        "no attenuation": (np.inf, noise),
        "twice the attenuation": (quality / 2, noise),
        QUIET: (quality, noise / 16),
    }
    return {
        name: repeated_lines(cmps, seeds, [rock], noise=level, **setup)[rock]
        for name, (rock, level) in varied.items()
    }
