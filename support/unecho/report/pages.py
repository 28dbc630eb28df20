"""The HTML report: a front page, and a page for each experiment."""

from pathlib import Path

import jinja2
from filelock import FileLock

from unecho.core.errors import InputError
from unecho.core.files import write_text
from unecho.lab.records import number
from unecho.report.blocks import blocks
from unecho.report.runs import find_runs

PAGE = "index.html"
_SIGNATURE = b'<meta name="generator" content="unecho">'

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("unecho.report"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["number"] = number


def check_page_is_ours(folder: Path) -> None:
    """Refuse a folder whose front page is not a report's, and would be overwritten."""
    page = folder / PAGE
    if page.is_file() and _SIGNATURE not in page.read_bytes():
        raise InputError(
            f"{page} is not an unecho report, and would be lost. Choose another --out."
        )


def build(out: Path) -> Path:
    """Write the report on every run under `out`, and return its front page."""
    if not find_runs(out):
        raise InputError(
            f"{out} holds no runs. Make some with 'unecho run', or name another --out."
        )
    with FileLock(out / ".lock"):
        runs = find_runs(out)
        for folder in (out, *(run.folder for run in runs)):
            check_page_is_ours(folder)
        for run in runs:
            home = "../" * len(run.folder.relative_to(out).parts) + PAGE
            template = _TEMPLATES.get_template("experiment.html")
            write_text(run.folder / PAGE, template.render(run=run, blocks=blocks(run), home=home))
        write_text(out / PAGE, _TEMPLATES.get_template("front.html").render(runs=runs))
    return out / PAGE
