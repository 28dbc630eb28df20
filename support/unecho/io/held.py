"""Traces in memory, behind the same face as a file, so that one code serves both."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from unecho.core import trace_kinds
from unecho.core.arrays import Floats, Integers
from unecho.core.line import Line
from unecho.core.traces import Traces, group
from unecho.io import coordinates, gathering, headers, words
from unecho.io.reader import SeismicFile


def shots_as_traces(line: Line) -> Traces:
    """The shots of a line, one after another, with their numbers and positions in headers."""
    shots, channels, samples = line.samples.shape
    header = np.zeros(shots * channels, headers.trace_header(">"))
    header["tracl"] = np.arange(header.size) + 1
    header["fldr"] = np.repeat(np.arange(shots) + 1, channels)
    header["tracf"] = np.tile(np.arange(channels) + 1, shots)
    header["trid"] = 1
    sources = np.repeat(line.positions, channels)
    offsets = line.offsets.ravel()
    headers.store_lengths(header, {"sx": sources, "gx": sources + offsets}, "scalco")
    return Traces(line.samples.reshape(-1, samples), line.dt, offsets, line.t0, header)


class HeldTraces:
    """What a :class:`SeismicFile` offers, for traces that have been read or made."""

    has_bins = False

    def __init__(self, traces: Traces | Line) -> None:
        self.traces = shots_as_traces(traces) if isinstance(traces, Line) else traces
        header = self.traces.headers
        if header is None or not set(headers.WORDS) <= set(header.dtype.names or ()):
            header = np.zeros(len(self.traces), headers.trace_header(">"))
        self._header = header
        self.offsets: Floats = self.traces.offsets
        self.seismic = trace_kinds.is_seismic(header["trid"])
        self.metres_per_unit = self.traces.origin.metres_per_unit if self.traces.origin else 1.0
        self.notes: list[str] = []

    def __len__(self) -> int:
        return len(self.traces)

    def word(self, key: str) -> NDArray[Any]:
        """One header word of every trace."""
        return words.values(self._header, key)

    def positions(self) -> coordinates.Positions:
        """Where the sources and receivers of the seismic traces are."""
        judged = self.seismic | ~self.seismic.any()
        return coordinates.positions(self._header[judged], self.metres_per_unit)

    def gather_key(self) -> str:
        """The header word that groups the traces into gathers."""
        return gathering.gather_key(self.word, self.offsets, has_bins=False)

    def groups(self, key: str) -> list[Integers]:
        """The trace indices of each gather."""
        return group(self.word(key))

    def read(self, traces: Integers) -> Traces:
        """The traces with these indices."""
        return self.traces.select(traces)


Source: TypeAlias = SeismicFile | HeldTraces
