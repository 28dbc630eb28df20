"""``unecho export``: the figures of finished runs, for a journal."""

import argparse
import contextlib
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from unecho.cli.common import (
    DONE,
    Commands,
    add_command,
    add_out_options,
    add_style_option,
    out_folder,
)
from unecho.core.errors import InputError, unknown_name, warn

if TYPE_CHECKING:
    from unecho.report.exportable import Source

_SMALLEST_POINTS = 6


def register(commands: Commands) -> None:
    """Add the command."""
    parser = add_command(commands, "export", export)
    add = parser.add_argument
    add("ids", nargs="*", metavar="ID", help="an id, a folder of ids or sweeps/ID; by default all")
    add(
        "--figure", action="append", default=[], metavar="FIGURE", help="only this one, such as 4.2"
    )
    add("--width", help="single (85mm), double (175mm), or such as 3.5in; by default as drawn")
    add("--format", choices=("pdf", "png", "tiff"), default="pdf", help="pdf by default")
    add("--dpi", type=int, default=600, help="of PNG and TIFF (600)")
    add("--redraw", action="store_true", help="rerun the notebook at that width, to keep 8 pt type")
    add_style_option(parser)
    add("--bundle", action="store_true", help="add captions, arrays and the commands to remake")
    add("--to", type=Path, metavar="DIR", help="by default OUT/export")
    add_out_options(parser)


@contextlib.contextmanager
def _redrawn(
    sources: list["Source"], inches: float | None, sheet: str | None
) -> Iterator[list["Source"]]:
    """The sources again in a passing folder, at another width or in another style."""
    from unecho.cli.narrator import narrating
    from unecho.report.runs import Run
    from unecho.report.sweeps import Sweep
    from unecho.runner.batch import Manner, run_jobs
    from unecho.runner.jobs import repeating
    from unecho.runner.process import notebooks_that_fit
    from unecho.runner.sheets import house_style

    style = None if sheet is None else house_style(sheet)
    jobs = [
        replace(repeating(s.origin, inches, style), place=s.name, label=s.name)
        for s in sources
        if isinstance(s.origin, Run)
    ]
    manner = Manner(notebooks_that_fit())
    with tempfile.TemporaryDirectory() as folder:
        with narrating(jobs, parallel=manner.parallel, of_figures=False) as narrator:
            runs = iter(run_jobs(jobs, Path(folder), narrator, manner))
        again = []
        for source in sources:
            if isinstance(source.origin, Sweep):
                drawn: Run | Sweep = source.origin.redrawn(Path(folder, source.name), inches, style)
            elif (drawn := next(runs)).failure:
                raise InputError("A notebook no longer runs here. Export without --redraw.")
            again.append(replace(source, origin=drawn))
        yield again


def _chosen(options: argparse.Namespace) -> list[tuple["Source", list[str]]]:
    """The runs that have a figure that is asked for, each with the ids of those."""
    from unecho.report import exportable

    sources = exportable.choose(out_folder(options), options.ids)
    known = {figure for source in sources for figure in source.captions}
    for name in set(options.figure) - known:
        raise unknown_name("figure", name, known)
    wanted = set(options.figure) or known
    pairs = ((source, [f for f in source.captions if f in wanted]) for source in sources)
    return [(source, figures) for source, figures in pairs if figures]


def _shaping(options: argparse.Namespace) -> list[str]:
    """The options that give a figure its size and format, as they are typed."""
    words = ["--format", options.format]
    words += ["--dpi", str(options.dpi)] if options.format != "pdf" else []
    words += ["--width", options.width] if options.width else []
    return words + (["--redraw"] if options.redraw and options.width else [])


def export(options: argparse.Namespace) -> int:
    """Write the figures of finished runs at a chosen width, as PDF, PNG or TIFF."""
    from unecho.report import bundle, export

    inches = export.width_in_inches(options.width) if options.width else None
    export.check_resolution(options.dpi, inches if inches and options.format != "pdf" else 0)
    if options.style and not options.redraw:
        raise InputError("--style needs --redraw.")
    if options.redraw and not (inches or options.style or options.bundle):
        raise InputError("--redraw needs a --width or a --style.")
    chosen = _chosen(options)
    sources = [source for source, _ in chosen]
    if options.bundle and not options.redraw:
        for source, figures in chosen:
            bundle.require_arrays(source, figures[0])

    folder = options.to or out_folder(options) / "export"
    points = []
    redrawing = _redrawn(sources, inches, options.style)
    with redrawing if options.redraw else contextlib.nullcontext(sources) as drawings:
        folder.mkdir(parents=True, exist_ok=True)
        for (source, figures), drawn in zip(chosen, drawings, strict=True):
            for figure in figures:
                picture = folder / f"{source.stem(figure)}.{options.format}"
                own = export.drawn_width(drawn.file(figure, "pdf"))
                export.export(drawn.file(figure, "pdf"), picture, inches or own, options.dpi)
                type_size = float(drawn.origin.style.get("font.size", export.TYPE_POINTS))
                points.append(type_size * (inches or own) / own)
                if faults := drawn.origin.faults.get(figure):
                    warn(f"In {picture.name}, {faults}.")
                if options.bundle:
                    bundle.write(source, drawn, figure, picture, _shaping(options))
    if small := [size for size in points if round(size, 1) < _SMALLEST_POINTS]:
        warn(
            f"Scaling left the type of {len(small)} of them as small as {min(small):.1f} pt. "
            "--redraw keeps its size."
        )
    print(f"Wrote {len(points)} figure{'s' * (len(points) != 1)} to {folder}.")
    return DONE
