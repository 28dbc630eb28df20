"""Whether two sets of traces match, trace for trace."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.errors import InputError
from unecho.core.traces import Traces

Geometry = Mapping[str, ArrayLike]
"""What must agree, by a name that ends in its unit: one value, or one for each trace."""


def geometry(
    traces: int, samples: int, dt: float, starts: ArrayLike, offsets: ArrayLike
) -> Geometry:
    """The geometry of some traces."""
    return {
        "number of traces": traces,
        "number of samples": samples,
        "sample interval (s)": dt,
        "start time (s)": starts,
        "offset (m)": offsets,
    }


def require_match(first: Geometry, second: Geometry, names: tuple[object, object]) -> None:
    """Refuse two geometries that differ in anything that both state, and name the first such."""
    for what in filter(second.__contains__, first):
        ours = np.atleast_1d(np.asarray(first[what], float))
        theirs = np.atleast_1d(np.asarray(second[what], float))
        for trace in np.flatnonzero(np.abs(ours - theirs) > (0.5 if "(m)" in what else 1e-9)):
            where = f", first at trace {trace + 1}" if ours.size > 1 else ""
            raise InputError(
                f"The inputs differ in {what}{where}: {ours[trace]:.10g} in {names[0]} and "
                f"{theirs[trace]:.10g} in {names[1]}."
            )


def check_same_geometry(data: Traces, other: Traces, name: str) -> None:
    """Refuse an `other` gather, of this `name`, that is not on the data's own traces and times."""
    ours = geometry(len(data), data.times.size, data.dt, data.t0, data.offsets)
    theirs = geometry(len(other), other.times.size, other.dt, other.t0, other.offsets)
    require_match(ours, theirs, ("the data", name))
