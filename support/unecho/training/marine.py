"""A wide family of NMO-corrected marine gathers, by rays and by the reflectivity method."""

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.core.traces import Traces, live_samples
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
from unecho.transforms import nmo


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
    """Reflections as dense as a log's, with AVO, and three orders of their water-layer peg-legs."""
    water, bottom = earth.two_way_times[0], earth.reflection_coefficients[0]
    intercepts = np.sort(random.uniform(water, times[-1], int(_log_uniform(random, 20, 250))))
    arrivals = np.array(
        [
            dix_arrivals(offsets, t, v, water, 3)
            for t, v in zip(intercepts, earth.rms_velocities(intercepts), strict=True)
        ]
    )
    sines = 1 - (intercepts[:, None] / arrivals[:, 0]) ** 2
    sizes = (
        random.uniform(0.01, 0.05)
        * random.laplace(size=(intercepts.size, 1))
        * (1 + random.normal(size=(intercepts.size, 1)) * sines)
    )
    echoes = sizes[:, None] * (np.arange(2, 5) * (-bottom) ** np.arange(1, 4))[:, None]
    return draw(arrivals[:, 0], sizes, times, wavelet), draw(
        arrivals[:, 1:].reshape(-1, offsets.size), echoes.reshape(-1, offsets.size), times, wavelet
    )


def _wavefields(
    random: np.random.Generator, water_time: float, offsets: Floats, times: Floats, wavelet: Floats
) -> tuple[LayeredEarth, Samples, Samples, Samples]:
    """An earth, its primaries, and its internal and surface multiples, with spreading undone."""
    if random.random() < 0.25:
        earth = random_earth(random, water_time, times[-1], int(random.integers(3, 10)))
        line = random.random() < 0.6
        primaries, buried, total = (
            reflectivity_gather(
                earth,
                offsets,
                times,
                wavelet,
                surface_multiples=surface,
                internal_multiples=internal,
                conversions=False,
                source="line" if line else "point",
            ).samples
            * times ** (0.5 if line else 1)
            for internal, surface in ((False, False), (True, False), (True, True))
        )
        return earth, primaries, buried - primaries, total - buried
    earth = random_earth(random, water_time, times[-1], int(random.integers(3, 18)))
    events = flat_layer_events(earth, offsets, times[-1], weakest=0.004, avo=random.random() < 0.7)
    fields = synthesise(events, times, offsets, wavelet)
    primaries, surface = fields.primaries.samples, fields.surface_multiples.samples
    if random.random() < 0.35:
        fine, echoes = _fine_layering(random, earth, offsets, times, wavelet)
        primaries, surface = primaries + fine, surface + echoes
    return earth, primaries, fields.internal_multiples.samples, surface


def random_gather(seed: int) -> tuple[Traces, Traces]:
    """A gather after NMO, and the multiples to take from it: none in one gather of eight."""
    random = np.random.default_rng([seed, 1])
    frequency = float(np.clip(random.lognormal(np.log(25), 0.42), 10, 60))
    dt = 0.002 if frequency > 42 or random.random() < 0.1 else 0.004
    times = np.arange(0, np.clip(random.uniform(55, 125) / frequency, 1.8, 6.5), dt)
    far = np.clip(random.uniform(500, 1100) * times[-1], 1200, 5000)
    offsets = np.linspace(
        random.uniform(0, 300), far, int(np.clip(random.lognormal(np.log(68), 0.5), 24, 240))
    )
    if random.random() < 0.2:
        offsets = np.sort(random.choice(offsets, max(int(0.8 * offsets.size), 24), replace=False))
    wavelet = _wavelet(random, frequency, dt)
    earth, primaries, internal, multiples = _wavefields(
        random, _log_uniform(random, 0.04, 0.38) * times[-1], offsets, times, wavelet
    )
    # Weak internal multiples look like weak primaries. A network taught to take them all takes
    # both.
    if random.random() < 0.6 and np.linalg.norm(internal) < 0.25 * np.linalg.norm(primaries):
        primaries = primaries + internal
    else:
        multiples = multiples + internal
    multiples = multiples * random.choice([0, 1, random.uniform(0.3, 1.5)], p=[0.125, 0.625, 0.25])
    gain = (times + 0.05) ** random.uniform(-0.7, 1.4)
    data = add_noise(
        (primaries + multiples) * gain,
        _log_uniform(random, 4, 1000),
        random,
        wavelet=wavelet if random.random() < 0.6 else None,
    )
    data[random.random(offsets.size) < random.choice([0, 0, 0, 0.08])] = 0
    error = random.choice(
        [0, 0.005, 0.01, 0.02, 0.03], p=[0.2, 0.25, 0.3, 0.15, 0.1]
    ) * random.uniform(-1, 1, int(random.integers(1, 7)))
    velocities = earth.rms_velocities(times) * (
        1 + np.interp(times, np.linspace(0, times[-1], error.size), error)
    )
    flat = nmo(Traces(data, dt, offsets), velocities, stretch=random.uniform(0.25, 0.8))
    curved = nmo(
        Traces((multiples * gain).astype(np.float32), dt, offsets), velocities, stretch=None
    )
    return flat, flat.with_samples(curved.samples * live_samples(flat.samples))
