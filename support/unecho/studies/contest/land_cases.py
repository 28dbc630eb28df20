"""Land shots by finite differences, an engine on which no shipped network was trained."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, ramp
from unecho.core.cache import Arrays, cached
from unecho.core.traces import Traces
from unecho.modeling import (
    CurvedEarth,
    LayeredEarth,
    Survey,
    acoustic_shots,
    elastic_shots,
    ricker,
)

ROLL_FREQUENCY = 10.0
"""The peak of the wavelet that makes the ground roll (Hz)."""

_DT = 0.004  # s
_TIMES = _DT * np.arange(450)  # s
_OFFSETS = 15.0 * np.arange(2, 58)  # m
_KNOTS = np.linspace(-300, 1200, 9)  # Where the interfaces' depths are drawn (m).
_BEDROCK = 1700.0  # P velocity under the soil (m/s).
_FIRST_ARRIVALS = 1100.0  # What comes faster than this is not ground roll (m/s).


class LandShot(NamedTuple):
    """A shot, and the part of it that is ground roll."""

    shot: Traces
    roll: Traces

    @property
    def wanted(self) -> Traces:
        """Everything but the ground roll."""
        return self.shot.with_samples(self.shot.samples - self.roll.samples)


def _surface_record(random: np.random.Generator) -> Floats:
    """The elastic response to a vertical force of two layers of soil that thicken and thin."""
    slowest = random.uniform(350, 500)
    vs = np.array([slowest, slowest + random.uniform(120, 220), random.uniform(800, 950)])
    vp = np.append(2.1 * vs[:2], _BEDROCK)
    layers = LayeredEarth(np.ones(2), vp, vs, np.array([1750.0, 1900, 2100]))
    thicknesses = random.uniform(12, 25, (2, 1)) * random.uniform(0.75, 1.25, (2, _KNOTS.size))
    earth = CurvedEarth(layers, _KNOTS, np.cumsum(thicknesses, axis=0))
    spacing = slowest / (14 * ROLL_FREQUENCY)  # Six nodes to the shortest wave.
    survey = Survey(np.zeros(1), _OFFSETS, 0, 0, aperture=60)
    wavelet = ricker(ROLL_FREQUENCY, _DT)
    return elastic_shots(earth.grid(spacing), survey, _TIMES, wavelet).samples[0]


def _reflections(random: np.random.Generator, frequency: float) -> Floats:
    """The acoustic response of eight gently folded reflectors, with its spreading undone."""
    vp = np.append(_BEDROCK, np.linspace(1950, 3000, 8) * random.uniform(0.93, 1.07, 8))
    densities = random.uniform(2000, 2500, vp.size)
    thicknesses = random.uniform(0.15, 0.25, 8) * vp[:-1] / 2
    folds = 15 * np.sin(_KNOTS / 500 + random.uniform(0, 2 * np.pi, (8, 1)))
    depths = np.cumsum(thicknesses)[:, None] + folds
    spacing = _BEDROCK / (8.5 * frequency)  # Three and a half nodes to the shortest wave.
    survey = Survey(np.zeros(1), _OFFSETS, 0, 0, fastest=vp.max())

    def record(vp: Floats, densities: Floats) -> Floats:
        earth = CurvedEarth(LayeredEarth(thicknesses, vp, 0 * vp, densities), _KNOTS, depths)
        wavelet = ricker(frequency, _DT)
        line = acoustic_shots(earth.grid(spacing), survey, _TIMES, wavelet, top="absorbing")
        return np.asarray(line.samples[0])

    direct = record(np.full_like(vp, vp[0]), np.full_like(vp, densities[0]))
    return np.asarray((record(vp, densities) - direct) * np.sqrt(_TIMES))


@cached
def _records(seed: int, frequency: float) -> Arrays:
    random = np.random.default_rng([seed, 7])
    return {"surface": _surface_record(random), "reflections": _reflections(random, frequency)}


def foreign_shot(seed: int, level: float, frequency: float) -> LandShot:
    """A one-sided shot over a random earth, without random noise.

    An elastic run gives the ground roll and the first arrivals, and an acoustic one the
    reflections, so there are no converted reflections.

    Parameters
    ----------
    level
        Of the ground roll, over the reflections (dB).
    frequency
        The peak of the reflections' wavelet (Hz).
    """
    records = _records(seed, frequency)
    surface = records["surface"]
    reflections = records["reflections"]
    periods_behind = (_TIMES - _OFFSETS[:, None] / _FIRST_ARRIVALS) * ROLL_FREQUENCY
    roll = surface * ramp(periods_behind + 1.5)
    scale = 10 ** (level / 20) * np.linalg.norm(reflections) / np.linalg.norm(roll)
    shot = Traces((reflections + scale * surface).astype(np.float32), _DT, _OFFSETS)
    return LandShot(shot, shot.with_samples(scale * roll))
