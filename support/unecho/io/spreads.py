"""The parts of a gather that are processed apart: its components, and a shot's receiver lines."""

import itertools
from typing import NamedTuple

import numpy as np

from unecho.core import trace_kinds
from unecho.core.arrays import Floats, Integers
from unecho.core.traces import Traces
from unecho.io import coordinates, headers

_FEWEST_ON_A_LINE = 4
_LINES_APART = 0.7  # The least gap between two receiver lines, in spacings of the receivers.
_SIDE_BY_SIDE = 0.5  # The share of the shorter of two lines that runs beside the other.


class Spread(NamedTuple):
    """Some traces of a gather, and their offsets (m)."""

    traces: Integers
    offsets: Floats


def _direction(receivers: Floats) -> tuple[Floats, float]:
    """The unit vector along which the receivers follow each other, and their spacing."""
    from scipy.spatial import KDTree  # Slow to import, and only 3-D shots need it.

    stations = np.unique(receivers, axis=0)
    distances, neighbours = KDTree(stations).query(stations, 2)
    spacing = float(np.median(distances[:, 1]))
    # The order of the channels tells the lines even of a square grid, unless the shot is sorted.
    steps = np.diff(receivers, axis=0)
    lengths = np.hypot(*steps.T)
    if 0 < np.median(lengths) <= 1.5 * spacing:
        steps = steps[(lengths > 0) & (lengths <= 1.5 * spacing)]
    else:
        steps = stations[neighbours[:, 1]] - stations
    # Doubling the angles makes a step and its reverse alike.
    angle = np.angle(np.exp(2j * np.arctan2(steps[:, 1], steps[:, 0])).sum()) / 2
    return np.array([np.cos(angle), np.sin(angle)]), spacing


def _run_side_by_side(one: Floats, other: Floats) -> bool:
    shared = min(one.max(), other.max()) - max(one.min(), other.min())
    return bool(shared > _SIDE_BY_SIDE * min(np.ptp(one), np.ptp(other)))


def receiver_lines(source: Floats, receivers: Floats) -> list[tuple[Integers, Floats]]:
    """The lines of a 3-D shot, each with its receivers' places along it from the source's (m).

    There are none if the receivers, given as ``(traces, 2)``, lie along one line, however crooked.
    """
    few = len(np.unique(receivers, axis=0)) < 2 * _FEWEST_ON_A_LINE
    if few or np.ptp(receivers, axis=0).min() == 0:
        return []
    (east, north), spacing = _direction(receivers)
    along = (receivers - source) @ [east, north]
    across = (receivers - source) @ [-north, east]
    order = np.argsort(across)
    runs = np.split(order, np.flatnonzero(np.diff(across[order]) > _LINES_APART * spacing) + 1)
    lines = [run for run in runs if run.size >= _FEWEST_ON_A_LINE]
    pairs = itertools.pairwise(lines)
    if not any(_run_side_by_side(along[one], along[other]) for one, other in pairs):
        return []
    # A station that was set off its line goes with the nearest.
    middles = np.array([np.median(across[line]) for line in lines])
    nearest = np.abs(across[:, None] - middles).argmin(axis=1)
    members = (np.flatnonzero(nearest == number) for number in range(len(lines)))
    return [(line, along[line]) for line in members]


def spreads(gather: Traces, *, by_line: bool = False) -> list[Spread]:
    """The seismic traces of each component; if `by_line`, also of each receiver line of a shot.

    The offsets of such a line are negative on one side of its nearest point to the source.
    """
    header = gather.headers
    if header is None or not set(headers.WORDS) <= set(header.dtype.names or ()):
        return [Spread(np.arange(len(gather)), gather.offsets)]
    found = []
    for members in trace_kinds.components(header["trid"]):
        lines = []
        if by_line:
            places = coordinates.positions(header[members])
            if not np.ptp(places.sources[:, :2], axis=0).any():
                lines = receiver_lines(places.sources[0, :2], places.receivers[:, :2])
        for line, along in lines:
            found.append(Spread(members[line], np.copysign(gather.offsets[members[line]], along)))
        if not lines:
            found.append(Spread(members, gather.offsets[members]))
    return found
