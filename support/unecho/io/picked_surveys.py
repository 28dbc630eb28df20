"""The public refraction surveys, with the first breaks that their authors picked."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.traces import Traces
from unecho.io import coordinates
from unecho.io.reader import SeismicFile
from unecho.io.registry import dataset, datasets
from unecho.io.tables.sgt import read_sgt

SODA_LAKES_LINES = 2  # Of geophones, one after the other in each file.
_SODA_LAKES_FIRST = 1001  # The number in the name of the shot at the first position.
_GEOSTACK_INTERVAL = 0.00025  # Its arrays have no headers (s).


class PickedShot(NamedTuple):
    """A shot, and the published time of each trace's first break (s); NaN where there is none."""

    traces: Traces
    published: Floats


def file_names(survey: str) -> list[str]:
    """The registry's names of a survey's files: any list of all its picks, and then the rest."""
    names = [name for name in datasets() if name.startswith(f"firstbreak/{survey}/")]
    return sorted(names, key=lambda name: not name.endswith((".sgt", ".pck")))


def read_refrapy(paths: Sequence[Path]) -> list[PickedShot]:
    """Read the files of :func:`file_names`, and match picks to traces by their positions."""
    picks = read_sgt(paths[0])
    places = picks.places[:, 0].round(2)
    pairs = zip(places[picks.sources], places[picks.receivers], strict=True)
    times = dict(zip(pairs, picks.times, strict=True))
    shots = []
    for path in paths[1:]:
        traces = SeismicFile(path).read()
        assert traces.headers is not None
        sources, receivers, _ = coordinates.positions(traces.headers)
        ends = zip(sources[:, 0].round(2), receivers[:, 0].round(2), strict=True)
        shots.append(PickedShot(traces, np.array([times.get(pair, np.nan) for pair in ends])))
    return shots


def read_soda_lakes(paths: Sequence[Path]) -> list[PickedShot]:
    """Read the files of :func:`file_names`: a gather for each line of each shot.

    Times count from the first sample, as the picks do. An offset is the distance from the shot,
    negative before the line's nearest geophone.
    """
    picks = read_sgt(paths[0])
    published = np.full((len(picks.places),) * 2, np.nan)
    published[picks.sources, picks.receivers] = picks.times
    gathers = []
    for path in paths[1:]:
        shot = SeismicFile(path).read()
        source = soda_lakes_place(path)
        for line in np.split(np.arange(len(shot)), SODA_LAKES_LINES):
            distances = np.linalg.norm(picks.places[line] - picks.places[source], axis=1)
            offsets = np.where(line < line[distances.argmin()], -distances, distances)
            traces = Traces(shot.samples[line], shot.dt, offsets)
            gathers.append(PickedShot(traces, published[source, line]))
    return gathers


def soda_lakes_place(path: Path) -> int:
    """Which of the survey's places a shot was fired at."""
    return int(path.stem.removeprefix("Shot_")) - _SODA_LAKES_FIRST


def _read_geostack(paths: Sequence[Path]) -> list[PickedShot]:
    shots = []
    for record, picks in zip(paths[::2], paths[1::2], strict=True):
        samples = np.load(record).T
        traces = Traces(samples, _GEOSTACK_INTERVAL, np.zeros(len(samples)))
        shots.append(PickedShot(traces, np.loadtxt(picks, skiprows=1)))
    return shots


def _read_daloro(paths: Sequence[Path]) -> list[PickedShot]:
    traces = SeismicFile(paths[0]).read()
    return [PickedShot(traces, traces.dt * np.loadtxt(paths[1]))]


def _read_collio(paths: Sequence[Path]) -> list[PickedShot]:
    published = np.loadtxt(paths[1], delimiter=",", skiprows=1)[:, 1]
    return [PickedShot(SeismicFile(paths[0]).read(), published)]


READERS: dict[str, Callable[[Sequence[Path]], list[PickedShot]]] = {
    "refrapy_01": read_refrapy,
    "refrapy_02": read_refrapy,
    "soda_lakes": read_soda_lakes,
    "geostack": _read_geostack,
    "daloro": _read_daloro,
    "collio": _read_collio,
}
"""For each survey, what reads the files of :func:`file_names`."""


def read_survey(survey: str) -> list[PickedShot]:
    """Fetch and read one of the surveys."""
    return READERS[survey]([dataset(name).fetch() for name in file_names(survey)])
