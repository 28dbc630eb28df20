"""The shots of a survey, in one file, many files or a folder."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError
from unecho.core.files import PathLike
from unecho.core.traces import Traces
from unecho.io.reader import SeismicFile
from unecho.io.tables.picks import SurveyPicks
from unecho.io.tables.positions import channel_numbers, read_positions, shots_in

_SEISMIC = re.compile(r"[^.].*\.(sg2|seg2|dat|sgy|segy|seg|su)(\.(gz|bz2|xz))?", re.IGNORECASE)


def _as_people_count(path: Path) -> list[tuple[int, str]]:
    """A key that puts 2.dat before 10.dat."""
    parts = re.findall(r"([0-9]+)|([^0-9]+)", path.name.lower())
    return [(int(digits or -1), text) for digits, text in parts]


def shot_paths(inputs: Sequence[PathLike]) -> list[Path]:
    """The files named, and in each folder's place its seismic files, by the numbers in them."""
    paths = []
    for path in map(Path, inputs):
        if not path.is_dir():
            paths.append(path)
            continue
        found = [file for file in path.iterdir() if _SEISMIC.fullmatch(file.name)]
        if not found:
            raise InputError(
                f"The folder {path} holds no .sg2, .seg2, .dat, .sgy, .segy or .su file. Name "
                "the files themselves."
            )
        paths += sorted(found, key=_as_people_count)
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("A file is among the inputs twice. Name each once.")
    return paths


def _records(files: list[SeismicFile], known: Floats) -> tuple[list[Integers], str]:
    """Each trace's shot, in the first numbering that a table of the `known` shots fits."""
    in_names = [re.findall("[0-9]+", file.path.name.partition(".")[0]) for file in files]
    numberings = {
        "the numbers in the files' names": [
            np.full(len(file), int(found[-1][-9:]) if found else -1)
            for file, found in zip(files, in_names, strict=True)
        ],
        "the headers' shot numbers": [file.word("fldr") for file in files],
        "the files' order, from 1": [np.full(len(file), k) for k, file in enumerate(files, 1)],
    }
    if any(np.ptp(file.word("fldr")) for file in files):  # Then a file is more than a shot.
        return numberings["the headers' shot numbers"], "the headers' shot numbers"
    for meaning, records in numberings.items():
        numbers = [own[0] for own in records]
        if len(set(numbers)) == len(files) and np.isin(numbers, known).all():
            return records, meaning
    raise InputError(
        f"The geometry table's shots, {known.min():g} to {known.max():g}, are neither "
        f"{', nor '.join(numberings)}."
    )


def _lengths(files: list[SeismicFile], table: PathLike) -> tuple[list[dict[str, Floats]], str]:
    """What one table gives the traces of each file; and a note on how its shots were matched."""
    known = shots_in(table)
    records, note = [file.word("fldr") for file in files], ""
    if known.size:
        records, meaning = _records(files, known)
        note = f"The geometry table's shots are taken to be {meaning}."
    channels = [channel_numbers(file.word("fldr"), file.word("tracf")) for file in files]
    seismic = np.concatenate([file.seismic for file in files])
    whole = read_positions(table, np.concatenate(records), np.concatenate(channels), seismic)
    ends = np.cumsum([len(file) for file in files])[:-1]
    parts = zip(*(np.split(values, ends) for values in whole.values()), strict=True)
    return [dict(zip(whole, part, strict=True)) for part in parts], note


def _places(file: SeismicFile) -> Floats:
    """The source and the receiver of each trace, ``(2, traces, 3)``; NaN if they are not known."""
    places = np.full((2, len(file), 3), np.nan)
    positions = file.positions()
    # Coordinates that the offsets were not taken from, and that contradict them, are no use.
    lengths = np.abs(file.offsets[file.seismic])
    if positions.stated and file.seismic.any():
        misfit = np.median(np.abs(np.abs(positions.offsets()) - lengths))
        if misfit <= max(0.05 * np.median(lengths), 0.6):
            places[:, file.seismic] = positions.sources, positions.receivers
    return places


class ShotFiles:
    """Shots that are read on demand. The `settings` are the arguments of `SeismicFile`."""

    def __init__(self, paths: Sequence[Path], **settings: Any) -> None:
        table = settings.pop("geometry", None)
        self.notes: list[str] = []
        if table is None:
            self.files = [SeismicFile(path, **settings) for path in paths]
        else:
            lengths, note = _lengths([SeismicFile(path, **settings) for path in paths], table)
            self.notes += [note] if note and len(paths) > 1 else []
            pairs = zip(paths, lengths, strict=True)
            self.files = [SeismicFile(path, geometry=own, **settings) for path, own in pairs]
        self._shots = [
            (file, members)
            for file in self.files
            for members in file.groups(settings.get("key") or file.shot_key())
        ]

    def __len__(self) -> int:
        return len(self._shots)

    def read(self, number: int) -> Traces:
        """A shot, counted from zero."""
        file, members = self._shots[number]
        return file.read(members)

    @property
    def end(self) -> float:
        """The latest time of any record (s)."""
        return max(f.start_times.max() + f.dt * f.storage.samples for f in self.files)

    def unpicked(self) -> SurveyPicks:
        """A row for each trace, file after file."""
        shots = {file: np.zeros(len(file), int) for file in self.files}
        for number, (file, members) in enumerate(self._shots, 1):
            shots[file][members] = number
        places = np.concatenate([_places(file) for file in self.files], axis=1)
        if len(self.files) > 1 and any(file.positions().geographic for file in self.files):
            places[:] = np.nan  # Each file's metres count from its own first source.
        offsets = np.concatenate([file.offsets for file in self.files])
        survey = SurveyPicks.unpicked(np.concatenate(list(shots.values())), offsets, *places)
        are_distinct = len({file.path.name for file in self.files}) == len(self.files)
        names = [file.path.name if are_distinct else str(file.path) for file in self.files]
        return replace(
            survey,
            files=tuple(np.repeat(names, [len(file) for file in self.files]).tolist()),
            traces=np.concatenate([np.arange(1, len(file) + 1) for file in self.files]),
        )
