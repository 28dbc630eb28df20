"""The even offsets and times on which multiples are predicted, and the way there and back."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats, Samples, ramp
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero, nearest_live
from unecho.transforms.interpolation import interpolate
from unecho.transforms.regridding import neighbour_weights
from unecho.transforms.spectrum import filtered, signal_band

FEWEST_OFFSETS = 8

_CYCLES_A_SAMPLE = 0.33  # Of the highest frequency, on the grid.
_CYCLES_A_NODE = 0.55  # Of that frequency, in a wave that runs along the cable.
_FINEST = 10.0  # The receivers' spacing is not divided to less than this (m).
_TYPICAL_SLOPE = 0.75  # Of an event, as a share of the steepest that can be.
_APERTURE = 500.0  # How far ahead of the source a multiple may bounce (m).


def live_distances(shot: Traces) -> Floats:
    """The different distances of a shot's live traces, in rising order (m)."""
    return np.unique(np.abs(shot.offsets[nearest_live(shot)]))


def is_usable(shot: Traces) -> bool:
    """Whether a shot has enough of them to be predicted."""
    return live_distances(shot).size >= FEWEST_OFFSETS


@dataclass(frozen=True)
class Grid:
    """Offsets from zero in steps of `spacing` (m), and times from zero in steps of `dt` (s)."""

    spacing: float
    nodes: int
    first: int
    """The first node that is recorded. Those before it are the near gap."""
    dt: float
    samples: int
    period: float
    """The dominant period of the data (s)."""
    velocity: float
    """That of the water (m/s)."""

    @classmethod
    def suiting(cls, shot: Traces, furthest: float, velocity: float) -> Self:
        """The grid for a typical `shot` of a line whose offsets reach the `furthest` (m)."""
        distances = live_distances(shot)
        if distances.size < FEWEST_OFFSETS:
            raise InputError("A prediction needs live traces at eight offsets or more.")
        if not shot.t0 < shot.times[-1] / 2:
            raise InputError(
                f"The record must start at or soon after the shot, not at {shot.t0:g} s."
            )
        if distances[0] > 2 * np.ptp(distances):
            raise InputError(
                f"The nearest offset, {distances[0]:g} m, is too far from the shot to fill in."
            )
        levelled = finite_or_zero(shot.samples) * np.sqrt(np.maximum(shot.times, 0))
        band = signal_band(levelled, shot.dt)
        # Headers round offsets to whole metres, so one step alone may be 12 m or 13.
        steps = np.diff(distances)
        typical = np.percentile(steps, 50, method="higher")
        receivers = float(np.mean(steps[np.abs(steps - typical) <= 0.3 * typical]))
        parts = np.ceil(receivers * band.high / velocity / _CYCLES_A_NODE)
        spacing = receivers / min(parts, max(receivers // _FINEST, 1))
        dt = max(shot.dt, _CYCLES_A_SAMPLE / band.high)
        return cls(
            spacing=spacing,
            nodes=round(furthest / spacing) + 1,
            first=int(np.ceil(distances[0] / spacing - 0.1)),
            dt=dt,
            samples=int(shot.times[-1] / dt) + 1,
            period=1 / band.centre,
            velocity=velocity,
        )

    @property
    def offsets(self) -> Floats:
        """That of each node (m)."""
        return self.spacing * np.arange(self.nodes, dtype=float)

    @property
    def times(self) -> Floats:
        """That of each sample (s)."""
        return self.dt * np.arange(self.samples, dtype=float)

    @property
    def ahead(self) -> int:
        """The nodes on the other side of the source at which a multiple may bounce."""
        return min(round(_APERTURE / self.spacing), self.nodes - 1)

    @property
    def reach_ahead(self) -> float:
        """How far on that side other shots are needed, also to fill their near gaps (m)."""
        return self.spacing * (self.ahead + 1.5 * self.first)

    def _moved(self, gather: Traces, offsets: Floats, times: Floats) -> Samples:
        """A gather with rising offsets at other ones, read along its events' usual slope."""
        neighbours, weights = neighbour_weights(gather.offsets, offsets)
        travel = offsets[:, None] / self.velocity
        steepest = travel / np.maximum(times, travel + 1e-9) / self.velocity
        moved = np.zeros((offsets.size, times.size), np.float32)
        for traces, shares in zip(neighbours.T, weights.T, strict=True):
            used = shares != 0
            apart = (gather.offsets[traces] - offsets)[used, None]
            arrivals = times + _TYPICAL_SLOPE * steepest[used] * apart
            read = interpolate(gather.samples[traces[used]], (arrivals - gather.t0) / gather.dt)
            moved[used] += shares[used, None] * read
        return moved

    def take(self, shot: Traces) -> Samples:
        """A shot's live traces on the grid. The near gap, and all beyond its cable, are zero."""
        live = shot.select(nearest_live(shot))
        samples = finite_or_zero(live.samples)
        if self.dt > shot.dt:
            length = 2 * scipy.fft.next_fast_len(samples.shape[1] // 2 + 32)
            cycles = scipy.fft.rfftfreq(length, shot.dt) * self.dt
            samples = filtered(samples, ramp((0.5 - cycles) / 0.12).astype(np.float32))
        distances = np.abs(live.offsets)
        recorded = slice(self.first, round(distances[-1] / self.spacing) + 1)
        gridded = np.zeros((self.nodes, self.samples), np.float32)
        gridded[recorded] = self._moved(
            Traces(samples, shot.dt, distances, shot.t0), self.offsets[recorded], self.times
        )
        return gridded

    def give_back(self, gridded: Samples, offsets: Floats, times: Floats) -> Samples:
        """Traces of the grid at a shot's own `offsets` (m) and `times` (s)."""
        return self._moved(Traces(gridded, self.dt, self.offsets), np.abs(offsets), times)
