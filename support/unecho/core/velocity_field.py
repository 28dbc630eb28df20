"""Stacking velocities along a line, or over a 3-D survey."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError


def _between(place: float, places: Floats, values: Sequence[Floats]) -> Floats:
    """The `values` at rising `places`, linear between those and constant beyond."""
    index = float(np.interp(place, places, np.arange(places.size)))
    before = values[int(index)]
    after = values[int(np.ceil(index))]
    return before + index % 1 * (after - before)


@dataclass(frozen=True)
class VelocityField:
    """Velocity functions at some places; linear between picks and places, and constant beyond."""

    cmps: Floats
    """Each function's place along its line, in rising order."""
    functions: list[tuple[Floats, Floats]]
    """The times (s) and velocities (m/s) at each."""
    places_are: str = "cmp"
    """``cmp``, ``shot point``, ``crossline``, ``inline``, ``x`` or ``y``."""
    inlines: Floats | None = None
    """Each function's inline, if there are several. The places are then crosslines."""

    def at(self, times: Floats, cmp: float = 0, inline: float | None = None) -> Floats:
        """The velocity at each of the `times` of one place (m/s)."""
        if self.inlines is None:
            return self._along(times, cmp, np.arange(self.cmps.size))
        if inline is None:
            raise InputError("These velocities are by inline and crossline. Give both.")
        lines = np.unique(self.inlines)
        beside = lines[max(np.searchsorted(lines, inline) - 1, 0) :][:2]
        values = [self._along(times, cmp, np.flatnonzero(self.inlines == n)) for n in beside]
        return _between(inline, beside, values)

    def _along(self, times: Floats, place: float, line: Integers) -> Floats:
        beside = line[max(np.searchsorted(self.cmps[line], place) - 1, 0) :][:2]
        values = [np.interp(times, *self.functions[index]) for index in beside]
        return _between(place, self.cmps[beside], values)
