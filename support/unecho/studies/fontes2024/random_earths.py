"""Chapter 4's data: random flat earths, their shots and CMP gathers, and their Radon panels."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from unecho.core.arrays import Floats, Samples, count
from unecho.core.cache import Arrays, cached
from unecho.core.errors import InputError
from unecho.core.traces import Traces, live_samples
from unecho.modeling.convolutional import flat_layer_events
from unecho.modeling.earth import WATER_DENSITY, WATER_VELOCITY, LayeredEarth
from unecho.modeling.events import draw
from unecho.modeling.wavelets import ricker
from unecho.studies.fontes2024 import marine_panels
from unecho.studies.fontes2024.marine_panels import Survey, operator
from unecho.transforms.moveout import inverse_nmo, nmo
from unecho.transforms.solvers import least_squares, sparse

Channels = tuple[int, ...]
"""The receivers of a shot, from 0, whose offsets make up one CMP gather."""

SURVEYS = marine_panels.SURVEYS | {"standard": Survey(100, 96, 1, 544, 96, 15.0, full_fold=True)}
UNSEEN = 6  # Layers in the earth that no network is trained on.
MOST_LAYERS = 12  # With more, the deepest velocities are those of no sediment.

_THICKNESS = 700.0  # Mean thickness of a layer in an earth of three (m). More layers are thinner.
_THICKNESS_SPREAD = 0.2  # A layer is within this share of the mean thickness.
_VELOCITY_STEPS = (250.0, 450.0)  # How much faster a layer is than the one above (m/s).
_DENSITIES = (1100.0, 3000.0)  # From coal to anhydrite (kg/m³).
_COEFFICIENTS = (0.2, 0.5)  # Sizes of the reflection coefficients: strong, so multiples matter.
_OVERLAP = (0.03, 0.06)  # With three layers, the first multiple trails a primary by this (s).
_STRETCH = 0.6  # NMO mutes what it stretches by more than this share.


@dataclass(frozen=True)
class Earth:
    """The earth of some `layers`, water and half-space included, that a `seed` draws.

    A `polarity` of -1 reverses its records, as a source or a cable wired the other way would.
    """

    layers: int
    seed: int
    polarity: int = 1

    def __post_init__(self) -> None:
        count("seed", self.seed, least=0)
        if count("number of layers", self.layers, least=3) > MOST_LAYERS:
            raise InputError(f"An earth has at most {MOST_LAYERS} layers, not {self.layers}.")
        if self.polarity not in (1, -1):
            raise InputError(f"The polarity must be 1 or -1, not {self.polarity!r}.")

    @functools.cached_property
    def model(self) -> LayeredEarth:
        """The layers. Velocity rises with depth; density gives coefficients of both signs."""
        random = np.random.default_rng([self.seed, self.layers])
        interfaces = self.layers - 1
        steps = random.uniform(*_VELOCITY_STEPS, interfaces)
        vp = WATER_VELOCITY + np.append(0, np.cumsum(steps))
        shares = 1 + random.uniform(-_THICKNESS_SPREAD, _THICKNESS_SPREAD, interfaces)
        thicknesses = _THICKNESS * np.sqrt(3 / self.layers) * shares
        if self.layers == 3:  # Section 4.1.1 has a multiple nearly on a primary.
            water_time = 2 * thicknesses[0] / vp[0]
            thicknesses[1] = vp[1] * (water_time - random.uniform(*_OVERLAP)) / 2
        while True:
            model = LayeredEarth(thicknesses, vp, 0 * vp, _densities(vp, random))
            if model.reflection_coefficients.min() < 0:  # The water bottom's is positive.
                return model

    def velocities(self, times: Floats) -> Floats:
        """The RMS velocity of a primary at each two-way time (m/s), into the half-space too."""
        tops = np.append(0, self.model.two_way_times)
        spans = np.append(np.diff(tops), np.inf)
        spent = np.clip(np.maximum(times, 1e-6)[:, None] - tops, 0, spans)
        return np.asarray(np.sqrt(spent @ self.model.vp**2 / spent.sum(axis=1)))


def _densities(vp: Floats, random: np.random.Generator) -> Floats:
    """A density for each layer (kg/m³), drawn until its top reflects strongly, in either sign."""
    densities = [WATER_DENSITY]
    while len(densities) < len(vp):
        density = random.uniform(*_DENSITIES)
        above = densities[-1] * vp[len(densities) - 1]
        below = density * vp[len(densities)]
        if _COEFFICIENTS[0] <= abs(below - above) / (below + above) <= _COEFFICIENTS[1]:
            densities.append(density)
    return np.array(densities)


@functools.lru_cache(maxsize=64)
def shot(survey: Survey, earth: Earth) -> tuple[Traces, Traces]:
    """A shot of primaries and multiples, and its multiples alone.

    An interface of coefficient R gives a primary R, and one surface multiple -R², which goes down
    to it twice. Times are ray traced. Nothing is lost to spreading or transmission.
    """
    dt = survey.times[1]
    wavelet = earth.polarity * ricker(survey.frequency, dt)
    coefficients = earth.model.reflection_coefficients[:, None]

    def arrivals(offsets: Floats) -> Floats:
        events = flat_layer_events(earth.model, offsets, np.inf, order=0, avo=False)
        return np.array([event.times for event in events])

    primaries = draw(arrivals(survey.offsets), coefficients, survey.times, wavelet)
    multiples = draw(2 * arrivals(survey.offsets / 2), -(coefficients**2), survey.times, wavelet)
    return Traces(primaries + multiples, dt, survey.offsets), Traces(multiples, dt, survey.offsets)


def cmp_gather(survey: Survey, earth: Earth, channels: Channels) -> tuple[Traces, Traces]:
    """The CMP gather of some channels, and its multiples alone."""
    total, multiples = shot(survey, earth)
    return total.select(np.array(channels)), multiples.select(np.array(channels))


@cached
def _panels(survey: Survey, earth: Earth, channels: Channels, kind: str) -> Arrays:
    transform = operator(survey, kind, channels)
    pair = list(cmp_gather(survey, earth, channels))
    if kind == "parabolic":
        pair = [nmo(gather, earth.velocities(survey.times), stretch=_STRETCH) for gather in pair]
    solve = sparse if kind == "sparse" else least_squares
    live = live_samples(pair[0].samples)
    fit = solve(transform, [gather.samples for gather in pair], live=live, check=False)
    return {"data": fit.panel[0], "multiples": fit.panel[1]}


def panels(survey: Survey, earth: Earth, channels: Channels, kind: str) -> Arrays:
    """The panels of a gather's ``data`` and of its ``multiples``, each ``(curves, samples)``.

    The `kind` is "hyperbolic" (least squares), "sparse" (hyperbolic too) or "parabolic" (least
    squares, after NMO). Reversing a gather reverses each kind, so that needs no second solution.
    """
    normal = _panels(survey, replace(earth, polarity=1), channels, kind)
    return {name: earth.polarity * panel for name, panel in normal.items()}


def to_gather(
    survey: Survey, earth: Earth, channels: Channels, kind: str, panel: Floats
) -> Samples:
    """The CMP gather that a panel stands for, without NMO."""
    modelled = operator(survey, kind, channels).forward(panel)
    if kind != "parabolic":
        return modelled
    gather = cmp_gather(survey, earth, channels)[0]
    velocities = earth.velocities(survey.times)
    unmuted = live_samples(nmo(gather, velocities, stretch=_STRETCH).samples)
    return inverse_nmo(gather.with_samples(modelled * unmuted), velocities).samples


def to_shot(
    survey: Survey, earth: Earth, kind: str, panel_of: Callable[[Channels], Floats]
) -> Traces:
    """The middle shot of the line, each trace modelled from the panel of its own CMP gather."""
    like = shot(survey, earth)[0]
    samples = np.zeros_like(like.samples)
    for channels, taken in survey.middle_shot:
        gather = to_gather(survey, earth, channels, kind, panel_of(channels))
        samples[taken] = gather[np.searchsorted(channels, taken)]
    return like.with_samples(samples)
