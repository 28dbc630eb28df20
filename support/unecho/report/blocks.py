"""The contents of a run in reading order, for any kind of report."""

from collections.abc import Iterator
from typing import Any

from unecho.lab import standing
from unecho.lab.catalogue import EXPLORE, Notebook
from unecho.lab.records import Record, number, records_of
from unecho.report import prose
from unecho.report.runs import NOTEBOOK, Run

LEGEND = (
    "Only what a source asserts is reproduced or not; a question of our own holds or does not. "
    "A baseline is what one gets without the method, or with a rival. A measurement is a mean, "
    "with its standard deviation. A verdict rests on the 90% interval of that mean, or of its "
    "paired difference from the baseline. It is inconclusive if the interval crosses the rule's "
    "bound, or if it changes with something that the source leaves open."
)


def labels(run: Run, kind: str) -> dict[str, str]:
    """The label of each ``figure`` or ``table`` by id: its number in the source, or E1, E2..."""
    found = {}
    extras = 0
    for item in run.results[f"{kind}s"] if run.results else ():
        name = item["id"]
        extras += not name[0].isdigit()
        found[name] = name if name[0].isdigit() else f"E{extras} ({name})"
    return found


def _evidence(name: str, run: Run) -> Record | None:
    """The name of the table or figure with an id, and its anchor in the run's page."""
    for kind, prefix in (("table", "table"), ("figure", "fig")):
        if label := labels(run, kind).get(name):
            return {"name": f"{kind.title()} {label}", "anchor": f"{prefix}-{name}"}
    return None


def printed(claim: Record, run: Run) -> Record:
    """A claim of a run with its numbers and its verdict as text, for a row of any report."""
    measured = standing.measured(claim)
    result = f"{measured} against {number(claim['baseline'])} ({claim['baseline_is']})"
    if claim["published"] is not None:
        result += f"; published, {number(claim['published'])}"
    return claim | {
        "result": f"{result}.",
        "whose": standing.whose(claim),
        "published": number(claim["published"]),
        "measured": measured,
        "basis": standing.basis(claim),
        "baseline": number(claim["baseline"]),
        "baseline_is": standing.baseline_is(claim),
        "wording": standing.wording(claim["verdict"], claim["origin"]),
        "evidence": _evidence(claim["evidence"], run),
    }


def printed_claims(run: Run) -> list[Record]:
    """The same of all its claims, the source's before ours."""
    ordered = sorted(run.claims, key=lambda claim: standing.ORIGINS.index(claim["origin"]))
    return [printed(claim, run) for claim in ordered]


def blocks(run: Run) -> Iterator[tuple[str, Any]]:
    """The prose, figures, tables, claims and verdicts of a run, in the order of its notebook."""
    if run.results is None or not (run.folder / NOTEBOOK).is_file():
        return
    claims: list[Record] = []
    for cell in Notebook(run.folder / NOTEBOOK).cells:
        if cell["cell_type"] == "markdown" and not cell["source"].startswith(EXPLORE):
            text = cell["source"].removeprefix(f"# {run.results['title']}")
            yield from [("claims", claims)] if claims else []
            yield "prose", prose.render(text)
            claims = []
        for kind, content in records_of(cell):
            if kind == "claim":
                claims.append(printed(standing.completed(content), run))
            elif kind == "verdicts":
                yield from [("claims", claims)] if claims else []
                yield kind, content["groups"]
                claims = []
            elif kind in ("figure", "table"):
                yield kind, content | {"label": labels(run, kind).get(content["id"], content["id"])}
    yield from [("claims", claims)] if claims else []
