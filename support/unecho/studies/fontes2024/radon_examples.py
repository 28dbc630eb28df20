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


def reflections(distances: Floats, frequency: float) -> Traces:
    """A CMP gather of four hyperbolas; the third is slow, like a multiple."""
    intercepts, speeds, amplitudes = REFLECTIONS.T[..., None]
    return _gather(np.hypot(intercepts, distances / speeds), amplitudes, distances, frequency)


def lines_and_parabolas(distances: Floats, frequency: float) -> Traces:
    """Reflections after NMO, crossed by two linear events that stand for ground roll."""
    intercepts, moveouts, amplitudes = np.vstack([_LINES, _PARABOLAS]).T[..., None]
    shapes = [distances] * len(_LINES) + [(distances / FAR_OFFSET) ** 2] * len(_PARABOLAS)
    return _gather(intercepts + moveouts * np.array(shapes), amplitudes, distances, frequency)
