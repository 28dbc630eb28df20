"""What a trace is, by its identification code: the header word ``trid`` of SEG-Y and SU."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unecho.core.arrays import Integers, Mask

OTHER = -1
"""The code of an auxiliary trace of no named kind."""

_DEAD = (2, 3)  # Dead, and dummy.
_AUXILIARY = (
    OTHER,
    *range(4, 11),  # Time break, uphole, sweep, timing, water break and gun signatures.
    *range(18, 25),  # A vibrator's own signals, and tables of velocity.
)
COMPONENTS = {
    11: "pressure",
    12: "vertical",
    13: "cross-line",
    14: "in-line",
    15: "rotated vertical",
    16: "transverse",
    17: "radial",
    # Seismic Unix's own codes.
    143: "vertical",
    144: "first horizontal",
    145: "second horizontal",
    146: "radial",
    147: "transverse",
}
NOT_IN_TIME = {
    25: "traces in depth",
    **dict.fromkeys(range(109, 130), "spectra or other transforms of traces"),
    130: "traces in depth",
    **dict.fromkeys((201, 202), "packed traces"),
}


def is_dead(codes: NDArray[Any]) -> Mask:
    """Which traces are marked as dead."""
    return np.isin(codes, _DEAD)


def is_seismic(codes: NDArray[Any]) -> Mask:
    """Which traces record the ground. One with no code, or an unknown one, is taken to."""
    return ~np.isin(codes, (*_DEAD, *_AUXILIARY))


def components(codes: NDArray[Any]) -> list[Integers]:
    """The indices of the seismic traces of each component."""
    kinds = np.where(np.isin(codes, list(COMPONENTS)), codes, 1)
    seismic = is_seismic(codes)
    return [np.flatnonzero(seismic & (kinds == kind)) for kind in np.unique(kinds[seismic])]


def stations(codes: NDArray[Any]) -> list[Integers]:
    """The same, with the dead traces too, each of which still stands for a place on the spread."""
    dead = is_dead(codes)
    parts = components(codes)
    if len(parts) < 2 or not dead.any():
        return [np.flatnonzero(is_seismic(codes) | dead)] if len(parts) < 2 else parts
    # A dead trace has lost its component's code, so that is told from its place in the gather.
    placed = np.flatnonzero(is_seismic(codes) | dead)
    interleaved = all(np.median(np.diff(part)) > 1 for part in parts if part.size > 1)
    if interleaved:
        return [placed[first :: len(parts)] for first in range(len(parts))]
    return list(np.array_split(placed, len(parts)))
