"""Velocities for a whole file: picked at some of its gathers, and made to agree with each other."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError
from unecho.core.files import PathLike
from unecho.core.line import Line
from unecho.core.traces import Traces
from unecho.core.velocity_field import VelocityField
from unecho.io.held import HeldTraces, Source
from unecho.io.line_layout import Gathers, cmp_gathers
from unecho.io.tables.velocities import write_velocities
from unecho.io.velocity_places import GatherPlaces, PlacedField, places_of_gathers
from unecho.methods.velocity.peaks import SLOWEST, levelled
from unecho.methods.velocity.picking import VelocityPicks, lacks_nmo, main_spread, picks_if_any
from unecho.transforms import semblance

_WELL_FILLED = 0.6  # The share of the largest fold that a picked gather must have.
_NEAR_STEPS = 2  # The near traces that it may lack.
_STRIDE = 16  # Gathers from one that is picked to the next, on a long line.
_FEWEST = 5  # Gathers that are picked, on a short one.
_RELATED = 0.4  # The correlation of their semblances, above which two gathers are of one earth.
_REACH = 2  # The picked gathers on each side that have a say.
_AGREEMENT = 0.015  # A pick stands if it is within this share of their median.


@dataclass(frozen=True)
class LineVelocities:
    """Picks at some of a line's gathers. Between those, velocities are interpolated."""

    picks: tuple[VelocityPicks, ...]
    places: GatherPlaces
    """Where each set of picks is, in rising order."""
    traces: tuple[Integers, ...]
    """The indices of the traces that each was picked on."""

    @property
    def placed(self) -> PlacedField:
        """The field, with the header word that finds a gather in it."""
        functions = [(picks.times, picks.velocities) for picks in self.picks]
        places = self.places
        field = VelocityField(places.along, functions, places.kind, places.inlines)
        return PlacedField(field, places.word)

    def of(self, gather: Traces) -> Floats:
        """The velocity at each sample of a gather of the line (m/s)."""
        return self.placed.of(gather)

    def with_picks(self, number: int, picks: VelocityPicks) -> "LineVelocities":
        """The same, with other `picks` at one place."""
        return replace(self, picks=(*self.picks[:number], picks, *self.picks[number + 1 :]))

    def save(self, path: PathLike) -> None:
        """Write the table that ``--velocity`` takes."""
        write_velocities(path, self.placed.field, [picks.confidence for picks in self.picks])


def _well_filled(source: Source, gathers: Gathers) -> Integers:
    """The gathers with enough fold, and with the near offsets that show the shallow events."""
    distances = [np.abs(source.offsets[own[source.seismic[own]]]) for own in gathers.groups]
    folds = np.array([own.size for own in distances])
    full = folds >= _WELL_FILLED * folds.max()
    nearest = np.array([own.min(initial=np.inf) for own in distances])
    fullest = distances[folds.argmax()]
    step = np.ptp(fullest) / fullest.size if fullest.size else 0
    return np.flatnonzero(full & (nearest <= np.median(nearest[full]) + _NEAR_STEPS * step))


def _spread_out(numbers: Integers, most: int) -> Integers:
    return np.unique(numbers[((np.arange(most) + 0.5) / most * numbers.size).astype(int)])


def file_lacks_nmo(source: Source, gathers: Gathers) -> bool:
    """Whether most of a few of the fuller gathers are plainly without NMO."""
    tried = _spread_out(_well_filled(source, gathers), 3)
    return bool(np.mean([lacks_nmo(source.read(gathers.groups[k])) for k in tried]) > 0.5)


def _semblance_correlation(one: Traces, other: Traces) -> float:
    """The correlation of two gathers' semblances, less the trend that all earths share."""
    details = []
    for gather in (one, other):
        if (spread := main_spread(gather)) is None or gather.times.size != one.times.size:
            return 0.0
        values = semblance(levelled(spread), np.linspace(4000.0**-2, SLOWEST**-2, 60) ** -0.5)
        details.append(values - scipy.ndimage.uniform_filter1d(values, values.shape[1] // 8 + 2))
    sizes = np.linalg.norm(details[0]) * np.linalg.norm(details[1])
    return float(np.sum(details[0] * details[1]) / (sizes or 1))


def _is_one_earth(read: Callable[[int], Traces], numbers: Integers) -> bool:
    """Whether neighbours among these gathers are alike, as on a line and not in a collection."""
    if numbers.size < 2:
        return False
    tried = _spread_out(np.arange(numbers.size - 1), 3)
    alike = [_semblance_correlation(read(numbers[k]), read(numbers[k + 1])) for k in tried]
    return bool(np.median(alike) > _RELATED)


def _median_filtered(own: VelocityPicks, around: list[VelocityPicks]) -> VelocityPicks:
    """Replace each pick that strays from the weighted median of all those `around` it."""
    values = np.array([picks.at(own.times) for picks in around])
    weights = 0.05 + np.array([np.interp(own.times, p.times, p.confidence) for p in around])
    order = np.argsort(values, axis=0)
    shares = np.cumsum(np.take_along_axis(weights, order, 0), axis=0) / weights.sum(axis=0)
    ranked = np.take_along_axis(values, order, 0)
    median = ranked[(shares >= 0.5).argmax(axis=0), np.arange(own.times.size)]
    agreeing = np.abs(values / median - 1) <= _AGREEMENT
    support = np.sum(weights * agreeing, axis=0) / weights.sum(axis=0)
    stands = np.abs(own.velocities / median - 1) <= _AGREEMENT
    velocities = np.where(stands, own.velocities, median)
    return VelocityPicks(own.times, velocities, own.confidence * support * stands)


def _smoothed(picks: list[VelocityPicks]) -> list[VelocityPicks]:
    """Each against its neighbours. At an end of the line they are all on one side."""
    if len(picks) < 3:
        return picks
    reaches = [min(_REACH, k, len(picks) - 1 - k) or _REACH for k in range(len(picks))]
    return [
        _median_filtered(own, picks[max(k - reach, 0) : k + reach + 1])
        for k, (own, reach) in enumerate(zip(picks, reaches, strict=True))
    ]


def pick_line(
    source: Source,
    gathers: Gathers,
    starmap: Callable[..., Iterator[Any]] = itertools.starmap,
    progress: Callable[[float], None] = lambda _: None,
) -> LineVelocities:
    """Pick some of the `gathers`, through `starmap`; or all, if they are not of one earth."""
    places = places_of_gathers(source, gathers.groups)

    def read(number: int) -> Traces:
        return source.read(gathers.groups[number])

    filled = _well_filled(source, gathers)
    lines = [own[np.isin(own, filled)] for own in places.by_line()]
    is_one_earth = _is_one_earth(read, max(lines, key=len))
    if is_one_earth:
        counts = [min(max(own.size // _STRIDE + 1, _FEWEST), own.size) for own in lines]
        lines = [
            own[np.linspace(0, own.size - 1, count).round().astype(int)]
            for own, count in zip(lines, counts, strict=True)
        ]
    else:
        lines = places.by_line()
    wanted = np.concatenate(lines)
    found = {}
    results = starmap(picks_if_any, ((read(number),) for number in wanted))
    for done, (number, picks) in enumerate(zip(wanted, results, strict=True), 1):
        if picks is not None:
            found[number] = picks
        progress(done / wanted.size)
    if not found:
        raise InputError(
            "No gather has enough live offsets, over a long enough cable, to show a velocity. "
            "Check the offsets and --key with 'unecho info'."
        )
    by_line = [[found[number] for number in own if number in found] for own in lines]
    picks = itertools.chain(*(map(_smoothed, by_line) if is_one_earth else by_line))
    numbers = np.array(list(found))
    members = tuple(gathers.groups[number] for number in numbers)
    return LineVelocities(tuple(picks), places.select(numbers), members)


def line_velocities(traces: Traces | Line) -> LineVelocities:
    """Pick the primaries' stacking velocities along a line, as ``unecho velocities`` does.

    Parameters
    ----------
    traces
        Without NMO: those of a file, or a line of shots. Shots with positions but no CMP numbers
        are binned.

    Returns
    -------
    LineVelocities
        Its ``of(gather)`` gives the velocities for :func:`demultiple`, and ``save(path)`` a table.
    """
    held = HeldTraces(traces)
    return pick_line(held, cmp_gathers(held))
