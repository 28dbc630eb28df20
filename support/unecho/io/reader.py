"""Reading a seismic file, whole or one gather at a time, and deciding what its headers mean."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unecho.core import limits, trace_kinds
from unecho.core.arrays import Floats, Integers, axis, positive
from unecho.core.errors import InputError, unknown_name, warn
from unecho.core.files import PathLike, require_file
from unecho.core.traces import Origin, Traces, group
from unecho.io import coordinates, delays, gathering, headers, offsets, words
from unecho.io.formats.opening import open_storage
from unecho.io.tables.positions import read_positions

_SCAN_SAMPLES = 1 << 21  # Headers are read in blocks of traces that hold about so many.
_HORIZONTAL = ("sx", "sy", "gx", "gy")
_HEIGHTS = ("selev", "gelev", "sdepth")
_PLACES = (*_HORIZONTAL, *_HEIGHTS, "scalco", "scalel", "counit")
_NUMBERS = ("cdp", "fldr", "ep", "tracf", "iline", "xline", "cdpx", "cdpy")
_INDEXED = ("trid", "offset", "ns", "dt", "delrt", "sctrh", *_NUMBERS, *_PLACES)
_LENGTH_UNITS = {"m": 1.0, "ft": headers.FOOT}
_OFFSET_SOURCES = {"word": offsets.WORD, "coordinates": offsets.COORDINATES}


class SeismicFile:
    """A SEG-Y, SU or SEG-2 file, indexed by a few header words and read on demand.

    The arguments are those of :func:`read`, and the `key` of the gathers that `first_offset`
    begins. The `geometry` may also be each trace's lengths (m), by header word.
    `notes` lists what the headers got wrong, and what is used in its place.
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
        header_words: Mapping[str, str] | None = None,
        geometry: PathLike | Mapping[str, Floats] | None = None,
        offsets_from: str | None = None,
        sample_format: str | None = None,
    ) -> None:
        self.path = require_file(path)
        self.storage = open_storage(self.path, sample_format)
        self.notes = self.storage.notes
        self._moved = words.checked(header_words or {})
        self._index = self._scan(list(dict.fromkeys([*_INDEXED, *self._moved])))
        self.storage.check(self._index)
        self._refuse_other_domains()
        self.seismic = trace_kinds.is_seismic(self._index["trid"])
        """Which traces record the ground, and are neither auxiliary nor marked as dead."""
        if not self.seismic.any():
            self.notes.append(
                "Every trace is marked as dead or auxiliary. If that is wrong, give --header "
                "trid=none."
            )
        # The decisions rest on the seismic traces; in a file that has none, on all.
        self._judged = np.flatnonzero(self.seismic | ~self.seismic.any())

        self.metres_per_unit = self._length_unit(units)
        self.dt = self._sample_interval() if dt is None else _given_interval(dt)
        # An auxiliary or dead trace's delay may be anything: it gets that of a seismic neighbour.
        following = np.searchsorted(self._judged, np.arange(len(self)))
        neighbours = self._judged[np.minimum(following, self._judged.size - 1)]
        self.start_times = self.storage.start_times(self._index)[neighbours]
        if t0 is None:
            self.notes += self.storage.notes_on_delay
        else:
            self.start_times = np.repeat(axis("start time", [t0]), len(self))

        self._table: dict[str, Floats] = {}
        if sum(given is not None for given in (geometry, offsets_from, first_offset)) > 1:
            raise InputError("Give only one of --geometry, --offsets and --first-offset.")
        if first_offset is not None or spacing is not None:
            choice = self._regular_offsets(first_offset, spacing, key)
        elif geometry is not None:
            choice = self._offsets_of_table(geometry)
        else:
            choice = self._offsets_of_headers(offsets_from)
        self.offsets = np.zeros(len(self))
        self.offsets[self._judged] = choice.offsets
        self.offset_source = choice.source
        self.offset_evidence = choice.evidence
        self.notes += [choice.evidence] if choice.surprising else []
        if t0 is None:
            self._check_delay()

    def __len__(self) -> int:
        return self.storage.count

    def _scan(self, names: list[str]) -> dict[str, NDArray[Any]]:
        """Some words of every trace, from wherever the user says that they are."""
        step = max(_SCAN_SAMPLES // (self.storage.samples + headers.TRACE_BYTES), 1)
        columns: dict[str, list[NDArray[Any]]] = {name: [] for name in names}
        for first in range(0, len(self), step):
            block = self.storage.headers(np.arange(first, min(first + step, len(self))))
            for name, parts in columns.items():
                parts.append(words.values(block, self._moved.get(name, name)))
        return {name: np.concatenate(parts) for name, parts in columns.items()}

    def _refuse_other_domains(self) -> None:
        for code in np.intersect1d(self._index["trid"], list(trace_kinds.NOT_IN_TIME)):
            raise InputError(
                f"{self.path} holds {trace_kinds.NOT_IN_TIME[int(code)]} (trid {code:g}), and "
                "unecho needs traces in time. If the code is wrong, give --header trid=none."
            )

    def _length_unit(self, units: str | None) -> float:
        if units is not None and units not in _LENGTH_UNITS:
            raise unknown_name("unit of length", units, _LENGTH_UNITS)
        return _LENGTH_UNITS[units] if units else self.storage.metres_per_unit

    def _sample_interval(self) -> float:
        stated = self.storage.intervals({"dt": self._index["dt"][self._judged]})
        if stated.size == 1 and stated[0] > 0:
            return float(stated[0])
        cause = "states no sample interval in any header"
        if stated.size > 1:
            first, second = 1e6 * stated[:2]
            cause = (
                f"has headers that disagree on the sample interval ({first:g} and {second:g} µs)"
            )
        raise InputError(f"{self.path} {cause}. Give it in seconds with --dt (dt= in Python).")

    def positions(self) -> coordinates.Positions:
        """Where the sources and receivers of the seismic traces are."""
        stated = {name: self._index[name][self._judged] for name in _PLACES}
        return coordinates.positions(stated, self.metres_per_unit)

    def _offsets_of_headers(self, forced: str | None) -> offsets.Choice:
        word = self._index["offset"][self._judged]
        if forced is not None and forced not in _OFFSET_SOURCES:
            raise unknown_name("source of offsets", forced, _OFFSET_SOURCES)
        if forced is None and "offset" in self._moved and word.any():
            forced = "word"
        if forced is None:
            latest = self.start_times.max() + self.dt * self.storage.samples
            return offsets.choose(word, self.positions(), self.metres_per_unit, self.dt, latest)
        values = word * self.metres_per_unit if forced == "word" else self.positions().offsets()
        if not values.any():
            raise InputError(f"{self.path} has nothing in its {_OFFSET_SOURCES[forced]}.")
        return offsets.Choice(values.astype(float), _OFFSET_SOURCES[forced], "You chose it.")

    def _regular_offsets(
        self, first: float | None, spacing: float | None, key: str | None
    ) -> offsets.Choice:
        """Offsets in equal steps. Each component has its own; a dead trace keeps its station."""
        if first is None or spacing is None:
            raise InputError("Give both --first-offset and --spacing, or neither.")
        if not np.isfinite([first, spacing]).all() or spacing == 0:
            raise InputError("The first offset and the spacing must be finite, the spacing not 0.")
        key = key or self._gather_key(np.arange(self._judged.size, dtype=float))
        regular = np.zeros(len(self))
        for members in group(self.word(key)):
            for stations in trace_kinds.stations(self._index["trid"][members]):
                regular[members[stations]] = first + spacing * np.arange(stations.size)
        return offsets.Choice(regular[self._judged], "given", "They are in equal steps.")

    def _offsets_of_table(self, table: PathLike | Mapping[str, Floats]) -> offsets.Choice:
        if isinstance(table, Mapping):
            lengths = dict(table)
            name = "the survey's table"
        else:
            judged = np.isin(np.arange(len(self)), self._judged)
            lengths = read_positions(table, self._index["fldr"], self._index["tracf"], judged)
            name = str(table)
        stated = lengths.pop("offset", None)
        if {"sx", "gx"} <= lengths.keys():
            for name in (*_HORIZONTAL, *_HEIGHTS):
                self._table[name] = lengths.get(name, np.zeros(len(self))) / self.metres_per_unit
            plain = dict.fromkeys(("scalco", "scalel", "counit"), np.ones(len(self), int))
            self._index |= self._table | plain
        values = self.positions().offsets() if stated is None else stated[self._judged]
        return offsets.Choice(values, "geometry table", f"They are from {name}.")

    def _check_delay(self) -> None:
        if self.offset_source != offsets.NONE and self.start_times.min() > 0:
            nearest = self._judged[[np.abs(self.offsets[self._judged]).argmin()]]
            self.notes += filter(None, [delays.doubt_of_the_delay(self.read(nearest))])

    def word(self, key: str) -> NDArray[Any]:
        """One header word of every trace, by name or by byte; ``none`` gives zeros.

        For several words, as in ``iline,xline``, each combination gets a number, in their order.
        """
        names = [name.strip().lower() for name in key.split(",")]
        if missing := [name for name in names if name not in self._index]:
            self._index |= self._scan(missing)
        if len(names) == 1:
            return self._index[names[0]]
        numbers = np.zeros(len(self), np.int64)
        for name in names:
            kinds, ranks = np.unique(self._index[name], return_inverse=True)
            numbers = np.unique(numbers * kinds.size + ranks, return_inverse=True)[1]
        return numbers

    def _word_of(self, traces: Integers) -> Callable[[str], NDArray[Any]]:
        return lambda key: self.word(key)[traces]

    @property
    def _one_component(self) -> Integers:
        """The seismic traces of the commonest component."""
        return max(trace_kinds.components(self._index["trid"]), key=len, default=self._judged)

    @property
    def has_bins(self) -> bool:
        """Whether the words from byte 181 on can be SEG-Y's, and not other things, as in SU."""
        return bool(self.storage.file_header or self._moved.keys() & set(headers.LATE_WORDS))

    def _gather_key(self, of_judged: Floats) -> str:
        traces = self._one_component
        own = of_judged[np.searchsorted(self._judged, traces)]
        return gathering.gather_key(self._word_of(traces), own, has_bins=self.has_bins)

    def gather_key(self) -> str:
        """The header words that group the traces into gathers: CMPs if it can, else shots."""
        return self._gather_key(self.offsets[self._judged])

    def shot_key(self) -> str:
        """The header words that tell shots apart."""
        traces = self._one_component
        return gathering.shot_key(self._word_of(traces), self.offsets[traces])

    def doubts_of(self, key: str) -> list[str]:
        """A note, if the gathers by this key look like several in one."""
        traces = self._one_component
        doubt = gathering.doubt_of(self._word_of(traces), key, self.offsets[traces])
        return [doubt] if doubt else []

    def require_offsets(self) -> None:
        """Refuse a file that gives no offsets."""
        if self.offset_source == offsets.NONE:
            raise InputError(
                f"{self.path} has no offsets. {self.offset_evidence} Give --first-offset and "
                "--spacing (m), a --geometry table, or their place in the trace header, as in "
                "--header offset=233:i4."
            )

    def groups(self, key: str) -> list[Integers]:
        """The trace indices of each gather, in order of first appearance."""
        groups = group(self.word(key))
        largest = max(map(len, groups))
        limits.GATHER_TRACES.check(largest)
        limits.GATHER_SAMPLES.check(largest * self.storage.samples)
        return groups

    def seismic_groups(self, key: str) -> list[Integers]:
        """The same, with only the seismic traces of the commonest component."""
        wanted = np.isin(np.arange(len(self)), self._one_component)
        groups = (members[wanted[members]] for members in self.groups(key))
        return [members for members in groups if members.size]

    def read(self, traces: Integers | None = None) -> Traces:
        """The traces with these indices, or all. Unequal delays are padded to one time axis.

        Their headers hold what the user gave in place of the file's own words.
        """
        traces = np.arange(len(self)) if traces is None else traces
        header, samples = self.storage.read(traces)
        for name in self._moved:
            words.put(header, name, self._index[name][traces])
        if self._table and (own := self.seismic[traces]).any():
            placed = header[own]
            placed["counit"] = 1
            for scalar, names in (("scalco", _HORIZONTAL), ("scalel", _HEIGHTS)):
                headers.store_lengths(
                    placed, {n: self._table[n][traces[own]] for n in names}, scalar
                )
            header[own] = placed
        starts = self.start_times[traces]
        seismic = self.seismic[traces]
        starts[~seismic] = starts[seismic if seismic.any() else ~seismic].min()
        origin = Origin(
            self.path.absolute(),
            self.storage.file_header,
            self.storage.samples,
            self.metres_per_unit,
            self.storage.trailer,
        )
        samples = delays.on_one_axis(samples, starts, self.dt, self.path)
        return Traces(samples, self.dt, self.offsets[traces], float(starts.min()), header, origin)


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
    header_words: Mapping[str, str] | None = None,
    geometry: PathLike | None = None,
    offsets_from: str | None = None,
    sample_format: str | None = None,
) -> Traces:
    """Read every trace of a SEG-Y, SU or SEG-2 file, in file order.

    The format, the byte order and any compression are told from the content. Offsets come from
    the offset word or the coordinates, whichever holds, and are all zero if neither does. What the
    headers get wrong is told in a warning.

    Parameters
    ----------
    path
        The file to read.
    dt
        Sample interval (s), for a file that states none or contradicts itself.
    first_offset, spacing
        Offset of each gather's first trace and the step to the next (m), in place of the headers'.
    units
        ``"m"`` or ``"ft"``: the unit of the headers' lengths. By default SEG-Y's binary header
        decides, and SU is in metres. Offsets are always returned in metres.
    t0
        Time of the first sample after the shot (s), in place of the headers' delay.
    header_words
        Where to find some words instead, by first byte and type: ``{"offset": "233:i4"}``.
        ``"none"`` disregards a word.
    geometry
        A table of the traces' positions or offsets.
    offsets_from
        ``"word"`` or ``"coordinates"``, to make the choice yourself.
    sample_format
        ``"ibm"`` or ``"ieee"``, for 4-byte floats that are marked as the other.

    Returns
    -------
    Traces
        Amplitudes, ``(traces, samples)``, with times (s), offsets (m) and the trace headers.

    Examples
    --------
    >>> import numpy as np
    >>> import tempfile
    >>> import unecho
    >>> gather = unecho.Traces(np.ones((3, 500)), dt=0.004, offsets=[100, 200, 300])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     unecho.write(f"{folder}/gather.sgy", gather)
    ...     traces = unecho.read(f"{folder}/gather.sgy")
    >>> traces.samples.shape, traces.offsets.tolist()
    ((3, 500), [100.0, 200.0, 300.0])
    """
    file = SeismicFile(
        path,
        dt=dt,
        first_offset=first_offset,
        spacing=spacing,
        units=units,
        t0=t0,
        header_words=header_words,
        geometry=geometry,
        offsets_from=offsets_from,
        sample_format=sample_format,
    )
    for note in file.notes:
        warn(f"{file.path.name}: {note}")
    return file.read()
