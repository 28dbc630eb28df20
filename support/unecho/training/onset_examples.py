"""Examples for ``pick-unet``: synthetic shots, and runs of traces from the picked surveys."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.core.traces import Traces
from unecho.io.picked_surveys import PickedShot
from unecho.methods.first_arrivals.cables import along_the_line
from unecho.methods.first_arrivals.learned import last_look
from unecho.methods.first_arrivals.view import SAMPLES_A_PERIOD, Window, features
from unecho.networks.plain import Layers
from unecho.training import refraction
from unecho.training.recording import log_uniform, site_noise

TRACES = 24
SAMPLES = 192

_FIRST_LOOKS = 0.4  # The share of the examples that are at any scale, as a first look is.
_SYNTHETIC_BLUR = 0.7  # Of a true onset, as a target (samples).
_FIELD_BLUR = 0.05  # Of a person's pick (periods).
_NOISY_SHARE = 0.4  # Of the field examples, which get more noise.


class Example(NamedTuple):
    """An image, and what the network should say of it. NaN stands for what is not known."""

    image: Samples
    onsets: Floats
    """For each trace, in samples."""
    blur: float
    """How well those are known, in samples."""
    has_arrival: Floats
    period: float
    """The logarithm of the period, over that of a final view."""


def _samples_a_period(random: np.random.Generator) -> float:
    if random.random() < _FIRST_LOOKS:
        return log_uniform(random, 4.5, 60)
    return SAMPLES_A_PERIOD * float(random.lognormal(0, 0.17))


def _start(random: np.random.Generator, onsets: Floats, length: float, t0: float) -> float:
    """Where a window of some `length` begins. All is in periods."""
    if np.nanmax(onsets) < length - 1 and random.random() < 0.85:
        return max(t0, -1)
    latest = np.nanmin(onsets) - random.uniform(0.5, 3.5)
    return float(max(random.uniform(min(np.nanmax(onsets) + 1 - length, latest), latest), t0, -1))


def synthetic_example(random: np.random.Generator) -> Example:
    """A random shot, through a random window."""
    per_period = _samples_a_period(random)
    length = SAMPLES / per_period
    for _ in range(8):  # Arrivals that are too steep for the window would teach little.
        distances, branches = refraction.random_onsets(random, TRACES)
        if np.ptp(branches.min(axis=0)) < length - 1:
            break
    t0 = 0.0 if random.random() < 0.85 else -1.0
    window = Window(_start(random, branches.min(axis=0), length, t0), 1 / per_period, SAMPLES)
    # Most records are finer than the view, but those of reflection surveys are coarser.
    dt = window.step / 2 if random.random() < 0.85 else 1 / random.uniform(6, 20)
    recorded = length * (1 if random.random() < 0.85 else random.uniform(0.8, 1))
    times = window.first + dt * np.arange(max(int(recorded / dt) + 2, 16))
    shot = refraction.random_shot(random, distances, branches, times)
    order = slice(None, None, random.choice([-1, 1]))
    onsets = np.where(shot.onsets < times[-1], shot.onsets, np.nan)
    return Example(
        features(shot.samples[order], dt, times[0], window),
        (onsets[order] - window.first) / window.step,
        _SYNTHETIC_BLUR,
        np.where(np.isfinite(onsets), shot.has_arrival, 0)[order],
        float(np.log(per_period / SAMPLES_A_PERIOD)),
    )


class Aligned(NamedTuple):
    """A field shot in its order on the ground; its picks, less its survey's habit; its period."""

    line: Traces
    onsets: Floats
    period: float


def aligned(survey: list[PickedShot], layers: Layers) -> list[Aligned]:
    """A survey's picks, moved as one onto the onsets of a network that knows only synthetics.

    People differ by several milliseconds on what an onset is. Left in, that would be learnt.
    """
    shots, errors = [], []
    for traces, published in survey:
        order = along_the_line(traces.offsets)
        line = traces.select(order)
        look = last_look(layers, line)
        shots.append(Aligned(line, published[order], look.period))
        errors.append(look.times() - published[order])
    lag = np.nanmedian(np.concatenate(errors))
    known = [shot for shot in shots if np.isfinite(shot.onsets).sum() >= TRACES / 2]
    return [shot._replace(onsets=shot.onsets + lag) for shot in known]


def field_example(random: np.random.Generator, shot: Aligned) -> Example:
    """A run of a field shot's traces, at a random scale, sign and direction."""
    stride = int(random.integers(1, 3)) if len(shot.line) >= 2 * TRACES else 1
    first = random.integers(max(len(shot.line) - stride * (TRACES - 1), 1))
    chosen = np.minimum(first + stride * np.arange(TRACES), len(shot.line) - 1)
    chosen = chosen[:: random.choice([-1, 1])]
    onsets = shot.onsets[chosen] / shot.period
    if not np.isfinite(onsets).any():
        return synthetic_example(random)
    # From here on time is in periods.
    dt, t0 = shot.line.dt / shot.period, shot.line.t0 / shot.period
    per_period = _samples_a_period(random)
    window = Window(_start(random, onsets, SAMPLES / per_period, t0), 1 / per_period, SAMPLES)
    samples = shot.line.samples[chosen, : int((window.times[-1] - t0) / dt) + 8]
    samples = samples * random.choice([-1, 1]) / np.abs(samples).max()
    if random.random() < _NOISY_SHARE:
        times = t0 + dt * np.arange(samples.shape[1])
        early = times < np.nan_to_num(onsets, nan=np.inf)[:, None] + 1.5
        sizes = np.abs((samples - samples[:, :1]) * early).max(axis=1)
        samples = samples + np.quantile(sizes, 0.3) * site_noise(random, TRACES, times)
    return Example(
        features(samples.astype(np.float32), dt, t0, window),
        (onsets - window.first) / window.step,
        max(_FIELD_BLUR * per_period, _SYNTHETIC_BLUR),
        np.full(TRACES, np.nan),
        np.nan,
    )
