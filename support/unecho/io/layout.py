"""Telling from a file's content whether it is SEG-Y or SU, and where its traces lie."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from unecho.core import limits
from unecho.core.errors import InputError
from unecho.io import formats, headers
from unecho.io.headers import BINARY_BYTES, TEXT_BYTES, TRACE_BYTES, ByteOrder

_ORDERS: tuple[ByteOrder, ...] = (">", "<")
_END_OF_TEXT = [b"((seg: endtext))", "((SEG: EndText))".encode("cp037").lower()]


@dataclass(frozen=True)
class Layout:
    """How a file stores its traces, all of one length."""

    file_header: bytes
    """Everything before the first trace: empty for SU."""
    order: ByteOrder
    format: int
    samples: int

    @property
    def segy(self) -> bool:
        """Whether the file is SEG-Y and not SU."""
        return bool(self.file_header)

    @property
    def record(self) -> np.dtype[Any]:
        """The type of one stored trace, with fields ``header`` and ``samples``."""
        sample = self.order + formats.FORMATS[self.format][0]
        return np.dtype(
            [("header", headers.trace_header(self.order)), ("samples", sample, (self.samples,))]
        )

    def trace_bytes(self, samples: int | None = None) -> int:
        """The size of a stored trace, of the layout's length unless another is given."""
        width = np.dtype(formats.FORMATS[self.format][0]).itemsize
        return TRACE_BYTES + width * (self.samples if samples is None else samples)

    def position(self, trace: int) -> int:
        """Where a trace starts, counting both from zero."""
        return len(self.file_header) + trace * self.trace_bytes()


class _Probe:
    """Questions about the bytes of an open file."""

    def __init__(self, path: Path, stream: BinaryIO) -> None:
        self.path, self.size, self._stream = path, path.stat().st_size, stream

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
        body = self.size - layout.position(0)
        return layout.samples > 0 and body > 0 and body % layout.trace_bytes() == 0

    def headers_agree(self, layout: Layout) -> bool:
        """Whether trace headers that state one length lie where `layout` expects them."""
        whole = (self.size - layout.position(0)) // layout.trace_bytes()
        tried = {0, 1, *np.linspace(0, max(whole - 1, 0), 32, dtype=int).tolist()}
        stated = {self.stated_samples(layout.position(trace), layout.order) for trace in tried}
        return len(stated - {None}) == 1

    def refuse_varying_lengths(self, layout: Layout) -> None:
        """Refuse a file in which each header's own length leads exactly to the end."""
        position, lengths = layout.position(0), set()
        while samples := self.stated_samples(position, layout.order):
            lengths.add(samples)
            position += layout.trace_bytes(samples)
        if position == self.size and len(lengths) > 1:
            raise InputError(
                f"{self.path} has traces of variable length, from {min(lengths)} to "
                f"{max(lengths)} samples. Pad them to one length first."
            )

    def truncated(self, layout: Layout | None = None) -> InputError:
        where = "inside its SEG-Y file header"
        if layout is not None and self.size == layout.position(0):
            where = "after its SEG-Y file header, with no traces"
        elif layout is not None and self.size > layout.position(0):
            whole, rest = divmod(self.size - layout.position(0), layout.trace_bytes())
            where = f"{rest} bytes into trace {whole + 1}, of {layout.trace_bytes()} bytes"
        return InputError(f"{self.path} is truncated: it ends {where}. Copy or export it again.")


def _file_header(probe: _Probe, extra_texts: int) -> bytes:
    """The textual, binary and extended headers. A count of -1 means up to a closing stanza."""
    end = TEXT_BYTES + BINARY_BYTES + TEXT_BYTES * max(extra_texts, 0)
    while extra_texts == -1 and end <= probe.size:
        block = probe.read(end, TEXT_BYTES).lower()
        end += TEXT_BYTES
        if any(stanza in block for stanza in _END_OF_TEXT):
            break
    # Before revision 1 this word was unassigned, and may hold anything.
    return probe.read(0, end if end <= probe.size else TEXT_BYTES + BINARY_BYTES)


def _segy_readings(probe: _Probe) -> list[Layout]:
    """The layouts that the binary header, and then the first trace header, imply."""
    start = probe.read(0, TEXT_BYTES + BINARY_BYTES)
    for order in _ORDERS if len(start) == TEXT_BYTES + BINARY_BYTES else ():
        words = headers.binary_header(start, order)
        code = int(words["format"])
        if code in formats.FORMATS:
            file_header = _file_header(probe, int(words["extra_texts"]))
            lengths = (
                int(words["long_ns"]) if words["revision"] == 2 else 0,
                int(words["ns"]),
                probe.stated_samples(len(file_header), order) or 0,
            )
            return [Layout(file_header, order, code, n) for n in lengths if n > 0]
    return []


def _su_readings(probe: _Probe) -> list[Layout]:
    """The layouts that the first header implies in each byte order, the likelier first."""

    def strangeness(layout: Layout) -> float:
        # Swapped bytes turn small integers into large ones, and scatter the floats' exponents.
        raw = probe.read(0, min(probe.size, 1 << 16) // 4 * 4)
        words = np.frombuffer(raw, layout.order + "i4").astype(np.int64)
        exponents = (words[words != 0] >> 23) & 0xFF
        return float(np.log2(1 + np.abs(words[:7])).sum() + np.abs(np.diff(exponents)).sum())

    lengths = {order: probe.stated_samples(0, order) for order in _ORDERS}
    return sorted(
        (Layout(b"", order, formats.IEEE, n) for order, n in lengths.items() if n), key=strangeness
    )


def _is_text(start: bytes) -> bool:
    return b"\0" not in start or start.startswith((b"\xff\xfe", b"\xfe\xff"))


def _diagnose(probe: _Probe, segy: list[Layout], su: list[Layout]) -> InputError:
    """Why no layout fits the file."""
    if segy:
        limits.TRACE_SAMPLES.check(segy[0].samples)
        return probe.truncated(next(filter(probe.headers_agree, segy), segy[0]))
    start = probe.read(0, TEXT_BYTES + BINARY_BYTES)
    if len(start) < TEXT_BYTES + BINARY_BYTES and start[:3] in (b"\xc3\x40\xf1", b"C 1", b"C01"):
        return probe.truncated()
    if _is_text(start):
        return InputError(f"{probe.path} is a text file, not SEG-Y or SU. Name a seismic file.")
    for layout in su:
        if probe.stated_samples(layout.position(1), layout.order) == layout.samples:
            return probe.truncated(layout)
    for order in _ORDERS if len(start) == TEXT_BYTES + BINARY_BYTES else ():
        if name := formats.UNSUPPORTED.get(int(headers.binary_header(start, order)["format"])):
            return InputError(
                f"{probe.path} stores its samples as {name}, a SEG-Y format that is not "
                "supported. Export it with IBM or IEEE floats."
            )
    return InputError(
        f"{probe.path} is not SEG-Y or SU in either byte order, nor SEG-2, or is truncated in its "
        "first "
        "trace. Export it again as one of them."
    )


def detect(path: Path) -> Layout:
    """The layout of a SEG-Y or SU file, whatever its name; or an error that says what it is."""
    with path.open("rb") as stream:
        probe = _Probe(path, stream)
        segy = _segy_readings(probe)
        su = [] if _is_text(probe.read(0, TRACE_BYTES)) else _su_readings(probe)
        layout = next((r for r in segy + su if probe.fits(r) and probe.headers_agree(r)), None)
        if layout is None:
            for reading in segy[:1] or su:
                probe.refuse_varying_lengths(reading)
            # Trace headers may be nonsense in a file whose binary header is right.
            layout = next(filter(probe.fits, segy[:1]), None)
        if layout is None:
            raise _diagnose(probe, segy, su)
    limits.TRACE_SAMPLES.check(layout.samples)
    return layout
