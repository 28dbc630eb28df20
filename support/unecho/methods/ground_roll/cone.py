"""Where ground roll can be: slower than some velocity, and behind the first arrivals."""

from typing import NamedTuple

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Integers, Mask, ramp
from unecho.core.traces import Traces, finite_or_zero, spread_sides
from unecho.methods.first_arrivals.picking import first_breaks
from unecho.transforms.spectrum import signal_band

SOIL_VELOCITY = 1200.0
"""Ground roll is slower than this, unless the first arrivals show hard rock (m/s)."""

_ROCK = (3000.0, 7500.0)  # The velocities of first arrivals in hard rock (m/s).
_RAYLEIGH_SHARE = 0.62  # A little more than the Rayleigh wave's share of that velocity.
_TRUSTED_PICKS = 0.4  # Their median quality on the far traces.
_FIRST_ARRIVAL = 1.75  # Its length (periods).
# Slow first arrivals are told from the front of the ground roll by holding next to none of a
# shot's energy. This share was chosen on the public shots and on synthetics without refractions.
_FAINT = 3e-4


class Cone(NamedTuple):
    """The part of a shot from which ground roll may be taken."""

    velocity: float
    """Ground roll is slower than this (m/s)."""
    first_breaks: Floats
    """Of each trace, smoothed along the spread (s)."""
    fronts: Floats
    """Each trace is left alone until this time (s)."""
    period: float
    """Of the first arrivals (s)."""

    def select(self, members: Integers) -> "Cone":
        """The cone on some of the traces."""
        return self._replace(first_breaks=self.first_breaks[members], fronts=self.fronts[members])

    def opening(self, times: Floats) -> Floats:
        """0 ahead of the fronts, and 1 from a period behind them: ``(traces, times)``."""
        return ramp((times - self.fronts[:, None]) / self.period)


def _velocity(speeds: Floats) -> float:
    """A velocity a little above the ground roll's, from the far first arrivals' `speeds` (m/s)."""
    slow, typical, fast = np.percentile(speeds, [20, 50, 80])
    on_rock = _ROCK[0] < typical < _ROCK[1] and fast - slow < 0.25 * typical
    return float(_RAYLEIGH_SHARE * typical) if on_rock else SOIL_VELOCITY


def _period(shot: Traces, picks: Floats) -> float:
    """The dominant period of what follows the picks, each trace counting alike (s)."""
    delays = shot.times - picks[:, None]
    early = shot.samples * ramp(1 - delays / (np.ptp(shot.times) / 8)) * (delays >= 0)
    early = early / (np.abs(early).max(axis=1, keepdims=True) + 1e-300)
    return 1 / signal_band(early, shot.dt).centre


def _faint_arrivals(shot: Traces, fronts: Floats, ends: Floats, far: Mask) -> Mask:
    """The traces, from the furthest in, on which all between `fronts` and `ends` is faint."""
    power = (shot.samples / (np.abs(shot.samples).max() or 1)).astype(float) ** 2
    between = (shot.times > fronts[:, None]) & (shot.times < ends[:, None])
    inwards = np.argsort(-np.abs(shot.offsets), kind="stable")
    faint = np.zeros(len(shot), bool)
    faint[inwards] = np.cumsum(np.sum(power * between, axis=1)[inwards]) < _FAINT * power.sum()
    return faint & faint[far].all()


def find_cone(shot: Traces, velocity: float | None = None) -> Cone:
    """The cone of one receiver line, for ground roll slower than `velocity` (m/s) if that is given.

    First arrivals that are faster than the velocity are protected. Slower ones, as in dry soil, are
    protected if they are faint; otherwise they may be the ground roll itself.
    """
    shot = shot.with_samples(finite_or_zero(shot.samples))
    distances = np.abs(shot.offsets)
    picks, quality = first_breaks(shot, "path")
    far = (distances > distances.max() / 3) & (picks > 0)
    trusted = far.any() and np.median(quality[far]) >= _TRUSTED_PICKS
    if velocity is None:
        velocity = _velocity(distances[far] / picks[far]) if trusted else SOIL_VELOCITY
    for side in spread_sides(shot.offsets, np.isfinite(picks)):
        picks[side] = scipy.ndimage.median_filter(picks[side], 5, mode="nearest")
    picks = np.minimum(np.nan_to_num(picks), shot.times[-1])
    period = _period(shot, picks)
    ends = picks + _FIRST_ARRIVAL * period
    fronts = np.minimum(ends, distances / velocity - 1.5 * period)
    if trusted:
        fronts = np.where(_faint_arrivals(shot, fronts, ends + period / 2, far), ends, fronts)
    return Cone(velocity, picks, fronts, period)
