"""Telling from a file's content whether it is SEG-Y or SU, and where its traces lie.

The headers suggest some layouts. The first is taken that fills the file, and that finds a trace
header wherever it expects one.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, BinaryIO

import numpy as np

from unecho.core import limits
from unecho.core.errors import InputError
from unecho.io import headers
from unecho.io.formats import samples as encodings
from unecho.io.formats.storage import Source
from unecho.io.headers import BINARY_BYTES, TEXT_BYTES, TRACE_BYTES, ByteOrder

_ORDERS: tuple[ByteOrder, ...] = (">", "<")
_HEADER_BYTES = TEXT_BYTES + BINARY_BYTES
_END_OF_TEXT = re.compile(r"\(\(\s*seg\s*:\s*end\s*text\s*\)\)", re.IGNORECASE)
_SWAPPED_IN_PAIRS = (0x02010403, 0x03040102)  # How revision 2's mark 0x01020304 then reads.
_MOST_TEXTS = 1000  # Extended headers, or stanzas of a trailer.
_MOST_EXTENSIONS = 100  # Further trace headers.
_PROBES = 32  # Trace headers that are tried.


@dataclass(frozen=True)
class Layout:
    """How a file stores its traces, all of one length."""

    file_header: bytes
    """Everything before the first trace: empty for SU."""
    order: ByteOrder
    format: int
    samples: int
    extensions: int = 0
    """Further headers of 240 bytes on each trace."""
    trailer_bytes: int = 0
    """What follows the last trace."""

    @property
    def record(self) -> np.dtype[Any]:
        """The type of one stored trace, with fields ``header`` and ``samples``."""
        header = headers.trace_header(self.order, self.extensions)
        sample = self.order + encodings.FORMATS[self.format][0]
        return np.dtype([("header", header), ("samples", sample, (self.samples,))])

    def trace_bytes(self, samples: int | None = None) -> int:
        """The size of a stored trace, of the layout's length unless another is given."""
        width = np.dtype(encodings.FORMATS[self.format][0]).itemsize
        length = self.samples if samples is None else samples
        return TRACE_BYTES * (1 + self.extensions) + width * length

    def position(self, trace: int) -> int:
        """Where a trace starts, counting both from zero."""
        return len(self.file_header) + trace * self.trace_bytes()

    def traces_in(self, size: int) -> tuple[int, int]:
        """The whole traces in a file of this `size`, and the bytes that are left over."""
        return divmod(size - self.position(0) - self.trailer_bytes, self.trace_bytes())


def _is_writing(block: bytes) -> bool:
    """Whether some bytes are text, in ASCII or EBCDIC, and perhaps padded with zeros."""
    text = block.rstrip(b"\0\x1a")
    controls = sum(byte < 0x20 and byte not in b"\t\n\r\x15" for byte in text)
    return controls <= len(text) // 50


class _Probe:
    """Questions about the bytes of an open file."""

    def __init__(self, source: Source, stream: BinaryIO) -> None:
        self.path = source.path
        self.size = source.content.stat().st_size
        self._stream = stream

    def read(self, start: int, length: int) -> bytes:
        self._stream.seek(start)
        return self._stream.read(length)

    def stated_samples(self, start: int, order: ByteOrder) -> int | None:
        """The trace length in the header at `start`, if the file holds a whole header there."""
        raw = self.read(start, TRACE_BYTES)
        if len(raw) < TRACE_BYTES:
            return None
        return int(np.frombuffer(raw, headers.trace_header(order))["ns"][0])

    def fits(self, layout: Layout) -> bool:
        whole, rest = layout.traces_in(self.size)
        return whole > 0 and rest == 0

    def headers_agree(self, layout: Layout) -> bool:
        """Whether trace headers that state one length lie where `layout` expects them."""
        last = max(layout.traces_in(self.size)[0] - 1, 0)
        tried = {min(1, last), *np.linspace(0, last, _PROBES, dtype=int).tolist()}
        stated = {self.stated_samples(layout.position(trace), layout.order) for trace in tried}
        return len(stated - {None}) == 1

    def text_blocks(self) -> tuple[int, int | None]:
        """How many blocks of text follow the binary header, and how many up to a closing stanza."""
        for number in range(_MOST_TEXTS):
            block = self.read(_HEADER_BYTES + number * TEXT_BYTES, TEXT_BYTES)
            if any(_END_OF_TEXT.search(block.decode(code)) for code in ("latin-1", "cp037")):
                return number + 1, number + 1
            if len(block) < TEXT_BYTES or not _is_writing(block):
                return number, None
        return 0, None

    def without_filler(self, layout: Layout) -> Layout | None:
        """The layout with a trailer, if only text or padding follows some whole traces."""
        length = self.stated_samples(layout.position(0), layout.order)
        whole = layout.traces_in(self.size)[0]
        earliest = max(whole - _MOST_TEXTS, 1)
        while whole > earliest and self.stated_samples(
            layout.position(whole - 1), layout.order
        ) not in (length, None):
            whole -= 1
        rest = self.size - layout.position(whole)
        if whole < 1 or not 0 < rest <= _MOST_TEXTS * TEXT_BYTES:
            return None
        tail = self.read(layout.position(whole), rest)
        is_trace = self.stated_samples(layout.position(whole), layout.order) == length
        # A few zeros may be the start of a header, and so show a truncation.
        is_filler = _is_writing(tail) if rest >= TRACE_BYTES else not tail.strip(b"\r\n\x1a ")
        padded = replace(layout, trailer_bytes=rest)
        if is_filler and not is_trace and self.headers_agree(padded):
            return padded
        return None

    def refuse_varying_lengths(self, layout: Layout) -> None:
        """Refuse a file in which each header's own length leads exactly to the end."""
        position = layout.position(0)
        lengths = set()
        end = self.size - layout.trailer_bytes
        while position < end and (samples := self.stated_samples(position, layout.order)):
            lengths.add(samples)
            position += layout.trace_bytes(samples)
        if position == end and len(lengths) > 1:
            raise InputError(
                f"{self.path} has traces of variable length, from {min(lengths)} to "
                f"{max(lengths)} samples. Pad them to one length first."
            )

    def truncated(self, layout: Layout | None = None) -> InputError:
        where = "inside its SEG-Y file header"
        if layout is not None and self.size == layout.position(0):
            where = "after its SEG-Y file header, with no traces"
        elif layout is not None and self.size > layout.position(0):
            whole, rest = replace(layout, trailer_bytes=0).traces_in(self.size)
            where = f"{rest} bytes into trace {whole + 1}, of {layout.trace_bytes()} bytes"
        return InputError(f"{self.path} is truncated: it ends {where}. Copy or export it again.")


def _first_trace_positions(
    probe: _Probe, words: np.void, revision: int, order: ByteOrder
) -> list[int]:
    """Where the traces may begin, the likeliest first."""
    written, closed = probe.text_blocks()
    stated = int(words["extra_texts"])
    stated = (closed or 0) if stated == -1 else stated
    # The word is unassigned before revision 1, and wrong if a trace header follows at once.
    begins_at_once = probe.stated_samples(_HEADER_BYTES, order) == words["ns"] > 0
    texts = [0, stated] if begins_at_once or (revision == 0 and not written) else [stated, 0]
    places = [_HEADER_BYTES + TEXT_BYTES * count for count in (*texts, written) if count >= 0]
    if revision == 2:
        places.insert(0, int(words["first_trace"]))
    farthest = min(probe.size, _HEADER_BYTES + TEXT_BYTES * _MOST_TEXTS)
    return [place for place in dict.fromkeys(places) if _HEADER_BYTES <= place <= farthest]


def _with_revision_2(probe: _Probe, plain: Layout, words: np.void) -> Iterator[Layout]:
    """A layout with the further trace headers and the trailer that the binary header announces."""
    stated = (int(words["extra_headers"]), int(words["extra_headers_short"]))
    extensions = next((count for count in stated if 0 <= count <= _MOST_EXTENSIONS), 0)
    layout = replace(plain, extensions=extensions)
    trailers = int(words["trailers"])
    after_count = probe.size - layout.position(int(words["traces"]))
    if trailers and words["traces"] and 0 <= after_count <= _MOST_TEXTS * TEXT_BYTES:
        yield replace(layout, trailer_bytes=after_count)
    if 0 < trailers <= _MOST_TEXTS:
        yield replace(layout, trailer_bytes=TEXT_BYTES * trailers)
    yield layout


def _segy_readings(probe: _Probe) -> list[Layout]:
    """The layouts that the binary header, and then the first trace header, imply."""
    start = probe.read(0, _HEADER_BYTES)
    readings: list[Layout] = []
    for order in _ORDERS if len(start) == _HEADER_BYTES else ():
        words = headers.binary_header(start, order)
        revision = headers.revision(start)
        if int(words["format"]) not in encodings.FORMATS:
            continue
        if revision == 2 and words["byte_order"] in _SWAPPED_IN_PAIRS:
            raise InputError(f"{probe.path} has its bytes swapped in pairs. Export it big-endian.")
        for place in _first_trace_positions(probe, words, revision, order):
            lengths = (
                int(words["long_ns"]) if revision == 2 else 0,
                int(words["ns"]),
                probe.stated_samples(place, order) or 0,
            )
            for length in dict.fromkeys(length for length in lengths if length > 0):
                plain = Layout(probe.read(0, place), order, int(words["format"]), length)
                readings += _with_revision_2(probe, plain, words) if revision == 2 else []
                readings.append(plain)
        break
    return readings


def _su_readings(probe: _Probe) -> list[Layout]:
    """The layouts that the first header implies in each byte order, the likelier first."""

    def strangeness(layout: Layout) -> float:
        # Swapped bytes turn small integers into large ones, and scatter the floats' exponents.
        raw = probe.read(0, min(probe.size, 1 << 16) // 4 * 4)
        words = np.frombuffer(raw, layout.order + "i4").astype(np.int64)
        exponents = (words[words != 0] >> 23) & 0xFF
        return float(np.log2(1 + np.abs(words[:7])).sum() + np.abs(np.diff(exponents)).sum())

    lengths = {order: probe.stated_samples(0, order) for order in _ORDERS}
    readings = (Layout(b"", order, encodings.IEEE, n) for order, n in lengths.items() if n)
    return sorted(readings, key=strangeness)


def _is_text(start: bytes) -> bool:
    return b"\0" not in start or start.startswith((b"\xff\xfe", b"\xfe\xff"))


def _diagnose(probe: _Probe, segy: list[Layout], su: list[Layout]) -> InputError:
    """Why no layout fits the file."""
    for layout in filter(probe.headers_agree, segy):
        limits.TRACE_SAMPLES.check(layout.samples)
        return probe.truncated(layout)
    if segy and segy[0].traces_in(probe.size)[0] < 1:
        return probe.truncated(segy[0])
    if segy:
        return InputError(
            f"{probe.path} has a SEG-Y file header, but no trace headers where traces of "
            f"{segy[0].samples} samples would have them. The trace length or the sample format is "
            "wrong, or the file is damaged. Export it again."
        )
    start = probe.read(0, _HEADER_BYTES)
    if len(start) < _HEADER_BYTES and start[:3] in (b"\xc3\x40\xf1", b"C 1", b"C01"):
        return probe.truncated()
    if start and _is_text(start):
        return InputError(f"{probe.path} is a text file, not SEG-Y or SU. Name a seismic file.")
    for layout in su:
        if probe.stated_samples(layout.position(1), layout.order) == layout.samples:
            return probe.truncated(layout)
    for order in _ORDERS if len(start) == _HEADER_BYTES else ():
        if name := encodings.UNSUPPORTED.get(int(headers.binary_header(start, order)["format"])):
            return InputError(
                f"{probe.path} stores its samples as {name}, a SEG-Y format that is not "
                "supported. Export it with IBM or IEEE floats."
            )
    return InputError(
        f"{probe.path} is not SEG-Y or SU in either byte order, nor SEG-2, or it ends within its "
        "first trace. Export it again as one of them."
    )


def _refuse_missing_traces(probe: _Probe, layout: Layout) -> None:
    """Revision 2 may count its traces, which shows a file that was cut between two."""
    if layout.file_header and headers.revision(layout.file_header) == 2:
        stated = int(headers.binary_header(layout.file_header, layout.order)["traces"])
        found = layout.traces_in(probe.size)[0]
        if found < stated < 2**40:
            raise InputError(
                f"{probe.path} is truncated: it holds {found} of the {stated} traces that its "
                "header counts. Copy or export it again."
            )


def detect(source: Source) -> Layout:
    """The layout of a SEG-Y or SU file, whatever its name; or an error that says what it is."""
    with source.content.open("rb") as stream:
        probe = _Probe(source, stream)
        segy = _segy_readings(probe)
        su = [] if _is_text(probe.read(0, TRACE_BYTES)) else _su_readings(probe)
        layout = next((r for r in segy + su if probe.fits(r) and probe.headers_agree(r)), None)
        if layout is None:
            for reading in segy[:1] or su:
                probe.refuse_varying_lengths(reading)
            layout = next(filter(None, map(probe.without_filler, segy)), None)
        if layout is None:
            # Trace headers may be nonsense in a file whose binary header is right.
            layout = next(filter(probe.fits, segy[:1]), None)
        if layout is None:
            raise _diagnose(probe, segy, su)
        _refuse_missing_traces(probe, layout)
    limits.TRACE_SAMPLES.check(layout.samples)
    return layout
