"""The HTML report: a front page, and a page for each experiment."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2
from filelock import FileLock

from unecho.core.errors import InputError
from unecho.core.files import write_text
from unecho.lab.catalogue import Notebook
from unecho.lab.records import number, records_of
from unecho.report import prose
from unecho.report.runs import NOTEBOOK, Run, find_runs

PAGE = "index.html"
_SIGNATURE = b'<meta name="generator" content="unecho">'
_INTERACTIVE_HEADING = "## Explore"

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


def _blocks(run: Run) -> Iterator[tuple[str, Any]]:
    """The prose, figures, tables and claims of a run, in the order of its notebook."""
    if run.results is None or not (run.folder / NOTEBOOK).is_file():
        return
    claims: list[Any] = []
    for cell in Notebook(run.folder / NOTEBOOK).cells:
        if cell["cell_type"] == "markdown" and not cell["source"].startswith(_INTERACTIVE_HEADING):
            text = cell["source"].removeprefix(f"# {run.results['title']}")
            yield from [("claims", claims)] if claims else []
            yield "prose", prose.render(text)
            claims = []
        for kind, content in records_of(cell):
            if kind == "claim":
                claims.append(content)
            elif kind in ("figure", "table"):
                yield kind, content
    yield from [("claims", claims)] if claims else []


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
            write_text(run.folder / PAGE, template.render(run=run, blocks=_blocks(run), home=home))
        write_text(out / PAGE, _TEMPLATES.get_template("front.html").render(runs=runs))
    return out / PAGE
