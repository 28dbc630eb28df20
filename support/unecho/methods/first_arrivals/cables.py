"""Which traces of a shot are neighbours on the ground."""

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.traces import spread_sides

_TRACES_A_TURN = 8  # Distances that turn round more often than this are not in channel order.
_JUMP = 6.0  # A step in distance of so many usual ones is that to another cable.
_SHORTEST = 8  # Traces.


def along_the_line(offsets: Floats) -> Integers:
    """The traces of one straight line in order; as they stand if they have no offsets."""
    sides = spread_sides(offsets, np.ones(offsets.size, bool))
    return sides[0] if len(sides) == 1 else np.concatenate([sides[0][::-1], sides[1]])


def _turns(values: Floats) -> int:
    """How often they change their sign."""
    return int(np.count_nonzero(np.diff(np.sign(values[values != 0]))))


def cables(offsets: Floats) -> list[Integers]:
    """Runs of neighbouring traces.

    Channels mostly follow a cable, and then their order stands: sorting by offset would shuffle two
    crossing cables together. Traces in any other order are sorted.
    """
    steps = np.diff(np.abs(offsets))
    if max(_turns(steps), _turns(offsets)) > offsets.size / _TRACES_A_TURN + 1 or not steps.any():
        return [along_the_line(offsets)]
    jumps = np.flatnonzero(np.abs(steps) > _JUMP * np.quantile(np.abs(steps), 0.8)) + 1
    runs: list[Integers] = list(np.split(np.arange(offsets.size), jumps))
    return runs if min(map(len, runs)) >= _SHORTEST else [along_the_line(offsets)]
