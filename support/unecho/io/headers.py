"""The SEG-Y trace and binary headers as numpy records, under their Seismic Unix names."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from unecho.core.arrays import Floats
from unecho.core.errors import InputError

ByteOrder = Literal["<", ">"]
Words = NDArray[Any] | dict[str, NDArray[Any]]
"""Trace headers, or some of their words by name."""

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
    "long_dt": ("f8", 3273),
    "byte_order": ("u4", 3297),
    "revision": ("u1", 3501),
    "fixed_length": ("i2", 3503),
    "extra_texts": ("i2", 3505),
    "extra_headers": ("i4", 3507),
    "extra_headers_short": ("i2", 3507),  # Revision 2.1 gave the other two bytes a new use.
    "traces": ("u8", 3513),
    "first_trace": ("u8", 3521),
    "trailers": ("i4", 3529),
}
FEET_CODE = 2
_POWERS_OF_TEN = (1, 10, 100, 1000, 10000)

WORDS = tuple(name for _, names in _TRACE_WORDS for name in names.split())
LATE_WORDS = WORDS[WORDS.index("cdpx") :]
"""Those of bytes 181-240, which hold other things in SU."""
TIME_WORDS = WORDS[WORDS.index("sut") : WORDS.index("mute") + 1]
"""Those of bytes 95-114, to which the time scalar applies."""
EXTENSIONS = "extensions"
"""The field that holds the bytes of revision 2's further trace headers, where there are any."""


def trace_header(order: ByteOrder, extensions: int = 0) -> np.dtype[Any]:
    """The record type of a trace header, with so many further ones of 240 bytes."""
    words = [(name, order + kind) for kind, names in _TRACE_WORDS for name in names.split()]
    further = [(EXTENSIONS, "u1", (TRACE_BYTES * extensions,))] if extensions else []
    return np.dtype([*words, *further])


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


def revision(file_header: bytes | bytearray) -> int:
    """The major revision of SEG-Y. Some writers put it in the second of its two bytes."""
    major, minor = file_header[3500:3502]
    stated = major or minor
    return stated if stated in (1, 2) else 0


def byte_order(headers: NDArray[Any]) -> ByteOrder:
    """The byte order in which trace headers are held."""
    return ">" if headers.dtype["tracl"] == np.dtype(">i4") else "<"


def raw_bytes(headers: NDArray[Any]) -> NDArray[np.uint8]:
    """A copy of trace headers as a row of bytes for each."""
    return np.ascontiguousarray(headers).view(np.uint8).reshape(len(headers), -1).copy()


def scaled(values: NDArray[Any], scalars: NDArray[Any]) -> Floats:
    """Apply a SEG-Y scalar: a positive one multiplies, a negative one divides, zero is one."""
    size = np.maximum(np.abs(scalars.astype(np.float64)), 1)
    return np.where(scalars < 0, values / size, values * size)


def time_scalars(stated: NDArray[Any], file_header: bytes) -> NDArray[Any]:
    """Those of the scalars in bytes 215-216 that can be believed, with zero for the rest.

    A scalar is a power of ten. SU has none. Before SEG-Y's revision 1 the bytes were unassigned,
    so there only a divisor is taken for one: a count of something else is not negative.
    """
    if not file_header:
        return np.zeros_like(stated)
    believed = np.isin(np.abs(stated), _POWERS_OF_TEN) & (
        (stated < 0) | (revision(file_header) > 0)
    )
    return np.where(believed, stated, 0)


def start_times(headers: Words, file_header: bytes) -> Floats:
    """The time of each trace's first sample (s), in SEG-Y with this file header, or else in SU."""
    scalars = time_scalars(headers["sctrh"], file_header)
    return scaled(headers["delrt"].astype(np.float64), scalars) / 1000


def store_lengths(headers: NDArray[Any], lengths: dict[str, Floats], scalar_word: str) -> None:
    """Put `lengths` in their words, with as many decimals as the integers leave room for."""
    largest = max(np.abs(values).max() for values in lengths.values())
    if not largest < 2**31:
        raise InputError(f"A position of {largest:g} is too large for a trace header.")
    divisor = next((power for power in (1000, 100, 10) if power * largest < 2**31), 1)
    headers[scalar_word] = -divisor
    for word, values in lengths.items():
        headers[word] = np.rint(values * divisor)
