"""The two Refrapy surveys, with the first breaks that their authors picked."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.traces import Traces
from unecho.io.reader import read
from unecho.io.registry import datasets

SURVEYS = ("refrapy_01", "refrapy_02")


class PickedShot(NamedTuple):
    """A shot, and the published time of each trace's first break (s); NaN where there is none."""

    traces: Traces
    published: Floats


def file_names(survey: str) -> list[str]:
    """The registry's names of a survey's picks, and then of its shots."""
    names = [name for name in datasets() if name.startswith(f"firstbreak/{survey}/")]
    return sorted(names, key=lambda name: not name.endswith(".sgt"))


def read_survey(paths: Sequence[Path]) -> list[PickedShot]:
    """Read the files of :func:`file_names`, and match picks to traces by their positions."""
    rows = [
        words
        for line in paths[0].read_text().splitlines()
        if (words := line.partition("#")[0].split())
    ]
    places = [round(float(row[0]), 2) for row in rows[1 : 1 + int(rows[0][0])]]
    times = {
        (places[int(s) - 1], places[int(g) - 1]): float(t) for s, g, t in rows[2 + len(places) :]
    }
    shots = []
    for traces in map(read, paths[1:]):
        assert traces.headers is not None
        ends = (
            np.round(traces.headers[word] / -traces.headers["scalco"], 2).tolist()
            for word in ("sx", "gx")
        )
        shots.append(
            PickedShot(
                traces, np.array([times.get(pair, np.nan) for pair in zip(*ends, strict=True)])
            )
        )
    return shots
