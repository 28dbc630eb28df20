"""The first breaks of a survey, and the tables that they are written to."""

import csv
import io
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError
from unecho.core.files import PathLike, write_text
from unecho.core.traces import group
from unecho.io.tables.sgt import SIGNATURE, write_sgt

_HEADINGS = ("trace", "shot", "offset_m", "time_s", "quality", "uncertainty_s")
DOUBTFUL = 0.5
"""A pick of lower quality is more likely wrong than right."""


def is_sgt_name(path: PathLike) -> bool:
    """Whether picks go to this file in pyGIMLi's format, and not as a plain table."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".txt", ".sgt"):
        raise InputError(f"The picks are a table, so {path} must end in .csv, .txt or .sgt.")
    return suffix == ".sgt"


def is_of_our_making(path: Path) -> bool:
    """Whether a file begins as the tables of picks that are written here do."""
    with path.open(errors="replace") as text:
        first = text.readline(200)
    return first.startswith(",".join(_HEADINGS[:5])) or SIGNATURE in first


@dataclass(frozen=True)
class SurveyPicks:
    """The first breaks of many shots. Each array has a row for each trace."""

    files: tuple[str, ...]
    """The name of each trace's file; none if they came from no file."""
    traces: Integers
    """Counted through the trace's file from 1."""
    shots: Integers
    """Counted through the survey from 1."""
    offsets: Floats
    """(m)"""
    sources: Floats
    """East, north and height (m); NaN where they are not known, as are the `receivers`."""
    receivers: Floats
    times: Floats
    """After the shot (s); NaN where there is no pick."""
    quality: Floats
    """As that of :class:`unecho.methods.FirstBreaks`; 1 for a person's own pick."""
    uncertainty: Floats
    """The standard error of each time (s)."""

    @classmethod
    def unpicked(cls, shots: Integers, offsets: Floats, sources: Floats, receivers: Floats) -> Self:
        """The traces of one file, with no picks yet."""
        size = shots.size
        times, uncertainty = np.full((2, size), np.nan)
        numbers = np.arange(1, size + 1)
        return cls(
            (), numbers, shots, offsets, sources, receivers, times, np.zeros(size), uncertainty
        )

    def by_shot(self) -> list[Integers]:
        """The rows of each shot."""
        return group(self.shots)

    def changed(
        self, rows: Integers, times: Floats, quality: Floats | float, uncertainty: Floats | float
    ) -> Self:
        """The same, with other picks in some `rows`."""
        new = replace(
            self,
            times=self.times.copy(),
            quality=self.quality.copy(),
            uncertainty=self.uncertainty.copy(),
        )
        new.times[rows] = times
        new.quality[rows] = quality
        new.uncertainty[rows] = uncertainty
        return new

    def require_positions(self) -> None:
        """Refuse a survey that cannot be written as ``.sgt``."""
        if not np.isfinite(self.receivers).any():
            raise InputError(
                "A .sgt file needs the positions of sources and receivers, and there are none. "
                "Give them with --geometry, or write a .csv."
            )

    def save(self, path: PathLike, rows: Integers | None = None) -> None:
        """Write a ``.csv`` with all the `rows`, or a ``.sgt`` with those that can be inverted.

        That leaves out doubtful picks, and those at the source itself.
        """
        rows = np.arange(self.shots.size) if rows is None else rows
        if not is_sgt_name(path):
            write_text(path, self._as_csv(rows))
            return
        self.require_positions()
        apart = np.linalg.norm(self.receivers - self.sources, axis=1) > 1e-3
        rows = rows[(apart & (self.times > 0) & (self.quality >= DOUBTFUL))[rows]]
        if not rows.size:
            raise InputError(f"No pick is good enough for {path}. Write a .csv to see them all.")
        write_sgt(
            path, self.sources[rows], self.receivers[rows], self.times[rows], self.uncertainty[rows]
        )

    def _as_csv(self, rows: Integers) -> str:
        def seconds(value: float) -> str:
            return "" if np.isnan(value) else f"{value:.7f}"

        files = self.files if len(set(self.files)) > 1 else ()
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow([*_HEADINGS, "file"] if files else _HEADINGS)
        for k in rows:
            place = (self.traces[k], self.shots[k], f"{self.offsets[k]:.6g}")
            pick = (seconds(self.times[k]), f"{self.quality[k]:.2f}", seconds(self.uncertainty[k]))
            writer.writerow([*place, *pick, *files[k : k + 1]])
        return text.getvalue()
