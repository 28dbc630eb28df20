"""Section 1.1: small gathers with a few known events, and axes that cover them."""

import numpy as np

from unecho.core.arrays import Floats, count
from unecho.core.traces import Traces
from unecho.modeling import ricker
from unecho.modeling.events import draw

DT = 0.004
TIMES = DT * np.arange(500)
FAR_OFFSET = 1500.0

# Zero-offset time (s), stacking velocity (m/s) and amplitude; then slowness (s/m) for the lines.
REFLECTIONS = np.array([(0.4, 1700, 1.0), (0.7, 2000, -0.8), (1.0, 1550, 0.7), (1.3, 2600, 0.8)])
_LINES = np.array([(0.1, 1 / 950, 1.2), (0.3, 1 / 1300, -1.0)])
_PARABOLAS = np.array([(0.5, 0.0, 1.0), (0.9, 0.12, -0.8), (1.3, 0.02, 0.8)])
_TIME_SHIFT = 0.06  # The most that a random event lies before or after its fixed one (s).


def offsets(traces: int) -> Floats:
    """A regular spread out to the far offset (m)."""
    return np.linspace(0, FAR_OFFSET, count("number of traces", traces, least=8))


def velocities(curves: int) -> Floats:
    """Stacking velocities from 1400 to 3200 m/s, evenly spaced in their effect on moveout."""
    return np.asarray(
        np.linspace(1400.0**-2, 3200.0**-2, count("number of curves", curves)) ** -0.5
    )


def _gather(arrivals: Floats, amplitudes: Floats, distances: Floats, frequency: float) -> Traces:
    return Traces(draw(arrivals, amplitudes, TIMES, ricker(frequency, DT)), DT, distances)


def _hyperbolas(events: Floats, distances: Floats, frequency: float) -> Traces:
    intercepts, speeds, amplitudes = events.T[..., None]
    return _gather(np.hypot(intercepts, distances / speeds), amplitudes, distances, frequency)


def _mixed(lines: Floats, parabolas: Floats, distances: Floats, frequency: float) -> Traces:
    intercepts, moveouts, amplitudes = np.vstack([lines, parabolas]).T[..., None]
    shapes = [distances] * len(lines) + [(distances / FAR_OFFSET) ** 2] * len(parabolas)
    return _gather(intercepts + moveouts * np.array(shapes), amplitudes, distances, frequency)


def _redrawn(events: Floats, moveouts: Floats, random: np.random.Generator) -> Floats:
    """The events at other times, with these `moveouts`, and with amplitudes of either sign."""
    size = len(events)
    intercepts = events[:, 0] + random.uniform(-_TIME_SHIFT, _TIME_SHIFT, size)
    amplitudes = random.uniform(0.5, 1, size) * random.choice([-1, 1], size)
    return np.column_stack([intercepts, moveouts, amplitudes])


def reflections(distances: Floats, frequency: float) -> Traces:
    """A CMP gather of four hyperbolas; the third is slow, like a multiple."""
    return _hyperbolas(REFLECTIONS, distances, frequency)


def random_reflections(distances: Floats, frequency: float, seed: int) -> Traces:
    """A CMP gather of four hyperbolas, with stacking velocities from 1550 to 2800 m/s."""
    random = np.random.default_rng(seed)
    speeds = random.uniform(1550, 2800, len(REFLECTIONS))
    return _hyperbolas(_redrawn(REFLECTIONS, speeds, random), distances, frequency)


def lines_and_parabolas(distances: Floats, frequency: float) -> Traces:
    """Reflections after NMO, crossed by two linear events that stand for ground roll."""
    return _mixed(_LINES, _PARABOLAS, distances, frequency)


def parabolas_alone(distances: Floats, frequency: float) -> Traces:
    """The reflections of :func:`lines_and_parabolas`, without its ground roll."""
    return _mixed(_LINES[:0], _PARABOLAS, distances, frequency)


def random_lines_and_parabolas(
    distances: Floats, frequency: float, moveout: float, seed: int
) -> Traces:
    """Two lines of 950 to 1500 m/s, and three parabolas of up to this far-offset `moveout` (s)."""
    random = np.random.default_rng(seed)
    lines = _redrawn(_LINES, 1 / random.uniform(950, 1500, len(_LINES)), random)
    parabolas = _redrawn(_PARABOLAS, moveout * random.random(len(_PARABOLAS)), random)
    return _mixed(lines, parabolas, distances, frequency)
