"""Shots beyond the ends of a line, where the last shots' multiples bounce but none was fired.

Each is the shot at the end, with all its events moved as the sea bed moves.
"""

from collections.abc import Callable

import numpy as np
import scipy

from unecho.core.arrays import Floats, Samples
from unecho.methods.prediction.surface.grid import Grid
from unecho.transforms.interpolation import interpolate
from unecho.transforms.spectrum import analytic

SeaBed = Callable[[Floats], Floats]
"""Gives the sea bed's time (s) under midpoints that count from the last shot (m)."""

_END_SHOTS = 4  # From which the dip is measured.
_STEEPEST = 0.2  # The largest sine of a dip.
_WIDEST = 2.5  # The largest ratio of the sea bed's time to that at zero offset which is used.


def _sea_bed_under_cable(shots: Samples, positions: Floats, here: float, grid: Grid) -> SeaBed:
    """Follow the sea bed, from its time `here` (s), by how it moves from one shot to the next.

    Each offset gives the dip at its own midpoint, so the cable sees far beyond the last shot.
    """
    offsets = grid.offsets[grid.first :]
    slant = np.hypot(here, offsets / grid.velocity)
    used = max(int(np.sum(slant < _WIDEST * here)), 1)
    window = np.exp(-(((grid.times - slant[:used, None]) / (2 * grid.period)) ** 2))
    waves = analytic(shots[:, grid.first :][:, :used])
    turn_in_time = np.angle(np.sum(waves[..., 1:] * waves[..., :-1].conj() * window[:, 1:]))
    turns = np.angle(np.sum(waves[1:] * waves[:-1].conj() * window, axis=-1)).sum(axis=0)
    slopes = np.zeros(used)
    if turn_in_time > 0 and positions[-1] != positions[0]:
        delays = -turns / turn_in_time * grid.dt
        slopes = delays / (positions[-1] - positions[0]) * slant[:used] / here
    slopes = np.clip(slopes, -2 * _STEEPEST / grid.velocity, 2 * _STEEPEST / grid.velocity)
    midpoints = offsets[:used] / 2
    known = here + scipy.integrate.cumulative_trapezoid(slopes, midpoints, initial=0)

    def sea_bed(places: Floats) -> Floats:
        before = np.minimum(places - midpoints[0], 0) * slopes[0]
        beyond = np.maximum(places - midpoints[-1], 0) * np.median(slopes)
        return np.maximum(np.interp(places, midpoints, known) + before + beyond, here / 3)

    return sea_bed


def continued(
    shots: Samples, positions: Floats, distances: Floats, water_time: float, grid: Grid
) -> Samples:
    """The last of some gridded `shots`, as it would be at some `distances` from it (m).

    Parameters
    ----------
    positions
        Those of the shots, which may fall or rise (m). The cable lies towards higher ones.
    water_time
        That of the sea bed on the last shot's nearest trace (s).
    """
    sea_bed = _sea_bed_under_cable(shots[-_END_SHOTS:], positions[-_END_SHOTS:], water_time, grid)

    def arrivals(distance: float) -> Floats:
        return np.hypot(sea_bed(distance + grid.offsets / 2), grid.offsets / grid.velocity)

    moved = np.empty((distances.size, *shots.shape[1:]), np.float32)
    for number, distance in enumerate(distances):
        delays = arrivals(distance) - arrivals(0)
        moved[number] = interpolate(shots[-1], (grid.times - delays[:, None]) / grid.dt)
    return moved
