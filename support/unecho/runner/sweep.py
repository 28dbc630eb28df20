"""One notebook at several values of a parameter."""

import hashlib
import re
from dataclasses import replace
from pathlib import Path

from unecho.core.errors import InputError
from unecho.lab.catalogue import Notebook
from unecho.lab.records import Record
from unecho.report import pages, sweeps
from unecho.report.runs import FORMAT, Run, write_record
from unecho.runner.batch import Listener, Manner, run_jobs
from unecho.runner.jobs import Job, make_jobs


def _folder_name(text: str) -> str:
    """A value's text, if that is safe as a name on any disk; else its safe part and a hash."""
    if re.fullmatch(r"-?[a-z0-9]+(\.[0-9]+)?", text) and len(text) <= 40:
        return text
    safe = re.sub(r"[^a-z0-9]+", "_", text.lower())[-30:]
    return f"{safe}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}"


def sweep_jobs(
    notebook: Notebook,
    scale: str,
    given: dict[str, str],
    name: str,
    values: list[str],
    sheet: str | None = None,
) -> list[Job]:
    """A job for each of the `values` of the parameter `name`, in a folder of its own."""
    if name == "scale":
        raise InputError("The scale cannot be swept. Run each with --scale.")
    if name in given:
        raise InputError(f"The parameter {name} is swept, so -p cannot set it too.")
    return [
        replace(
            make_jobs([notebook], scale, given | {name: text}, sheet)[0],
            place=f"{sweeps.FOLDER}/{notebook.id}/{name}/{name}={_folder_name(text)}",
            label=f"{notebook.id} at {name} = {text}",
        )
        for text in dict.fromkeys(values)
    ]


def run_sweep(
    jobs: list[Job], name: str, out: Path, listener: Listener, manner: Manner
) -> tuple[list[Run], sweeps.Sweep]:
    """Run the jobs of a sweep, and add its table and plot to the report."""
    notebook, folder = jobs[0].notebook, jobs[0].folder(out).parent
    pages.check_folder(folder)
    runs = run_jobs(jobs, out, listener, manner)
    record: Record = {
        "format": FORMAT,
        "experiment": notebook.id,
        "title": notebook.title,
        "scale": jobs[0].scale,
        "parameter": name,
        "comment": notebook.parameters[name].comment,
        "style": jobs[0].style,
        "points": [{"value": job.parameters[name], "folder": job.folder(out).name} for job in jobs],
    }
    sweep = sweeps.Sweep(folder, record)
    sweep.draw()
    write_record(folder / sweeps.RECORD, record)
    pages.build_with_pdf(out)
    return runs, sweep
