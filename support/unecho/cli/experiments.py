"""``unecho list``, ``init``, ``run`` and ``sweep``."""

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING

from unecho.cli.common import (
    BAD_INPUT,
    DONE,
    Commands,
    add_command,
    add_out_options,
    add_spreading_options,
    add_style_option,
    out_folder,
)
from unecho.core.errors import InputError

if TYPE_CHECKING:
    from unecho.runner.batch import Manner


def register(commands: Commands) -> None:
    """Add the commands."""
    parser = add_command(commands, "list", list_experiments)
    parser.add_argument("ids", nargs="*", metavar="ID", help="show these, with their parameters")
    parser.add_argument("--json", action="store_true", help="print JSON, parameters included")

    add_command(commands, "init", init).add_argument("folder", type=Path, metavar="DIR")

    running, sweeping = add_command(commands, "run", run), add_command(commands, "sweep", sweep)
    running.add_argument(
        "ids", nargs="*", metavar="ID", help="an id, a folder of ids or a notebook; by default all"
    )
    sweeping.add_argument("id", metavar="ID", help="an id or a notebook")
    sweeping.add_argument("name", metavar="NAME", help="the parameter")
    sweeping.add_argument("values", nargs="+", metavar="VALUE")
    for parser in (running, sweeping):
        add = parser.add_argument
        add(
            "-p",
            nargs=2,
            action="append",
            default=[],
            metavar=("NAME", "VALUE"),
            help="a parameter",
        )
        add(
            "--force",
            action="store_true",
            help="also run notebooks that are finished and unchanged",
        )
        add_style_option(parser)
        add_out_options(parser)
        add_spreading_options(parser, "notebooks", jobs=None)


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
    from unecho.core.locations import notebooks_folder
    from unecho.lab.catalogue import notebooks_in

    places = {
        options.folder / f"{notebook.id}.ipynb": notebook
        for notebook in notebooks_in(notebooks_folder())
    }
    new = [place for place in places if not place.exists()]
    for place in new:
        place.parent.mkdir(parents=True, exist_ok=True)
        write_text(place, places[place].path.read_text(encoding="utf-8"))
    print(
        f"Copied {len(new)} notebooks to {options.folder}, and kept {len(places) - len(new)} that "
        "were there."
    )
    return DONE


def _manner(options: argparse.Namespace) -> "Manner":
    from unecho.runner.batch import Manner
    from unecho.runner.process import notebooks_that_fit

    parallel = notebooks_that_fit() if options.jobs is None else options.jobs
    return Manner(parallel, options.scheduler, options.force)


def run(options: argparse.Namespace) -> int:
    """Run experiments, and build the report."""
    from unecho.cli.narrator import exit_status, narrating
    from unecho.lab.catalogue import select
    from unecho.report.pages import PAGE
    from unecho.runner.batch import run_and_report
    from unecho.runner.jobs import make_jobs

    jobs = make_jobs(select(options.ids), options.scale, dict(options.p), options.style)
    out = out_folder(options)
    for job in jobs:
        if earlier := job.other_settings_in(job.folder(out)):
            print(f"{job.name}: this replaces the run with {earlier}. Another --out keeps both.")
    front_page = (out / PAGE).absolute()
    manner = _manner(options)
    with narrating(jobs, front_page, manner.parallel) as narrator:
        status = exit_status(jobs, run_and_report(jobs, out, narrator, manner))
    if status != BAD_INPUT:
        print(f"Report: {front_page}")
    return status


def sweep(options: argparse.Namespace) -> int:
    """Run one experiment at several values of a parameter, and tabulate and plot its claims."""
    from unecho.cli.narrator import exit_status, narrating
    from unecho.lab.catalogue import select
    from unecho.lab.records import number
    from unecho.report.pages import PAGE
    from unecho.runner.sweep import run_sweep, sweep_jobs

    notebook, *others = select([options.id])
    if others:
        raise InputError(
            f"{options.id} is {len(others) + 1} notebooks. Sweep one, such as {notebook.id}."
        )
    jobs = sweep_jobs(
        notebook, options.scale, dict(options.p), options.name, options.values, options.style
    )
    manner = _manner(options)
    with narrating(jobs, parallel=manner.parallel) as narrator:
        runs, result = run_sweep(jobs, options.name, out_folder(options), narrator, manner)
    table = result.table()
    rows = [[number(cell) for cell in row] for row in (table["columns"], *table["rows"])]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.rjust, row, widths)))
    print(f"Report: {(result.folder / PAGE).absolute()}")
    return exit_status(jobs, runs)
