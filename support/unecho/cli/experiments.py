"""``unecho list``, ``init``, ``run`` and ``report``."""

import argparse
import json
import textwrap
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unecho.cli.common import (
    BAD_INPUT,
    DONE,
    FAILED,
    Commands,
    add_command,
    complain,
    progress_bars,
)

if TYPE_CHECKING:
    from rich.progress import Progress

    from unecho.report.runs import Run
    from unecho.runner.jobs import Job

_REFUSAL = "InputError: "


def register(commands: Commands) -> None:
    """Add the commands."""
    parser = add_command(commands, "list", list_experiments)
    parser.add_argument("ids", nargs="*", metavar="ID", help="show these, with their parameters")
    parser.add_argument("--json", action="store_true", help="print JSON, parameters included")

    add_command(commands, "init", init).add_argument("folder", type=Path, metavar="DIR")

    running = add_command(commands, "run", run)
    add = running.add_argument
    add("ids", nargs="*", metavar="ID", help="an id, a folder of ids or a notebook; by default all")
    add("-p", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help="a parameter")
    add("--jobs", type=int, default=1, metavar="N", help="notebooks at a time (1)")
    add("--force", action="store_true", help="also run notebooks that are finished and unchanged")
    for parser in (running, add_command(commands, "report", report)):
        parser.add_argument(
            "--scale", default="standard", help="smoke, standard (default) or paper"
        )
        parser.add_argument("--out", type=Path, metavar="DIR", help="by default reports/SCALE")


def _out(options: argparse.Namespace) -> Path:
    return Path(options.out or Path("reports", options.scale))


def list_experiments(options: argparse.Namespace) -> int:
    """List the experiments."""
    from unecho.lab.catalogue import select
    from unecho.lab.records import plain

    notebooks = select(options.ids)
    if options.json:
        entries = [
            {
                "id": notebook.id,
                "title": notebook.title,
                "seconds": notebook.seconds,
                "parameters": {name: p.default for name, p in notebook.parameters.items()},
            }
            for notebook in notebooks
        ]
        print(json.dumps(plain(entries), indent=1))
        return DONE
    width = max(len(notebook.id) for notebook in notebooks)
    for notebook in notebooks:
        print(f"{notebook.id:<{width}}  {notebook.title}")
        for name, parameter in notebook.parameters.items() if options.ids else ():
            print(f"    {f'{name} = {parameter.default!r}':<32}  {parameter.comment}")
    return DONE


def init(options: argparse.Namespace) -> int:
    """Copy the notebooks into a folder, to edit them. Files that are there already are kept."""
    from unecho.core.files import write_text
    from unecho.lab.catalogue import collection

    places = {options.folder / f"{notebook.id}.ipynb": notebook for notebook in collection()}
    new = [place for place in places if not place.exists()]
    for place in new:
        place.parent.mkdir(parents=True, exist_ok=True)
        write_text(place, places[place].path.read_text(encoding="utf-8"))
    print(
        f"Copied {len(new)} notebooks to {options.folder}, and kept {len(places) - len(new)} that "
        "were there."
    )
    return DONE


def _is_refusal(job: "Job", run: "Run") -> bool:
    """Whether a notebook failed only because it turned down a value from the command line."""
    given = job.overrides.keys() - {"scale"}
    return bool(given and run.failure and run.failure["error"].startswith(_REFUSAL))


class _Narrator:
    """A bar for each running notebook, and a line for each that has ended."""

    def __init__(self, bars: "Progress", total: int) -> None:
        self._bars, self._total, self._ended = bars, total, 0
        self._tasks: dict[str, Any] = {}

    def advanced(self, job: "Job", share: float) -> None:
        name = job.notebook.id
        if name not in self._tasks:
            self._tasks[name] = self._bars.add_task(name, total=1)
        self._bars.update(self._tasks[name], completed=share)

    def ended(self, job: "Job", run: "Run", *, skipped: bool) -> None:
        self._ended += 1
        if not skipped:
            self._bars.remove_task(self._tasks[job.notebook.id])
        heading, record = f"[{self._ended}/{self._total}] {job.notebook.id}", run.latest
        if _is_refusal(job, run):
            complain(f"Error: {job.notebook.id}: {record['error'].removeprefix(_REFUSAL)}")
        elif run.failure:
            complain(
                f"{heading}: failed" + (f" in cell {record['cell']}" if record["cell"] else "")
            )
            complain(textwrap.indent(f"{record['source']}\n{record['error']}".strip(), "    "))
        else:
            verdicts = Counter(claim["verdict"] for claim in record["claims"])
            words = ["unchanged, skipped" if skipped else f"done in {record['seconds']:.0f} s"]
            words += [f"{number} {verdict}" for verdict, number in verdicts.items()]
            words += ["on a stand-in"] * any(d["kind"] == "stand-in" for d in record["data"])
            print(f"{heading}: {', '.join(words)}", flush=True)


def run(options: argparse.Namespace) -> int:
    """Run experiments, cheapest first, and build the report."""
    from unecho.lab.catalogue import select
    from unecho.report.pages import PAGE
    from unecho.runner.batch import run_jobs
    from unecho.runner.jobs import make_jobs

    jobs, out = make_jobs(select(options.ids), options.scale, dict(options.p)), _out(options)
    front_page = (out / PAGE).absolute()
    minutes = sum(job.notebook.seconds.get(options.scale, 0) for job in jobs) / 60
    if minutes >= 2 or options.scale == "paper":
        print(f"Estimate: about {max(minutes, 1):.0f} min on two cores, from a cold cache.")
        print(f"After the first notebook, follow along at {front_page}", flush=True)
    with progress_bars() as bars:
        narrator = _Narrator(bars, len(jobs))
        runs = run_jobs(jobs, out, narrator, parallel=options.jobs, force=options.force)
    refusals = [_is_refusal(*pair) for pair in zip(jobs, runs, strict=True) if pair[1].failure]
    if refusals and all(refusals):
        return BAD_INPUT
    print(f"Report: {front_page}")
    return FAILED if refusals else DONE


def report(options: argparse.Namespace) -> int:
    """Rebuild the report from finished runs."""
    from unecho.report import pages, pdf

    front_page = pages.build(_out(options))
    pdf.build(_out(options))
    print(f"Report: {front_page.absolute()}")
    return DONE
