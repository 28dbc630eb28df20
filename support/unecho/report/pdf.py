"""The report as one PDF, by typst. All text reaches the template as data, never as markup."""

from pathlib import Path
from typing import Any

from unecho.core.errors import InputError
from unecho.lab.records import Record, number
from unecho.report import findings
from unecho.report.blocks import LEGEND, blocks, printed_claims
from unecho.report.references import references
from unecho.report.runs import Run, find_runs
from unecho.report.sweeps import PLOT, Sweep, find_sweeps
from unecho.report.typesetting import prose_tree, typeset

PDF = "report.pdf"
_SIGNATURE = b"unecho-report"


def check_pdf_is_ours(out: Path) -> None:
    """Refuse a folder whose PDF is not a report, and would be overwritten."""
    if (out / PDF).is_file() and _SIGNATURE not in (out / PDF).read_bytes():
        raise InputError(
            f"{out / PDF} is not an unecho report, and would be lost. Choose another --out."
        )


def _place(picture: Path, out: Path) -> str | None:
    return f"/{picture.relative_to(out).as_posix()}" if picture.is_file() else None


def _table(table: Record) -> Record:
    return table | {
        "columns": list(map(str, table["columns"])),
        "rows": [[number(cell) for cell in row] for row in table["rows"]],
    }


def _block(kind: str, content: Any, run: Run, out: Path) -> Any:
    if kind == "prose":
        return prose_tree(content, run.latest["experiment"])
    if kind == "figure":
        return content | {"path": _place(run.figure_file(content, "pdf"), out)}
    return _table(content) if kind == "table" else content


def _chapter(run: Run, out: Path) -> Record:
    results = run.results or {"parameters": {}, "data": [], "seeds": [], "environment": {}}
    return {
        name: (run.results or run.latest)[name] for name in ("title", "experiment", "scale")
    } | {
        "failure": run.failure and run.failure["error"],
        "blocks": [(kind, _block(kind, content, run, out)) for kind, content in blocks(run)],
        "parameters": [
            (name, str(value), results["parameter_comments"].get(name, ""))
            for name, value in results["parameters"].items()
        ],
        "score": run.score,
        "own_score": run.own_score,
        "claims": printed_claims(run),
        "data": results["data"],
        "seeds": ", ".join(map(str, results["seeds"])),
        "environment": ", ".join(
            f"{name} {value}" for name, value in results["environment"].items()
        ),
    }


def _section(section: findings.Section, runs: list[Run], out: Path) -> Record:
    picture = None
    if section.key_figure:
        run, figure = section.key_figure
        picture = figure | {
            "title": run.latest["title"],
            "path": _place(run.figure_file(figure, "pdf"), out),
        }
    return {
        "heading": section.heading,
        "totals": section.totals,
        "picture": picture,
        "groups": [
            (heading, [claim | {"chapter": runs.index(run)} for run, claim in members])
            for heading, members in section.groups.items()
        ],
    }


def _sweep(sweep: Sweep, place: int, out: Path) -> Record:
    return _table(sweep.table()) | {
        "title": sweep.title,
        "label": f"S{place}",
        "path": _place(sweep.folder / f"{PLOT}.pdf", out),
        "statements": list(sweep.statements.items()),
        "figures": sweep.figures(lambda file: _place(file, out), "pdf"),
    }


def build(out: Path) -> Path:
    """Write the PDF of every run under `out`. It needs no TeX, no network and no installed font."""
    runs = findings.in_reading_order(find_runs(out))
    sweeps = find_sweeps(out)
    report = {
        "legend": LEGEND,
        "totals": findings.totals(runs),
        "sections": [_section(section, runs, out) for section in findings.sections(runs)],
        "chapters": [_chapter(run, out) for run in runs],
        "sweeps": [_sweep(sweep, n, out) for n, sweep in enumerate(sweeps, 1)],
        "references": references(runs + [run for sweep in sweeps for run in sweep.runs]),
    }
    try:
        typeset("report.typ", report, out / PDF)
    except InputError as error:
        raise InputError(f"The HTML report is whole. {error}") from None
    return out / PDF
