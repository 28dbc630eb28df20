"""Reading SEG-Y, SU and SEG-2, whole or one gather at a time."""

from typing import Any

import numpy as np
from numpy.lib.recfunctions import repack_fields
from numpy.typing import NDArray

from unecho.core import limits
from unecho.core.arrays import Floats, Integers, axis, positive
from unecho.core.errors import InputError, unknown_name, warn
from unecho.core.files import PathLike, require_file
from unecho.core.traces import Origin, Traces, group
from unecho.io import formats, headers
from unecho.io.layout import Layout, detect
from unecho.io.seg2 import is_seg2, read_seg2

_SCAN_BYTES = 1 << 23
_SMALLEST_FOLD = 6
_GATHER_KEYS = ("cdp", "fldr", "ep")
_INDEXED = ("offset", "ns", "dt", "delrt", "sctrh", *_GATHER_KEYS)
_COORDINATES = ("sx", "sy", "gx", "gy", "scalco", "counit")
_LENGTH_UNITS = {"m": 1.0, "ft": headers.FOOT}


class SeismicFile:
    """A SEG-Y, SU or SEG-2 file, indexed by a few header words and read on demand.

    The arguments are those of :func:`read`, and the `key` of the gathers that `first_offset`
    begins. `notes` lists what the headers got wrong, and what
    was used in its place.
    """

    def __init__(
        self,
        path: PathLike,
        *,
        dt: float | None = None,
        first_offset: float | None = None,
        spacing: float | None = None,
        units: str | None = None,
        t0: float | None = None,
        key: str | None = None,
    ) -> None:
        self.path, self._key = require_file(path), key
        # A SEG-2 file is one small record of free-form headers: it is held whole, as if it were SU.
        self._held = held = read_seg2(self.path) if is_seg2(self.path) else None
        self.layout: Layout = held.layout if held else detect(self.path)
        self.format = "SEG-2" if held else "SEG-Y" if self.layout.segy else "SU"
        self.sample_format = held.sample_format if held else formats.FORMATS[self.layout.format][1]
        self.notes: list[str] = []
        body = self.path.stat().st_size - self.layout.position(0)
        self._count = len(held.records) if held else body // self.layout.trace_bytes()
        self._index = self._scan(_INDEXED)
        self._check_lengths()
        self._metres_per_unit = self._length_unit(units)
        self.dt = self._sample_interval() if dt is None else _given_interval(dt)
        self.start_times = (
            held.delays if held else headers.start_times(self._index, segy=self.layout.segy)
        )
        if t0 is not None:
            self.start_times = np.repeat(axis("start time", [t0]), len(self))
        self.offsets, self.offset_source = self._find_offsets(first_offset, spacing)

    def __len__(self) -> int:
        return self._count

    def _binary_word(self, name: str) -> int:
        if not self.layout.segy:
            return 0
        return int(headers.binary_header(self.layout.file_header, self.layout.order)[name])

    def _records(self, traces: Integers) -> NDArray[Any]:
        """The stored traces with these indices, each run of neighbours in one read."""
        if self._held:
            return self._held.records[traces]
        records = np.empty(len(traces), self.layout.record)
        breaks = np.flatnonzero(np.diff(traces) != 1) + 1
        with self.path.open("rb") as stream:
            for first, run in zip(traces[[0, *breaks]], np.split(records, breaks), strict=True):
                stream.seek(self.layout.position(int(first)))
                if stream.readinto(run.view(np.uint8).data) != run.nbytes:
                    raise InputError(f"{self.path} was truncated while it was being read.")
        return records

    def _scan(self, words: tuple[str, ...]) -> NDArray[Any]:
        """Some header words of every trace, read in blocks of bounded size."""
        step = max(_SCAN_BYTES // self.layout.trace_bytes(), 1)
        blocks = (np.arange(i, min(i + step, len(self))) for i in range(0, len(self), step))
        return np.concatenate(
            [repack_fields(self._records(block)["header"][list(words)]) for block in blocks]
        )

    def _check_lengths(self) -> None:
        """Note trace lengths that the file's size contradicts, and distrust garbled headers."""
        stated, actual = self._index["ns"], self.layout.samples
        for length in {self._binary_word("ns"), int(stated[0])} - {0, actual}:
            self.notes.append(
                f"Headers say {length} samples a trace, but the file's size fits {actual}: "
                f"using {actual}."
            )
        garbled = ~np.isin(stated, [0, actual, stated[0]])
        if garbled.any():
            self.notes.append(
                f"{garbled.sum()} trace headers state a length that no other fact supports: "
                "using the first trace's time axis for them."
            )
            for word in ("dt", "delrt", "sctrh"):
                self._index[word][garbled] = self._index[word][0]

    def _length_unit(self, units: str | None) -> float:
        if units is None and self._held:
            return self._held.metres_per_unit
        if units is None:
            units = "ft" if self._binary_word("units") == headers.FEET_CODE else "m"
        if units not in _LENGTH_UNITS:
            raise unknown_name("unit of length", units, _LENGTH_UNITS)
        return _LENGTH_UNITS[units]

    def _sample_interval(self) -> float:
        if self._held and self._held.dt:
            return self._held.dt
        stated = np.setdiff1d(np.append(self._index["dt"], self._binary_word("dt")), [0])
        if stated.size == 1:
            return float(stated[0]) / 1e6
        cause = "states no sample interval in any header"
        if stated.size:
            cause = (
                f"has headers that disagree on the sample interval ({stated[0]} and {stated[1]} µs)"
            )
        raise InputError(f"{self.path} {cause}. Give it in seconds with --dt (dt= in Python).")

    def _find_offsets(self, first: float | None, spacing: float | None) -> tuple[Floats, str]:
        if first is not None and spacing is not None:
            if not np.isfinite([first, spacing]).all() or spacing == 0:
                raise InputError(
                    "The first offset and the spacing must be finite, the spacing not 0."
                )
            offsets: Floats = np.empty(len(self))
            for members in group(self.word(self._key or self._choose_key(np.arange(len(self))))):
                offsets[members] = first + spacing * np.arange(len(members))
            return offsets, "given"
        if first is not None or spacing is not None:
            raise InputError("Give both --first-offset and --spacing, or neither.")
        if self._index["offset"].any() and not self._held:
            return self._index["offset"] * self._metres_per_unit, "offset word"
        offsets = headers.coordinate_offsets(self._scan(_COORDINATES)) * self._metres_per_unit
        return offsets, "coordinates" if offsets.any() else "none"

    def word(self, name: str) -> NDArray[Any]:
        """One header word of every trace. The name ``none`` gives zeros: a single gather."""
        if name == "none":
            return np.zeros(len(self), np.int8)
        if name not in headers.WORDS:
            raise unknown_name("header word", name, headers.WORDS)
        return (self._index if name in _INDEXED else self._scan((name,)))[name]

    def _choose_key(self, offsets: NDArray[Any]) -> str:
        stated = [key for key in _GATHER_KEYS if self._index[key].any()]
        for key in stated:
            largest = max(group(self._index[key]), key=len)
            if len(largest) >= _SMALLEST_FOLD and (
                key == "cdp" or np.unique(offsets[largest]).size > len(largest) / 2
            ):
                return key
        return stated[0] if stated else "none"

    def gather_key(self) -> str:
        """The first of ``cdp``, ``fldr`` and ``ep`` that groups the traces into gathers."""
        return self._choose_key(self.offsets)

    def shot_key(self) -> str:
        """The first of ``fldr``, ``ep`` and ``sx`` that tells shots apart.

        Offsets that only rise, or only fall, are one shot's, whatever those words say.
        """
        if abs(np.sign(np.diff(self.offsets)).sum()) == len(self) - 1:
            return "none"
        words = {key: self.word(key) for key in ("fldr", "ep", "sx")}
        return next(
            (key for key, word in words.items() if 1 < np.unique(word).size <= len(self) / 2),
            "none",
        )

    def source_positions(self) -> Floats:
        """The x coordinate of each trace's source (m)."""
        return headers.source_positions(self._scan(_COORDINATES)) * self._metres_per_unit

    def require_offsets(self) -> None:
        """Refuse a file that gives no offsets."""
        if self.offset_source == "none":
            raise InputError(
                f"{self.path} has no offsets and no coordinates in its headers. "
                "Give --first-offset and --spacing (m)."
            )

    def groups(self, key: str) -> list[Integers]:
        """The trace indices of each gather, in order of first appearance."""
        groups = group(self.word(key))
        largest = max(map(len, groups))
        limits.GATHER_TRACES.check(largest)
        limits.GATHER_SAMPLES.check(largest * self.layout.samples)
        return groups

    def read(self, traces: Integers | None = None) -> Traces:
        """The traces with these indices, or all. Unequal delays are padded to one time axis."""
        traces = np.arange(len(self)) if traces is None else traces
        records = self._records(traces)
        samples = formats.decode(records["samples"], self.layout.format)
        t0, length = float(self.start_times[traces].min()), self.layout.samples
        delays = (self.start_times[traces] - t0) / self.dt
        if delays.any():
            shifts = np.rint(delays).astype(int)
            if np.abs(delays - shifts).max() > 0.01:
                raise InputError(
                    f"{self.path} has traces whose start times differ by a fraction of a sample. "
                    "Resample them to one time axis first."
                )
            limits.TRACE_SAMPLES.check(length + int(shifts.max()))
            stored, samples = samples, np.zeros((len(traces), length + shifts.max()), np.float32)
            np.put_along_axis(samples, shifts[:, None] + np.arange(length), stored, axis=1)
        origin = Origin(
            self.path.absolute(), self.layout.file_header, length, self._metres_per_unit
        )
        return Traces(samples, self.dt, self.offsets[traces], t0, records["header"].copy(), origin)


def _given_interval(dt: float) -> float:
    if positive("sample interval", dt) > 0.065535:
        raise InputError(
            f"The sample interval is in seconds, and {dt:g} is too long: 4 ms is 0.004."
        )
    return float(dt)


def read(
    path: PathLike,
    *,
    dt: float | None = None,
    first_offset: float | None = None,
    spacing: float | None = None,
    units: str | None = None,
    t0: float | None = None,
) -> Traces:
    """Read every trace of a SEG-Y, SU or SEG-2 file, in file order.

    The format and the byte order are told from the content. Offsets come from the offset word,
    or else from the coordinates, and are all zero if the file has neither.

    Parameters
    ----------
    dt
        Sample interval (s), for a file that states none or contradicts itself.
    first_offset, spacing
        Offset of each gather's first trace and the step to the next (m), in place of the headers'.
    units
        ``"m"`` or ``"ft"``: the unit of the headers' lengths. By default SEG-Y's binary header
        decides, and SU is in metres. Offsets are always returned in metres.
    t0
        Time of the first sample after the shot (s), in place of the headers' delay.
    """
    file = SeismicFile(path, dt=dt, first_offset=first_offset, spacing=spacing, units=units, t0=t0)
    for note in file.notes:
        warn(f"{file.path.name}: {note}")
    return file.read()
