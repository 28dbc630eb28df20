"""Turning an executed notebook into results or a failure, and putting them in place."""

import json
import platform
import re
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from unecho.core.errors import InputError
from unecho.core.files import write_text
from unecho.core.provenance import versions
from unecho.lab.catalogue import Notebook
from unecho.lab.records import Record, records_of
from unecho.report.runs import FAILED_NOTEBOOK, FAILURE, FIGURES, FORMAT, NOTEBOOK, RESULTS, Run
from unecho.runner.jobs import Job

_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*m")


def _heading(job: Job) -> Record:
    return {
        "format": FORMAT,
        "experiment": job.notebook.id,
        "title": job.notebook.title,
        "scale": job.scale,
        "parameters": job.parameters,
    }


def _cells(draft: Path) -> list[Any]:
    return Notebook(draft / NOTEBOOK).cells if (draft / NOTEBOOK).is_file() else []


def results_of(job: Job, draft: Path, *, seconds: float, threads: int, fingerprint: str) -> Record:
    """Collect what the notebook in `draft` recorded."""
    found = defaultdict(list)
    for cell in _cells(draft):
        for kind, content in records_of(cell):
            found[kind].append(content)
    for kind in ("figure", "table", "claim"):
        for name, uses in Counter(item["id"] for item in found[kind]).items():
            if uses > 1:
                raise InputError(f"The notebook records the {kind} {name!r} {uses} times.")
    parameters = job.parameters | {item["name"]: item["value"] for item in found["parameter"]}
    seeds = {seed for item in found["seeds"] for seed in item["seeds"]}
    return _heading(job) | {
        "parameters": parameters,
        "parameter_comments": {n: p.comment for n, p in job.notebook.parameters.items()},
        "seeds": sorted(seeds) or ([parameters["seed"]] if "seed" in parameters else []),
        "seconds": round(seconds, 2),
        "environment": versions()
        | {"system": f"{platform.system()} {platform.machine()}", "threads": threads},
        "fingerprint": fingerprint,
        "data": found["data"],
        "figures": found["figure"],
        "tables": found["table"],
        "claims": found["claim"],
    }


def failure_of(job: Job, draft: Path, otherwise: str) -> Record:
    """The failed cell of the notebook in `draft`, counted among its code cells, and why."""
    started = [
        cell
        for cell in _cells(draft)
        if cell["cell_type"] == "code"
        and cell["metadata"].get("papermill", {}).get("start_time")
        and "injected-parameters" not in cell["metadata"]["tags"]
    ]
    if not started:
        return _heading(job) | {"cell": None, "source": "", "error": otherwise}
    errors = (f"{o['ename']}: {o['evalue']}" for o in started[-1]["outputs"] if "ename" in o)
    error = _COLOUR_CODES.sub("", next(errors, otherwise))
    return _heading(job) | {"cell": len(started), "source": started[-1]["source"], "error": error}


def _write(path: Path, record: Record) -> None:
    write_text(path, json.dumps(record, indent=1, allow_nan=False) + "\n")


def keep_results(results: Record, draft: Path, folder: Path) -> None:
    """Replace the run in `folder`. Only renames follow the removal of the old results."""
    _write(draft / RESULTS, results)
    (folder / FIGURES).mkdir(parents=True, exist_ok=True)
    old_figures = Run.at(folder).figure_files()
    for stale in (folder / RESULTS, folder / FAILURE, folder / FAILED_NOTEBOOK, *old_figures):
        stale.unlink(missing_ok=True)
    for made in (*(draft / FIGURES).iterdir(), draft / NOTEBOOK, draft / RESULTS):
        made.replace(folder / made.relative_to(draft))


def keep_failure(failure: Record, draft: Path, folder: Path) -> None:
    """Record a failure in `folder`, beside any results that an earlier run finished."""
    folder.mkdir(parents=True, exist_ok=True)
    _write(folder / FAILURE, failure)
    if (draft / NOTEBOOK).is_file():
        (draft / NOTEBOOK).replace(
            folder / (FAILED_NOTEBOOK if Run.at(folder).results else NOTEBOOK)
        )
