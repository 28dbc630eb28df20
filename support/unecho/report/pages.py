"""The HTML report: a front page, a page for each experiment and sweep, and their tables."""

import os
from pathlib import Path
from typing import Any

import jinja2
from filelock import FileLock

from unecho.core.errors import InputError
from unecho.core.files import write_text
from unecho.lab.records import number
from unecho.report import findings, pdf, tables
from unecho.report.blocks import LEGEND, blocks, printed_claims
from unecho.report.references import references
from unecho.report.runs import LOCK, Run, find_runs, require_runs
from unecho.report.sweeps import PLOT, Sweep, find_sweeps

PAGE = "index.html"  # The page of a folder of results.
SCOREBOARD = "scoreboard"  # The table of every run's claims, less its ending.
_SIGNATURE = b'<meta name="generator" content="unecho">'

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("unecho.report"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {"number": number, "printed_claims": printed_claims}


def check_folder(folder: Path) -> None:
    """Refuse a folder in which a report would overwrite what no report wrote."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, where a folder is needed. Choose another.")
    page = folder / PAGE
    if page.is_file() and _SIGNATURE in page.read_bytes():
        return
    for path in (page, *folder.glob(f"{SCOREBOARD}.*")):
        if path.is_file():
            raise InputError(
                f"{path} is not an unecho report, and would be lost. Choose another folder."
            )


def write_page(folder: Path, template: str, **content: Any) -> None:
    """Fill a template, and write it as a folder's page."""
    write_text(folder / PAGE, _TEMPLATES.get_template(template).render(**content))


def _write(folder: Path, template: str, out: Path, **content: Any) -> None:
    home = Path(os.path.relpath(out / PAGE, folder)).as_posix()
    write_page(folder, template, home=home, **content)


def _write_sweep(sweep: Sweep, out: Path) -> None:
    tables.write_table(sweep.folder / PLOT, sweep.table(full=True), sweep.table())
    figures = sweep.figures(lambda file: file.relative_to(sweep.folder).as_posix(), "png")
    _write(sweep.folder, "sweep.html", out, sweep=sweep, figures=figures)


def _write_run(run: Run, out: Path) -> None:
    tables.write_tables(run)
    _write(run.folder, "experiment.html", out, run=run, blocks=blocks(run), works=references([run]))


def build(out: Path, *, changed: Run | None = None) -> Path:
    """Write the report on all that is under `out`, and return its front page.

    If only one run has `changed`, the pages that the others have are left as they are.
    """
    with FileLock(out / LOCK):
        runs = findings.in_reading_order(find_runs(out))
        sweeps = find_sweeps(out)
        swept = [run for sweep in sweeps for run in sweep.runs]
        for folder in (
            out,
            *(part.folder for part in (*runs, *swept)),
            *(s.folder for s in sweeps),
        ):
            check_folder(folder)
        for run in (*runs, *swept):
            if changed in (None, run) or not (run.folder / PAGE).is_file():
                _write_run(run, out)
        for sweep in sweeps:
            _write_sweep(sweep, out)
        _write(
            out,
            "front.html",
            out,
            runs=runs,
            sweeps={sweep.folder.relative_to(out).as_posix(): sweep for sweep in sweeps},
            totals=findings.totals(runs),
            sections=findings.sections(runs),
            legend=LEGEND,
            works=references(runs + swept),
            has_pdf=(out / pdf.PDF).is_file(),
        )
        tables.write_claims(out / SCOREBOARD, [run for run in runs if not run.failure])
    return out / PAGE


def build_with_pdf(out: Path) -> Path:
    """The same, and the PDF. The pages are written even if that fails."""
    if not find_sweeps(out):
        require_runs(out)
    check_folder(out)
    pdf.check_pdf_is_ours(out)
    try:
        pdf.build(out)
    finally:
        front_page = build(out)
    return front_page
