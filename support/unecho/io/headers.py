"""The SEG-Y trace and binary headers as numpy records, under their Seismic Unix names."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from unecho.core.arrays import Floats

ByteOrder = Literal["<", ">"]

TEXT_BYTES = 3200
BINARY_BYTES = 400
TRACE_BYTES = 240
FOOT = 0.3048

# Runs of words of one type, in file order. Together they cover all 240 bytes.
_TRACE_WORDS = (
    ("i4", "tracl tracr fldr tracf ep cdp cdpt"),
    ("i2", "trid nvs nhs duse"),
    ("i4", "offset gelev selev sdepth gdel sdel swdep gwdep"),
    ("i2", "scalel scalco"),
    ("i4", "sx sy gx gy"),
    ("i2", "counit wevel swevel sut gut sstat gstat tstat laga lagb delrt muts mute"),
    ("u2", "ns dt"),
    ("i2", "gain igc igi corr sfs sfe slen styp stas stae tatyp afilf afils nofilf nofils"),
    ("i2", "lcf hcf lcs hcs year day hour minute sec timbas trwf grnors grnofr grnlof gaps otrav"),
    ("i4", "cdpx cdpy iline xline sp"),
    ("i2", "scalsp trunit"),
    ("i4", "tdcm"),
    ("i2", "tdcp tdunit triden sctrh stype"),
    ("i4", "sedm"),
    ("i2", "sede"),
    ("i4", "smm"),
    ("i2", "sme smunit"),
    ("i4", "uint1 uint2"),
)

# Type and first byte, counted from the start of the file as the standard does.
_BINARY_WORDS = {
    "dt": ("u2", 3217),
    "ns": ("u2", 3221),
    "format": ("i2", 3225),
    "units": ("i2", 3255),
    "long_ns": ("i4", 3269),
    "revision": ("u1", 3501),
    "fixed_length": ("i2", 3503),
    "extra_texts": ("i2", 3505),
}
FEET_CODE = 2
_ANGULAR_COORDINATES = (2, 3, 4)

WORDS = tuple(name for _, names in _TRACE_WORDS for name in names.split())


def trace_header(order: ByteOrder) -> np.dtype[Any]:
    """The record type of a trace header."""
    return np.dtype([(n, order + kind) for kind, names in _TRACE_WORDS for n in names.split()])


def binary_header(file_header: bytes | bytearray, order: ByteOrder) -> np.void:
    """The words of the binary header that matter here; a writable view of a ``bytearray``."""
    record = np.dtype(
        {
            "names": list(_BINARY_WORDS),
            "formats": [order + kind for kind, _ in _BINARY_WORDS.values()],
            "offsets": [first - 1 for _, first in _BINARY_WORDS.values()],
            "itemsize": TEXT_BYTES + BINARY_BYTES,
        }
    )
    words: np.void = np.frombuffer(file_header, record, count=1)[0]
    return words


def byte_order(headers: NDArray[Any]) -> ByteOrder:
    """The byte order in which trace headers are held."""
    return ">" if headers.dtype == trace_header(">") else "<"


def _scaled(values: NDArray[Any], scalars: NDArray[Any]) -> Floats:
    """Apply a SEG-Y scalar: a positive one multiplies, a negative one divides, zero is one."""
    size = np.maximum(np.abs(scalars.astype(np.float64)), 1)
    return np.where(scalars < 0, values / size, values * size)


def start_times(headers: NDArray[Any], *, segy: bool) -> Floats:
    """The time of each trace's first sample (s). SU has no time scalar in its header."""
    delays = headers["delrt"].astype(np.float64)
    return (_scaled(delays, headers["sctrh"]) if segy else delays) / 1000


def source_positions(headers: NDArray[Any]) -> Floats:
    """The x coordinate of each trace's source, in the file's unit of length."""
    return _scaled(headers["sx"], headers["scalco"])


def coordinate_offsets(headers: NDArray[Any]) -> Floats:
    """Source-receiver distances from the coordinates, in the file's unit of length.

    They are signed along the axis, x or y, that the line follows most closely, and are zero
    where the coordinates are angles.
    """
    east, north = (
        _scaled(headers[receiver].astype(np.float64) - headers[source], headers["scalco"])
        for source, receiver in (("sx", "gx"), ("sy", "gy"))
    )
    along = east if np.abs(east).sum() >= np.abs(north).sum() else north
    distances = np.copysign(np.hypot(east, north), along)
    return np.where(np.isin(headers["counit"], _ANGULAR_COORDINATES), 0.0, distances)
