"""Writing SEG-Y and SU, keeping every header byte that still holds."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from unecho.core import trace_kinds
from unecho.core.arrays import Integers
from unecho.core.errors import InputError, warn
from unecho.core.files import PathLike, atomic, check_outputs
from unecho.core.traces import Traces
from unecho.io import headers, restating
from unecho.io.formats import samples as encodings
from unecho.io.formats.layout import Layout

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
    return whole


def _state_interval(words: np.void | None, dt: float, revision: int) -> None:
    """Put the interval in a binary header, if there is one, and warn if it cannot be exact."""
    whole = _microseconds(dt)
    exact = abs(whole - dt * 1e6) <= 1e-3
    if words is not None and revision == 2 and (words["long_dt"] or not exact):
        words["long_dt"] = round(dt * 1e6, 9)
    elif not exact:
        warn(f"A header holds whole microseconds: the sample interval is written as {whole} µs.")
    if words is not None:
        words["dt"] = whole


def _new_file_header() -> bytearray:
    cards = {1: "WRITTEN BY UNECHO", 39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
    text = "".join(f"C{line:2d} {cards.get(line, '')}".ljust(80) for line in range(1, 41))
    header = bytearray(text.encode("cp037") + bytes(headers.BINARY_BYTES))
    words = headers.binary_header(header, ">")
    words["units"] = 1
    words["format"] = encodings.IEEE
    words["revision"] = 1
    words["fixed_length"] = 1
    return header


def _make_revision_2(header: bytearray) -> None:
    """Raise a file header's revision, and clear the bytes that get a meaning by it."""
    header[3260:3300] = bytes(40)
    header[3506:3532] = bytes(26)
    header[3500:3502] = b"\x02\x00"


def _stored_length(traces: Traces) -> int:
    """The samples to store: fewer than are held, where reading padded unequal delays."""
    origin = traces.origin
    length = traces.samples.shape[1]
    if origin and traces.headers is not None:
        late = headers.start_times(traces.headers, origin.file_header) - traces.t0
        late[~trace_kinds.is_seismic(traces.headers["trid"])] = 0
        if late.min() > -1e-9 and 0 < round(late.max() / traces.dt) <= length - origin.samples:
            return origin.samples
    return length


def _layout(traces: Traces, segy: bool) -> Layout:
    """The output's layout: the input's byte order, and its sample format if that is floating."""
    samples = _stored_length(traces)
    origin = traces.origin
    order = ">" if traces.headers is None else headers.byte_order(traces.headers)
    metres_per_unit = origin.metres_per_unit if origin else 1.0
    if not segy:
        if samples > _LONGEST_WORD:
            raise InputError(
                f"SU holds at most 65,535 samples a trace, not {samples:,}. Use SEG-Y."
            )
        if origin and origin.file_header and metres_per_unit != 1:
            warn("SU cannot record that the headers' lengths are feet: read it with --units ft.")
        _state_interval(None, traces.dt, 0)
        return Layout(b"", order, encodings.IEEE, samples)
    if origin and origin.file_header:
        header = bytearray(origin.file_header)
    else:
        header = _new_file_header()
        order = ">"
    words = headers.binary_header(header, order)
    if (feet := metres_per_unit == headers.FOOT) != (words["units"] == headers.FEET_CODE):
        words["units"] = headers.FEET_CODE if feet else 1
    if words["format"] not in encodings.FLOATING:
        words["format"] = encodings.IEEE
    words["ns"] = samples if samples <= _LONGEST_WORD else 0
    if samples > _LONGEST_WORD and headers.revision(header) < 2:
        _make_revision_2(header)
    if samples > _LONGEST_WORD or (headers.revision(header) == 2 and words["long_ns"]):
        words["long_ns"] = samples
    _state_interval(words, traces.dt, headers.revision(header))
    extensions = 0 if traces.headers is None else traces.headers.itemsize // headers.TRACE_BYTES - 1
    extensions = extensions if origin and origin.file_header else 0
    return Layout(bytes(header), order, int(words["format"]), samples, max(extensions, 0))


class Writer:
    """Puts traces at their places in an open file, in any order. Made by :func:`writing`."""

    def __init__(self, stream: BinaryIO, segy: bool) -> None:
        self._stream = stream
        self._segy = segy
        self._layout: Layout | None = None
        self._trailer = b""
        self._count = 0
        self._has_warned = False

    def put(self, traces: Traces, positions: Integers) -> None:
        """Write `traces` as the file's traces number `positions`, counted from zero."""
        if self._layout is None:
            self._layout = _layout(traces, self._segy)
            self._trailer = traces.origin.trailer if traces.origin else b""
            self._stream.write(self._layout.file_header)
        self._count = max(self._count, int(positions.max()) + 1)
        records = self._records(traces, positions, self._layout)
        breaks = np.flatnonzero(np.diff(positions) != 1) + 1
        for first, run in zip(positions[[0, *breaks]], np.split(records, breaks), strict=True):
            self._stream.seek(self._layout.position(int(first)))
            self._stream.write(run.tobytes())

    def finish(self) -> None:
        """Write any trailer, and the count of the traces if the file header has one."""
        if self._layout is None or not self._segy:
            return
        self._stream.seek(self._layout.position(self._count))
        self._stream.write(self._trailer)
        header = bytearray(self._layout.file_header)
        words = headers.binary_header(header, self._layout.order)
        if headers.revision(header) == 2 and words["traces"]:
            words["traces"] = self._count
            self._stream.seek(0)
            self._stream.write(header)

    def _records(self, traces: Traces, positions: Integers, layout: Layout) -> NDArray[Any]:
        records = np.zeros(len(traces), layout.record)
        header = records["header"]
        origin = traces.origin
        samples = traces.samples
        read_header = origin.file_header if origin else b""
        if traces.headers is None:
            header["tracl"] = positions + 1
            header["cdp"] = 1
            header["trid"] = 1
        else:
            for name in set(header.dtype.names or ()) & set(traces.headers.dtype.names or ()):
                header[name] = traces.headers[name]

        seismic = trace_kinds.is_seismic(header["trid"])
        stated = headers.start_times(header, read_header)
        # An auxiliary or dead trace keeps a delay that no seismic trace shares.
        apart = ~seismic & ~np.isin(stated, stated[seismic]) & bool(origin)
        starts = np.where(apart, stated, traces.t0)
        if origin and samples.shape[1] > layout.samples:
            starts = stated
            shifts = np.rint((starts - traces.t0) / traces.dt).astype(int) * seismic
            samples = np.take_along_axis(samples, shifts[:, None] + np.arange(layout.samples), 1)
        scalars = headers.time_scalars(header["sctrh"], read_header)
        if origin and bool(read_header) != self._segy:
            self._clear_late_words(header, traces.headers)
        restating.start_times(header, starts, scalars, layout.file_header)
        restating.offsets(header, traces.offsets, origin.metres_per_unit if origin else 1)

        # SEG-Y may leave these words to the binary header; SU has nowhere else to put them.
        length = layout.samples if layout.samples <= _LONGEST_WORD else 0
        for word, value in (("ns", length), ("dt", _microseconds(traces.dt))):
            kept = (header[word] == 0) | (~seismic & (word == "dt"))
            header[word] = np.where(kept & self._segy & bool(read_header), header[word], value)
        records["samples"] = encodings.encode(samples, layout.format)
        return records

    def _clear_late_words(self, header: NDArray[Any], read: NDArray[Any] | None) -> None:
        """Bytes 181-240 mean other things in SEG-Y and in SU, and so do not pass between them."""
        # Of SEG-Y's, the time scalar is not lost but applied.
        lost = [word for word in headers.LATE_WORDS if self._segy or word != "sctrh"]
        extended = read is not None and headers.EXTENSIONS in (read.dtype.names or ())
        if (extended or any(header[word].any() for word in lost)) and not self._has_warned:
            held = "SU's d1, f1, d2 and f2" if self._segy else "inline, crossline and CMP position"
            warn(
                f"The trace headers from byte 181 on, which hold {held} among others, have no "
                "place in the output's format, and are cleared."
            )
            self._has_warned = True
        for word in headers.LATE_WORDS:
            header[word] = 0


@contextmanager
def writing(path: PathLike) -> Iterator[Writer]:
    """Open an output, SEG-Y or SU by its ending, which appears only when the block succeeds."""
    segy = is_segy_name(path)
    with atomic(path) as draft, draft.open("wb") as stream:
        writer = Writer(stream, segy)
        yield writer
        writer.finish()


def write(path: PathLike, traces: Traces) -> None:
    """Write traces as SEG-Y (``.sgy``, ``.segy``) or SU (``.su``).

    Traces that came from a file keep its headers; that file itself is never overwritten.
    Integer samples become IEEE floats. The offset word holds whole metres or feet.

    Parameters
    ----------
    path
        The file to write. Its ending chooses the format, and it appears only when complete.
    traces
        What to write, in file order.

    Examples
    --------
    >>> import numpy as np
    >>> import tempfile
    >>> import unecho
    >>> gather = unecho.Traces(np.ones((3, 500)), dt=0.004, offsets=[100, 200, 300])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     unecho.write(f"{folder}/gather.su", gather)
    ...     np.array_equal(unecho.read(f"{folder}/gather.su").samples, gather.samples)
    True
    """
    check_outputs([path], [traces.origin.path if traces.origin else None])
    with writing(path) as writer:
        writer.put(traces, np.arange(len(traces)))
