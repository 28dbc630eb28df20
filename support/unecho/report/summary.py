"""The scoreboard and a few figures as Markdown, small enough to commit."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from unecho.core.errors import InputError, unknown_name
from unecho.core.files import atomic, require_file, write_text
from unecho.lab.records import Record, number
from unecho.report.blocks import measured
from unecho.report.references import references
from unecho.report.runs import FIGURES, Run

_SIGNATURE = "<!-- Written by 'unecho summary'. Edits will be lost. -->"
_PIXELS = 1400


def _text(value: object) -> str:
    return re.sub(r"([\\`*_\[\]<>|$#&~])", r"\\\1", " ".join(number(value).split()))


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def _scoreboard(run: Run) -> Iterator[str]:
    yield from ("", f"### {_text(run.latest['title'])}", "")
    data = ", ".join(dict.fromkeys(d["kind"] for d in run.latest.get("data", ())))
    yield f"{_text(run.latest['experiment'])}: " + (
        "**failed**." if run.failure else f"{data} data."
    )
    if run.claims and not run.failure:
        yield from (
            "",
            _row("Claim", "Published", "Ours", "Baseline", "Rule", "Verdict"),
            "|---" * 6 + "|",
        )
        for claim in run.claims:
            verdict = (
                f"**{claim['verdict']}.** {_text(claim['note'])}"
                if claim["note"]
                else claim["verdict"]
            )
            baseline = f"{number(claim['baseline'])} ({claim['baseline_is']})"
            cells = (
                claim["statement"],
                claim["published"],
                measured(claim),
                baseline,
                claim["rule"],
            )
            yield _row(*map(_text, cells), verdict)


def _chosen(runs: list[Run], names: list[str]) -> dict[str, tuple[Run, Record]]:
    figures = {
        f"{run.latest['experiment']}:{f['id']}": (run, f) for run in runs for f in run.figures
    }
    for name in names:
        if name not in figures:
            raise unknown_name("figure", name, figures)
    return {re.sub(r"[^\w.-]", "-", name): figures[name] for name in names}


def _reduce(source: Path, target: Path) -> None:
    with Image.open(require_file(source)) as picture, atomic(target) as draft:
        picture.thumbnail((_PIXELS, 2 * _PIXELS), Image.Resampling.LANCZOS)
        picture.convert("RGB").quantize(256).save(draft, "png", optimize=True)


def build(runs: list[Run], figures: list[str], folder: Path) -> Path:
    """Write ``README.md`` in a `folder`, with the `figures` that are named as ``ID:FIGURE``."""
    page, chosen = folder / "README.md", _chosen(runs, figures)
    if page.is_file() and not page.read_bytes().startswith(_SIGNATURE.encode()):
        raise InputError(
            f"{page} is not an unecho summary, and would be lost. Choose another folder."
        )
    verdicts = Counter(claim["verdict"] for run in runs if not run.failure for claim in run.claims)
    lines = [
        *(_SIGNATURE, "", "# Results", ""),
        f"{len(runs)} experiments at {' and '.join(sorted({r.latest['scale'] for r in runs}))} "
        "scale, "
        f"with {sum(len(run.figures) for run in runs)} figures and {verdicts.total()} claims: "
        f"{', '.join(f'{n} {verdict}' for verdict, n in verdicts.most_common())}. A baseline is "
        "what "
        "one gets without the method, and a spread is the standard deviation over seeds or cases.",
    ]
    (folder / FIGURES if chosen else folder).mkdir(parents=True, exist_ok=True)
    lines += ["", "## Key figures"] * bool(chosen)
    for name, (run, figure) in chosen.items():
        _reduce(run.figure_file(figure, "png"), folder / FIGURES / f"{name}.png")
        title = _text(run.latest["title"])
        lines += [
            "",
            f"![{title}]({FIGURES}/{name}.png)",
            "",
            f"**{title}.** {_text(figure['caption'])}",
        ]
    lines += ["", "## Scoreboard", *(line for run in runs for line in _scoreboard(run))]
    lines += ["", "## References", ""]
    for authors, title, remark in references(runs):
        lines.append(f"- {_text(authors)} {f'*{_text(title)}* ' if title else ''}{_text(remark)}")
    write_text(page, "\n".join(lines) + "\n")
    return page
