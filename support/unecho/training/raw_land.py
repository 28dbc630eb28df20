"""Land shots as a field crew records them: a loud source zone, and ringing first arrivals.

Amplitudes fall by up to 60 dB from the source outwards. The first arrivals may be as slow as ground
roll is elsewhere, and the reflections may share the ground roll's band.
"""

import numpy as np
import scipy.signal

from unecho.core.arrays import Floats, ramp
from unecho.core.traces import Traces
from unecho.modeling import convolve, ricker
from unecho.modeling.events import draw
from unecho.training.land import scattered_waves, surface_waves

_DT = 0.004  # s
_SLOWEST_GUIDE = 1600.0  # Guided waves are to be kept, and so must outrun ground roll (m/s).


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _unit(samples: Floats) -> Floats:
    return np.asarray(samples / (np.sqrt(np.mean(samples.astype(float) ** 2)) or 1))


def _coloured(random: np.random.Generator, shape: tuple[int, ...], frequency: float) -> Floats:
    """Noise that is unrelated from trace to trace, in a band around a `frequency` (Hz)."""
    return _unit(convolve(random.normal(size=shape), ricker(min(frequency, 60), _DT)))


def _first_arrivals(
    random: np.random.Generator, breaks: Floats, guide: Floats, times: Floats, frequency: float
) -> Floats:
    """A causal, ringing wave at the `breaks`, and guided waves behind the times `guide` (s)."""
    age = np.maximum(times - breaks[:, None], 0) * frequency
    ringing = np.sin(2 * np.pi * age) * age * np.exp(-age / random.uniform(0.3, 1.2))
    slower = guide * random.uniform(1, 1.25, (8, 1)) + random.uniform(1, 8, (8, 1)) / frequency
    guided = draw(slower, random.normal(size=(8, 1)), times, ricker(frequency, _DT))
    return np.asarray(ringing / ringing.max() + random.uniform(0, 0.5) * guided * ramp(age))


def _reflections(
    random: np.random.Generator, offsets: Floats, times: Floats, velocity: float, frequency: float
) -> Floats:
    """Hyperbolas below a refractor of this `velocity` (m/s), with statics."""
    intercepts = random.uniform(0.08, times[-1], (int(_log_uniform(random, 8, 400)), 1))
    velocities = max(velocity, 1400) * (1 + random.uniform(0.1, 0.5) * intercepts)
    dips = random.normal(size=intercepts.shape) * random.choice([0, 2e-5])
    statics = random.uniform(0, 0.06) / frequency * random.normal(size=offsets.size)
    arrivals = np.hypot(intercepts, offsets / velocities) + dips * offsets + statics
    wavelet = ricker(frequency, _DT, phase=random.uniform(-np.pi, np.pi))
    return _unit(draw(arrivals, random.laplace(size=intercepts.shape), times, wavelet))


def _source_noise(
    random: np.random.Generator, offsets: Floats, times: Floats, speed: float, frequency: float
) -> Floats:
    """Broadband noise on the few traces beside the source, which dies away with time."""
    width = _log_uniform(random, 0.7, 6) * (offsets[1] - offsets[0])
    nearness = np.exp(-(offsets - offsets[0]) / width) * random.lognormal(0, 0.4, offsets.size)
    age = np.maximum(times - offsets[:, None] / (2 * speed), 0)
    decay = ramp(age * frequency) / (1 + age / random.uniform(0.1, 0.6)) ** random.uniform(0.5, 2.5)
    shape = (offsets.size, times.size)
    noise = _coloured(random, shape, frequency) + _coloured(random, shape, 2.2 * frequency) / 2
    return np.asarray(noise * nearness[:, None] * decay)


def random_raw_shot(seed: int) -> tuple[Traces, Traces]:
    """One side of a shot, and the ground roll and source noise to take from it."""
    random = np.random.default_rng([seed, 10])
    peak = random.uniform(7, 18)
    speed = _log_uniform(random, 170, 800)
    spacing = np.clip(speed / (2 * peak * _log_uniform(random, 0.5, 6)), 4, 70)
    offsets = spacing * (random.uniform(0.05, 3) + np.arange(random.integers(14, 80)))
    times = _DT * np.arange(random.integers(330, 620))
    shape = (offsets.size, times.size)
    frequency = min(peak * _log_uniform(random, 1, 3.5), 45)
    refractor = min(speed * random.uniform(3, 7), 3000)
    intercept = random.uniform(0, 2.5) / frequency
    breaks = np.minimum(offsets / (2.2 * speed), intercept + offsets / refractor)
    breaks += 0.03 / frequency * random.normal(size=offsets.size)
    arrived = ramp((times - breaks[:, None]) * frequency)

    # Reflections and the coda that follows all waves have about unit size, before the decay.
    reflections = _reflections(random, offsets, times, refractor, frequency)
    coda = _log_uniform(random, 0.03, 1) * _coloured(random, shape, frequency)
    closeness = (offsets[-1] / (offsets + 2 * spacing))[:, None]
    guide = intercept + offsets / max(refractor, _SLOWEST_GUIDE)
    first = _first_arrivals(random, breaks, guide, times, frequency)
    first *= _log_uniform(random, 2, 15) * closeness ** random.uniform(0, 0.8)
    wanted = (reflections + coda) * arrived + first + 0.01 * random.normal(size=shape)

    roll = _unit(surface_waves(random, offsets, times, peak, speed, random.random() < 0.7))
    roll += _log_uniform(random, 0.03, 1) * _unit(
        scattered_waves(random, offsets, times, peak, speed)
    )
    behind_first = ramp((times - breaks[:, None]) * frequency - 1.5 * (closeness < 6))
    roll = _unit(roll * closeness ** random.uniform(0, 1.8) * behind_first)
    roll *= 10 ** (random.uniform(0, 36) / 20)
    if random.random() < 0.65:
        blast = _source_noise(random, offsets, times, speed, (peak + frequency) / 2)
        roll += _log_uniform(random, 10, 500) * blast * arrived
    corner = random.uniform(2, 7)
    low_cut = scipy.signal.butter(2, corner, "high", fs=1 / _DT, output="sos")
    roll = scipy.signal.sosfilt(low_cut, roll, axis=1)

    decay = (times / times[-1] + 0.05) ** -random.uniform(0, 2)
    recorded = decay * random.lognormal(0, random.uniform(0, 0.2), (offsets.size, 1))
    shot = Traces((wanted + roll) * recorded, _DT, offsets)
    return shot, shot.with_samples(roll * recorded)
