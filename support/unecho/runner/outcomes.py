"""Turning an executed notebook into results or a failure, and putting them in place."""

import re
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from unecho.core.errors import InputError
from unecho.core.files import checksum
from unecho.lab.catalogue import INJECTED, Notebook
from unecho.lab.records import Record, records_of
from unecho.report.runs import (
    FAILED_NOTEBOOK,
    FAILURE,
    FIGURES,
    FORMAT,
    NOTEBOOK,
    RESULTS,
    Run,
    write_record,
)
from unecho.runner.jobs import Job
from unecho.runner.process import Ending

REFUSAL = "InputError: "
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
    try:
        return Notebook(draft / NOTEBOOK).cells
    except (InputError, FileNotFoundError):  # Never written, or cut short by a full disk.
        (draft / NOTEBOOK).unlink(missing_ok=True)
        return []


def _results_of(job: Job, draft: Path, ending: Ending, fingerprint: str) -> Record:
    """Collect what the notebook in `draft` recorded."""
    found = defaultdict(list)
    for cell in _cells(draft):
        for kind, content in records_of(cell):
            found[kind].append(content)
    for kind in ("figure", "table", "claim"):
        for name, uses in Counter(item["id"] for item in found[kind]).items():
            if uses > 1:
                raise InputError(f"The notebook records the {kind} {name!r} {uses} times.")
    shown = {item["id"] for item in (*found["table"], *found["figure"])}
    for claim in found["claim"]:
        if claim.get("evidence") and claim["evidence"] not in shown:
            raise InputError(
                f"The claim {claim['id']!r} names {claim['evidence']!r} as its evidence, but the "
                "notebook records no table or figure with that id."
            )
    parameters = job.parameters | {item["name"]: item["value"] for item in found["parameter"]}
    seeds = {seed for item in found["seeds"] for seed in item["seeds"]}
    return _heading(job) | {
        "parameters": parameters,
        "parameter_comments": {n: p.comment for n, p in job.notebook.parameters.items()},
        "seeds": sorted(seeds) or ([parameters["seed"]] if "seed" in parameters else []),
        "seconds": round(ending.seconds, 2),
        "environment": ending.environment,
        "style": job.style,
        "fingerprint": fingerprint,
        "notebook_sha256": checksum(draft / NOTEBOOK),
        "data": found["data"],
        "figures": found["figure"],
        "tables": found["table"],
        "claims": found["claim"],
    }


def _failure_of(job: Job, draft: Path, otherwise: str) -> Record:
    """The failed cell of the notebook in `draft`, counted among its code cells, and why."""
    started = [
        cell
        for cell in _cells(draft)
        if cell["cell_type"] == "code"
        and cell["metadata"].get("papermill", {}).get("start_time")
        and INJECTED not in cell["metadata"]["tags"]
    ]
    if not started:
        return _heading(job) | {"cell": None, "source": "", "error": otherwise}
    errors = (f"{o['ename']}: {o['evalue']}" for o in started[-1]["outputs"] if "ename" in o)
    error = _COLOUR_CODES.sub("", next(errors, otherwise))
    return _heading(job) | {"cell": len(started), "source": started[-1]["source"], "error": error}


def _keep_results(results: Record, draft: Path, folder: Path) -> None:
    """Replace the run in `folder`. Only renames follow the removal of the old results."""
    write_record(draft / RESULTS, results)
    (folder / FIGURES).mkdir(parents=True, exist_ok=True)
    Run.at(folder).discard()
    for made in (*(draft / FIGURES).iterdir(), draft / NOTEBOOK, draft / RESULTS):
        made.replace(folder / made.relative_to(draft))


def _keep_failure(failure: Record, draft: Path, folder: Path) -> None:
    """Record a failure in `folder`, beside any results that an earlier run finished."""
    folder.mkdir(parents=True, exist_ok=True)
    write_record(folder / FAILURE, failure)
    if (draft / NOTEBOOK).is_file():
        (draft / NOTEBOOK).replace(
            folder / (FAILED_NOTEBOOK if Run.at(folder).results else NOTEBOOK)
        )


def is_refusal(job: Job, run: Run) -> bool:
    """Whether a notebook failed only because it turned down a value that the user gave."""
    given = job.overrides.keys() - {"scale"}
    return bool(given and run.failure and run.failure["error"].startswith(REFUSAL))


def keep(job: Job, ending: Ending, fingerprint: str, draft: Path, folder: Path) -> Run:
    """Move what a job left in `draft` to its `folder`, as results or as a failure.

    A refusal of the user's value is only returned, unless the job has a place of its own.
    """
    error = ending.error
    if error is None:
        try:
            _keep_results(_results_of(job, draft, ending, fingerprint), draft, folder)
            return Run.at(folder)
        except InputError as refusal:
            error = str(refusal)
    failure = _failure_of(job, draft, error)
    failed = Run(folder, Run.at(folder).results, failure)
    if job.place or not is_refusal(job, failed):
        _keep_failure(failure, draft, folder)
    return failed
