"""The gathers of the contest against multiples."""

import functools
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.cache import Arrays, cached
from unecho.core.line import Line
from unecho.core.traces import Traces, live_samples
from unecho.modeling import (
    CurvedEarth,
    LayeredEarth,
    Survey,
    add_noise,
    marine_shots,
    reflectivity_gather,
    ricker,
)
from unecho.studies.shipped.marine import random_earth
from unecho.transforms import nmo, time_gain

CASES = (
    "Deep water",
    "Shallow water",
    "Strong internal multiples",
    "Noise",
    "Coarse offsets",
    "Wrong velocities",
)
DT, STRETCH = 0.004, 0.45


class Case(NamedTuple):
    """A line without NMO whose first gather is to be processed; the others are at wells."""

    line: Line
    primaries: Line
    velocities: Floats
    """The stacking velocities that the methods are given (m/s)."""
    earths: list[LayeredEarth]
    wavelet: Floats

    def flat(self, gather: Traces) -> Traces:
        """A gather after NMO, with the spreading of its line source undone."""
        return nmo(time_gain(gather, 0.5), self.velocities, stretch=STRETCH)


def _earths(kind: str, number: int) -> list[LayeredEarth]:
    """The earth under the gather, then under each well. Thicknesses vary by up to 3%."""
    vp, densities = (
        np.array([1500.0, 1850, 2100, 2350, 2650, 2900, 3250, 3600]),
        np.array([1000.0, 1650, 1850, 1900, 2150, 2100, 2300, 2350]),
    )
    intervals = np.array([0.62, 0.27, 0.24, 0.38, 0.31, 0.42, 0.33])
    if kind == "Shallow water":
        intervals = intervals + np.array([-0.44, 0.2, 0.1, 0, 0.14, 0, 0])
    if kind == "Strong internal multiples":
        densities = np.array([1000.0, 1250, 2700, 1300, 2600, 2100, 2300, 2350])
    changes = np.random.default_rng(0).uniform(0.97, 1.03, (number, intervals.size))
    return [
        LayeredEarth(intervals * vp[:-1] / 2 * change, vp, 0 * vp, densities) for change in changes
    ]


@functools.cache
def _lines(kind: str, wells: int, traces: int, frequency: float) -> tuple[Line, ...]:
    offsets, times = 100 + 25.0 * np.arange(traces), DT * np.arange(700)
    wavelet, positions = ricker(frequency, DT), 25.0 * np.arange(wells + 1)

    def line(multiples: bool) -> Line:
        gathers = [
            reflectivity_gather(
                earth,
                offsets,
                times,
                wavelet,
                surface_multiples=multiples,
                internal_multiples=multiples,
                source="line",
            ).samples
            for earth in _earths(kind, wells + 1)
        ]
        return Line(np.array(gathers), DT, offsets, positions)

    return line(True), line(False)


def case(name: str, wells: int, traces: int, frequency: float, seed: int) -> Case:
    """One of the `CASES`, by the reflectivity method. The last three are changes to the first."""
    kind = name if name in CASES[:3] else CASES[0]
    line, primaries = _lines(kind, wells, traces, frequency)
    if name == "Coarse offsets":
        line, primaries = (
            Line(x.samples[:, ::4], DT, x.offsets[:, ::4], x.positions) for x in (line, primaries)
        )
    earths, wavelet = _earths(kind, wells + 1), ricker(frequency, DT)
    noisy = add_noise(
        line.samples, 4 if name == "Noise" else 100, np.random.default_rng(seed), wavelet=wavelet
    )
    velocities = earths[0].rms_velocities(line.times) * (1.03 if name == "Wrong velocities" else 1)
    return Case(line.with_samples(noisy), primaries, velocities, earths, wavelet)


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
    """A Devito gather with ghosts after NMO, and the same without its surface multiples."""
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
