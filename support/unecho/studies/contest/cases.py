"""The gathers of the contest against multiples."""

import functools
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.cache import Arrays, cached
from unecho.core.errors import unknown_name
from unecho.core.line import Line
from unecho.core.traces import Traces, live_samples
from unecho.modeling import (
    CurvedEarth,
    LayeredEarth,
    Survey,
    add_noise,
    marine_shots,
    reflectivity_wavefields,
    ricker,
)
from unecho.modeling.earth import WATER_VELOCITY
from unecho.training.marine import random_earth
from unecho.transforms import nmo, time_gain

CASES = (
    "Deep water",
    "Shallow water",
    "Strong internal multiples",
    "Noise",
    "Coarse offsets",
    "Wrong velocities",
)
DT = 0.004
"""The sample interval (s)."""
STRETCH = 0.45
"""The NMO stretch beyond which samples are muted."""

_SAMPLES = 700  # In a trace.
_LAST_REFLECTION = 2.57  # Two-way time (s).
_PICKING_ERROR = 0.01  # The largest relative error of the velocities over a random earth.
_GRID = 7.5  # Of the finite differences, and the depth of their source and cable (m).
_DENSITIES = np.array([1000.0, 1650, 1850, 1900, 2150, 2100, 2300, 2350])  # kg/m³
_RINGING_DENSITIES = np.array([1000.0, 1250, 2700, 1300, 2600, 2100, 2300, 2350])  # kg/m³


class Case(NamedTuple):
    """A line without NMO whose first gather is to be processed; the others are at wells."""

    line: Line
    primaries: Line
    velocities: Floats
    """The stacking velocities that the methods are given (m/s)."""
    earths: list[LayeredEarth]
    wavelet: Floats
    surface_multiples: Traces
    """Those of the first gather."""

    def flat(self, gather: Traces) -> Traces:
        """A gather after NMO, with the spreading of its line source undone."""
        return nmo(time_gain(gather, 0.5), self.velocities, stretch=STRETCH)

    @property
    def surface_free(self) -> Traces:
        """The first gather less its surface multiples. Noise and internal multiples remain."""
        gather = self.line[0]
        return gather.with_samples(gather.samples - self.surface_multiples.samples)


def _acoustic_earth(intervals: Floats, vp: Floats, densities: Floats) -> LayeredEarth:
    """Fluid layers, from the two-way time through each (s)."""
    return LayeredEarth(intervals * vp[:-1] / 2, vp, 0 * vp, densities)


def _fixed_layers(kind: str) -> tuple[Floats, Floats, Floats]:
    """The interval times (s), velocities and densities of the example of a `kind` of earth."""
    vp = np.array([1500.0, 1850, 2100, 2350, 2650, 2900, 3250, 3600])
    intervals = np.array([0.62, 0.27, 0.24, 0.38, 0.31, 0.42, 0.33])
    if kind == "Shallow water":
        intervals = intervals + np.array([-0.44, 0.2, 0.1, 0, 0.14, 0, 0])
    return intervals, vp, _RINGING_DENSITIES if kind == CASES[2] else _DENSITIES


def _random_layers(kind: str, random: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """The same for a random earth: water over six layers, each faster than the last."""
    water = random.uniform(0.15, 0.22) if kind == "Shallow water" else random.uniform(0.5, 0.75)
    shares = random.uniform(0.6, 1.4, 6)
    intervals = np.append(water, shares / shares.sum() * (_LAST_REFLECTION - water))
    steps = np.append(random.uniform(250, 450), random.uniform(150, 400, 6))
    vp = WATER_VELOCITY + np.append(0, np.cumsum(steps))
    densities = _fixed_layers(kind)[2] * np.append(1, random.uniform(0.95, 1.05, 7))
    return intervals, vp, densities


def _earths(kind: str, number: int, seed: int | None) -> list[LayeredEarth]:
    """The earth under the gather, then under each well. Thicknesses vary by up to 3%."""
    if seed is None:
        random = np.random.default_rng(0)
        intervals, vp, densities = _fixed_layers(kind)
    else:
        random = np.random.default_rng([seed, 4, CASES.index(kind)])
        intervals, vp, densities = _random_layers(kind, random)
    changes = random.uniform(0.97, 1.03, (number, intervals.size))
    return [_acoustic_earth(intervals * change, vp, densities) for change in changes]


def _cable(traces: int) -> Floats:
    """The offsets (m)."""
    return 100 + 25.0 * np.arange(traces)


@functools.cache
def _lines(
    kind: str, wells: int, traces: int, frequency: float, seed: int | None
) -> tuple[Line, ...]:
    """The whole record, the primaries and the surface multiples."""
    offsets = _cable(traces)
    times = DT * np.arange(_SAMPLES)
    fields = [
        reflectivity_wavefields(earth, offsets, times, ricker(frequency, DT), source="line")
        for earth in _earths(kind, wells + 1, seed)
    ]
    return tuple(
        Line.of([getattr(field, part) for field in fields], 25.0 * np.arange(wells + 1))
        for part in ("total", "primaries", "surface_multiples")
    )


def _picked(earth: LayeredEarth, times: Floats, random: np.random.Generator) -> Floats:
    """The earth's stacking velocities (m/s), with the smooth errors of a velocity analysis."""
    errors = random.uniform(-_PICKING_ERROR, _PICKING_ERROR, 5)
    knots = np.linspace(times[0], times[-1], errors.size)
    return earth.rms_velocities(times) * (1 + np.interp(times, knots, errors))


def case(
    name: str, wells: int, traces: int, frequency: float, seed: int, *, drawn: bool = False
) -> Case:
    """One of the `CASES`, by the reflectivity method. The last three are changes to the first.

    Parameters
    ----------
    seed
        Of the noise, and of the earth if that is `drawn`.
    drawn
        Whether the earth is random, and its velocities up to 1% wrong. Otherwise it is one fixed
        example, with exact velocities.
    """
    if name not in CASES:
        raise unknown_name("case", name, CASES)
    kind = name if name in CASES[:3] else CASES[0]
    earth_seed = seed if drawn else None
    lines = _lines(kind, wells, traces, frequency, earth_seed)
    if name == "Coarse offsets":
        lines = tuple(Line(x.samples[:, ::4], DT, x.offsets[:, ::4], x.positions) for x in lines)
    line, primaries, surface = lines
    earths = _earths(kind, wells + 1, earth_seed)
    wavelet = ricker(frequency, DT)
    ratio = 4 if name == "Noise" else 100
    noisy = add_noise(line.samples, ratio, np.random.default_rng(seed), wavelet=wavelet)
    if drawn:
        velocities = _picked(earths[0], line.times, np.random.default_rng([seed, 5]))
    else:
        velocities = earths[0].rms_velocities(line.times)
    if name == "Wrong velocities":
        velocities = 1.03 * velocities
    return Case(line.with_samples(noisy), primaries, velocities, earths, wavelet, surface[0])


def foreign_case(traces: int, frequency: float, seed: int) -> Case:
    """A random deep-water earth by finite differences, with ghosts, no noise and no wells.

    Finite differences cannot tell internal multiples from primaries, so its `primaries` hold both.
    """
    random = np.random.default_rng([seed, 6])
    earth = _acoustic_earth(*_random_layers(CASES[0], random))
    times = DT * np.arange(_SAMPLES)
    wavelet = ricker(frequency, DT)
    # The grid that serves 20 Hz is refined for a higher frequency.
    spacing = _GRID * min(20 / frequency, 1)
    survey = Survey(np.zeros(1), _cable(traces), spacing, spacing)
    total, surface = marine_shots(CurvedEarth.flat(earth).grid(spacing), survey, times, wavelet)
    primaries = total.with_samples(total.samples - surface.samples)
    return Case(total, primaries, _picked(earth, times, random), [earth], wavelet, surface[0])


@cached
def _finite_difference(seed: int, far: float) -> Arrays:
    random, times = np.random.default_rng([seed, 3]), DT * np.arange(750)
    earth = random_earth(random, random.uniform(0.35, 0.95), 2.7, int(random.integers(5, 10)))
    frequency, spacing = random.uniform(15, 20), 7.5
    offsets = np.arange(16 * spacing, far, 4 * spacing)
    survey, grid = (
        Survey(np.zeros(1), offsets, spacing, spacing),
        CurvedEarth.flat(earth).grid(spacing),
    )
    total, multiples = (
        part.samples[0] for part in marine_shots(grid, survey, times, ricker(frequency, DT))
    )
    return {
        "total": total,
        "multiples": multiples,
        "offsets": offsets,
        "velocities": earth.rms_velocities(times),
    }


def finite_difference_gather(seed: int, far: float = 2500.0) -> tuple[Traces, Traces]:
    """A Devito gather with ghosts after NMO, and the same without its surface multiples.

    Its earth is of the family that trained ``radon-unet``; that of :func:`foreign_case` is not.
    """
    arrays = _finite_difference(seed, far)
    data, multiples = (
        nmo(
            time_gain(Traces(arrays[name], DT, arrays["offsets"]), 1),
            arrays["velocities"],
            stretch=stretch,
        )
        for name, stretch in (("total", STRETCH), ("multiples", None))
    )
    return data, data.with_samples((data.samples - multiples.samples) * live_samples(data.samples))
