"""Reading SEG-2, the format of engineering seismographs."""

import struct
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unecho.core import limits
from unecho.core.arrays import Floats
from unecho.core.errors import InputError
from unecho.io import formats
from unecho.io.headers import FOOT, ByteOrder
from unecho.io.layout import Layout

_ORDERS: dict[bytes, ByteOrder] = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_TRACE_BLOCK = 0x4422
_FORMATS = {
    1: ("i2", "2-byte integer"),
    2: ("i4", "4-byte integer"),
    3: ("u2", "20-bit float"),
    4: ("f4", "4-byte IEEE float"),
    5: ("f8", "8-byte IEEE float"),
}
_UNITS = {"FEET": FOOT, "INCHES": 0.0254, "CENTIMETERS": 0.01}


class Seg2Record(NamedTuple):
    """A SEG-2 file as SU records, with what their headers cannot hold exactly."""

    layout: Layout
    records: NDArray[Any]
    dt: float | None
    delays: Floats
    metres_per_unit: float
    sample_format: str


def is_seg2(path: Path) -> bool:
    """Whether a file begins as SEG-2 does: its mark, and a revision of 1."""
    with path.open("rb") as stream:
        start = stream.read(4)
    return start[:2] in _ORDERS and start[2:] == struct.pack(_ORDERS[start[:2]] + "H", 1)


def _strings(block: bytes, order: ByteOrder) -> dict[str, list[str]]:
    """The words that follow each keyword of a free-format block."""
    found, position = {}, 0
    while (
        position + 2 <= len(block)
        and (size := struct.unpack_from(order + "H", block, position)[0]) > 2
    ):
        words = (
            block[position + 2 : position + size]
            .partition(b"\0")[0]
            .decode("latin-1")
            .upper()
            .split()
        )
        if words:
            found[words[0]] = words[1:]
        position += size
    return found


def _samples(content: bytes, start: int, length: int, code: int, order: ByteOrder) -> Floats:
    if code != 3:
        return np.frombuffer(content, order + _FORMATS[code][0], length, start).astype(float)
    # Four exponents of four bits, then their four one's-complement mantissas.
    groups = (
        np.frombuffer(content, order + "i2", -(-length // 4) * 5, start).reshape(-1, 5).astype(int)
    )
    exponents = groups[:, :1] >> np.array([0, 4, 8, 12]) & 0xF
    return np.ldexp(groups[:, 1:] + (groups[:, 1:] < 0), exponents).ravel()[:length]


def _numbers(
    path: Path, strings: dict[str, list[str]], keyword: str, otherwise: float
) -> list[float]:
    try:
        return [float(word.replace(",", ".")) for word in strings.get(keyword, ())] or [otherwise]
    except ValueError:
        raise InputError(f"{path} has a {keyword} that is not a number.") from None


def read_seg2(path: Path) -> Seg2Record:
    """Read a whole file. Samples are descaled, and start ``DELAY`` after the shot."""
    content = path.read_bytes()
    order, traces, descriptions = _ORDERS[content[:2]], [], []
    try:
        table, count = struct.unpack_from(order + "HH", content, 4)
        starts = struct.unpack_from(f"{order}{count}I", content, 32)
        if not count:
            raise InputError(f"{path} is a SEG-2 file with no traces.")
        for number, start in enumerate(starts, 1):
            mark, size, _, length, code = struct.unpack_from(order + "HHIIB", content, start)
            if mark != _TRACE_BLOCK or code not in _FORMATS:
                raise InputError(f"{path} is damaged: trace {number} has no valid SEG-2 header.")
            limits.TRACE_SAMPLES.check(length)
            descriptions.append(_strings(content[start + 32 : start + size], order))
            traces.append(_samples(content, start + size, length, code, order))
    except InputError:
        raise
    except (struct.error, ValueError):
        raise InputError(
            f"{path} is truncated in trace {len(traces) + 1}. Copy or export it again."
        ) from None

    def column(keyword: str, otherwise: float, item: int = 0) -> Floats:
        return np.array([[*_numbers(path, d, keyword, otherwise), 0.0][item] for d in descriptions])

    intervals = np.unique(column("SAMPLE_INTERVAL", 0))
    if len({trace.size for trace in traces}) > 1 or intervals.size > 1:
        raise InputError(f"{path} has traces of variable length or interval. Resample them first.")
    layout = Layout(b"", order, formats.IEEE, traces[0].size)
    records = np.zeros(count, layout.record)
    records["samples"] = np.array(traces) * column("DESCALING_FACTOR", 1)[:, None]
    header = records["header"]
    header["tracl"] = header["tracf"] = np.arange(1, count + 1)
    header["fldr"], header["trid"] = column("SHOT_SEQUENCE_NUMBER", 1), 1
    unit = _UNITS.get(
        "".join(_strings(content[32 + table : min(starts)], order).get("UNITS", ())), 1.0
    )
    stored_unit = FOOT if unit == FOOT else 1.0  # A SEG-Y header knows no others.
    places = {
        word: column(keyword, 0, item) * (unit / stored_unit)
        for keyword, words in (
            ("SOURCE_LOCATION", ("sx", "sy")),
            ("RECEIVER_LOCATION", ("gx", "gy")),
        )
        for item, word in enumerate(words)
    }
    # As many decimals as the header's integers leave room for.
    scalar = next(
        (s for s in (1000, 100, 10) if s * np.abs(list(places.values())).max() < 2**31), 1
    )
    header["scalco"] = -scalar
    for word, values in places.items():
        header[word] = np.rint(values * scalar)
    dt = float(intervals[0]) if intervals[0] > 0 else None
    return Seg2Record(layout, records, dt, column("DELAY", 0), stored_unit, _FORMATS[code][1])
