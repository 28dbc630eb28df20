"""The folder that a run leaves behind, and reading it back."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from unecho.core.errors import InputError
from unecho.core.files import write_text
from unecho.lab import standing
from unecho.lab.catalogue import Notebook

FORMAT = 1
RESULTS = "results.json"
"""Written last, so that only a finished run has one."""
FAILURE = "failure.json"
NOTEBOOK = "notebook.ipynb"
FAILED_NOTEBOOK = "failed.ipynb"
"""The notebook of a failure, where `NOTEBOOK` is still that of an earlier, finished run."""
FIGURES = "figures"  # A run's folder of figures.
TABLES = "tables"  # A run's folder of tables.
LOCK = ".lock"  # The file that a process locks while it works in a folder.


def read_record(path: Path) -> dict[str, Any] | None:
    """Results, a failure or a sweep; None if the file is absent, damaged or not ours."""
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    if not isinstance(record, dict) or not {"format", "experiment"} <= record.keys():
        return None
    if record["format"] != FORMAT:
        raise InputError(
            f"{path} has format {record['format']}, and this unecho reads format {FORMAT}. "
            "Upgrade unecho, or choose another --out."
        )
    return record


def write_record(path: Path, record: dict[str, Any]) -> None:
    """Write such a file, whole or not at all."""
    write_text(path, json.dumps(record, indent=1, allow_nan=False) + "\n")


@dataclass(frozen=True)
class Run:
    """An experiment's last finished results, and its last failure if that came after them."""

    folder: Path
    results: dict[str, Any] | None
    failure: dict[str, Any] | None

    @classmethod
    def at(cls, folder: Path) -> "Run":
        """Read the run in `folder`, which may hold nothing."""
        return cls(folder, read_record(folder / RESULTS), read_record(folder / FAILURE))

    @property
    def latest(self) -> dict[str, Any]:
        """The failure if there is one, else the results."""
        return self.failure or self.results or {}

    @property
    def figures(self) -> list[dict[str, Any]]:
        """The id and the caption of each figure."""
        return list(self.results["figures"]) if self.results else []

    @property
    def claims(self) -> list[dict[str, Any]]:
        """The claims, with their verdicts."""
        return [standing.completed(c) for c in self.results["claims"]] if self.results else []

    @property
    def given(self) -> dict[str, Any]:
        """The parameters that it was given, apart from the scale, as its notebook records them."""
        try:
            names = Notebook(self.folder / NOTEBOOK).injected
        except (InputError, OSError):
            return {}
        values = self.latest.get("parameters", {})
        return {name: values[name] for name in names if name != "scale" and name in values}

    @property
    def style(self) -> dict[str, str]:
        """The settings of the house style that it was drawn in."""
        return dict(self.results.get("style", {})) if self.results else {}

    @property
    def faults(self) -> dict[str, str]:
        """What is wrong with the text of a figure, by the id of each that has a fault."""
        return {figure["id"]: figure["faults"] for figure in self.figures if "faults" in figure}

    @property
    def score(self) -> str:
        """How many of the source's claims have each verdict."""
        return standing.tally(self.claims, standing.SOURCE)

    @property
    def own_score(self) -> str:
        """The same of our own questions."""
        return standing.tally(self.claims, standing.OURS)

    def figure_file(self, figure: dict[str, Any], ending: str) -> Path:
        """A figure's ``png`` or ``pdf``, or the ``npz`` of its arrays."""
        return self.folder / FIGURES / Path(f"fig-{figure['id']}.{ending}").name

    def figure_files(self) -> list[Path]:
        """The files of every figure. The runs of the first release have no arrays."""
        return [self.figure_file(f, end) for f in self.figures for end in ("png", "pdf", "npz")]

    def table_stem(self, table: dict[str, Any] | None) -> Path:
        """The files of a table, or for None those of the claims, without their endings."""
        return self.folder / TABLES / Path(f"table-{table['id']}" if table else "claims").name

    def discard(self) -> None:
        """Delete the records first, and then the figures and the tables that they list."""
        tables = (None, *self.results["tables"]) if self.results else ()
        for path in (
            *(self.folder / name for name in (RESULTS, FAILURE, FAILED_NOTEBOOK)),
            *self.figure_files(),
            *(Path(f"{self.table_stem(t)}.{ending}") for t in tables for ending in ("csv", "tex")),
        ):
            path.unlink(missing_ok=True)


def find_runs(out: Path) -> list[Run]:
    """Every run that lies at its own id under `out`, in order of id."""
    # Unlike a glob, a walk does not mind a folder that vanishes, as that of a running job may.
    folders = (Path(f) for f, _, names in os.walk(out) if RESULTS in names or FAILURE in names)
    runs = (Run.at(folder) for folder in sorted(folders))
    return [run for run in runs if run.latest and out / run.latest["experiment"] == run.folder]


def require_runs(out: Path) -> list[Run]:
    """The same, of which there must be some."""
    if runs := find_runs(out):
        return runs
    raise InputError(f"{out} holds no runs. Make some with 'unecho run', or name another --out.")
