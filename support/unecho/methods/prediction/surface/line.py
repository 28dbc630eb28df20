"""Predicting and subtracting the surface multiples of a line, a stretch of shots at a time."""

import functools
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Integers, Mask, Samples, count, positive, ramp
from unecho.core.errors import InputError, unknown_name
from unecho.core.traces import Traces
from unecho.methods.prediction.surface import feedback
from unecho.methods.prediction.surface.grid import FEWEST_OFFSETS, Grid, is_usable, live_distances
from unecho.methods.prediction.surface.line_ends import continued
from unecho.methods.prediction.surface.near_offsets import fill_near_offsets
from unecho.methods.prediction.surface.sea_bed import (
    FirstArrivals,
    first_arrivals,
    without_direct_wave,
)
from unecho.methods.prediction.surface.stretch import Stretch
from unecho.methods.prediction.surface.water_layer import water_layer_multiples

Starmap = Callable[..., Iterator[Any]]

METHODS = ("srme", "water-layer", "inverse-scattering")
PASSES = 6

_LONGEST_STRETCH = 1500.0  # Of the targets that are predicted together (m).
_MOST_TARGETS = 48
_MARGIN = 3  # Shots beyond each end of a stretch, for the interpolation.
_CALIBRATED = 4  # Shots.
_TRIED = 9  # Shots among which a typical one is sought.


@dataclass(frozen=True)
class Settings:
    """How multiples are predicted. `velocity` is the water's (m/s)."""

    method: str = "srme"
    velocity: float = 1500.0
    passes: int = PASSES
    epsilon: float | None = None
    """The search limit of inverse scattering (s), which works on lone gathers only."""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise unknown_name("method", self.method, METHODS)
        if not 1000 <= positive("water velocity", self.velocity) <= 6000:
            raise InputError(f"The water velocity is in m/s, and cannot be {self.velocity:g}.")
        count("number of iterations", self.passes)
        if self.epsilon is not None:
            positive("search limit", self.epsilon)


class _Gridded(NamedTuple):
    """One shot, ready for a stretch. Its receivers lie towards higher positions."""

    position: float
    samples: Samples
    arrivals: FirstArrivals


class _Target(NamedTuple):
    """A shot's place among those of a stretch, and its own offsets (m) and times (s)."""

    number: int
    offsets: Floats
    times: Floats


def _gridded(grid: Grid, shot: Traces, position: float) -> _Gridded | None:
    if not is_usable(shot):
        return None
    arrivals = first_arrivals(shot, grid.velocity, grid.period)
    muted = without_direct_wave(shot, arrivals, grid.velocity, grid.period)
    return _Gridded(position, grid.take(muted), arrivals)


def _sea_bed(shots: Sequence[_Gridded]) -> tuple[Floats, Floats]:
    """Midpoints (m), and the sea bed's time under them (s), without single wrong picks."""
    places = np.array([shot.position + shot.arrivals.offset / 2 for shot in shots])
    times = scipy.ndimage.median_filter([s.arrivals.water_time for s in shots], 5, mode="nearest")
    return np.sort(places), scipy.ndimage.uniform_filter1d(times, 3, mode="nearest")


def _stretch(grid: Grid, shots: Sequence[_Gridded], targets: Integers) -> tuple[Stretch, float]:
    """The shots with their near gap filled and a peak of one; and their own peak."""
    samples = np.stack([shot.samples for shot in shots])
    peak = float(max(samples.max(), -samples.min())) or 1.0
    samples /= peak
    positions = np.array([shot.position for shot in shots])
    water_times = _sea_bed(shots)[1]
    if len(shots) > 1:
        step = max(np.median(np.diff(positions)), grid.spacing)
        first, last = positions[[targets.min(), targets.max()]]
        before = -np.arange(step, positions[0] - first + grid.reach_ahead, step)[::-1]
        after = np.arange(step, last + grid.offsets[-1] - positions[-1], step)
        earlier = continued(samples[::-1], positions[::-1], before, water_times[0], grid)
        later = continued(samples, positions, after, water_times[-1], grid)
        samples = np.concatenate([earlier, samples, later])
        positions = np.concatenate([positions[0] + before, positions, positions[-1] + after])
        targets = targets + before.size
    fill_near_offsets(samples, positions, grid, water_times.min())
    return Stretch(samples, positions, np.sort(targets), grid, water_times.min()), peak


def _predicted(
    grid: Grid,
    settings: Settings,
    amplitudes: feedback.Amplitudes,
    shots: Sequence[_Gridded],
    targets: Sequence[_Target],
) -> list[Samples]:
    """The multiples of each of the `targets`, on its own traces."""
    if not targets:
        return []
    numbers = np.array([target.number for target in targets])
    stretch, peak = _stretch(grid, shots, numbers)
    if settings.method == "srme":
        multiples = feedback.Feedback(stretch, amplitudes.gain).multiples(
            amplitudes.obliquity, settings.passes
        )
    else:
        multiples = water_layer_multiples(stretch, *_sea_bed(shots), min(settings.passes, 3))
    # Above the sea bed there is only what has wrapped around from the end of the record.
    multiples *= ramp((grid.times - stretch.water_time) / grid.period).astype(np.float32)
    return [
        peak * grid.give_back(multiples[rank, grid.ahead :], target.offsets, target.times)
        for rank, target in zip(numbers.argsort().argsort(), targets, strict=True)
    ]


class _Side:
    """The receivers on one side of the sources, as a line of their own.

    Parameters
    ----------
    read
        Gives that side of a shot, by the shot's number.
    positions
        Of the sources, rising (m).
    sign
        1 if the receivers lie towards higher positions, and -1 otherwise.
    """

    def __init__(
        self,
        read: Callable[[int], Traces],
        positions: Floats,
        sign: int,
        grid: Grid,
        settings: Settings,
    ) -> None:
        self._read = read
        self._positions = positions
        self._sign = sign
        self._grid = grid
        self._settings = settings

    def _needed_by(self, targets: range) -> range:
        """The shots that lie under the split spreads of some `targets`."""
        before, after = (self._grid.reach_ahead, self._grid.offsets[-1])[:: self._sign]
        first = np.searchsorted(self._positions, self._positions[targets[0]] - before)
        last = np.searchsorted(self._positions, self._positions[targets[-1]] + after)
        return range(max(first - _MARGIN, 0), min(last + _MARGIN, self._positions.size))

    def _gridded(self, numbers: range, starmap: Starmap) -> Iterator[_Gridded | None]:
        inputs = ((self._read(k), self._sign * self._positions[k]) for k in numbers)
        return starmap(functools.partial(_gridded, self._grid), inputs)

    def _usable(self, held: dict[int, _Gridded | None]) -> dict[int, _Gridded]:
        """Those that are, in the direction of the cable."""
        return {k: shot for k, shot in sorted(held.items())[:: self._sign] if shot is not None}

    def _amplitudes(self, typical: int, starmap: Starmap) -> feedback.Amplitudes:
        """Calibrate once, from a `typical` shot on, so that the whole line is treated alike."""
        if self._settings.method != "srme":
            return feedback.Amplitudes()
        targets = range(typical, min(typical + _CALIBRATED, self._positions.size))
        targets = targets[: len(next(self._runs(typical)))]
        needed = self._needed_by(targets)
        shots = self._usable(dict(zip(needed, self._gridded(needed, starmap), strict=True)))
        numbers = np.flatnonzero(np.isin(list(shots), targets))
        return feedback.calibrate(_stretch(self._grid, list(shots.values()), numbers)[0])

    def _runs(self, first: int = 0) -> Iterator[range]:
        """The shots that are predicted together."""
        while first < self._positions.size:
            end = np.searchsorted(self._positions, self._positions[first] + _LONGEST_STRETCH)
            run = range(first, min(int(end), first + _MOST_TARGETS))
            yield run
            first = run.stop

    def multiples(self, typical: int, starmap: Starmap) -> Iterator[Samples | None]:
        """Those of each shot in turn; None for one with too few live traces."""
        amplitudes = self._amplitudes(typical, starmap)
        coming = enumerate(self._gridded(range(self._positions.size), starmap))
        usable: set[int] = set()

        def stretches() -> Iterator[tuple[list[_Gridded], list[_Target]]]:
            held: dict[int, _Gridded | None] = {}
            for run in self._runs():
                needed = self._needed_by(run)
                held.update(itertools.islice(coming, needed.stop - max(held, default=-1) - 1))
                held = {k: held[k] for k in needed}
                shots = self._usable(held)
                usable.update(shots)
                own = ((list(shots).index(k), self._read(k)) for k in run if k in shots)
                yield list(shots.values()), [_Target(k, s.offsets, s.times) for k, s in own]

        predict = functools.partial(_predicted, self._grid, self._settings, amplitudes)
        for run, results in zip(self._runs(), starmap(predict, stretches()), strict=True):
            yield from (results.pop(0) if number in usable else None for number in run)


def _typical(read: Callable[[int], Traces], candidates: Integers) -> int | None:
    """The fullest of some shots along the line, and of those the nearest to its middle."""
    if not candidates.size:
        return None
    places = np.linspace(0, candidates.size - 1, min(_TRIED, candidates.size)).astype(int)
    tried = candidates[sorted(places, key=lambda place: abs(place - candidates.size / 2))]
    folds = [live_distances(read(number)).size for number in tried]
    return int(tried[np.argmax(folds)]) if max(folds) >= FEWEST_OFFSETS else None


def _one_side(
    read: Callable[[int], Traces], offsets: Sequence[Floats], own: Sequence[Mask], number: int
) -> Traces:
    """A shot in which all traces but a side's `own` are dead."""
    shot = read(number)
    samples = np.where(own[number][:, None], shot.samples, 0)
    return Traces(samples, shot.dt, np.abs(np.where(own[number], offsets[number], 0)), shot.t0)


def line_multiples(
    read: Callable[[int], Traces],
    positions: Floats,
    offsets: Sequence[Floats],
    settings: Settings,
    starmap: Starmap = itertools.starmap,
) -> Iterator[Samples]:
    """The surface multiples of each shot in turn. Only a cable's length of shots is held at once.

    Parameters
    ----------
    read
        Gives a shot by its number.
    positions
        Of the sources along the line, rising (m).
    offsets
        Those of each shot's traces, positive towards higher positions (m). Traces with NaN are
        left out. Each side of a split spread is a line of its own.
    """
    sides = []
    for sign in (1, -1):
        own = [sign * row >= 0 for row in offsets]
        read_side = functools.partial(_one_side, read, offsets, own)
        typical = _typical(read_side, np.flatnonzero([t.sum() >= FEWEST_OFFSETS for t in own]))
        if typical is not None:
            furthest = float(max(np.nanmax(sign * row, initial=0) for row in offsets))
            grid = Grid.suiting(read_side(typical), furthest, settings.velocity)
            side = _Side(read_side, positions, sign, grid, settings)
            sides.append((own, side.multiples(typical, starmap)))
    if not sides:
        raise InputError("A prediction needs live traces at eight offsets or more.")
    for number in range(positions.size):
        multiples = np.zeros(read(number).samples.shape, np.float32)
        for own, predictions in sides:
            if (predicted := next(predictions)) is not None:
                multiples[own[number]] = predicted[own[number]]
        yield multiples
