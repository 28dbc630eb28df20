"""A wide family of NMO-corrected marine gathers, by rays and by the reflectivity method."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.core.traces import Traces
from unecho.methods import dix_arrivals
from unecho.modeling import (
    LayeredEarth,
    add_noise,
    convolve,
    damped_sine,
    flat_layer_events,
    reflectivity_gather,
    ricker,
    synthesise,
)
from unecho.modeling.earth import WATER_VELOCITY
from unecho.modeling.events import draw
from unecho.training.faults import random_faults

_SHALLOW_SHARE = 0.4  # Of the gathers, whose water is 60 to 210 m deep.
_PEG_LEGS = 5  # Orders of them, from each of the fine layers.


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def random_earth(
    random: np.random.Generator, water_time: float, duration: float, layers: int
) -> LayeredEarth:
    """Water over sediments that grow faster with depth, with inversions."""
    shares = random.uniform(0.15, 1.85, layers)
    intervals = np.append(
        water_time, shares / shares.sum() * (random.uniform(0.7, 0.97) * duration - water_time)
    )
    trend = (
        random.uniform(1600, 2200)
        + random.uniform(500, 2400) * (np.cumsum(intervals) - water_time) / duration
    )
    vp = np.append(
        WATER_VELOCITY,
        np.maximum(
            trend * (1 + random.uniform(0.03, 0.14) * random.uniform(-1, 1, layers + 1)), 1550
        ),
    )
    earth = LayeredEarth.marine(intervals * vp[:-1] / 2, vp)
    densities = earth.densities * np.append(1, random.uniform(0.75, 1.1, layers + 1))
    return LayeredEarth(earth.thicknesses, vp, earth.vs * (random.random() < 0.6), densities)


def _wavelet(random: np.random.Generator, frequency: float, dt: float) -> Floats:
    """Ricker's of any phase, or a ringing one; sometimes with a ghost."""
    wavelet = ricker(
        frequency, dt, phase=random.uniform(-np.pi, np.pi) * (random.random() < 0.7) + 1e-9
    )
    if random.random() < 0.2:
        wavelet = convolve(
            np.pad(wavelet, wavelet.size // 4), damped_sine(frequency, dt, decay=2.5)
        ).astype(float)
    if random.random() < 0.25:
        wavelet = wavelet - np.roll(
            wavelet, max(round(random.uniform(0.15, 0.45) / (frequency * dt)), 1)
        )
    return np.asarray(wavelet / np.abs(wavelet).max())


def _fine_layering(
    random: np.random.Generator,
    earth: LayeredEarth,
    offsets: Floats,
    times: Floats,
    wavelet: Floats,
) -> tuple[Samples, Samples]:
    """Reflections as dense as a log's, with AVO, and their water-layer peg-legs."""
    water_time = earth.two_way_times[0]
    sea_bed = earth.reflection_coefficients[0]
    intercepts = np.sort(random.uniform(water_time, times[-1], int(_log_uniform(random, 20, 250))))
    arrivals = np.array(
        [
            dix_arrivals(offsets, time, velocity, water_time, _PEG_LEGS)
            for time, velocity in zip(intercepts, earth.rms_velocities(intercepts), strict=True)
        ]
    )
    squared_sines = 1 - (intercepts[:, None] / arrivals[:, 0]) ** 2
    at_zero_offset = random.uniform(0.01, 0.07) * random.laplace(size=(intercepts.size, 1))
    sizes = at_zero_offset * (1 + random.normal(size=(intercepts.size, 1)) * squared_sines)
    # The n bounces in the water can fall on the way down or up, in n + 1 ways.
    bounces = np.arange(1, _PEG_LEGS + 1)[:, None]
    echoes = sizes[:, None] * (bounces + 1) * (-sea_bed) ** bounces
    peg_legs = draw(
        arrivals[:, 1:].reshape(-1, offsets.size), echoes.reshape(-1, offsets.size), times, wavelet
    )
    return draw(arrivals[:, 0], sizes, times, wavelet), peg_legs


class _Wavefields(NamedTuple):
    """An earth and its response, with spreading undone."""

    earth: LayeredEarth
    primaries: Samples
    internal: Samples
    surface: Samples


def _by_reflectivity(
    random: np.random.Generator, water_time: float, offsets: Floats, times: Floats, wavelet: Floats
) -> _Wavefields:
    earth = random_earth(random, water_time, times[-1], int(random.integers(3, 10)))
    line_source = random.random() < 0.6

    def response(*, internal: bool, surface: bool) -> Samples:
        gather = reflectivity_gather(
            earth,
            offsets,
            times,
            wavelet,
            surface_multiples=surface,
            internal_multiples=internal,
            conversions=False,
            source="line" if line_source else "point",
        )
        return np.asarray(gather.samples * times ** (0.5 if line_source else 1))

    primaries = response(internal=False, surface=False)
    buried = response(internal=True, surface=False)
    total = response(internal=True, surface=True)
    return _Wavefields(earth, primaries, buried - primaries, total - buried)


def _by_rays(
    random: np.random.Generator, water_time: float, offsets: Floats, times: Floats, wavelet: Floats
) -> _Wavefields:
    earth = random_earth(random, water_time, times[-1], int(random.integers(3, 18)))
    events = flat_layer_events(
        earth,
        offsets,
        times[-1],
        order=int(random.integers(3, 6)),
        weakest=0.004,
        avo=random.random() < 0.7,
    )
    fields = synthesise(events, times, offsets, wavelet)
    primaries = fields.primaries.samples
    surface = fields.surface_multiples.samples
    if random.random() < 0.35:
        fine, peg_legs = _fine_layering(random, earth, offsets, times, wavelet)
        primaries = primaries + fine
        surface = surface + peg_legs
    return _Wavefields(earth, primaries, fields.internal_multiples.samples, surface)


def _cable(random: np.random.Generator, duration: float) -> Floats:
    """Offsets (m) to suit a record's `duration` (s). One cable in five has gaps."""
    far = np.clip(random.uniform(500, 1100) * duration, 1200, 5000)
    traces = int(np.clip(random.lognormal(np.log(62), 0.5), 24, 240))
    offsets = np.linspace(random.uniform(0, 300), far, traces)
    if random.random() < 0.2:
        return np.sort(random.choice(offsets, max(int(0.8 * traces), 24), replace=False))
    return offsets


def _picked_velocities(random: np.random.Generator, earth: LayeredEarth, times: Floats) -> Floats:
    """The earth's stacking velocities (m/s), up to 3% wrong."""
    largest = random.choice([0, 0.005, 0.01, 0.02, 0.03], p=[0.2, 0.25, 0.3, 0.15, 0.1])
    errors = largest * random.uniform(-1, 1, int(random.integers(1, 7)))
    knots = np.linspace(0, times[-1], errors.size)
    return earth.rms_velocities(times) * (1 + np.interp(times, knots, errors))


def random_gather(seed: int) -> tuple[Traces, Traces]:
    """A gather after NMO, and the multiples to take from it: none in one gather of ten."""
    random = np.random.default_rng([seed, 1])
    frequency = float(np.clip(random.lognormal(np.log(25), 0.42), 10, 60))
    dt = 0.002 if frequency > 42 or random.random() < 0.1 else 0.004
    times = np.arange(0, np.clip(random.uniform(55, 125) / frequency, 1.8, 6.5), dt)
    offsets = _cable(random, times[-1])
    wavelet = _wavelet(random, frequency, dt)
    if random.random() < _SHALLOW_SHARE:
        water_time = _log_uniform(random, 0.08, 0.28)
    else:
        water_time = _log_uniform(random, 0.06, 0.38) * times[-1]
    engine = _by_reflectivity if random.random() < 1 / 8 else _by_rays
    earth, primaries, internal, multiples = engine(random, water_time, offsets, times, wavelet)
    # Weak internal multiples look like weak primaries. A network taught to take them all takes
    # both.
    if random.random() < 0.6 and np.linalg.norm(internal) < 0.25 * np.linalg.norm(primaries):
        primaries = primaries + internal
    else:
        multiples = multiples + internal
    multiples = multiples * random.choice([0, 1, random.uniform(0.3, 1.5)], p=[0.1, 0.7, 0.2])
    gain = (times + 0.05) ** random.uniform(-0.7, 1.4)
    data = add_noise(
        (primaries + multiples) * gain,
        _log_uniform(random, 4, 1000),
        random,
        wavelet=wavelet if random.random() < 0.6 else None,
    )
    alive = (random.random(offsets.size) >= random.choice([0, 0, 0, 0.08]))[:, None]
    raw = Traces(data * alive, dt, offsets)
    gather, unwanted = random_faults(random, frequency, dt).process(
        [raw, raw.with_samples(multiples * gain * alive)],
        _picked_velocities(random, earth, times),
        random.uniform(0.2, 0.8),
        random,
    )
    return gather, unwanted
