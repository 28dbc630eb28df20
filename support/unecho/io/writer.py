"""Writing SEG-Y and SU, keeping every header byte that still holds."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from unecho.core.arrays import Integers
from unecho.core.errors import InputError, warn
from unecho.core.files import PathLike, atomic, check_outputs
from unecho.core.traces import Traces
from unecho.io import formats, headers
from unecho.io.layout import Layout

_ENDINGS = {".sgy": True, ".segy": True, ".su": False}
_LONGEST_WORD = np.iinfo(np.uint16).max


def is_segy_name(path: PathLike) -> bool:
    """Whether an output's ending asks for SEG-Y or for SU. Any other ending is refused."""
    ending = Path(path).suffix.lower()
    if ending not in _ENDINGS:
        raise InputError(f"Cannot tell the format of {path}. End it in {', '.join(_ENDINGS)}.")
    return _ENDINGS[ending]


def _microseconds(dt: float) -> int:
    whole = round(dt * 1e6)
    if not 1 <= whole <= _LONGEST_WORD:
        raise InputError(f"A header holds a sample interval of 1 to 65,535 µs, not {dt:g} s.")
    if abs(whole - dt * 1e6) > 1e-3:
        warn(f"A header holds whole microseconds: the sample interval is written as {whole} µs.")
    return whole


def _new_file_header() -> bytearray:
    cards = {1: "WRITTEN BY UNECHO", 39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
    text = "".join(f"C{line:2d} {cards.get(line, '')}".ljust(80) for line in range(1, 41))
    header = bytearray(text.encode("cp037") + bytes(headers.BINARY_BYTES))
    words = headers.binary_header(header, ">")
    words["units"] = 1
    words["format"], words["revision"], words["fixed_length"] = formats.IEEE, 1, 1
    return header


def _stored_length(traces: Traces) -> int:
    """The samples to store: fewer than are held, where reading padded unequal delays."""
    origin, length = traces.origin, traces.samples.shape[1]
    if origin and traces.headers is not None:
        late = headers.start_times(traces.headers, segy=bool(origin.file_header)) - traces.t0
        if late.min() > -1e-9 and 0 < round(late.max() / traces.dt) <= length - origin.samples:
            return origin.samples
    return length


def _layout(traces: Traces, segy: bool) -> Layout:
    """The output's layout: the input's byte order, and its sample format if that is floating."""
    samples, origin = _stored_length(traces), traces.origin
    order = ">" if traces.headers is None else headers.byte_order(traces.headers)
    metres_per_unit = origin.metres_per_unit if origin else 1.0
    if not segy:
        if samples > _LONGEST_WORD:
            raise InputError(
                f"SU holds at most 65,535 samples a trace, not {samples:,}. Use SEG-Y."
            )
        if origin and origin.file_header and metres_per_unit != 1:
            warn("SU cannot record that the headers' lengths are feet: read it with --units ft.")
        return Layout(b"", order, formats.IEEE, samples)
    if origin and origin.file_header:
        header = bytearray(origin.file_header)
    else:
        header, order = _new_file_header(), ">"
    words = headers.binary_header(header, order)
    if (feet := metres_per_unit == headers.FOOT) != (words["units"] == headers.FEET_CODE):
        words["units"] = headers.FEET_CODE if feet else 1
    if words["format"] not in formats.FLOATING:
        words["format"] = formats.IEEE
    words["dt"] = _microseconds(traces.dt)
    words["ns"] = samples if samples <= _LONGEST_WORD else 0
    if samples > _LONGEST_WORD or (words["revision"] == 2 and words["long_ns"]):
        words["revision"], words["long_ns"] = 2, samples
    return Layout(bytes(header), order, int(words["format"]), samples)


class Writer:
    """Puts traces at their places in an open file, in any order. Made by :func:`writing`."""

    def __init__(self, stream: BinaryIO, segy: bool) -> None:
        self._stream, self._segy = stream, segy
        self._layout: Layout | None = None

    def put(self, traces: Traces, positions: Integers) -> None:
        """Write `traces` as the file's traces number `positions`, counted from zero."""
        if self._layout is None:
            self._layout = _layout(traces, self._segy)
            self._stream.write(self._layout.file_header)
        records = self._records(traces, positions, self._layout)
        breaks = np.flatnonzero(np.diff(positions) != 1) + 1
        for first, run in zip(positions[[0, *breaks]], np.split(records, breaks), strict=True):
            self._stream.seek(self._layout.position(int(first)))
            self._stream.write(run.tobytes())

    def _records(self, traces: Traces, positions: Integers, layout: Layout) -> NDArray[Any]:
        records = np.zeros(len(traces), layout.record)
        header, origin, samples = records["header"], traces.origin, traces.samples
        if traces.headers is None:
            header["tracl"], header["cdp"], header["trid"] = positions + 1, 1, 1
        else:
            header[...] = traces.headers

        starts = np.full(len(traces), traces.t0)
        if origin and samples.shape[1] > layout.samples:
            starts = headers.start_times(header, segy=bool(origin.file_header))
            shifts = np.rint((starts - traces.t0) / traces.dt).astype(int)
            samples = np.take_along_axis(samples, shifts[:, None] + np.arange(layout.samples), 1)
        self._state_start_times(header, starts)
        _state_offsets(header, traces.offsets / (origin.metres_per_unit if origin else 1))

        # SEG-Y may leave these words to the binary header; SU has nowhere else to put them.
        length = layout.samples if layout.samples <= _LONGEST_WORD else 0
        from_segy = bool(origin and origin.file_header)
        for word, value in (("ns", length), ("dt", _microseconds(traces.dt))):
            header[word] = np.where((header[word] == 0) & self._segy & from_segy, 0, value)
        records["samples"] = formats.encode(samples, layout.format)
        return records

    def _state_start_times(self, header: NDArray[Any], starts: NDArray[Any]) -> None:
        if np.allclose(headers.start_times(header, segy=self._segy), starts, rtol=0, atol=1e-9):
            return
        for scalar in (1, 10, 100, 1000) if self._segy else (1,):
            delays = starts * 1000 * scalar
            if np.abs(delays - np.rint(delays)).max() < 1e-6 and np.abs(delays).max() < 2**15:
                header["delrt"], header["sctrh"] = np.rint(delays), -scalar if scalar > 1 else 0
                return
        remedy = "" if self._segy else " SU holds whole milliseconds: write SEG-Y."
        raise InputError(f"A trace header cannot hold a start time of {starts[0]:g} s.{remedy}")


def _state_offsets(header: NDArray[Any], offsets: NDArray[Any]) -> None:
    """Write the offset word, unless the header already gives these offsets."""
    stated = header["offset"] if header["offset"].any() else headers.coordinate_offsets(header)
    if np.abs(np.abs(stated) - np.abs(offsets)).max() > 0.5 or header["offset"].any():
        header["offset"] = np.rint(offsets)


@contextmanager
def writing(path: PathLike) -> Iterator[Writer]:
    """Open an output, SEG-Y or SU by its ending, which appears only when the block succeeds."""
    segy = is_segy_name(path)
    with atomic(path) as draft, draft.open("wb") as stream:
        yield Writer(stream, segy)


def write(path: PathLike, traces: Traces) -> None:
    """Write traces as SEG-Y (``.sgy``, ``.segy``) or SU (``.su``).

    Traces that came from a file keep its headers; that file itself is never overwritten.
    Integer samples become IEEE floats. The offset word holds whole metres or feet.
    """
    check_outputs([path], [traces.origin.path if traces.origin else None])
    with writing(path) as writer:
        writer.put(traces, np.arange(len(traces)))
