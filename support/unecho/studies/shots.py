"""The shots of a field file."""

import scipy.io

from unecho.core.errors import InputError
from unecho.core.files import PathLike
from unecho.core.traces import Traces, finite_or_zero, group
from unecho.io.headers import FOOT
from unecho.io.reader import SeismicFile

_NEAR_THE_START = 18


def first_shots(
    path: PathLike, most: int, *, dt: float | None = None, units: str | None = None
) -> list[Traces]:
    """The first shots of a SEG-Y, SU or Mousa and Al-Shuhail's MAT file, sorted by offset."""
    if str(path).endswith(".mat"):
        try:
            content = scipy.io.loadmat(path, squeeze_me=True)
            offsets, numbers = (content["H"][word].astype(float) for word in ("offset", "fldr"))
            traces = Traces(content["D"].T, float(content["H"]["dt"][0]) / 1e6, offsets * FOOT)
        except (KeyError, ValueError, scipy.io.matlab.MatReadError):
            raise InputError(
                f"{path} does not hold traces D and headers H. Give SEG-Y or SU."
            ) from None
        shots = [traces.select(members) for members in group(numbers)[:most]]
    else:
        file = SeismicFile(path, dt=dt, units=units)
        file.require_offsets()
        shots = [file.read(members) for members in file.groups(file.shot_key())[:most]]
    return [s.with_samples(finite_or_zero(s.samples)).sorted_by_offset() for s in shots]


def middle_shot(path: PathLike, *, dt: float | None = None, units: str | None = None) -> Traces:
    """The middle one of a file's first eighteen shots."""
    shots = first_shots(path, _NEAR_THE_START, dt=dt, units=units)
    return shots[len(shots) // 2]
