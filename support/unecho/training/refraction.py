"""A wide family of refraction shots, whose true onsets define what the picker calls a first break.

Time is counted in periods of the first arrivals, and distance in receiver spacings. The onset is
where the first lobe, however weak, reaches a twentieth of its own height.
"""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Mask, Samples
from unecho.training.recording import as_recorded, coloured_noise, log_uniform

_TABLE = np.arange(-2, 8, 1 / 64)  # The times at which a wavelet is tabulated.
_ONSET = 0.05
_QUIET_SHARE = 0.25
_DYING_SHARE = 0.2  # Of the wavelets, which break at full strength and then only die away.
_SHEAR_SHARE = 0.06  # Of the shots, in which a weak and ragged P wave runs ahead of the onset.


class Shot(NamedTuple):
    """Traces with their true onsets, and whether each holds anything but noise."""

    samples: Samples
    onsets: Floats
    has_arrival: Mask


def _wavelet(random: np.random.Generator) -> Floats:
    """Lobes of alternating sign on `_TABLE`, with a peak of one and the onset at zero."""
    widths = 0.5 * random.lognormal(0, 0.17, 14)
    heights = random.lognormal(0, 0.25, 14) * random.uniform(0.3, 0.85) ** np.arange(-1, 13)
    heights[0] = heights[1] * log_uniform(random, 0.2, 1.4)
    heights[2] *= log_uniform(random, 0.8, 2.2)
    widths[0] *= random.uniform(0.7, 1.35)
    is_dying = random.random() < _DYING_SHARE
    if is_dying:
        heights = random.uniform(0.15, 0.8) ** np.arange(14)
    lobes = np.interp(_TABLE, np.append(0, np.cumsum(widths)), np.arange(15))
    values = np.sin(np.pi * lobes) * np.interp(lobes, np.arange(14) + 0.5, heights)
    # The higher the power, the more the wave emerges and the less it breaks.
    values *= np.sin(np.pi / 2 * np.minimum(lobes / 0.6, 1)) ** random.uniform(
        0, 2 - 1.7 * is_dying
    )
    values = np.convolve(values, np.hanning(7), "same")
    first_lobe = values[lobes < 1]
    onset = _TABLE[np.argmax(first_lobe >= _ONSET * first_lobe.max())] - 1 / 128
    return np.asarray(np.interp(_TABLE + onset, _TABLE, values) / np.abs(values).max())


def _wave(wavelet: Floats, times: Floats, arrivals: Floats, periods: Floats | float) -> Samples:
    """A wavelet on each trace, stretched to its own period."""
    ages = (times - arrivals[:, None]) / np.reshape(periods, (-1, 1))
    return np.interp(ages, _TABLE, wavelet, 0, 0).astype(np.float32)


def _wander(random: np.random.Generator, traces: int, length: float) -> Floats:
    """A curve of unit size that changes over about so many traces."""
    knots = np.arange(-2 * length * random.random(), traces + 2 * length, length)
    values = np.interp(np.arange(-2, traces + 2), knots, random.normal(size=knots.size))
    return np.convolve(values, np.array([1, 2, 3, 2, 1]) / 9, "valid")


def _distances(random: np.random.Generator, traces: int) -> Floats:
    """From a source in the spread, at its end, beyond it or beside it."""
    steps = np.ones(traces)
    if random.random() < 0.15:
        steps += (random.random(traces) < 0.08) * random.integers(1, 4, traces)
    stations = np.cumsum(steps)
    source = random.choice(
        [random.uniform(1, stations[-1]), random.uniform(-1, 1), -log_uniform(random, 1, 50)],
        p=[0.45, 0.2, 0.35],
    )
    source = np.round(2 * source) / 2 if random.random() < 0.7 else source
    aside = random.uniform(0, 30) if random.random() < 0.12 else 0.05
    return np.asarray(np.hypot(stations - source, aside))


def _branches(random: np.random.Generator, distances: Floats) -> Floats:
    """The times of the direct wave and of each head wave, ``(branches, traces)``."""
    slowness = log_uniform(random, 0.1, 1.3)
    intercept, crossover = 0.0, 0.0
    rows = [slowness * distances]
    for layer in range(random.choice([0, 1, 2, 3], p=[0.04, 0.4, 0.41, 0.15])):
        crossover += log_uniform(random, 0.7, 12) if layer == 0 else log_uniform(random, 3, 25)
        faster = slowness / log_uniform(random, 1.2, 7 if layer == 0 else 2.5)
        intercept += (slowness - faster) * crossover
        slowness = faster
        relief = log_uniform(random, 0.01, 0.25) * min(intercept, 1.5)
        dip = 1 + 0.2 * _wander(random, distances.size, 60)
        bumps = relief * _wander(random, distances.size, random.uniform(5, 20))
        rows.append(intercept + slowness * distances * dip + bumps)
    return np.array(rows)


def random_onsets(random: np.random.Generator, traces: int) -> tuple[Floats, Floats]:
    """Each trace's distance, and the time of each branch on it, with statics."""
    distances = _distances(random, traces)
    statics = log_uniform(random, 0.003, 0.05) * random.normal(size=traces)
    statics += log_uniform(random, 0.005, 0.12) * _wander(random, traces, random.uniform(2, 8))
    if random.random() < 0.08:  # A fault, or a second cable.
        statics += random.normal(0, 0.4) * (np.arange(traces) > random.integers(traces))
    branches = np.maximum(_branches(random, distances) + statics * np.tanh(distances / 2), 0)
    trigger = random.choice([0, random.uniform(0, 0.6), random.uniform(0, 5)], p=[0.7, 0.22, 0.08])
    return distances, branches + trigger


def _later_waves(
    random: np.random.Generator, times: Floats, distances: Floats, branches: Floats, size: Floats
) -> Samples:
    """Guided waves, ground roll and scattered coda, against first arrivals of a `size`."""
    onsets = branches.min(axis=0)
    traces = onsets.size
    total = np.zeros((traces, times.size), np.float32)
    # On some ground all is quiet again between the first arrival and the ground roll.
    is_quiet = random.random() < _QUIET_SHARE
    for _ in range(random.integers(1, 3 if is_quiet else 5)):
        if is_quiet or random.random() < 0.5:
            slower = onsets * random.uniform(1.5, 5)
            arrivals = np.maximum(slower * random.integers(2), branches[0] * random.uniform(1.3, 3))
            arrivals = np.maximum(arrivals, 1.3 * onsets) + random.uniform(0, 0.8)
            strength = log_uniform(random, 1, 80) * np.tanh(0.2 + distances / 6)
            period = log_uniform(random, 1, 4.5)
        else:
            arrivals = onsets * random.uniform(1, 1.4) + random.uniform(0.4, 2.5)
            strength = log_uniform(random, 0.4, 5) * np.ones(traces)
            period = log_uniform(random, 0.6, 1.6)
        strength = strength * np.exp(0.3 * _wander(random, traces, 6)) * random.choice([-1, 1])
        total += strength[:, None] * _wave(_wavelet(random), times, arrivals + 0.2, period)
    ages = np.maximum(times - onsets[:, None] - 0.4, 0)
    envelope = (1 - np.exp(-((ages / 1.5) ** 2))) * np.exp(-ages / random.uniform(3, 20))
    coda = coloured_noise(random, traces, times, log_uniform(random, 0.4, 1.3), 0.5)
    total += log_uniform(random, 0.1, 2) * (0.02 if is_quiet else 1) * envelope * coda
    return np.asarray(total * size[:, None], np.float32)


def _early_waves(
    random: np.random.Generator, times: Floats, branches: Floats, size: Floats
) -> Samples:
    """What may come first and yet be no first break: the air wave, and P on a shear record."""
    onsets = branches.min(axis=0)
    traces = onsets.size
    total = np.zeros((traces, times.size), np.float32)
    if random.random() < 0.4:
        arrivals = branches[0] * log_uniform(random, 0.5, 3)
        strength = log_uniform(random, 0.01, 0.3) * random.lognormal(0, 0.6, traces) * size
        period = log_uniform(random, 0.1, 0.35)
        total += strength[:, None] * _wave(_wavelet(random), times, arrivals, period)
    if random.random() < _SHEAR_SHARE:
        ages = np.maximum(times - onsets[:, None] / random.uniform(1.7, 5), 0)
        ragged = coloured_noise(random, traces, times, log_uniform(random, 1.3, 3.5), 0.4)
        envelope = np.tanh(3 * ages) * np.exp(-ages / random.uniform(1, 6))
        total += log_uniform(random, 0.02, 0.15) * size[:, None] * envelope * ragged
    return total


def random_shot(
    random: np.random.Generator, distances: Floats, branches: Floats, times: Floats
) -> Shot:
    """The record, at some `times`, of the arrivals of :func:`random_onsets`."""
    traces = distances.size
    onsets = branches.min(axis=0)
    reach = distances / max(distances.max(), 12)
    # The earth takes the high frequencies first.
    periods = np.exp(random.uniform(0, 0.7) * (np.sqrt(reach) - 0.7))
    periods *= np.exp(0.1 * _wander(random, traces, 8) + 0.04 * random.normal(size=traces))
    decay = ((distances + 1) / (np.median(distances) + 1)) ** -random.uniform(0.3, 2.4)
    wavelet = _wavelet(random)
    samples = np.zeros((traces, times.size), np.float32)
    # Each head wave is weaker than the branch that it overtakes.
    strengths = np.cumprod([log_uniform(random, 0.3, 1) for _ in branches])
    fading = log_uniform(random, 0.3, 20)
    for number, (arrivals, strength) in enumerate(zip(branches, strengths, strict=True)):
        # Well before its crossover a head wave does not exist, and long after it a branch fades.
        exists = number <= branches.argmin(axis=0) + (arrivals < onsets + 0.1)
        own = strength * exists * np.exp(-(arrivals - onsets) / fading)
        samples += own[:, None] * _wave(wavelet, times, arrivals, periods)
    size = strengths[branches.argmin(axis=0)]
    size = np.convolve(np.pad(size, 2, "edge"), np.ones(5) / 5, "valid")
    samples += _later_waves(random, times, distances, branches, size)
    samples += _early_waves(random, times, branches, size)
    samples *= (decay / np.median(size))[:, None]
    recorded, has_arrival = as_recorded(random, samples, times)
    return Shot(recorded, onsets, has_arrival)
