"""A person's own picks, matched to the traces of a survey."""

import re
from collections.abc import Hashable
from pathlib import Path

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError, warn
from unecho.core.files import PathLike
from unecho.io.tables.parsing import Table, read_table
from unecho.io.tables.picks import SurveyPicks
from unecho.io.tables.sgt import read_sgt

_HEADINGS = {
    "trace": "trace|tracl",
    "shot": "shot",
    "channel": "channel|chan|tracf|geophone|receiver",
    "file": "file|file ?name",
    "time": "t|time|pick|first ?break|fb",
}
_UNIT = re.compile(r" ?[(\[ /](s|sec|ms|msec|-|no|number)[)\]]?$")
_SAME_PLACE = 0.25  # Of the receivers' spacing.


def _columns(table: Table) -> tuple[dict[str, int], str | None]:
    """The place of each known column, and the unit that the times' heading gives."""
    columns: dict[str, int] = {}
    time_unit = None
    for index, heading in enumerate(table.names):
        words = heading.replace("_", " ").strip()
        for name, pattern in _HEADINGS.items():
            if not re.fullmatch(pattern, _UNIT.sub("", words)):
                continue
            if columns.setdefault(name, index) != index:
                raise InputError(f"{table.path} has two columns for the {name}. Keep one.")
            if name == "time" and (unit := _UNIT.search(words)):
                time_unit = unit[1]
    if "time" not in columns or not {"trace", "channel"} & columns.keys():
        raise InputError(
            f"{table.path} needs a column headed time_s or time_ms; and one headed trace, or "
            "shot and channel."
        )
    return columns, time_unit


def _rows_of_table(table: Table, columns: dict[str, int], survey: SurveyPicks) -> Integers:
    """The survey's row for each of the table's; -1 where that is of another file or shot."""
    channels = np.zeros(survey.shots.size, int)
    for rows in survey.by_shot():
        channels[rows] = np.arange(1, rows.size + 1)
    within = "trace" if "trace" in columns else "channel"
    our_numbers = survey.traces if within == "trace" else channels
    if "file" in columns and survey.files:
        our_owners: list[Hashable] = list(survey.files)
        their_owners: list[Hashable] = [cells[columns["file"]] for cells in table.rows]
    elif "shot" in columns:
        our_owners = list(survey.shots)
        their_owners = list(table.numbers(columns["shot"]))
    else:
        our_owners = [0] * survey.shots.size
        their_owners = [0] * len(table.rows)
    known = {key: row for row, key in enumerate(zip(our_owners, our_numbers, strict=True))}
    if len(known) < survey.shots.size:
        raise InputError(f"{table.path} needs a column headed shot, to say whose {within} it is.")
    owners = set(our_owners)
    found = np.full(len(table.rows), -1)
    for row, key in enumerate(zip(their_owners, table.numbers(columns[within]), strict=True)):
        if key in known:
            found[row] = known.pop(key)
        elif key[0] in owners:
            raise table.error(row, f"no such {within}, or a second row for it. They count from 1.")
    if (found < 0).all():
        raise InputError(
            f"{table.path} has no row of these files or shots. Shots are counted through the "
            "input from 1, as in the table that 'unecho pick' writes."
        )
    if (found < 0).any():
        warn(f"{np.sum(found < 0)} of the {found.size} rows in {table.path} are of other shots.")
    return found


def _from_table(path: PathLike, survey: SurveyPicks, end: float) -> tuple[Integers, Floats]:
    table = read_table(path, blanks=True)
    columns, unit = _columns(table)
    times = table.numbers(columns["time"], blanks=True) * (1e-3 if unit in ("ms", "msec") else 1)
    for row in np.flatnonzero(times > end):
        raise table.error(
            row,
            f"{times[row]:g} s is after the record's end, {end:g} s. If the times are in "
            "milliseconds, head them time_ms.",
        )
    rows = _rows_of_table(table, columns, survey)
    return rows[rows >= 0], times[rows >= 0]


def _from_sgt(path: PathLike, survey: SurveyPicks, end: float) -> tuple[Integers, Floats]:
    from scipy.spatial import KDTree  # Slow to import.

    picks = read_sgt(path)
    survey.require_positions()
    placed = np.flatnonzero(np.isfinite(survey.receivers[:, 0]))
    # A profile's places may have a height for their second coordinate, and have no north.
    axes = 2 if np.ptp(picks.places[:, 1]) and np.ptp(survey.receivers[placed, 1]) else 1
    stations = np.unique(survey.receivers[placed, :axes], axis=0)
    spacing = np.median(KDTree(stations).query(stations, 2)[0][:, 1])
    ours = np.hstack([survey.sources[placed, :axes], survey.receivers[placed, :axes]])
    theirs = np.hstack([picks.places[ends, :axes] for ends in (picks.sources, picks.receivers)])
    distances, nearest = KDTree(ours).query(theirs)
    matched = distances <= _SAME_PLACE * spacing
    if not matched.any():
        raise InputError(
            f"No pick in {path} has the source and the receiver of a trace. Its places must be "
            "in the coordinates of the headers, or of --geometry."
        )
    if picks.times[matched].max() > end:
        raise InputError(f"{path} has times after the record's end, {end:g} s. They are seconds.")
    if not matched.all():
        warn(f"{np.sum(~matched)} of the {matched.size} picks in {path} are of other traces.")
    return placed[nearest[matched]], picks.times[matched]


def read_own_picks(path: PathLike, survey: SurveyPicks, end: float) -> Floats:
    """For each trace of a `survey`, its time in a table or a ``.sgt`` file (s), or NaN.

    Times after the records' `end` (s) are refused. Zero and less stand for no pick.
    """
    read = _from_sgt if Path(path).suffix.lower() in (".sgt", ".pck") else _from_table
    rows, given = read(path, survey, end)
    times = np.full(survey.shots.size, np.nan)
    times[rows] = np.where(given > 0, given, np.nan)
    return times
