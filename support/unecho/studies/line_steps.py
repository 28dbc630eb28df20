"""What a notebook needs to take a whole line through its steps, and to score each."""

from collections.abc import Callable
from typing import Any

import numpy as np

from unecho.core.arrays import Floats, count
from unecho.core.errors import InputError
from unecho.core.files import PathLike
from unecho.core.scores import flat_semblance
from unecho.core.traces import Traces
from unecho.io.held import HeldTraces
from unecho.io.line_layout import cmp_gathers, layout_of, shots_of
from unecho.io.reader import SeismicFile
from unecho.methods import demultiple
from unecho.methods.separation import Separation, gathered
from unecho.methods.velocity.along_line import LineVelocities
from unecho.modeling import CurvedEarth
from unecho.transforms import nmo, time_gain

_WELL_FILLED = 0.8  # The share of the largest fold.


def middle_shots(path: PathLike, shots: int, **options: Any) -> Traces:
    """At most so many `shots` from the middle of a line. The `options` are those of ``read``."""
    file = SeismicFile(path, **options)
    file.require_offsets()
    layout = layout_of(file)
    groups = layout and shots_of(file, layout)
    if not groups:
        raise InputError(
            f"The headers of {path} do not place whole shots along one line. 'unecho info' shows "
            "what they hold."
        )
    first = max((len(groups) - count("number of shots", shots)) // 2, 0)
    return file.read(np.concatenate(groups[first : first + shots]))


def demultiple_line(
    traces: Traces,
    velocities: LineVelocities,
    progress: Callable[[float], None] = lambda _: None,
) -> Separation:
    """The default Radon demultiple of each midpoint's traces, in the line's own order."""
    groups = cmp_gathers(HeldTraces(traces)).groups
    results = []
    for members in groups:
        gather = traces.select(members)
        results.append(demultiple(gather, velocities=velocities.of(gather)))
        progress(len(results) / len(groups))
    return gathered(traces, groups, results)


def full_gathers(traces: Traces, most: int) -> list[Traces]:
    """Some of the fuller CMP gathers, spread along a line."""
    groups = cmp_gathers(HeldTraces(traces)).groups
    fold = max(map(len, groups))
    full = [members for members in groups if len(members) >= _WELL_FILLED * fold]
    places = np.unique(((np.arange(most) + 0.5) / most * len(full)).astype(int))
    return [traces.select(full[place]).sorted_by_offset() for place in places]


def distances_along(stack: Traces) -> Floats:
    """Of each trace of a stack from its first (m)."""
    midpoints = HeldTraces(stack).positions().sources[:, :2]
    return np.asarray(np.hypot(*(midpoints - midpoints[0]).T))


def flatness(gather: Traces, velocities: LineVelocities) -> float:
    """The semblance of a gather's stack, below the first third of the record."""
    flat = nmo(time_gain(gather), velocities.of(gather), stretch=0.4)
    return flat_semblance(flat.samples[:, flat.times.size // 3 :])


def velocity_errors(
    velocities: LineVelocities, earth: CurvedEarth, constant: float | None = None
) -> Floats:
    """At each picked place, the mean error at the primaries, against the earth's RMS velocity (%).

    That is the velocity of flat layers. Dip and curvature move the one that stacks best. A
    `constant` velocity (m/s) is scored in the picks' place.
    """
    errors = []
    for place, picks in zip(velocities.places.along, velocities.picks, strict=True):
        column = earth.column(place)
        times = column.two_way_times
        scored = picks.at(times) if constant is None else constant
        errors.append(np.mean(np.abs(scored / column.rms_velocities(times) - 1)))
    return 100 * np.array(errors)
