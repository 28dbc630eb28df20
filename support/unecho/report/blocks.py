"""The contents of a run in reading order, for any kind of report."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from unecho.lab.catalogue import Notebook
from unecho.lab.records import Record, number, records_of
from unecho.report import prose
from unecho.report.runs import NOTEBOOK, Run

_INTERACTIVE_HEADING = "## Explore"


def measured(claim: Record) -> str:
    """A claim's measurement, with its spread if it has one."""
    spread = claim["spread"]
    return number(claim["measured"]) + (
        f" ± {number(float(f'{float(spread):.2g}'))}" if spread else ""
    )


def blocks(run: Run) -> Iterator[tuple[str, Any]]:
    """The prose, figures, tables and claims of a run, in the order of its notebook.

    A figure or a table gets a ``label``: its number in the source, or E1, E2... if it is an extra.
    """
    if run.results is None or not (run.folder / NOTEBOOK).is_file():
        return
    claims: list[Any] = []
    own: Counter[str] = Counter()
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
                name = content["id"]
                own[kind] += not name[0].isdigit()
                label = name if name[0].isdigit() else f"E{own[kind]} ({name})"
                yield kind, content | {"label": label}
    yield from [("claims", claims)] if claims else []
