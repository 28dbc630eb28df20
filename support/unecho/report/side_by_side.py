"""Several runs of one experiment, set side by side: what differs, their figures, their claims."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from unecho.lab.commands import as_typed
from unecho.lab.records import Record
from unecho.report.blocks import labels, printed_claims
from unecho.report.runs import Run

_ABSENT = "–"
_LONGEST_HEADING = 48  # Characters, for the values that differ.


def _in_order(lists: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(name for names in lists for name in names))


def _settings(results: Record) -> dict[str, str]:
    """All that may make a run differ from another, as text."""
    files = (f"{d['name']} ({d['kind']}, {d.get('sha256', _ABSENT)[:8]})" for d in results["data"])
    versions = {n: v for n, v in results["environment"].items() if n != "threads"}
    return {
        "scale": results["scale"],
        **{name: as_typed(value) for name, value in results["parameters"].items()},
        "data used": ", ".join(files),
        **{f"style: {name}": value for name, value in results.get("style", {}).items()},
        **{f"environment: {name}": version for name, version in versions.items()},
    }


@dataclass(frozen=True)
class SideBySide:
    """Finished runs, each under a name."""

    runs: dict[str, Run]

    @property
    def _results(self) -> list[Record]:
        return [run.results or {} for run in self.runs.values()]

    @property
    def title(self) -> str:
        """That of the first run."""
        return str(self._results[0]["title"])

    @property
    def experiment(self) -> str:
        """The id of the experiment, or those of the notebooks if they differ."""
        return ", ".join(_in_order([results["experiment"]] for results in self._results))

    @property
    def differences(self) -> list[Record]:
        """The ``name``, ``values`` and ``meaning`` of each setting that is not the same in all."""
        settings = [_settings(results) for results in self._results]
        meanings = self._results[0]["parameter_comments"]
        rows = ((name, [s.get(name, _ABSENT) for s in settings]) for name in _in_order(settings))
        return [
            {"name": name, "values": values, "meaning": meanings.get(name, "")}
            for name, values in rows
            if len(set(values)) > 1
        ]

    @property
    def headings(self) -> list[str]:
        """Each run's name, with the parameters that set it apart if they take little room."""
        rows = [row for row in self.differences if row["name"] in self._results[0]["parameters"]]
        headings = []
        for place, name in enumerate(self.runs):
            values = ", ".join(f"{row['name']} = {row['values'][place]}" for row in rows)
            adds = values not in name and len(values) <= _LONGEST_HEADING
            headings.append(f"{name} ({values})" if adds else name)
        return headings

    def figures(self, address: Callable[[Path], Any], ending: str) -> list[Record]:
        """Each figure's ``label``, and a picture for each run: its ``path`` and its ``caption``.

        `address` gives the path by which a page finds a file. It is None where a run has no such
        figure. A ``caption`` that all share is the figure's, and not the pictures'.
        """
        runs = list(self.runs.values())
        by_id = [{figure["id"]: figure for figure in run.figures} for run in runs]
        numbered = {name: n for run in runs[::-1] for name, n in labels(run, "figure").items()}
        rows = []
        for name in _in_order(by_id):
            captions = {figures[name]["caption"] for figures in by_id if name in figures}
            shared = captions.pop() if len(captions) == 1 else ""
            pictures = []
            for heading, run, figures in zip(self.headings, runs, by_id, strict=True):
                file = run.figure_file({"id": name}, ending)
                present = name in figures and file.is_file()
                caption = figures[name]["caption"] if present and not shared else ""
                path = address(file) if present else None
                pictures.append({"heading": heading, "path": path, "caption": caption})
            rows.append({"label": numbered[name], "caption": shared, "pictures": pictures})
        return rows

    @property
    def claims(self) -> list[Record]:
        """Each claim as the first run to make it prints it, with every run's in ``cells``."""
        by_id = [{c["id"]: c for c in printed_claims(run)} for run in self.runs.values()]
        rows = [[claims.get(name) for claims in by_id] for name in _in_order(by_id)]
        return [next(filter(None, cells)) | {"cells": cells} for cells in rows]

    @property
    def notices(self) -> list[str]:
        """A sentence on each run whose results are not those of its latest attempt."""
        return [
            f"The latest run in {name} failed, so its last finished one is shown."
            for name, run in self.runs.items()
            if run.failure
        ]

    def record(self, address: Callable[[Path], Any], ending: str) -> Record:
        """All of these, for a template."""
        names = ("title", "experiment", "headings", "differences", "claims", "notices")
        return {n: getattr(self, n) for n in names} | {"figures": self.figures(address, ending)}
