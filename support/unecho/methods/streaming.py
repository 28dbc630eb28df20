"""Applying a method to a whole file, one gather in memory at a time."""

from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from unecho.core.arrays import Integers
from unecho.core.files import PathLike
from unecho.core.traces import Traces
from unecho.io.reader import SeismicFile
from unecho.io.writer import writing
from unecho.methods.separation import Separation


@dataclass(frozen=True)
class Summary:
    """What happened to a file."""

    gathers: int
    removed_share: float
    """The energy of what was removed, over that of the input."""
    remarks: Counter[str]
    """How many gathers earned each remark."""


def separate_file(
    file: SeismicFile,
    groups: list[Integers],
    method: Callable[[Traces], Separation],
    kept: PathLike,
    removed: PathLike | None = None,
    *,
    watch: Callable[[int, Separation], None] = lambda *_: None,
) -> Summary:
    """Separate each group of traces, and write the parts in the file's own trace order.

    `watch` sees each group's number and result. The outputs appear only if all succeed.
    """
    remarks: Counter[str] = Counter()
    energies = np.zeros(2)
    with ExitStack() as outputs:
        writers = [outputs.enter_context(writing(path)) for path in (kept, removed) if path]
        for number, members in enumerate(groups):
            result = method(file.read(members))
            for writer, part in zip(writers, (result.kept, result.removed), strict=False):
                writer.put(part, members)
            remarks.update(result.remarks)
            taken = result.removed.samples.astype(np.float64)
            energies += np.sum(taken**2), np.sum((result.kept.samples + taken) ** 2)
            watch(number, result)
    return Summary(len(groups), float(energies[0] / (energies[1] or 1)), remarks)
