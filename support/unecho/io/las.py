"""The curves of a LAS file. lasio reads them, once they are checked and put as version 2."""

import io
import logging
import re
import warnings
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unecho.core.errors import InputError
from unecho.io.tables.parsing import read_text

_USUAL_NULL = -999.25
_DELIMITERS = {"COMMA": ",", "TAB": "\t"}
# Such as Core_Definition and Comment, which would pass for the curves by their initial.
_OTHER_DATA = re.compile(
    r"(?!LOG_|CURVE_|WELL_|VERSION_)[A-Z]+_(DEFINITION|DATA|PARAM)|CO(RE|MMENT)"
)
_CELL = re.compile(r'"[^"]*"|\S+')
_RUN_ON = re.compile(r"(?<=\d)(?=-\d)")  # Between two numbers that have no space to part them.


class Curve(NamedTuple):
    """A curve as the file has it, with NaN for its nulls."""

    mnemonic: str
    unit: str
    values: NDArray[Any]


def _initial(section: str) -> str:
    """The letter by which LAS 2 knows a section; empty for one of LAS 3 that holds no log."""
    if section.startswith("LOG_DEF"):
        return "C"
    if section.startswith("LOG_DATA"):
        return "A"
    return "" if _OTHER_DATA.match(section) else section[:1]


def _sections(text: str) -> dict[str, list[list[str]]]:
    """The lines of each version, well, curve and data section, by those initials: V, W, C and A."""
    sections: dict[str, list[list[str]]] = {initial: [] for initial in "VWCA"}
    lines: list[str] = []
    for line in filter(None, map(str.strip, text.replace("\t", " \t ").splitlines())):
        if line.startswith("~"):
            lines = []
            if (initial := _initial(line[1:].strip().upper())) in sections:
                sections[initial].append(lines)
        elif not line.startswith("#"):
            lines.append(line)
    return sections


def _setting(lines: list[str], name: str) -> str:
    values = (re.match(rf"{name}\s*\.\S*\s+([^\s:]+)", line, re.IGNORECASE) for line in lines)
    return next((value[1].upper() for value in values if value), "")


def _with_spaces(line: str, delimiter: str, null: str) -> str:
    cells = re.split(rf'{delimiter}(?=(?:[^"]*"[^"]*")*[^"]*$)', line)
    return " ".join("_".join(cell.strip().strip('"').split()) or null for cell in cells)


def _check_columns(path: Path, rows: list[str], curves: int, wrapped: bool) -> None:
    """Refuse data that have not a column for each curve, since they would go to the wrong ones."""
    counts = []
    for parted in (rows, [_RUN_ON.sub(" ", row) for row in rows]):
        widths = [len(_CELL.findall(row)) for row in parted]
        if (sum(widths) % curves == 0) if wrapped else set(widths) == {curves}:
            return
        counts += widths
    if wrapped:
        raise InputError(
            f"{path} lists {curves} curves, but its data do not fill whole rows of them."
        )
    found = next(width for width, _ in Counter(counts).most_common() if width != curves)
    raise InputError(
        f"{path} lists {curves} curves, but has rows of {found} values, so it is not known which "
        "is which. Correct the ~Curve section or the data."
    )


def _run(
    path: Path, version: list[str], null: str, definitions: list[str], rows: list[str]
) -> list[Curve]:
    """The curves of one data section."""
    import lasio

    if delimiter := _DELIMITERS.get(_setting(version, "DLM")):
        rows = [_with_spaces(row, delimiter, null) for row in rows]
    wrapped = _setting(version, "WRAP") == "YES"
    _check_columns(path, rows, len(definitions), wrapped)

    heading = [
        "~V",
        "VERS. 2.0 :",
        f"WRAP. {'YES' if wrapped else 'NO'} :",
        "~W",
        f"NULL. {null} :",
    ]
    logging.getLogger("lasio").setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            read = lasio.read(
                io.StringIO("\n".join([*heading, "~C", *definitions, "~A", *rows, ""]))
            )
    except Exception as error:  # lasio's errors share no base class.
        raise InputError(f"{path} is not a readable LAS file ({type(error).__name__}).") from None
    curves = [Curve(c.original_mnemonic.upper(), c.unit, np.asarray(c.data)) for c in read.curves]
    if len(curves) != len(definitions):
        raise InputError(f"{path} has data that do not fit its {len(definitions)} curves.")
    depths = curves[0].values
    if depths.dtype.kind == "f":  # lasio leaves the first curve's nulls as they are.
        nulls = [_USUAL_NULL, *([float(null)] if re.fullmatch(r"-?\d+\.?\d*", null) else [])]
        curves[0] = curves[0]._replace(values=np.where(np.isin(depths, nulls), np.nan, depths))
    return curves


def _joined(path: Path, runs: list[list[Curve]]) -> list[Curve]:
    """Runs one after the other, with each curve empty outside its own."""
    depths = [run[0] for run in runs]
    if len({depth.unit.lower() for depth in depths}) > 1:
        raise InputError(f"{path} has runs with different units of depth. Save each as a file.")
    curves = [depths[0]._replace(values=np.concatenate([depth.values for depth in depths]))]
    for run in runs:
        for curve in run[1:]:
            parts = [curve.values if r is run else np.full(len(r[0].values), np.nan) for r in runs]
            curves.append(curve._replace(values=np.concatenate(parts)))
    return curves


def read_curves(path: Path) -> list[Curve]:
    """The curves of a file of LAS 1.2, 2.0 or 3.0, of all its runs. The first is the depth."""
    sections = _sections(read_text(path))
    definitions = list(filter(None, sections["C"]))
    data = list(filter(None, sections["A"]))
    if not definitions or not data:
        raise InputError(f"{path} is not a LAS file with curves and data.")
    if len(definitions) == 1:
        definitions *= len(data)
    if len(data) > 1 and len(definitions) != len(data):
        raise InputError(
            f"{path} has {len(definitions)} lists of curves for {len(data)} sections of data. Save "
            "each run as a file."
        )
    version = next(iter(sections["V"]), [])
    well = next(iter(sections["W"]), [])
    null = _setting(well, "NULL") or str(_USUAL_NULL)
    runs = [_run(path, version, null, *run) for run in zip(definitions, data, strict=False)]
    depth, *curves = _joined(path, runs)
    # The unit of depth may be stated only with the first depth, in the well section.
    starts = (re.match(r"STRT\s*\.([^\s:]+)", line, re.IGNORECASE) for line in well)
    unit = depth.unit or next((start[1] for start in starts if start), "")
    return [depth._replace(unit=unit), *curves]
