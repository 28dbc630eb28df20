"""Reading SEG-Y, and SU, which is its traces without its file headers."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.errors import InputError, unknown_name
from unecho.io import headers
from unecho.io.formats import samples as encodings
from unecho.io.formats.layout import detect
from unecho.io.formats.storage import Source, Storage

_TRIED_SAMPLES = 200_000  # From which IBM floats are told from IEEE.
_TRIED_TRACES = 64
_LARGEST_WEIGHT = 64  # A larger power of two is no weighting factor.
_MICROSECONDS = 1e6


class SegyOrSu(Storage):
    """A file of traces of one length, read on demand."""

    def __init__(self, source: Source, sample_format: str | None) -> None:
        super().__init__(source, sample_format)
        self._layout = layout = detect(source)
        size = source.content.stat().st_size
        self.name = "SEG-Y" if layout.file_header else "SU"
        self.order = layout.order
        self.samples = layout.samples
        self.count = layout.traces_in(size)[0]
        self.file_header = layout.file_header
        if self._binary_word("units") == headers.FEET_CODE:
            self.metres_per_unit = headers.FOOT
        if layout.trailer_bytes:
            self._read_trailer(size)
        self._settle_sample_format(sample_format)
        self.sample_format = encodings.FORMATS[self._layout.format][1]

    @staticmethod
    def recognises(source: Source) -> bool:
        """Any file is tried: if it is neither, the error says what it is."""
        return True

    def _binary_word(self, name: str) -> Any:
        if not self.file_header:
            return 0
        return headers.binary_header(self.file_header, self.order)[name].item()

    def _read_trailer(self, size: int) -> None:
        length = self._layout.trailer_bytes
        if headers.revision(self.file_header) == 2 and self._binary_word("trailers"):
            with self.source.content.open("rb") as stream:
                stream.seek(size - length)
                self.trailer = stream.read()
        else:
            self.notes.append(f"The last {length} bytes are padding or text, and are passed over.")

    def _settle_sample_format(self, name: str | None) -> None:
        """Take 4-byte floats as the user says, or else as what their bits show them to be."""
        stated = self._layout.format
        if name is not None and name not in encodings.NAMES:
            raise unknown_name("sample format", name, encodings.NAMES)
        if stated not in encodings.NAMES.values():
            if name is not None:
                kind = encodings.FORMATS[stated][1]
                raise InputError(
                    f"{self.source.path} has samples of {kind}, which cannot be {name}."
                )
            return
        code = encodings.NAMES[name] if name else self._format_by_its_bits(stated)
        self._layout = replace(self._layout, format=code)
        if self.file_header and code != stated:
            corrected = bytearray(self.file_header)
            headers.binary_header(corrected, self.order)["format"] = code
            self.file_header = bytes(corrected)

    def _format_by_its_bits(self, stated: int) -> int:
        if not self.file_header:
            return stated
        tried = int(np.clip(_TRIED_SAMPLES // self.samples, 1, _TRIED_TRACES))
        traces = np.unique(np.linspace(0, self.count - 1, tried, dtype=int))
        stored = np.ascontiguousarray(self._records(traces)["samples"])
        words = stored.view(self.order + "u4").astype(np.uint32)
        code, share = encodings.true_float_format(words, stated)
        if code != stated:
            said, found = ("IBM", "IEEE") if code == encodings.IEEE else ("IEEE", "IBM")
            self.notes.append(
                f"The samples are marked as {said} floats, but their bits show {found} ones "
                f"({share:.0%} are unnormalised as IBM): reading them as {found}. "
                f"--sample-format {said.lower()} overrules this."
            )
        return code

    def _records(self, traces: Integers) -> NDArray[Any]:
        """The stored traces with these indices, each run of neighbours in one read."""
        records = np.empty(len(traces), self._layout.record)
        breaks = np.flatnonzero(np.diff(traces) != 1) + 1
        with self.source.content.open("rb") as stream:
            for first, run in zip(traces[[0, *breaks]], np.split(records, breaks), strict=True):
                stream.seek(self._layout.position(int(first)))
                if stream.readinto(run.view(np.uint8).data) != run.nbytes:
                    raise InputError(f"{self.source.path} was truncated while it was being read.")
        return records

    def headers(self, traces: Integers) -> NDArray[Any]:
        """The headers of the traces with these indices."""
        return self._records(traces)["header"].copy()

    def read(self, traces: Integers) -> tuple[NDArray[Any], Samples]:
        """Their headers and amplitudes. An integer counts in units of 2 to the minus ``trwf``."""
        records = self._records(traces)
        header = records["header"].copy()
        samples = encodings.decode(records["samples"], self._layout.format)
        if self._layout.format not in encodings.FLOATING:
            powers = header["trwf"].astype(int)
            powers[np.abs(powers) > _LARGEST_WEIGHT] = 0
            with np.errstate(over="ignore"):
                samples = np.ldexp(samples, -powers[:, None])
            header["trwf"] = 0  # It is spent, and a float output must not have it applied again.
        return header, samples

    def intervals(self, words: dict[str, NDArray[Any]]) -> Floats:
        """Revision 2's own interval, which may be a fraction of a microsecond; else all others."""
        if self.file_header and headers.revision(self.file_header) == 2:
            exact = self._binary_word("long_dt")
            if 1e-6 < exact < 1e9:
                return np.array([exact / _MICROSECONDS])
        return np.setdiff1d(np.append(words["dt"], self._binary_word("dt")), [0]) / _MICROSECONDS

    def start_times(self, words: dict[str, NDArray[Any]]) -> Floats:
        """The delay word, with its scalar."""
        return headers.start_times(words, self.file_header)

    def check(self, words: dict[str, NDArray[Any]]) -> None:
        """Note trace lengths that the file's size contradicts, and distrust garbled headers."""
        stated = words["ns"]
        claimed = {self._binary_word("ns"), int(stated[0])} - {0, self.samples}
        for length in claimed - {self.samples % 2**16}:
            self.notes.append(
                f"Headers say {length} samples a trace, but the file's size fits {self.samples}: "
                f"using {self.samples}."
            )
        garbled = ~np.isin(stated, [0, self.samples, stated[0]])
        if garbled.any():
            self.notes.append(
                f"{garbled.sum()} trace headers state a length that no other fact supports: "
                "using the first trace's time axis for them."
            )
            for word in ("dt", "delrt", "sctrh"):
                words[word][garbled] = words[word][0]
