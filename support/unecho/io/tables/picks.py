"""The table of first breaks."""

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.files import PathLike, write_text

_HEADINGS = "trace,shot,offset_m,time_s,quality\n"


def write_picks(
    path: PathLike, shots: Integers, offsets: Floats, times: Floats, quality: Floats
) -> None:
    """Write a row for each trace of a file. One that has no pick has an empty time."""
    printed = ("" if np.isnan(time) else f"{time:.7f}" for time in times)
    rows = [
        f"{k + 1},{shots[k]},{offsets[k]:.6g},{time},{quality[k]:.2f}\n"
        for k, time in enumerate(printed)
    ]
    write_text(path, "".join([_HEADINGS, *rows]))
