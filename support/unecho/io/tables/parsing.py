"""Text tables as people and spreadsheets save them: any common encoding, delimiter or decimal."""

import codecs
import csv
import itertools
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import SupportsIndex

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.errors import InputError
from unecho.core.files import PathLike, require_file

_LARGEST_BYTES = 200_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?")
_SPREADSHEET_ERROR = r"#(N/A|[A-Z/0]+[!?]|##+[,;\t])"
_COMMENT = re.compile(rf"(^|\s)(?!{_SPREADSHEET_ERROR})#.*")
_UNIT = re.compile(r"[(\[]?(|-|m?s|m?sec|\w+/s(ec)?|[kcm]?m|ft|feet)[)\]]?")
_BLANKS = ("", "nan", "na", "n/a", "-")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(\{0}\d{{3}})+"


@dataclass(frozen=True)
class Table:
    """The cells of a table, as text."""

    path: Path
    names: list[str]
    """The heading of each column in lower case, with any row of units; empty if there is none."""
    rows: list[list[str]]
    lines: list[int]
    """The line of the file that each row is on."""
    decimal: str
    carried: int = 0
    """How many of the first columns were left blank in some row, to repeat the row above."""

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.rows[0])

    def error(self, row: SupportsIndex, cause: str) -> InputError:
        """An error that names a row's line."""
        return InputError(f"{self.path}, line {self.lines[row]}: {cause}")

    def numbers(self, column: int, *, blanks: bool = False) -> Floats:
        """A column that must hold a finite number in every row; or with `blanks`, NaN for none."""
        grouping = "." if self.decimal == "," else ","
        values = np.empty(len(self.rows))
        for row, cells in enumerate(self.rows):
            text = re.sub("[' ]", "", cells[column])
            if re.match(_GROUPED.format(grouping) + rf"($|\{self.decimal})", text):
                text = text.replace(grouping, "")
            try:
                values[row] = np.nan if grouping in text else float(text.replace(",", "."))
            except ValueError:
                values[row] = np.nan
            if not np.isfinite(values[row]) and not (blanks and text.lower() in _BLANKS):
                raise self.error(
                    row, f"{cells[column]!r} is not a number. Correct or remove the row."
                )
        return values


def read_text(path: Path) -> str:
    """The text of a file in any common encoding, with its spaces and signs in plain form."""
    if path.stat().st_size > _LARGEST_BYTES:
        raise InputError(f"{path} is too large to be a text file.")
    raw = path.read_bytes()
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and raw[:40].count(0) >= len(raw[:40]) // 2 > 0:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:  # Windows' code page, in which a unit may have a µ.
        text = raw.decode("cp1252" if encoding == "utf-8-sig" else encoding, errors="replace")
    text = text.replace("\xa0", " ").rstrip("\x1a")
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save it as plain text.")
    return unicodedata.normalize("NFKC", text).translate(str.maketrans("−’", "-'", "\ufeff\u200b"))


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        # A bracketed unit belongs to the word before it, and so does "No.".
        cells = re.findall(r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]]| [Nn]o\.)?', line)
    else:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:  # A cell of enormous length, which is then refused as no number.
            cells = line.split(delimiter)
    cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _starts_with_number(line: str) -> bool:
    return re.match(r"""[\s"',;|]*[-+]?[.,]?\d""", line) is not None


def _delimiter(lines: list[str]) -> str:
    numeric = [line.strip() for line in lines if _starts_with_number(line)][-200:]
    for delimiter in ";|\t":
        if 2 * sum(delimiter in line for line in numeric) > len(numeric):
            return delimiter
    spaced = sum(re.fullmatch(r"(\S*[^\s,]\s+)+[^\s,]\S*", line) is not None for line in numeric)
    mixed = any(re.search(r'\.\d*,|,\d*,|"', line) for line in numeric)
    return " " if 2 * spaced > len(numeric) and not mixed else ","


def _decimal_mark(table: Table, delimiter: str) -> str:
    """A point or a comma. A table whose every comma could be either kind is refused."""
    doubtful = None
    for row, cells in enumerate(table.rows):
        for cell in filter(_NUMERIC.fullmatch, cells):
            mark = max(".,", key=cell.rfind)
            if mark in cell and not re.fullmatch(_GROUPED.format(mark), cell):
                return mark
            if "," in cell and doubtful is None:
                doubtful = row, cell
    if doubtful and delimiter != ",":
        raise table.error(
            doubtful[0],
            f"the comma in {doubtful[1]!r} may mark decimals or thousands. Write it without one.",
        )
    return "."


def _carry_down(rows: list[list[str]], delimiter: str) -> int:
    """Fill the blank first cells of rows from the row above. Give the most that a row lacked.

    Between spaces a blank cannot be seen. There short rows are taken to lack their first cells
    only if no two full rows begin alike, and if they are all equally short.
    """
    width = len(rows[0])
    lacking = {width - len(cells) for cells in rows} - {0}
    if delimiter == " " and len(lacking) == 1 and 0 < (count := lacking.pop()) <= width - 2:
        starts = [tuple(cells[:count]) for cells in rows if len(cells) == width]
        if len(set(starts)) == len(starts):
            rows[:] = [[""] * (width - len(cells)) + cells for cells in rows]
    most = 0
    for above, cells in itertools.pairwise(rows):
        blanks = next(column for column, cell in enumerate(cells) if cell)
        if blanks <= width - 2:
            cells[:blanks] = above[:blanks]
            most = max(most, blanks)
    return most


def read_table(
    path: PathLike, *, carry_down: bool = False, narrowest: int = 2, blanks: bool = False
) -> Table:
    """Read a table whose rows begin with a number.

    Titles above the headings, blank lines and ``#`` comments are passed over. With `carry_down`, a
    row may leave its first cells blank, to repeat those of the row above. Before the first
    row, a line of fewer than `narrowest` cells is a title. With `blanks`, a row may leave its last
    cells empty, unless spaces separate them.
    """
    path = require_file(path)
    lines = read_text(path).splitlines()
    delimiter = _delimiter([_COMMENT.sub("", line) for line in lines])
    headings: list[list[str]] = []
    rows: list[list[str]] = []
    numbers = []
    for number, line in enumerate(lines, 1):
        cells = _split(_COMMENT.sub("", line), delimiter)
        if not rows and (len(cells) < narrowest or not _is_row(cells)):
            # Headings are often written as a comment.
            headings.append([cell.lower() for cell in _split(line.lstrip("#% "), delimiter)])
        elif cells and [cell.lower() for cell in cells] not in headings:
            rows.append(cells)
            numbers.append(number)
    if not rows:
        raise InputError(f"{path} holds no rows of {'two or more ' * (narrowest > 1)}numbers.")
    last = next((cells for cells in headings[::-1] if cells), [])
    if blanks and delimiter != " ":
        rows = [cells + [""] * (len(last) - len(cells)) for cells in rows]
    if delimiter != " " and len(last) > len(rows[0]):
        raise InputError(f"{path}, line {numbers[0]}: no value under {last[len(rows[0])]!r}.")
    fitting = [cells for cells in headings if len(cells) == len(rows[0])]
    is_units = fitting and all(map(_UNIT.fullmatch, fitting[-1]))
    names = [" ".join(words) for words in zip(*fitting[-2 if is_units else -1 :], strict=True)]
    carried = _carry_down(rows, delimiter) if carry_down else 0
    table = Table(path, names, rows, numbers, ".")
    for row, cells in enumerate(rows):
        if len(cells) != table.width:
            raise table.error(
                row, f"{len(cells)} values, where line {numbers[0]} has {table.width}."
            )
    return Table(path, names, rows, numbers, _decimal_mark(table, delimiter), carried)


def _is_row(cells: list[str]) -> bool:
    numeric = [bool(_NUMERIC.fullmatch(cell)) for cell in cells if cell]
    if any(re.match(_SPREADSHEET_ERROR, cell) for cell in cells):
        return True
    return 2 * sum(numeric) + numeric[0] > len(numeric)
