"""Chapter 4: flat earths, their shots and CMP gathers, and three kinds of Radon panel.

The collection uses `Survey` and `operator`. The earths here have positive primaries and negative
multiples alone, which a network can tell by sign: they serve notebooks that were copied with them.
New work takes its earths from `random_earths`.
"""

import functools
import threading
from dataclasses import dataclass

import numpy as np

from unecho.core.arrays import Floats, Integers, Samples, count
from unecho.core.cache import Arrays, cached
from unecho.core.errors import unknown_name
from unecho.core.traces import Traces, group, live_samples
from unecho.modeling import LayeredEarth, flat_layer_events, ricker
from unecho.modeling.events import draw
from unecho.transforms import (
    HyperbolicRadon,
    ParabolicRadon,
    inverse_nmo,
    least_squares,
    nmo,
    sparse,
)

KINDS = ("hyperbolic", "sparse", "parabolic")
UNSEEN = 6
"""The earth that no network is trained on, named like the others by its number of layers."""
DURATION = 4.352  # The length of a record (s).
DEPTH = 3600.0  # Shared among the layers of an earth whose layers are equal (m).
CABLE = 2400.0  # The farthest offset (m).
_ECHO = -0.6  # A multiple's amplitude over its primary's.
_STRETCH = 0.6  # The NMO stretch beyond which samples are muted, as a fraction.
# Compiled kernels use every core, and some of numba's thread pools take one caller at a time.
_KERNELS = threading.Lock()


@dataclass(frozen=True)
class Survey:
    """A marine line whose shots are a whole number of receivers apart, and its panels' size.

    `samples` span 4.352 s. With `full_fold`, only the full-fold CMP gathers are used.
    """

    shots: int
    receivers: int
    shot_step: int
    samples: int
    curves: int
    frequency: float
    full_fold: bool

    @property
    def times(self) -> Floats:
        """The time axis (s)."""
        return DURATION / self.samples * np.arange(self.samples)

    @property
    def offsets(self) -> Floats:
        """Of a shot's receivers (m)."""
        return CABLE / self.receivers * np.arange(1, self.receivers + 1)

    @property
    def slownesses(self) -> Floats:
        """The hyperbolic axis, s² (s²/km²)."""
        return np.linspace(0.08, 0.55, self.curves)

    @property
    def moveouts(self) -> Floats:
        """The parabolic axis (s)."""
        return np.linspace(-0.12, 0.6, self.curves)

    def axes(self, kind: str) -> tuple[Floats, Floats, str]:
        """The two axes of a kind of panel, and the name of the first."""
        if kind == "parabolic":
            return self.moveouts, self.times, "Moveout (s)"
        return self.slownesses, self.times, "s² (s²/km²)"

    @functools.cached_property
    def _cmp_numbers(self) -> Integers:
        """The CMP of each trace, ``(shots, receivers)``."""
        shots = np.arange(count("number of shots", self.shots))[:, None]
        return 2 * self.shot_step * shots + np.arange(
            count("number of receivers", self.receivers, least=16)
        )

    def _channels(self, cmp: int) -> tuple[int, ...]:
        return tuple(sorted(np.nonzero(self._cmp_numbers == cmp)[1].tolist()))

    @functools.cached_property
    def gathers(self) -> list[tuple[int, ...]]:
        """The channels of each distinct CMP gather. On a flat earth, the rest are copies."""
        members = [
            tuple(sorted((g % self.receivers).tolist())) for g in group(self._cmp_numbers.ravel())
        ]
        least = max(map(len, members)) if self.full_fold else min(11, max(map(len, members)))
        return list(dict.fromkeys(channels for channels in members if len(channels) >= least))

    @functools.cached_property
    def middle_shot(self) -> list[tuple[tuple[int, ...], list[int]]]:
        """The CMP gathers of the middle shot, each with the channels that the shot has in it."""
        shared: dict[tuple[int, ...], list[int]] = {}
        for channel, cmp in enumerate(self._cmp_numbers[self.shots // 2]):
            shared.setdefault(self._channels(cmp), []).append(channel)
        return list(shared.items())

    @property
    def fullest(self) -> tuple[int, ...]:
        """The channels of a gather of the greatest fold."""
        return max(self.gathers, key=len)


SURVEYS = {
    "smoke": Survey(34, 32, 1, 136, 64, 5.0, full_fold=True),
    "standard": Survey(100, 192, 2, 544, 96, 15.0, full_fold=True),
    "paper": Survey(120, 380, 1, 1088, 192, 25.0, full_fold=False),
}


def earth(layers: int) -> LayeredEarth:
    """Equal layers from 1500 to 3900 m/s, at one density; the unseen earth's are all unequal."""
    thicknesses, vp = np.full(layers - 1, DEPTH / layers), np.linspace(1500, 3900, layers)
    if layers == UNSEEN:
        thicknesses, vp = (
            np.array([560.0, 410, 690, 520, 830]),
            np.array([1500.0, 1930, 2240, 2860, 3200, 3950]),
        )
    return LayeredEarth(thicknesses, vp, 0 * vp, np.full(layers, 2000.0))


@functools.cache
def shot(survey: Survey, layers: int) -> tuple[Traces, Traces]:
    """A shot of primaries and multiples, and its multiples alone.

    Each primary has one multiple: itself, twice over, at -0.6 of its amplitude.
    """
    model, wavelet = earth(layers), ricker(survey.frequency, survey.times[1])
    primaries = flat_layer_events(model, survey.offsets, DURATION, order=0, avo=False)
    halves = flat_layer_events(model, survey.offsets / 2, DURATION, order=0, avo=False)
    sizes = [event.amplitudes for event in primaries]
    echoes = _ECHO * draw([2 * event.times for event in halves], sizes, survey.times, wavelet)
    total = echoes + draw([event.times for event in primaries], sizes, survey.times, wavelet)
    return Traces(total, survey.times[1], survey.offsets), Traces(
        echoes, survey.times[1], survey.offsets
    )


def cmp_gather(survey: Survey, layers: int, channels: tuple[int, ...]) -> tuple[Traces, Traces]:
    """The CMP gather of some channels, and its multiples alone."""
    total, multiples = shot(survey, layers)
    return total.select(np.array(channels)), multiples.select(np.array(channels))


def operator(
    survey: Survey, kind: str, channels: tuple[int, ...]
) -> HyperbolicRadon | ParabolicRadon:
    """The transform of one kind of panel, for the gather of these channels."""
    if kind not in KINDS:
        raise unknown_name("kind of panel", kind, KINDS)
    offsets = survey.offsets[list(channels)]
    if kind == "parabolic":
        return ParabolicRadon(survey.times, offsets, survey.moveouts * (offsets.max() / CABLE) ** 2)
    return HyperbolicRadon(survey.times, offsets, 1000 / np.sqrt(survey.slownesses))


@cached
def panels(survey: Survey, layers: int, channels: tuple[int, ...], kind: str) -> Arrays:
    """The panels of a gather's ``data`` and of its ``multiples``. Parabolic ones follow NMO."""
    pair, solve = (
        list(cmp_gather(survey, layers, channels)),
        sparse if kind == "sparse" else least_squares,
    )
    with _KERNELS:
        if kind == "parabolic":
            pair = [
                nmo(gather, earth(layers).rms_velocities(survey.times), stretch=_STRETCH)
                for gather in pair
            ]
        fit = solve(
            operator(survey, kind, channels),
            [g.samples for g in pair],
            live=live_samples(pair[0].samples),
            check=False,
        )
    return {"data": fit.panel[0], "multiples": fit.panel[1]}


def to_gather(
    survey: Survey, layers: int, channels: tuple[int, ...], kind: str, panel: Floats
) -> Samples:
    """The CMP gather that a panel stands for, without NMO."""
    gather = cmp_gather(survey, layers, channels)[0]
    modelled = operator(survey, kind, channels).forward(panel)
    if kind != "parabolic":
        return modelled
    velocities = earth(layers).rms_velocities(survey.times)
    unmuted = live_samples(nmo(gather, velocities, stretch=_STRETCH).samples)
    return inverse_nmo(gather.with_samples(modelled * unmuted), velocities).samples
