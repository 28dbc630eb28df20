"""The paper's three kinds of record: single traces, a shot over dipping layers, and a tank."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Mask
from unecho.core.traces import Traces
from unecho.methods import internal_multiples_1d
from unecho.modeling import (
    CurvedEarth,
    GridEarth,
    LayeredEarth,
    Survey,
    acoustic_shots,
    convolve,
    impulse_response,
    ricker,
    trace_rays,
)
from unecho.studies.keating2015.drifting import Case

DT = 0.002  # Sample interval of the single traces (s).
_SHOT_DT = 0.004  # Sample interval of the dipping shot (s).
_SHOT_SAMPLES = 450
_SCATTER = 0.1  # The most by which a random dipping earth departs from the plain one, as a share.
_KNOTS = 41  # Of each interface. Its spline levels off at the ends, and is straight between.


def single_trace(
    times: ArrayLike, coefficients: ArrayLike, frequency: float, phase: float = 0.5
) -> Case:
    """The exact response of interfaces at these two-way `times` (s), and its own prediction.

    The predictor is not told the wavelet, so its prediction has the wavelet's `phase` (rad) but
    the cube of its amplitude spectrum.
    """
    reflectivity = np.zeros(round(2 / DT))
    reflectivity[np.rint(np.asarray(times) / DT).astype(int)] = coefficients
    wavelet = ricker(frequency, DT, phase=phase)
    with_multiples = impulse_response(reflectivity, surface=0, internal_multiples=True)
    without_multiples = impulse_response(reflectivity, surface=0, internal_multiples=False)
    data = Traces(convolve(with_multiples, wavelet)[None], DT, np.zeros(1))
    primaries = Traces(convolve(without_multiples, wavelet)[None], DT, np.zeros(1))
    return Case(data, primaries, internal_multiples_1d(data, 2.2 / frequency))


def trace_pair(seed: int, frequency: float) -> tuple[Case, Case]:
    """Two random interfaces; and the same with a third, 4 to 12 ms after their first multiple."""
    random = np.random.default_rng(seed)
    first = random.uniform(0.27, 0.33)
    gap = random.uniform(0.22, 0.28)
    times = [first, first + gap, first + 2 * gap + random.uniform(0.004, 0.012)]
    coefficients = random.uniform(0.3, 0.4, 3)
    two = single_trace(times[:2], coefficients[:2], frequency)
    return two, single_trace(times, coefficients, frequency)


def overlapping_trace(seed: int, frequency: float) -> Case:
    """Five random interfaces, of which the third and the fifth each arrive with a multiple."""
    random = np.random.default_rng(seed)
    first, gap, step = (
        random.uniform(0.2, 0.25),
        random.uniform(0.14, 0.18),
        random.uniform(0.22, 0.27),
    )
    third = first + 2 * gap + random.uniform(0.004, 0.012)
    times = [
        first,
        first + gap,
        third,
        third + step,
        third + 2 * step + random.uniform(0.004, 0.012),
    ]
    return single_trace(times, random.uniform(0.25, 0.4, 5) * [1, -1, 1, 1, -1], frequency)


class DippingShot(NamedTuple):
    """An earth, its reflections, and ray times (s) of its primaries and first-order multiples."""

    earth: CurvedEarth
    shot: Traces
    primaries: Floats
    multiples: Floats

    def near(self, arrivals: Floats, reach: float) -> Mask:
        """The samples within `reach` (s) of any of the `arrivals`."""
        return np.asarray((np.abs(self.shot.times - arrivals[..., None]) < reach).any(axis=0))


def dipping_shot(
    dip: float, spread: float, frequency: float, spacing: float, seed: int | None = None
) -> DippingShot:
    """A split spread over three plane interfaces of one `dip` (degrees); no surface or direct wave.

    Parameters
    ----------
    spread
        The largest offset to each side (m).
    frequency
        Peak frequency of the Ricker wavelet (Hz).
    spacing
        Of the grid (m). The source and the receivers are one node deep, and these two nodes apart.
    seed
        If given, it changes each thickness, and each velocity under the water, by up to 10%.
    """
    thicknesses = np.array([330.0, 270, 330])
    vp = np.array([1500.0, 2300, 1700, 2600])
    densities = np.array([1000.0, 1900, 1300, 2000])
    # All earths share one time step, one depth and so one run for the direct wave.
    fastest = (1 + 2 * _SCATTER) * vp.max()
    bottom = (1 + 2 * _SCATTER) * thicknesses.sum()
    if seed is not None:
        random = np.random.default_rng(seed)
        thicknesses *= 1 + random.uniform(-_SCATTER, _SCATTER, 3)
        vp[1:] *= 1 + random.uniform(-_SCATTER, _SCATTER, 3)

    # The sides of the grid lie so far out that their faint echoes come after the record's end.
    aperture = max(spread, 200.0)
    knots = (spread + aperture) * np.linspace(-1, 1, _KNOTS)
    depths = np.cumsum(thicknesses)[:, None] + np.tan(np.radians(dip)) * knots
    earth = CurvedEarth(LayeredEarth(thicknesses, vp, 0 * vp, densities), knots, depths)
    grid = earth.grid(spacing, max(bottom, depths.max() + 6 * spacing))
    ones = np.ones(grid.vp.shape)
    water = GridEarth(vp[0] * ones, 0 * ones, densities[0] * ones, spacing, grid.start)

    offsets = np.arange(-spread, spread + 1, 2 * spacing)
    times = _SHOT_DT * np.arange(_SHOT_SAMPLES)
    survey = Survey(np.zeros(1), offsets, spacing, spacing, aperture, fastest)
    wavelet = ricker(frequency, _SHOT_DT)
    whole = acoustic_shots(grid, survey, times, wavelet, top="absorbing").samples[0]
    direct = acoustic_shots(water, survey, times, wavelet, top="absorbing").samples[0]

    def ray_times(codes: list[tuple[int, ...]]) -> Floats:
        from_surface = np.array([trace_rays(earth, c, 0 * offsets, offsets)[0] for c in codes])
        return np.asarray(from_surface - 2 * spacing / vp[0])

    bounces = [code for code in itertools.product((1, 2, 3), repeat=3) if code[1] < min(code[::2])]
    shot = Traces(whole - direct, _SHOT_DT, offsets)
    return DippingShot(earth, shot, ray_times([(1,), (2,), (3,)]), ray_times(bounces))


def tank() -> LayeredEarth:
    """Water, PVC, water, Plexiglas and aluminium, at 10,000 times their size."""
    return LayeredEarth(
        np.array([910.0, 254, 150, 269]),
        np.array([1485.0, 2350, 1485, 2745, 6000]),
        np.array([0.0, 1120, 0, 1380, 3000]),
        np.array([1000.0, 1300, 1000, 1190, 2650]),
    )
