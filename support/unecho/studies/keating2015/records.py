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
    LayeredEarth,
    Survey,
    acoustic_shots,
    convolve,
    impulse_response,
    ricker,
    trace_rays,
)
from unecho.studies.keating2015.drifting import Case

DT = 0.002


def single_trace(
    times: ArrayLike, coefficients: ArrayLike, frequency: float, phase: float = 0.5
) -> Case:
    """The exact response of interfaces at these two-way `times` (s), and its own prediction.

    The predictor is not told the wavelet, whose `phase` (rad) it therefore has wrong.
    """
    reflectivity = np.zeros(round(2 / DT))
    reflectivity[np.rint(np.asarray(times) / DT).astype(int)] = coefficients
    data, primaries = (
        Traces(
            convolve(
                impulse_response(reflectivity, surface=0, internal_multiples=on),
                ricker(frequency, DT, phase=phase),
            )[None],
            DT,
            np.zeros(1),
        )
        for on in (True, False)
    )
    return Case(data, primaries, internal_multiples_1d(data, 2.2 / frequency))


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


def dipping_shot(dip: float, spread: float, frequency: float, spacing: float) -> DippingShot:
    """A split spread over three interfaces of one `dip` (degrees); no surface or direct wave."""
    vp, densities, ends = (
        np.array([1500.0, 2300, 1700, 2600]),
        np.array([1000.0, 1900, 1300, 2000]),
        np.array([-2, 2]) * spread,
    )
    thicknesses = np.array([330.0, 270, 330])
    depths = np.cumsum(thicknesses)[:, None] + np.tan(np.radians(dip)) * ends
    earth, water = (
        CurvedEarth(LayeredEarth(thicknesses, v, 0 * vp, d), ends, depths)
        for v, d in ((vp, densities), (0 * vp + vp[0], 0 * vp + densities[0]))
    )
    offsets, times = np.arange(-spread, spread + 1, 2 * spacing), 0.004 * np.arange(450)
    survey = Survey(np.zeros(1), offsets, spacing, spacing, fastest=vp.max())
    whole, direct = (
        acoustic_shots(
            e.grid(spacing), survey, times, ricker(frequency, 0.004), top="absorbing"
        ).samples[0]
        for e in (earth, water)
    )
    bounces = [code for code in itertools.product((1, 2, 3), repeat=3) if code[1] < min(code[::2])]
    primaries, multiples = (
        np.array([trace_rays(earth, code, 0 * offsets, offsets)[0] for code in codes])
        - 2 * spacing / vp[0]
        for codes in ([(1,), (2,), (3,)], bounces)
    )
    return DippingShot(earth, Traces(whole - direct, 0.004, offsets), primaries, multiples)


def tank() -> LayeredEarth:
    """Water, PVC, water, Plexiglas and aluminium, at 10,000 times their size."""
    return LayeredEarth(
        np.array([910.0, 254, 150, 269]),
        np.array([1485.0, 2350, 1485, 2745, 6000]),
        np.array([0.0, 1120, 0, 1380, 3000]),
        np.array([1000.0, 1300, 1000, 1190, 2650]),
    )
