"""Chapters 6 and 7: the ray-traced and the finite-difference line, with their picks."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Samples, count
from unecho.core.cache import Arrays, cached
from unecho.core.line import Line
from unecho.methods import PickedEvents, pick_events
from unecho.modeling import (
    CurvedEarth,
    Survey,
    acoustic_shots,
    add_noise,
    curved_layer_events,
    ricker,
    synthesise,
)
from unecho.modeling.events import ray_codes
from unecho.studies.essenreiter1999.event_truth import Truth

DT = 0.004  # The sample interval (s).
DURATION = 4.0  # The length of a record (s).
OFFSETS = 50.0 * np.arange(1, 61)
CODES = [
    *[(n,) for n in range(1, 7)],
    *[(1, 0) * order + (1,) for order in range(1, 5)],
    *[(2, 0, 1), (3, 0, 1), (2, 0, 2)],
    *[(2, 1, 2), (3, 1, 2), (3, 2, 3), (4, 2, 3)],
]
"""Primaries, water multiples to the fourth order, three peg-legs and four internal multiples."""


class PickedLine(NamedTuple):
    """CMP gathers, their automatic stack and picks, and what the picks really are."""

    line: Line
    stack: Samples
    events: PickedEvents
    truth: Truth


def trial_velocities(number: int = 110, fastest: float = 3600.0) -> Floats:
    """Stacking velocities from 1380 m/s up, in equal steps of slowness."""
    return 1 / np.linspace(1 / 1380, 1 / fastest, number)


def seven_layers() -> CurvedEarth:
    """10 km by 5 km: a dipping sea bed over five curved interfaces, with one inversion."""
    x = np.linspace(0, 10_000, 41)
    depths = [
        330 + 0.014 * x,
        1020 + 70 * np.sin(x / 1100),
        1800 - 230 * np.exp(-(((x - 5600) / 1900) ** 2)),
        2450 + 0.02 * x + 70 * np.cos(x / 1400),
        3500 - 0.035 * x,
        4300 + 110 * np.sin(x / 2000 + 1),
    ]
    earth = CurvedEarth.marine(x, depths, [1500, 1950, 2800, 2300, 3300, 3900, 4600])
    densities = np.array([1000, 1900, 2350, 2000, 2400, 2600, 2800])
    return replace(earth, layers=replace(earth.layers, densities=densities))


def cmp_positions(cmps: int) -> Floats:
    """Midpoints from 1.5 to 8.5 km: 25 m apart when there are 281."""
    return np.linspace(1500, 8500, count("number of CMPs", cmps))


@cached
def _ray_gathers(positions: Floats, frequency: float, noise: float, seed: int) -> Arrays:
    times, wavelet = DT * np.arange(round(DURATION / DT)), ricker(frequency, DT)
    rays = curved_layer_events(seven_layers(), CODES, positions, OFFSETS)
    fields = [synthesise(events, times, OFFSETS, wavelet) for events in rays]
    total = np.array([f.total.samples for f in fields])
    ratio = np.inf if noise == 0 else 1 / noise
    return {
        "total": add_noise(total, ratio, np.random.default_rng(seed)),
        "multiples": np.array([f.multiples.samples for f in fields]),
    }


def ray_line(
    cmps: int, frequency: float, noise: float, threshold: float, seed: int = 0
) -> tuple[PickedLine, Line]:
    """The ray-traced line with white noise of this share of its RMS; and its multiples alone."""
    positions = cmp_positions(cmps)
    arrays = _ray_gathers(positions, frequency, noise, seed)
    line = Line(arrays["total"], DT, OFFSETS, positions)
    events, stack = pick_events(line, trial_velocities(), threshold=threshold)
    truth = Truth.match(
        events, curved_layer_events(seven_layers(), CODES, positions, OFFSETS), line, 1 / frequency
    )
    return PickedLine(line, stack, events, truth), line.with_samples(arrays["multiples"])


def ray_primaries(positions: Floats, frequency: float) -> Samples:
    """The primaries of the ray-traced gathers at some `positions` (m), without noise."""
    arrays = _ray_gathers(positions, frequency, 0, 0)
    return arrays["total"] - arrays["multiples"]


def rematched(truth: Truth, line: Line, velocities: Floats, frequency: float) -> Truth:
    """What the picks of the ray-traced line would be, if they had other `velocities` (m/s)."""
    rays = curved_layer_events(seven_layers(), CODES, line.positions, OFFSETS)
    return Truth.match(replace(truth.events, velocities=velocities), rays, line, 1 / frequency)


def shelf() -> CurvedEarth:
    """A North Sea-like shelf: 280 m of water over four gently folded and tilted interfaces."""
    x = np.linspace(-2000, 6000, 33)
    depths = [
        280 + 0.006 * x,
        820 + 40 * np.sin(x / 700),
        1380 - 0.03 * x + 35 * np.cos(x / 900),
        2000 - 140 * np.exp(-(((x - 1900) / 1100) ** 2)),
        2650 + 0.04 * x,
    ]
    earth = CurvedEarth.marine(x, depths, [1500, 1800, 2250, 2750, 3300, 3800])
    return replace(
        earth,
        layers=replace(earth.layers, densities=np.array([1000, 1650, 2050, 2250, 2450, 2650])),
    )


def finite_difference_line(
    cmps: int, shot_spacing: float, frequency: float, threshold: float, seed: int = 0
) -> PickedLine:
    """`cmps` gathers 12.5 m apart over the shelf, with 96 channels to 2.4 km, and 5% noise."""
    earth, offsets, times = shelf(), 25.0 * np.arange(2, 98), 0.008 * np.arange(438)
    sources = (
        np.arange(
            0, 12.5 * count("number of CMPs", cmps) + offsets[-1] / 2 + shot_spacing, shot_spacing
        )
        - offsets[-1] / 2
    )
    shots = acoustic_shots(
        earth.grid(12.5), Survey(sources, offsets, 12.5, 12.5), times, ricker(frequency, 0.008)
    )
    line = shots.with_samples(shots.samples * times).sorted_to_cmps(12.5).select(slice(cmps))
    # Mute the direct wave, and what rings in the water beyond the sea bed's critical angle.
    kept = times > np.abs(line.offsets)[..., None] / 1400 + 2 / frequency
    line = line.with_samples(add_noise(line.samples * kept, 20, np.random.default_rng(seed)) * kept)
    events, stack = pick_events(line, trial_velocities(70, 3200), threshold=threshold)
    flat = earth.column(line.positions.mean())
    codes = ray_codes(
        flat.two_way_times,
        flat.reflection_coefficients,
        order=6,
        latest=times[-1] + 0.2,
        weakest=0.01,
    )
    rays = curved_layer_events(earth, sorted(codes, key=len), line.positions, line.offsets)
    return PickedLine(line, stack, events, Truth.match(events, rays, line, 1 / frequency))
