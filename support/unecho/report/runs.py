"""The folder that a run leaves behind, and reading it back."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from unecho.core.errors import InputError

FORMAT = 1
RESULTS = "results.json"
"""Written last, so that only a finished run has one."""
FAILURE = "failure.json"
NOTEBOOK = "notebook.ipynb"
FAILED_NOTEBOOK = "failed.ipynb"
"""The notebook of a failure, where `NOTEBOOK` is still that of an earlier, finished run."""
FIGURES = "figures"


def read_record(path: Path) -> dict[str, Any] | None:
    """A results or failure file; None if there is none, or it is damaged or not ours."""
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

    def figure_files(self) -> list[Path]:
        """The figures that the results list."""
        figures = self.results["figures"] if self.results else []
        names = (Path(f"fig-{f['id']}.{ending}").name for f in figures for ending in ("png", "pdf"))
        return [self.folder / FIGURES / name for name in names]


def find_runs(out: Path) -> list[Run]:
    """Every run that lies at its own id under `out`, in order of id."""
    folders = {path.parent for name in (RESULTS, FAILURE) for path in out.rglob(name)}
    runs = (Run.at(folder) for folder in sorted(folders))
    return [run for run in runs if run.latest and out / run.latest["experiment"] == run.folder]
