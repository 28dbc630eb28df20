"""The report as one PDF, by typst. All text reaches the template as data, never as markup."""

import json
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import typst

from unecho.core.errors import InputError
from unecho.core.files import atomic
from unecho.lab.records import number
from unecho.report.blocks import blocks
from unecho.report.runs import FIGURES, Run, find_runs

PDF = "report.pdf"
_TEMPLATE = Path(__file__).parent / "templates" / "report.typ"
_SIGNATURE = b"unecho-report"


def check_pdf_is_ours(out: Path) -> None:
    """Refuse a folder whose PDF is not a report, and would be overwritten."""
    if (out / PDF).is_file() and _SIGNATURE not in (out / PDF).read_bytes():
        raise InputError(
            f"{out / PDF} is not an unecho report, and would be lost. Choose another --out."
        )


def _tree(element: ElementTree.Element) -> dict[str, Any]:
    """HTML and MathML as nested tags and strings."""
    children = [element.text, *(part for child in element for part in (_tree(child), child.tail))]
    return {
        "tag": element.tag,
        "display": element.get("display") == "block",
        "children": [c for c in children if c],
    }


def _claim(claim: dict[str, Any]) -> dict[str, Any]:
    spread = f" ± {claim['spread']:.2g}" if claim["spread"] else ""
    return (
        claim
        | {name: number(claim[name]) for name in ("published", "baseline")}
        | {"measured": number(claim["measured"]) + spread}
    )


def _block(kind: str, content: Any, folder: Path, out: Path) -> Any:
    if kind == "prose":
        printable = "".join(c for c in content if c.isprintable() or c in "\n\t\xa0")
        return _tree(ElementTree.fromstring(f"<div>{printable}</div>"))
    if kind == "figure":
        path = folder / FIGURES / f"fig-{content['id']}.pdf"
        return content | {
            "path": f"/{path.relative_to(out).as_posix()}" if path.is_file() else None
        }
    if kind == "table":
        return content | {"rows": [[number(cell) for cell in row] for row in content["rows"]]}
    return [_claim(claim) for claim in content]


def _chapter(run: Run, out: Path) -> dict[str, Any]:
    results = run.results or {"parameters": {}, "data": [], "claims": [], "environment": {}}
    return {name: run.latest[name] for name in ("title", "experiment", "scale")} | {
        "failure": run.failure and run.failure["error"],
        "blocks": [(kind, _block(kind, content, run.folder, out)) for kind, content in blocks(run)],
        "parameters": [
            (name, str(value), results["parameter_comments"].get(name, ""))
            for name, value in results["parameters"].items()
        ],
        "verdicts": [claim["verdict"] for claim in results["claims"]],
        "data": results["data"],
        "environment": ", ".join(
            f"{name} {value}" for name, value in results["environment"].items()
        ),
    }


def build(out: Path) -> Path:
    """Write the PDF of every run under `out`. It needs no TeX, no network and no installed font."""
    check_pdf_is_ours(out)
    chapters = json.dumps([_chapter(run, out) for run in find_runs(out)])
    try:
        content = typst.compile(  # type: ignore[type-var]
            _TEMPLATE.read_bytes(),
            root=str(out.absolute()),
            ignore_system_fonts=True,
            sys_inputs={"chapters": chapters},
        )
    except typst.TypstError as error:
        raise InputError(
            f"The HTML report is whole, but its PDF could not be made: {error}"
        ) from None
    with atomic(out / PDF) as draft:
        draft.write_bytes(content)
    return out / PDF
