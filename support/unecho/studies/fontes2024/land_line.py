"""Chapter 5's synthetic shots: finite-difference ground roll over convolutional reflections."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, count, positive, ramp
from unecho.core.traces import Traces
from unecho.modeling import CurvedEarth, LayeredEarth, Survey, elastic_shots, ricker
from unecho.modeling.events import draw

LEVELS = (6, 12, 18)
"""Energies of the ground roll over that of the reflections (dB)."""
SPREAD = 800.0
"""The farthest offset (m)."""

_DT = 0.006  # s
_TIMES = _DT * np.arange(256)  # s
_OFFSETS = np.linspace(-SPREAD + 10, SPREAD - 10, 80)  # m
_SHOT_SPACING = 1800.0  # More than a spread, so no two shots share any ground (m).
_KNOT_SPACING = 300.0  # Between the places where the soil's thickness is drawn (m).
_SOIL_THICKNESS = (14.0, 26.0)  # Of each of its two layers (m).
_SOIL_SHEAR = (480.0, 560.0)  # The range of the top layer's S velocity (m/s).
_SHEAR_STEPS = np.array([0.0, 170, 400])  # Of each layer's S velocity over the top one's (m/s).
_BEDROCK = 1800.0  # P velocity under the soil (m/s).
_DENSITIES = np.array([1750.0, 1900, 2100])  # kg/m³
_NODES = 14  # In an S wavelength at the peak frequency: six in the shortest.
_REFLECTORS = 18
_FIRST_REFLECTION = 0.15  # s
_GRADIENT = 900.0  # The rise of the stacking velocity with time (m/s²).
_APEX_SHIFT = 60.0  # The most that dip moves a reflection's apex (m).
_REFLECTION_BAND = 2.0  # The reflections' peak frequency over the ground roll's.
_DRAWS = 2  # Sets of reflectors for each training shot and level.
_MUTE_VELOCITY = 2000.0  # Everything faster is muted (m/s).
_MUTE_TAPER = 0.06  # s


class ShotParts(NamedTuple):
    """The reflections of a shot and its ground roll, of equal energy."""

    reflections: Traces
    roll: Traces

    def shot(self, level: float) -> Traces:
        """Their sum, with the ground roll's energy `level` dB above the reflections'."""
        roll = 10 ** (level / 20) * self.roll.samples
        return self.roll.with_samples(self.reflections.samples + roll)


def _surface_waves(shots: int, frequency: float, random: np.random.Generator) -> Floats:
    """Elastic records of a vertical force on two layers of soil that thicken and thin."""
    vs = random.uniform(*_SOIL_SHEAR) + _SHEAR_STEPS
    vp = np.append(2 * vs[:2], _BEDROCK)
    sources = _SHOT_SPACING * np.arange(shots)
    knots = np.arange(-_SHOT_SPACING, shots * _SHOT_SPACING + 1, _KNOT_SPACING)
    depths = np.cumsum(random.uniform(*_SOIL_THICKNESS, (2, knots.size)), axis=0)
    earth = CurvedEarth(LayeredEarth(np.ones(2), vp, vs, _DENSITIES), knots, depths)
    grid = earth.grid(_SOIL_SHEAR[0] / (_NODES * frequency))
    survey = Survey(sources, _OFFSETS, 0, 0, aperture=60)
    return elastic_shots(grid, survey, _TIMES, ricker(frequency, _DT)).samples


def _reflections(frequency: float, random: np.random.Generator) -> Floats:
    """Hyperbolas of both signs, one at random in each of some equal spans of time."""
    edges = np.linspace(_FIRST_REFLECTION, _TIMES[-1], _REFLECTORS + 1)[:, None]
    intercepts = random.uniform(edges[:-1], edges[1:])
    velocities = (_BEDROCK + _GRADIENT * intercepts) * random.uniform(0.95, 1.1)
    apex = random.uniform(-_APEX_SHIFT, _APEX_SHIFT)
    arrivals = np.hypot(intercepts, (_OFFSETS - apex) / velocities)
    sizes = random.uniform(0.4, 1, intercepts.shape) * random.choice([-1, 1], intercepts.shape)
    return draw(arrivals, sizes / np.sqrt(arrivals), _TIMES, ricker(frequency, _DT))


def _muted(samples: Floats) -> Traces:
    """A record with its top muted, and a mean square of one."""
    kept = samples * ramp((_TIMES - np.abs(_OFFSETS)[:, None] / _MUTE_VELOCITY) / _MUTE_TAPER)
    return Traces(kept / np.sqrt(np.mean(kept.astype(float) ** 2)), _DT, _OFFSETS)


def line(shots: int, frequency: float, seed: int) -> list[ShotParts]:
    """Split-spread shots, each on ground and over reflectors of its own.

    Parameters
    ----------
    frequency
        The peak of the ground roll's wavelet (Hz). The reflections' is twice that.
    """
    random = np.random.default_rng([count("seed", seed, least=0), 5])
    count("number of shots", shots, least=2)
    rolls = _surface_waves(shots, positive("frequency", frequency), random)
    return [
        ShotParts(_muted(_reflections(_REFLECTION_BAND * frequency, random)), _muted(roll))
        for roll in rolls
    ]


def training_pairs(
    parts: Sequence[ShotParts], frequency: float, seed: int
) -> list[tuple[Traces, Traces]]:
    """Shots and their reflections: each ground roll at every level, over new reflectors each time.

    Reflections cost almost nothing to model, and with few of them a network learns their times.
    """
    random = np.random.default_rng([seed, 6])
    pairs = []
    for part, level, _ in itertools.product(parts, LEVELS, range(_DRAWS)):
        reflections = _muted(_reflections(_REFLECTION_BAND * frequency, random))
        pairs.append((ShotParts(reflections, part.roll).shot(level), reflections))
    return pairs
