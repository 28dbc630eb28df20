"""What the reader needs of a file format."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from unecho.core.arrays import Floats, Integers, Samples
from unecho.io.headers import ByteOrder


@dataclass(frozen=True)
class Source:
    """A file as the user named it, and where its bytes are: elsewhere, if it was compressed."""

    path: Path
    content: Path

    def start(self, length: int) -> bytes:
        """Its first bytes."""
        with self.content.open("rb") as stream:
            return stream.read(length)


class Storage(ABC):
    """The traces of one file, all of one length, each under a SEG-Y trace header.

    To add a format, subclass this and list it in :mod:`unecho.io.formats.opening`.
    """

    name: str
    """Of the format."""
    sample_format: str
    order: ByteOrder
    count: int
    """Of the traces."""
    samples: int
    """In each trace."""
    metres_per_unit = 1.0
    file_header = b""
    """SEG-Y's own headers before the first trace, for an output to keep."""
    trailer = b""
    """Likewise what follows the last."""

    def __init__(self, source: Source, sample_format: str | None) -> None:
        """Read as much as tells where the traces are. `sample_format` overrules the file's own."""
        self.source = source
        self.notes: list[str] = []
        """What the file gets wrong, and what is used instead."""
        self.notes_on_delay: list[str] = []
        """The same of its start time, which do not matter if the user gives that."""

    @staticmethod
    @abstractmethod
    def recognises(source: Source) -> bool:
        """Whether a file is of this format, whole or damaged."""

    @abstractmethod
    def headers(self, traces: Integers) -> NDArray[Any]:
        """The headers of the traces with these indices."""

    @abstractmethod
    def read(self, traces: Integers) -> tuple[NDArray[Any], Samples]:
        """Their headers and their amplitudes."""

    @abstractmethod
    def check(self, words: dict[str, NDArray[Any]]) -> None:
        """Add `notes` on the header `words` of all traces, and mend those that cannot be right."""

    @abstractmethod
    def intervals(self, words: dict[str, NDArray[Any]]) -> Floats:
        """Each sample interval that the file states (s)."""

    @abstractmethod
    def start_times(self, words: dict[str, NDArray[Any]]) -> Floats:
        """The time of each trace's first sample after the shot (s)."""
