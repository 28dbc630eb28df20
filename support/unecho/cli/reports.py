"""``unecho report``, ``export`` and ``summary``: what is made from finished runs."""

import argparse
import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from unecho.cli.common import DONE, Commands, add_command, add_out_options, out_folder
from unecho.core.errors import InputError, unknown_name, warn

if TYPE_CHECKING:
    from unecho.report.runs import Run

_IDS = "an id or a folder of ids; by default every run"
_SMALLEST_POINTS = 6


def register(commands: Commands) -> None:
    """Add the commands."""
    parsers = [add_command(commands, run.__name__, run) for run in (report, export, summary)]
    add = parsers[0].add_argument
    add("ids", nargs="*", metavar="ID", help=_IDS)
    add("--to", type=Path, metavar="DIR", help="where a selection goes; by default OUT/selection")

    add = parsers[1].add_argument
    add("ids", nargs="*", metavar="ID", help=_IDS)
    add(
        "--figure", action="append", default=[], metavar="FIGURE", help="only this one, such as 4.2"
    )
    add("--width", help="single (85mm), double (175mm), or such as 3.5in; by default as drawn")
    add("--format", choices=("pdf", "png", "tiff"), default="pdf", help="pdf by default")
    add("--dpi", type=int, default=600, help="of PNG and TIFF (600)")
    add("--redraw", action="store_true", help="rerun the notebook at that width, to keep 8 pt type")
    add("--to", type=Path, metavar="DIR", help="by default OUT/export")

    add = parsers[2].add_argument
    add("folder", type=Path, metavar="DIR", help="where README.md goes")
    add("figures", nargs="*", metavar="ID:FIGURE", help="a figure to show")
    for parser in parsers:
        add_out_options(parser)


def report(options: argparse.Namespace) -> int:
    """Rebuild the report from finished runs, or report on a selection of them."""
    from unecho.report import pages, selection

    out = out_folder(options)
    if options.ids or options.to:
        runs = selection.choose(out, options.ids)
        front_page = selection.build(runs, options.to or out / "selection")
    else:
        front_page = pages.build_with_pdf(out)
    print(f"Report: {front_page.absolute()}")
    return DONE


@contextlib.contextmanager
def _redrawn(runs: list["Run"], inches: float) -> Iterator[list["Run"]]:
    """The runs again in a passing folder, from their executed notebooks, at another width."""
    from unecho.cli.narrator import narrating
    from unecho.runner.batch import Manner, run_jobs
    from unecho.runner.jobs import repeating

    jobs = [repeating(run, inches) for run in runs]
    with tempfile.TemporaryDirectory() as folder:
        with narrating(jobs) as narrator:
            again = run_jobs(jobs, Path(folder), narrator, Manner())
        if any(run.failure for run in again):
            raise InputError("A notebook no longer runs here. Export without --redraw.")
        yield again


def export(options: argparse.Namespace) -> int:
    """Write the figures of finished runs at a chosen width, as PDF, PNG or TIFF."""
    from unecho.report import export, selection

    out, wanted = out_folder(options), set(options.figure)
    inches = options.width and export.width_in_inches(options.width)
    export.check_resolution(options.dpi, inches if inches and options.format != "pdf" else 0)
    if options.redraw and not inches:
        raise InputError("--redraw needs a --width.")
    runs = selection.choose(out, options.ids)
    known = {figure["id"] for run in runs for figure in run.figures}
    for name in wanted - known:
        raise unknown_name("figure", name, known)
    wanted = wanted or known
    runs = [run for run in runs if any(f["id"] in wanted for f in run.figures)]
    folder, points = options.to or out / "export", []
    folder.mkdir(parents=True, exist_ok=True)
    with _redrawn(runs, inches) if options.redraw else contextlib.nullcontext(runs) as drawn:
        for run in drawn:
            for figure in (f for f in run.figures if f["id"] in wanted):
                source = run.figure_file(figure, "pdf")
                name = (
                    f"{run.latest['experiment'].replace('/', '-')}-{source.stem}.{options.format}"
                )
                own = export.drawn_width(source)
                export.export(source, folder / name, inches or own, options.dpi)
                points.append(export.TYPE_POINTS * (inches or own) / own)
    if small := [size for size in points if size < _SMALLEST_POINTS]:
        warn(
            f"Scaling left the type of {len(small)} of them as small as {min(small):.1f} pt. "
            "--redraw keeps its size."
        )
    print(f"Wrote {len(points)} figure{'s' * (len(points) != 1)} to {folder}.")
    return DONE


def summary(options: argparse.Namespace) -> int:
    """Write the scoreboard and some figures as Markdown, small enough to commit."""
    from unecho.report import selection, summary

    runs = selection.choose(out_folder(options), [])
    print(f"Wrote {summary.build(runs, options.figures, options.folder)}.")
    return DONE
