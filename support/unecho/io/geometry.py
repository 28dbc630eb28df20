"""Whether two files hold the same traces."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.errors import InputError
from unecho.io.reader import SeismicFile


def _comparisons(*files: SeismicFile) -> Iterator[tuple[str, float, list[ArrayLike]]]:
    """What must agree, within how much, and its value in each file."""
    yield "number of traces", 0, [len(file) for file in files]
    yield "number of samples", 0, [file.read(np.arange(1)).times.size for file in files]
    yield "sample interval (s)", 1e-9, [file.dt for file in files]
    yield "start time (s)", 1e-9, [file.start_times for file in files]
    yield "offset (m)", 0.5, [file.offsets for file in files]
    sources = [file.source_positions() for file in files]
    if all(positions.any() for positions in sources):
        yield "source position (m)", 0.5, list(sources)


def require_same_geometry(first: SeismicFile, second: SeismicFile) -> None:
    """Refuse two files that do not match trace for trace, and name the first difference."""
    for what, tolerance, values in _comparisons(first, second):
        ours, theirs = (np.atleast_1d(np.asarray(value, float)) for value in values)
        for trace in np.flatnonzero(np.abs(ours - theirs) > tolerance):
            where = f", first at trace {trace + 1}" if ours.size > 1 else ""
            raise InputError(
                f"The files differ in {what}{where}: {ours[trace]:.10g} in {first.path} and "
                f"{theirs[trace]:.10g} in {second.path}."
            )
