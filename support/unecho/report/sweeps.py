"""A sweep's results against its parameter, as a table and a plot."""

import functools
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from unecho.lab.records import Record
from unecho.report.runs import Run, read_record

FOLDER, RECORD, PLOT = "sweeps", "sweep.json", "sweep"
_PANELS_ACROSS, _MOST_PANELS = 2, 12
_PARTS = ("spread", "baseline")


@dataclass(frozen=True)
class Sweep:
    """The runs of one notebook at several values of a parameter."""

    folder: Path
    record: Record

    @functools.cached_property
    def points(self) -> list[tuple[Any, Run]]:
        """Each value and its run."""
        return [(p["value"], Run.at(self.folder / p["folder"])) for p in self.record["points"]]

    @property
    def runs(self) -> list[Run]:
        """The runs that are there."""
        return [run for _, run in self.points if run.latest]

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

    def draw(self) -> None:
        """Save a panel for each claim, or the run time of a notebook that makes none."""
        from unecho.plotting.style import panels, save

        names, values = list(self.statements)[:_MOST_PANELS], [value for value, _ in self.points]
        numeric = all(type(value) in (int, float) for value in values)
        places = np.array(values if numeric else range(len(values)), float)
        order, rows = np.argsort(places), -(-len(names) // _PANELS_ACROSS) or 1
        titles = [textwrap.fill(self.statements[name], 44, max_lines=4) for name in names]
        figure, axes = panels(
            titles or ["The notebook records no claims"],
            rows=rows,
            columns=1 + (len(names) > 1),
            height=2.5 * rows + 0.2,
        )
        for name, panel in zip(names, axes, strict=False):
            measured, spread, baseline = (
                self._series(name, p)[order] for p in ("measured", *_PARTS)
            )
            panel.errorbar(places[order], measured, spread, fmt="o-", capsize=2, label="Ours")
            panel.plot(places[order], baseline, "s--", color="0.5", label="Baseline")
            panel.set_ylabel(name)
            panel.legend()
        if not names:
            seconds = np.array([run.latest.get("seconds") for _, run in self.points], float)
            axes[0].plot(places[order], seconds[order], "o-")
            axes[0].set_ylabel("Run time (s)")
        meaning = ": ".join(filter(None, (self.record["parameter"], self.record["comment"])))
        for panel in axes:
            panel.set_xlabel(
                textwrap.fill(meaning.partition(";")[0], 52, max_lines=2), parse_math=False
            )
            if not numeric:
                labels = [textwrap.fill(str(value)[-36:], 12) for value in values]
                panel.set_xticks(places, labels, parse_math=False)
            elif places.min() > 0 and places.max() >= 50 * places.min():
                panel.set_xscale("log")
        for ending in ("png", "pdf"):
            save(figure, self.folder / f"{PLOT}.{ending}")


def find_sweeps(out: Path) -> list[Sweep]:
    """Every sweep of the report under `out`."""
    records = ((path, read_record(path)) for path in sorted((out / FOLDER).rglob(RECORD)))
    return [Sweep(path.parent, record) for path, record in records if record]
