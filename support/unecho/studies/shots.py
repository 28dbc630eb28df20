"""The shots or the gathers of a field file."""

import numpy as np

from unecho.core.arrays import count
from unecho.core.files import PathLike
from unecho.core.line import Line
from unecho.core.traces import Traces, finite_or_zero
from unecho.io.matlab import read_shots
from unecho.io.reader import SeismicFile

_NEAR_THE_START = 18


def first_shots(
    path: PathLike, most: int, *, dt: float | None = None, units: str | None = None
) -> list[Traces]:
    """The first shots of a SEG-Y, SU or MAT file, sorted by offset."""
    if str(path).endswith(".mat"):
        shots = read_shots(path, dt=dt, units=units)[:most]
    else:
        file = SeismicFile(path, dt=dt, units=units)
        file.require_offsets()
        shots = [file.read(members) for members in file.seismic_groups(file.shot_key())[:most]]
    return [s.with_samples(finite_or_zero(s.samples)).sorted_by_offset() for s in shots]


def middle_shot(path: PathLike, *, dt: float | None = None, units: str | None = None) -> Traces:
    """The middle one of a file's first eighteen shots."""
    shots = first_shots(path, _NEAR_THE_START, dt=dt, units=units)
    return shots[len(shots) // 2]


def field_line(
    path: PathLike, most: int, spacing: float, *, dt: float | None = None, units: str | None = None
) -> Line:
    """At `most` so many of a file's gathers, in order of number and `spacing` apart (m).

    Everything that arrives before the direct wave has passed is muted, and the rest is gained.
    """
    file = SeismicFile(path, dt=dt, units=units)
    file.require_offsets()
    key = file.gather_key()
    numbers = file.word(key)
    groups = sorted(file.seismic_groups(key), key=lambda members: int(numbers[members[0]]))
    first = max((len(groups) - count("number of gathers", most)) // 2, 0)
    chosen = groups[first : first + most]
    line = Line.of(
        [file.read(members) for members in chosen], spacing * (first + np.arange(len(chosen)))
    )
    kept = line.times > np.abs(line.offsets)[..., None] / 1480 + 0.12
    return line.with_samples(finite_or_zero(line.samples) * kept * line.times)
