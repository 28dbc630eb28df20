"""Where the shots and the midpoints of a 2-D line lie along it."""

from typing import NamedTuple

import numpy as np

from unecho.core import trace_kinds
from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError
from unecho.core.traces import group
from unecho.io.held import Source
from unecho.io.spreads import receiver_lines

BINNED = "midpoint"
"""Stands for a header word, where gathers are made from positions."""

_SAME_PLACE = 0.5  # Sources that round to the same multiple of this are at one place (m).
_WIDEST = 0.25  # The sources' scatter across a line, over their and the cable's length along it.
_FEWEST_IN_A_SHOT = 8
_FEWEST_IN_A_BIN = 8
_LEAST_SPAN = 0.5  # The share of the cable that a bin must hold, to show more than a shot does.


class Layout(NamedTuple):
    """Distances along a line (m), for each trace of a file; NaN for one that is not on it."""

    sources: Floats
    offsets: Floats
    """Positive towards higher positions."""


class Gathers(NamedTuple):
    """The traces of each gather, and the header word that they share, or `BINNED`."""

    key: str
    groups: list[Integers]
    numbers: Integers
    """The value of that word in each, or the number of its bin from one."""


def main_component(source: Source) -> Integers:
    """The seismic traces of the commonest component."""
    return max(trace_kinds.components(source.word("trid")), key=len, default=np.arange(0))


def layout_of(source: Source) -> Layout | None:
    """None unless the headers place several shots along one line."""
    own = main_component(source)
    places = source.positions()
    if not (own.size and places.stated) or places.in_a_borehole:
        return None
    ranks = np.searchsorted(np.flatnonzero(source.seismic), own)
    shots = places.sources[ranks, :2]
    receivers = places.receivers[ranks, :2]
    centred = shots - shots.mean(axis=0)
    if not centred.any() or not receivers.any():
        return None
    direction = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    direction *= np.sign(direction[np.abs(direction).argmax()])
    along = shots @ direction
    cable = (receivers - shots) @ direction
    across = shots @ [-direction[1], direction[0]]
    first_shot = (shots == shots[0]).all(axis=1)
    broadside = np.abs(cable).sum() < 0.7 * np.hypot(*(receivers - shots).T).sum()
    wide = np.ptp(across) > _WIDEST * (np.ptp(along) + np.ptp(cable))
    if broadside or wide or receiver_lines(shots[0], receivers[first_shot]):
        return None
    layout = Layout(np.full(len(source), np.nan), np.full(len(source), np.nan))
    layout.sources[own] = along
    layout.offsets[own] = np.copysign(source.offsets[own], cable)
    return layout


def _with_the_rest(numbers: Floats) -> Integers:
    """Give each trace that is not on the line, and so has NaN, the number of a neighbour."""
    known = np.flatnonzero(np.isfinite(numbers))
    following = np.minimum(np.searchsorted(known, np.arange(numbers.size)), known.size - 1)
    return numbers[known[following]].astype(np.int64)


def _in_rising_order(numbers: Integers) -> list[Integers]:
    return sorted(group(numbers), key=lambda members: int(numbers[members[0]]))


def shots_of(source: Source, layout: Layout) -> list[Integers] | None:
    """The traces of each shot, in order along the line; None if too few share a source."""
    places = _with_the_rest(np.rint(layout.sources / _SAME_PLACE))
    ranks = np.unique(source.word("fldr"), return_inverse=True)[1]
    records = _with_the_rest(np.where(np.isfinite(layout.sources), ranks, np.nan))
    # A place may have been shot twice. But in a sorted file fldr may no longer name the shot.
    for numbers in (places * (records.max() + 1) + records, places):
        shots = _in_rising_order(numbers)
        if np.median([members.size for members in shots]) >= _FEWEST_IN_A_SHOT:
            return shots
    return None


def _binned(source: Source, layout: Layout) -> Gathers | None:
    """Bins of half the receivers' spacing, centred on the commonest midpoints."""
    shots = shots_of(source, layout)
    offsets = layout.offsets[max(shots, key=len)] if shots else np.zeros(0)
    steps = np.diff(np.unique(offsets[np.isfinite(offsets)]))
    if not steps.size:
        return None
    # Headers round offsets to whole metres, so one step alone may be 12 m or 13.
    typical = np.percentile(steps, 50, method="higher")
    size = steps[np.abs(steps - typical) <= 0.3 * typical].mean() / 2
    if abs(size - round(size * 32) / 32) < 0.002 * size:
        size = round(size * 32) / 32
    midpoints = (layout.sources + layout.offsets / 2 - np.nanmin(layout.sources)) / size
    centre = np.angle(np.nanmean(np.exp(2j * np.pi * midpoints))) / (2 * np.pi)
    numbers = _with_the_rest(np.floor(midpoints - centre + 0.49))
    numbers += 1 - numbers.min()
    groups = _in_rising_order(numbers)
    return Gathers(BINNED, groups, numbers[[members[0] for members in groups]])


def _by_word(source: Source, key: str) -> Gathers:
    groups = source.groups(key)
    return Gathers(key, groups, source.word(key)[[members[0] for members in groups]])


def cmp_gathers(source: Source, key: str | None = None, *, any_fold: bool = False) -> Gathers:
    """The gathers by a `key`; by default by CMP numbers, or else by binned positions.

    A few shots make thin bins, which show less moveout than the shots themselves. So the shots
    stay the gathers then, unless `any_fold` will do, as it does for a stack.
    """
    if key and key != BINNED:
        return _by_word(source, key)
    stated = source.gather_key()
    if not key and stated.startswith(("cdp", "iline")) and np.ptp(source.word(stated)) > 0:
        return _by_word(source, stated)
    if not key and any_fold and np.ptp(source.word("cdp")[source.seismic | ~source.seismic.any()]):
        return _by_word(source, "cdp")
    layout = layout_of(source)
    if layout is not None and (bins := _binned(source, layout)) is not None:
        fullest = np.abs(source.offsets[max(bins.groups, key=len)])
        wide = np.ptp(fullest) >= _LEAST_SPAN * np.ptp(np.abs(source.offsets))
        if key or any_fold or (wide and fullest.size >= _FEWEST_IN_A_BIN):
            return bins
    if key:
        raise InputError("The headers do not place these shots along one line, so cannot bin them.")
    return _by_word(source, stated)
