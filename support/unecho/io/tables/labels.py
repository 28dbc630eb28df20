"""The CSV file of an interpreter's labels."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers, Mask
from unecho.core.errors import InputError
from unecho.core.files import PathLike
from unecho.io.tables.parsing import Table, read_table, read_text

FORMAT = 1
_SIGNATURE = "# unecho labels format"
_HEADINGS = {
    "position": r"position|x\b",
    "time": r"time|t0?\b|twt",
    "velocity": r"vel|v\b",
    "label": r"label|class|kind",
    "round": r"round",
}
_UNITS = {"position": {"km": 1e3}, "time": {"ms": 1e-3}, "velocity": {"km": 1e3}}
_WORDS = {"primary": True, "p": True, "1": True, "multiple": False, "m": False, "0": False}


class LabelRows(NamedTuple):
    """Each label's position (m), time (s), velocity (m/s, or NaN), class and round."""

    positions: Floats
    times: Floats
    velocities: Floats
    primary: Mask
    rounds: Integers

    def select(self, which: Mask) -> "LabelRows":
        """Some of the rows."""
        return LabelRows._make(column[which] for column in self)

    def followed_by(self, others: "LabelRows") -> "LabelRows":
        """These rows, and then some `others`."""
        return LabelRows._make(np.append(*pair) for pair in zip(self, others, strict=True))


def format_labels(rows: LabelRows) -> str:
    """The text of a file of labels. An unknown velocity is left blank."""
    lines = [f"{_SIGNATURE} {FORMAT}", "position (m),time (s),velocity (m/s),label,round"]
    for position, time, velocity, primary, number in zip(*rows, strict=True):
        label = "primary" if primary else "multiple"
        speed = "" if np.isnan(velocity) else f"{velocity:.1f}"
        lines.append(f"{position:.2f},{time:.4f},{speed},{label},{number}")
    return "\n".join(lines) + "\n"


def _numbers_or_blanks(table: Table, column: int) -> Floats:
    """A column of numbers, with NaN for each blank cell."""
    filled = [row for row, cells in enumerate(table.rows) if cells[column]]
    rows = [table.rows[row] for row in filled]
    lines = [table.lines[row] for row in filled]
    values = np.full(len(table.rows), np.nan)
    values[filled] = replace(table, rows=rows, lines=lines).numbers(column)
    return values


def read_label_rows(path: PathLike) -> tuple[LabelRows, Table]:
    """Read headed columns of position, time and label, and optionally of velocity and round."""
    table = read_table(path)
    stated = re.search(rf"{_SIGNATURE} (\d+)", read_text(table.path))
    if stated and int(stated[1]) > FORMAT:
        raise InputError(
            f"{path} has label format {stated[1]}, and this unecho reads {FORMAT}. Upgrade it."
        )
    names = [name.replace("_", " ") for name in table.names]
    columns = {
        role: i
        for role, words in _HEADINGS.items()
        for i, n in enumerate(names)
        if re.match(words, n)
    }
    for role in {"position", "time", "label"} - columns.keys():
        raise InputError(
            f"{path} has no column of {role}. Head them: position (m), time (s), label."
        )

    def numbers(role: str, otherwise: float = np.nan) -> Floats:
        if role not in columns:
            return np.full(len(table.rows), otherwise)
        units = (
            factor
            for unit, factor in _UNITS.get(role, {}).items()
            if re.search(rf"\b{unit}\b", names[columns[role]])
        )
        read = _numbers_or_blanks if role == "velocity" else Table.numbers
        return read(table, columns[role]) * next(units, 1)

    words = [cells[columns["label"]].lower() for cells in table.rows]
    rounds = numbers("round", 1)
    for row, word in enumerate(words):
        if word not in _WORDS:
            raise table.error(row, f"the label {word!r} is neither 'primary' nor 'multiple'.")
        if rounds[row] < 1 or rounds[row] % 1:
            raise table.error(row, f"a round is a whole number from 1, not {rounds[row]:g}.")
    primary = np.array([_WORDS[word] for word in words])
    return LabelRows(
        numbers("position"), numbers("time"), numbers("velocity"), primary, rounds.astype(int)
    ), table
