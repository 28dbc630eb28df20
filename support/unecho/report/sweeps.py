"""A sweep's results against its parameter, as a table and a plot."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from unecho.core.errors import warn
from unecho.lab.commands import as_typed
from unecho.lab.records import Record
from unecho.report.runs import Run, read_record
from unecho.report.side_by_side import SideBySide

FOLDER = "sweeps"  # Holds every sweep, in the folder of results.
RECORD = "sweep.json"  # The record of one sweep.
PLOT = "sweep"  # A sweep's plot, less its ending.
_MOST_PANELS = 12
_PARTS = ("spread", "baseline")


@dataclass(frozen=True)
class Sweep:
    """The runs of one notebook at several values of a parameter."""

    folder: Path
    record: Record

    @classmethod
    def at(cls, folder: Path) -> "Sweep | None":
        """The sweep in a `folder`, if there is one."""
        record = read_record(folder / RECORD)
        return cls(folder, record) if record else None

    @functools.cached_property
    def points(self) -> list[tuple[Any, Run]]:
        """Each value and its run."""
        return [(p["value"], Run.at(self.folder / p["folder"])) for p in self.record["points"]]

    @property
    def runs(self) -> list[Run]:
        """The runs that are there."""
        return [run for _, run in self.points if run.latest]

    @property
    def finished(self) -> dict[str, Run]:
        """The runs that did not fail, under names such as ``gap = 0.5``."""
        return {
            f"{self.record['parameter']} = {as_typed(value)}": run
            for value, run in self.points
            if run.results and not run.failure
        }

    def figures(self, address: Callable[[Path], Any], ending: str) -> list[Record]:
        """The figures of those runs, as :meth:`SideBySide.figures` gives them."""
        return SideBySide(self.finished).figures(address, ending) if self.finished else []

    @property
    def style(self) -> dict[str, str]:
        """The settings of the house style that it is drawn in."""
        return dict(self.record.get("style", {}))

    @property
    def faults(self) -> dict[str, str]:
        """None are kept: those of its plot are told when it is drawn."""
        return {}

    @property
    def caption(self) -> str:
        """That of its plot."""
        return f"What each claim measures, against {self.record['parameter']}. Bars are spreads."

    @functools.cached_property
    def _claims(self) -> list[dict[str, Record]]:
        """The claims at each value by id: none where the latest run failed."""
        return [
            {c["id"]: c for c in run.results["claims"]} if run.results and not run.failure else {}
            for _, run in self.points
        ]

    @property
    def statements(self) -> dict[str, str]:
        """What each claim measures, by id."""
        return {name: c["statement"] for claims in self._claims for name, c in claims.items()}

    @property
    def title(self) -> str:
        """Its heading in a report."""
        return f"{self.record['title']}: a sweep of {self.record['parameter']}"

    def table(self, *, full: bool = False) -> Record:
        """A row a value and a column a claim; if `full`, with its spread and its baseline."""
        cells = [(n, part) for n in self.statements for part in ("measured", *_PARTS * full)]
        names = [name if part == "measured" else f"{name} {part}" for name, part in cells]
        rows = [
            [
                value if full else str(value),
                *(claims.get(name, {}).get(part) for name, part in cells),
                "failed" if run.failure or not run.results else "done",
            ]
            for (value, run), claims in zip(self.points, self._claims, strict=True)
        ]
        return {
            "caption": f"What each claim measures, against {self.record['parameter']}.",
            "columns": [self.record["parameter"], *names, "run"],
            "rows": rows,
        }

    def _series(self, name: str, part: str) -> np.ndarray:
        return np.array([claims.get(name, {}).get(part) for claims in self._claims], float)

    def draw(self, folder: Path | None = None, width: float | None = None) -> None:
        """Save the plot and its arrays, by default in the sweep's own folder."""
        # The runner's other work should not wait for matplotlib.
        from unecho.plotting import saving, style
        from unecho.report import sweep_plot

        claims = [
            sweep_plot.Series(words, *(self._series(name, p) for p in ("measured", *_PARTS)))
            for name, words in list(self.statements.items())[:_MOST_PANELS]
        ]
        axis = sweep_plot.parameter_axis(self.record["parameter"], self.record["comment"])
        seconds = np.array([run.latest.get("seconds") for _, run in self.points], float)
        stem = (folder or self.folder) / PLOT
        with style.styled(self.style):
            figure = sweep_plot.plot([value for value, _ in self.points], axis, claims, seconds)
            if faults := saving.write(figure, [f"{stem}.png", f"{stem}.pdf"], width):
                warn(f"In the plot of the sweep, {faults}.")
        saving.save_arrays(figure, f"{stem}.npz")

    def redrawn(self, folder: Path, width: float | None, style: dict[str, str] | None) -> "Sweep":
        """A sweep in a new `folder` that holds only the plot, at a `width` and in a `style`."""
        record = self.record | {"style": self.style if style is None else style}
        folder.mkdir()
        Sweep(self.folder, record).draw(folder, width)
        return Sweep(folder, record)


def find_sweeps(out: Path) -> list[Sweep]:
    """Every sweep of the report under `out`."""
    sweeps = (Sweep.at(path.parent) for path in sorted((out / FOLDER).rglob(RECORD)))
    return [sweep for sweep in sweeps if sweep]
