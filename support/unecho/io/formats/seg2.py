"""Reading SEG-2, the format of engineering seismographs."""

import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unecho.core import limits, trace_kinds
from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.errors import InputError
from unecho.io import headers
from unecho.io.delays import on_one_axis
from unecho.io.formats.storage import Source, Storage
from unecho.io.headers import FOOT, ByteOrder

_ORDERS: dict[bytes, ByteOrder] = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_TRACE_BLOCK = 0x4422
_FIXED_BYTES = 32  # Of the file's block and of each trace's, before their strings.
_FORMATS = {
    1: ("i2", "2-byte integer"),
    2: ("i4", "4-byte integer"),
    3: ("u2", "20-bit float"),
    4: ("f4", "4-byte IEEE float"),
    5: ("f8", "8-byte IEEE float"),
}
_UNITS = {"FEET": FOOT, "FOOT": FOOT, "FT": FOOT, "INCHES": 0.0254, "CENTIMETERS": 0.01}
# SEG-Y's code for each kind of trace. Any other kind is some auxiliary channel.
_TRACE_TYPES = {"SEISMIC_DATA": 1, "SEISMIC": 1, "RADAR_DATA": 1, "DEAD": 2, "UPHOLE": 5}
_COMPONENTS = {"Z": 12, "Y": 13, "X": 14}
_WHOLE_NUMBERS = {"fldr": "SHOT_SEQUENCE_NUMBER", "tracf": "CHANNEL_NUMBER", "cdp": "CDP_NUMBER"}
_POSITIVE_PRE_TRIGGER = ("SUMMIT",)  # Recorders that may write their pre-trigger without its sign.

Strings = dict[str, list[str]]
"""The words that follow each keyword of a block."""


def _strings(block: bytes, order: ByteOrder, terminator: bytes) -> Strings:
    found = {}
    position = 0
    while position + 2 <= len(block):
        (size,) = struct.unpack_from(order + "H", block, position)
        if size <= 2:
            break
        text = block[position + 2 : position + size].partition(b"\0")[0]
        words = text.removesuffix(terminator).decode("latin-1").upper().split()
        if words:
            found[words[0]] = words[1:]
        position += size
    return found


def _samples(content: bytes, start: int, length: int, code: int, order: ByteOrder) -> Floats:
    if code != 3:
        with np.errstate(invalid="ignore"):
            return np.frombuffer(content, order + _FORMATS[code][0], length, start).astype(float)
    # Four exponents of four bits, then their four one's-complement mantissas.
    words = np.frombuffer(content, order + "i2", -(-length // 4) * 5, start)
    groups = words.reshape(-1, 5).astype(int)
    exponents = groups[:, :1] >> np.array([0, 4, 8, 12]) & 0xF
    return np.ldexp(groups[:, 1:] + (groups[:, 1:] < 0), exponents).ravel()[:length]


def _blocks(path: Path, content: bytes) -> tuple[Strings, list[Strings], list[Floats], int]:
    """The file's strings, each trace's strings and samples, and the code of their format."""
    order = _ORDERS[content[:2]]
    descriptions: list[Strings] = []
    traces: list[Floats] = []
    try:
        table, count, ending_size, ending = struct.unpack_from(order + "HHB2s", content, 4)
        terminator = ending[:ending_size].partition(b"\0")[0]
        starts = struct.unpack_from(f"{order}{count}I", content, _FIXED_BYTES)
        if not count:
            raise InputError(f"{path} is a SEG-2 file with no traces.")
        for number, start in enumerate(starts, 1):
            mark, size, _, length, code = struct.unpack_from(order + "HHIIB", content, start)
            if mark != _TRACE_BLOCK or code not in _FORMATS or not length:
                raise InputError(f"{path} is damaged: trace {number} has no valid SEG-2 header.")
            limits.TRACE_SAMPLES.check(length)
            limits.GATHER_SAMPLES.check(length * number)
            own = content[start + _FIXED_BYTES : start + size]
            descriptions.append(_strings(own, order, terminator))
            traces.append(_samples(content, start + size, length, code, order))
    except InputError:
        raise
    except (struct.error, ValueError):
        raise InputError(
            f"{path} is truncated in trace {len(traces) + 1}. Copy or export it again."
        ) from None
    general = _strings(content[_FIXED_BYTES + table : min(starts)], order, terminator)
    return general, descriptions, traces, code


def _trace_code(description: Strings) -> int:
    kind = "_".join(description.get("TRACE_TYPE", ())) or "SEISMIC_DATA"
    direction = "".join(description.get("REGISTRATION_DIRECTION", ()))
    code = _TRACE_TYPES.get(kind, trace_kinds.OTHER)
    return _COMPONENTS.get(direction, code) if code == 1 else code


class Seg2(Storage):
    """One small record with free-form headers. It is held whole, descaled and on one time axis."""

    name = "SEG-2"

    def __init__(self, source: Source, sample_format: str | None) -> None:
        super().__init__(source, sample_format)
        if sample_format is not None:
            raise InputError(f"{source.path} is SEG-2, and --sample-format is for SEG-Y and SU.")
        content = source.content.read_bytes()
        general, own, traces, code = _blocks(source.path, content)
        # What is the same for all traces may be stated once, for the file.
        self._descriptions = [general | description for description in own]
        self.order = _ORDERS[content[:2]]
        self.count = len(traces)
        self.sample_format = _FORMATS[code][1]

        self._headers = self._numbered_headers()
        seismic = trace_kinds.is_seismic(self._headers["trid"])
        self._timed = seismic | ~seismic.any()
        """The traces that decide the time axis. An auxiliary one's strings may be anything."""
        self._intervals = np.unique(self._column("SAMPLE_INTERVAL", 0)[self._timed])
        if len({trace.size for trace in traces}) > 1 or self._intervals.size > 1:
            raise InputError(
                f"{source.path} has traces of variable length or interval. Resample them first."
            )
        with np.errstate(over="ignore", invalid="ignore"):
            factors = self._column("DESCALING_FACTOR", 1)[:, None]
            self._samples = (np.array(traces) * factors).astype(np.float32)
        self._delays = self._true_delays(general)
        if np.ptp(self._delays) > 0 and self._intervals[0] > 0:
            self._samples = on_one_axis(
                self._samples, self._delays, self._intervals[0], source.path
            )
            self._delays = np.full(self.count, self._delays.min())
        self.samples = self._samples.shape[1]
        self._store_positions(_UNITS.get("".join(general.get("UNITS", ())), 1.0))

    @staticmethod
    def recognises(source: Source) -> bool:
        """Whether a file begins with the format's mark, and a revision of 1."""
        start = source.start(4)
        return start[:2] in _ORDERS and start[2:] == struct.pack(_ORDERS[start[:2]] + "H", 1)

    def _column(self, keyword: str, otherwise: float, item: int = 0) -> Floats:
        """One of the numbers after a keyword, for each trace."""
        stated = (description.get(keyword, [])[item:] for description in self._descriptions)
        try:
            values = [float(words[0].replace(",", ".")) if words else None for words in stated]
        except ValueError:
            values = [np.inf]
        if not all(value is None or abs(value) < 1e30 for value in values):
            raise InputError(f"{self.source.path} has a {keyword} that is not a number.")
        return np.array([otherwise if value is None else value for value in values], float)

    def _true_delays(self, general: Strings) -> Floats:
        delays = self._column("DELAY", 0)
        delays[~self._timed] = delays[self._timed].min()
        recorder = " ".join(general.get("INSTRUMENT", ()))
        if delays.min() > 0 and any(name in recorder for name in _POSITIVE_PRE_TRIGGER):
            self.notes_on_delay.append(
                f"This recorder ({recorder}) writes its pre-trigger as a positive DELAY: taking "
                f"the first sample as {delays.max():g} s before the shot. --t0 overrules this."
            )
            return -delays
        return delays

    def _numbered_headers(self) -> NDArray[Any]:
        header = np.zeros(self.count, headers.trace_header(self.order))
        header["tracl"] = header["tracf"] = np.arange(1, self.count + 1)
        header["fldr"] = 1
        header["trid"] = list(map(_trace_code, self._descriptions))
        for word, keyword in _WHOLE_NUMBERS.items():
            for trace, description in enumerate(self._descriptions):
                text = next(iter(description.get(keyword, ())), "").partition(".")[0]
                if text.isdecimal() and len(text) < 10:
                    header[word][trace] = int(text)
        return header

    def _store_positions(self, unit: float) -> None:
        """Put the locations in the headers, unless the source's or a receiver's is not stated."""
        self.metres_per_unit = FOOT if unit == FOOT else 1.0  # A SEG-Y header knows no others.
        seismic = trace_kinds.is_seismic(self._headers["trid"])
        keywords = {"s": "SOURCE_LOCATION", "g": "RECEIVER_LOCATION"}
        places = {
            f"{end}{axis}": self._column(keyword, 0, item) * unit / self.metres_per_unit
            for end, keyword in keywords.items()
            for item, axis in enumerate(("x", "y", "elev"))
        }
        for keyword in keywords.values():
            if np.isnan(self._column(keyword, np.nan)[seismic]).any():
                if any(values.any() for values in places.values()):
                    self.notes.append(f"A trace states no {keyword}, so the offsets are not known.")
                return
        heights = {word: places.pop(word) for word in ("selev", "gelev")}
        headers.store_lengths(self._headers, places, "scalco")
        if any(values.any() for values in heights.values()):
            headers.store_lengths(self._headers, heights, "scalel")

    def headers(self, traces: Integers) -> NDArray[Any]:
        """What SEG-Y's words can hold of the traces' strings."""
        return self._headers[traces]

    def read(self, traces: Integers) -> tuple[NDArray[Any], Samples]:
        """Those, and the amplitudes."""
        return self._headers[traces], self._samples[traces]

    def check(self, words: dict[str, NDArray[Any]]) -> None:
        """There is nothing to mend in headers that were made here."""

    def intervals(self, words: dict[str, NDArray[Any]]) -> Floats:
        """``SAMPLE_INTERVAL``, if it is stated."""
        return self._intervals[self._intervals > 0]

    def start_times(self, words: dict[str, NDArray[Any]]) -> Floats:
        """``DELAY``, which is negative for a pre-trigger."""
        return self._delays
