"""Choosing the settings of a Radon demultiple from the gather itself."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unecho.core import limits
from unecho.core.arrays import Floats, positive
from unecho.core.errors import InputError
from unecho.core.traces import Traces
from unecho.methods.moveout._workspace import Workspace
from unecho.methods.moveout.water_bottom import water_bottom_time
from unecho.transforms import find_mute, sparse
from unecho.transforms.radon.time_invariant import QuickParabolicRadon
from unecho.transforms.spectrum import Band, signal_band

FEWEST_OFFSETS = 5
FEWEST_SAMPLES = 32

# These were chosen on the Gulf of Mexico gather and on ray-traced ones.
_CUT = 0.9  # The default cut (dominant periods).
_OVERCORRECTION = 2.5  # How far primaries may curve up (dominant periods).
_START_MARGIN = 3.0  # How far above the first multiple the work starts (dominant periods).
_STEP = 0.7  # Between moveouts, in periods of the highest frequency. At 1 the axis would alias.
_MOST_CURVES = 600
_SURVEY_ROUNDS = (2, 3, 6)  # The iterations of each reweighting, in the quick fit.


@dataclass(frozen=True)
class DemultiplePlan:
    """The settings for one gather. Moveouts are delays at the largest absolute offset."""

    start: float
    """Data above this time are left alone (s)."""
    cut: float
    """Events with more moveout than this, across the live offsets, are multiples (s)."""
    moveouts: Floats
    """The axis of the panel (s)."""
    band: Band
    flat_share: float
    """How much of the coherent energy is flat: near zero for a gather without NMO."""


class Curvatures(NamedTuple):
    """What a quick fit finds of a gather's moveouts."""

    largest: float
    """A little more than the most curved events have (s)."""
    flat_share: float


def too_small(gather: Traces) -> bool:
    """Whether a gather has too few live offsets or samples for a Radon fit."""
    offsets = np.unique(np.abs(gather.offsets[gather.live.any(axis=1)]))
    return offsets.size < FEWEST_OFFSETS or gather.samples.shape[1] < FEWEST_SAMPLES


def _axis(lowest: float, highest: float, step: float) -> Floats:
    """Moveouts in equal steps, one of them zero."""
    return step * np.arange(np.floor(lowest / step), np.ceil(highest / step) + 1)


def survey_curvatures(gather: Traces, band: Band) -> Curvatures:
    """Fit the lower band of a gather cheaply, on a long axis, to see which moveouts it holds."""
    period = 1 / band.centre
    work = Workspace(gather, 0, 0.6 * band.centre)
    longest = min(0.6 * float(np.ptp(gather.times)), _MOST_CURVES * _STEP / band.high)
    moveouts = _axis(-_OVERCORRECTION * period, max(longest, 4 * period), 0.6 * period)
    operator = QuickParabolicRadon(work.times, gather.offsets, moveouts)
    fit = sparse(operator, work.samples, iterations=_SURVEY_ROUNDS, live=work.mute, check=False)
    energy = np.sum(fit.panel.astype(float) ** 2, axis=1)
    curved = moveouts > _CUT * period
    # Noise and aliases lay a floor along the whole axis; only what stands above it counts.
    floor = 3 * np.median(energy[moveouts.size // 2 :])
    beyond = np.cumsum(np.maximum(energy - floor, 0) * curved)
    most_curved = moveouts[np.searchsorted(beyond, 0.98 * beyond[-1])]
    largest = min(1.25 * max(most_curved, 0) + 3 * period, moveouts[-1])
    return Curvatures(float(largest), float(energy[~curved].sum() / (energy.sum() or 1)))


def _band(gather: Traces) -> Band:
    return signal_band(Workspace(gather, 0, np.inf).samples, gather.dt)


def first_multiple_time(gather: Traces, band: Band | None = None) -> float | None:
    """A little under twice the time of a flat sea bed (s), or None if none is found."""
    period = 1 / (band or _band(gather)).centre
    water = water_bottom_time(gather, period)
    return None if water is None else 2 * water - _START_MARGIN * period


def plan_demultiple(
    gather: Traces,
    *,
    start: float | None = None,
    cut: float | None = None,
    max_moveout: float | None = None,
) -> DemultiplePlan:
    """Choose the settings that are not given, from an NMO-corrected gather.

    Parameters
    ----------
    gather
        One CMP gather, after NMO.
    start
        Time of the first multiple (s); by default just above twice the water-bottom time.
    cut
        Moveout that parts primaries from multiples (s); by default 0.9 dominant periods.
    max_moveout
        End of the moveout axis (s); by default a little beyond the most curved events.

    Returns
    -------
    DemultiplePlan
        The start, the cut, the axis of moveouts and the gather's band.
    """
    gather = find_mute(gather)
    if too_small(gather):
        raise InputError(
            f"A Radon demultiple needs live traces at {FEWEST_OFFSETS} offsets or more, of at "
            f"least {FEWEST_SAMPLES} samples."
        )
    band = _band(gather)
    period = 1 / band.centre
    if start is None:
        start = first_multiple_time(gather, band) or gather.t0
    elif positive("start time", start, or_zero=True) > gather.times[-1]:
        raise InputError(
            f"The start time {start:g} s is after the record's end, {gather.times[-1]:g} s. "
            "Times are in seconds."
        )
    curvatures = survey_curvatures(gather, band)
    cut = _CUT * period if cut is None else positive("moveout cut", cut)
    if max_moveout is None:
        max_moveout = max(curvatures.largest, cut + 2 * period)
    if not cut < positive("largest moveout", max_moveout) <= 2 * np.ptp(gather.times) + 5 * period:
        raise InputError(
            f"The cut ({cut:g} s) must be below the largest moveout ({max_moveout:g} s), and "
            "that within twice the record's length. Both are in seconds."
        )
    limits.PANEL_CURVES.check(int(max_moveout * band.high / _STEP))
    moveouts = _axis(-max(_OVERCORRECTION * period, cut), max_moveout, _STEP / band.high)
    return DemultiplePlan(max(start, gather.t0), cut, moveouts, band, curvatures.flat_share)
