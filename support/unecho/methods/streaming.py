"""Applying a method to a whole file, with few gathers in memory at a time."""

import functools
import itertools
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np

from unecho.core.arrays import Integers, Samples
from unecho.core.files import PathLike
from unecho.core.traces import Traces
from unecho.io.reader import SeismicFile
from unecho.io.writer import writing
from unecho.methods.separation import Separation


@dataclass(frozen=True)
class Summary:
    """What happened to a file."""

    removed_share: float
    """The energy of what was removed, over that of the seismic traces."""
    remarks: Counter[str]
    """How many gathers earned each remark."""


def _parts(
    method: Callable[..., Separation], *gathers: Traces
) -> tuple[Samples, Samples, tuple[str, ...]]:
    """A separation without its headers, which need not travel back from another process."""
    result = method(*gathers)
    return result.kept.samples, result.removed.samples, result.remarks


def each_separated(
    files: Sequence[SeismicFile],
    groups: list[Integers],
    method: Callable[..., Separation],
    starmap: Callable[..., Iterator[Any]] = itertools.starmap,
) -> Iterator[Separation]:
    """The `method`'s result for each group. It gets that group of each of the `files`."""
    sent = deque[Traces]()

    def inputs() -> Iterator[list[Traces]]:
        for members in groups:
            gathers = [file.read(members) for file in files]
            sent.append(gathers[0])
            yield gathers

    for left, gone, remarks in starmap(functools.partial(_parts, method), inputs()):
        gather = sent.popleft()
        yield Separation(gather.with_samples(left), gather.with_samples(gone), remarks)


def write_separations(
    file: SeismicFile,
    groups: list[Integers],
    results: Iterable[Separation],
    kept: PathLike,
    removed: PathLike | None = None,
    watch: Callable[[int, Separation], None] = lambda *_: None,
) -> Summary:
    """Write the parts of each group's result, in the file's own trace order.

    `watch` sees each group's number and result. The outputs appear only if all succeed.
    """
    remarks: Counter[str] = Counter()
    energies = np.zeros(2)
    with ExitStack() as outputs:
        writers = [outputs.enter_context(writing(path)) for path in (kept, removed) if path]
        for number, (members, result) in enumerate(zip(groups, results, strict=True)):
            for writer, part in zip(writers, (result.kept, result.removed), strict=False):
                writer.put(part, members)
            remarks.update(result.remarks)
            seismic = file.seismic[members]
            taken = result.removed.samples[seismic].astype(np.float64)
            energies += np.sum(taken**2), np.sum((result.kept.samples[seismic] + taken) ** 2)
            watch(number, result)
    return Summary(float(energies[0] / (energies[1] or 1)), remarks)
