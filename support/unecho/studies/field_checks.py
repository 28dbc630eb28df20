"""Scores of a method on field records, which have no known answer: by planting, and by zones."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Mask
from unecho.core.scores import energy_ratio
from unecho.core.traces import Traces
from unecho.methods import Separation, first_breaks
from unecho.methods.ground_roll.cone import find_cone
from unecho.methods.survival import flat_events, reflections, survival
from unecho.training import field_files
from unecho.transforms import nmo

Method = Callable[[Traces], Separation]

_FEW = 0.5  # Where no more of the cable than this is live, few offsets are.
_CONE = 0.5  # The cone proper is slower than this share of the ground roll's limit.
_FIRST_ARRIVAL = 0.02  # Its length, as a share of the record's.


class MarineCheck(NamedTuple):
    """What a demultiple does to one gather. Shares are of amplitude, one for each planting."""

    result: Separation
    kept: list[float]
    kept_at_few_offsets: list[float]
    """NaN if the gather has no such zone."""
    removed: float
    """The share of the gather's energy, with all times counting alike."""


class LandCheck(NamedTuple):
    """What a ground-roll filter does to one shot."""

    result: Separation
    kept_in_cone: list[float]
    """The share of the amplitude of the reflections, for each planting."""
    cone: float
    """The energy that is left in the cone, over that before (dB)."""
    first_arrivals: float
    """The change to those on the further half of the traces (dB)."""


def public_gather(name: str) -> Traces:
    """The middle gather of one of ``field_files.MARINE``, after NMO with a stretch mute of 50%."""
    gathers = field_files.gathers_of(name)
    gather = gathers[len(gathers) // 2]
    velocities = field_files.stacking_velocities(name, gather.times)
    return gather if velocities is None else nmo(gather, velocities)


def check_demultiple(method: Method, gather: Traces, seeds: Iterable[int]) -> MarineCheck:
    """Run a `method` on an NMO-corrected gather, and again with flat events for each seed."""
    result = method(gather)
    distances = np.abs(gather.offsets)[:, None]
    few = (gather.live * distances).max(axis=0) <= _FEW * distances.max()
    found = [survival(method, gather, flat_events(gather, seed), result) for seed in seeds]
    eighths = np.array_split(np.arange(gather.times.size), 8)
    removed = [
        10 ** (energy_ratio(result.removed.samples[:, own], gather.samples[:, own]) / 10)
        for own in eighths
        if gather.samples[:, own].any()
    ]
    return MarineCheck(
        result, [f.share() for f in found], [f.share(few) for f in found], float(np.mean(removed))
    )


def _far_first_arrivals(shot: Traces) -> Mask:
    after = shot.times - first_breaks(shot, "path").times[:, None]
    far = np.abs(shot.offsets) > np.median(np.abs(shot.offsets))
    return np.asarray((after > 0) & (after < _FIRST_ARRIVAL * np.ptp(shot.times)) & far[:, None])


class PlantedShot:
    """A land shot with its zones, and reflections to plant in it for each of the `seeds`."""

    def __init__(self, shot: Traces, seeds: Iterable[int], velocity: float | None = None) -> None:
        self.shot = shot
        slowest = _CONE * find_cone(shot, velocity).velocity
        self.cone = shot.times > np.abs(shot.offsets)[:, None] / slowest
        self._first_arrivals = _far_first_arrivals(shot)
        self._plantings = [reflections(shot, seed, velocity) for seed in seeds]

    def check(self, method: Method) -> LandCheck:
        """Run a `method` on the shot, and again with each planting."""
        shot = self.shot
        result = method(shot)
        kept = [survival(method, shot, each, result).share(self.cone) for each in self._plantings]
        first = self._first_arrivals
        return LandCheck(
            result,
            kept,
            energy_ratio(result.kept.samples[self.cone], shot.samples[self.cone]),
            energy_ratio(result.removed.samples[first], shot.samples[first]),
        )
