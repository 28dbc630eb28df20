"""Tables to take away: CSV with every digit, and LaTeX as it is printed."""

import csv
import io
import re
import unicodedata
from pathlib import Path

from unecho.core.files import write_text
from unecho.lab import standing
from unecho.lab.records import Record, number
from unecho.report.runs import Run

_PRINTED = {
    "cited": "Claim",
    "published": "Published",
    "measured": "Measured",
    "baseline": "Baseline",
    "wording": "Verdict",
}
_CLAIM_KEYS = (
    *("id", "statement", "published", "measured", "baseline", "verdict", "spread"),
    *("baseline_is", "rule", "note", "origin", "section"),
    *("interval_of", "interval_low", "interval_high", "count", "over", "across", "at"),
    *("control", "control_is", "evidence"),
)
_LONG_TEXT = 28
_FORMULA = re.compile(r"\s*[-=+@]|[\t\r]")
_NUMBER = re.compile(r"[-+]?(inf|\d*\.?\d+([eE][-+]?\d+)?)")


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return name.capitalize() if letter.isupper() else name


_LATEX = (
    {sign: f"\\{sign}" for sign in "#$%&_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # After a line's end they would be its options.
    | {sign: f"{{\\char{ord(sign)}}}" for sign in '\\~^<>|"'}
    | {sub: f"$_{digit}$" for digit, sub in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {"√": "$\\surd$", "→": "$\\to$", "≠": "$\\neq$", "∑": "$\\sum$", "∂": "$\\partial$"}
    | {"≥": "$\\geq$", "≤": "$\\leq$", "≈": "$\\approx$", "−": "$-$", "∞": "$\\infty$", "\n": " "}
    | {letter: f"$\\{_greek(letter)}$" for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"}
)


def _flat(claim: Record, run: Run) -> Record:
    """A claim with one value to a key, and its origin and verdict as they are printed."""
    low, high = claim["interval"] or (None, None)
    return claim | {
        "experiment": run.latest["experiment"],
        "interval_low": low,
        "interval_high": high,
        "cited": f"{claim['statement']} ({standing.whose(claim)})",
        "wording": standing.wording_with_excuse(claim),
    }


def _claims_table(runs: list[Run], names: dict[str, str]) -> Record:
    """The claims of some runs, under the `names` of some of their keys."""
    claims = (_flat(claim, run) for run in runs for claim in run.claims)
    return {
        "caption": "Each claim, beside its published value and a baseline.",
        "columns": list(names.values()),
        "rows": [[claim[key] for key in names] for claim in claims],
    }


def _as_text(cell: object) -> object:
    """A cell, after an apostrophe if a spreadsheet would take its words for a formula."""
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def _csv(table: Record) -> str:
    text = io.StringIO()
    rows = (map(_as_text, row) for row in (table["columns"], *table["rows"]))
    csv.writer(text, lineterminator="\n").writerows(rows)
    # Without a byte-order mark, Excel reads β and ° in its own code page.
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"


def latex_text(cell: object) -> str:
    """A number or some words as LaTeX prints them, with nothing in them taken for a command."""
    text = re.sub("-(?=-)", "-{}", number(cell).translate(str.maketrans(_LATEX)))
    return re.sub("^-", "$-$", text) if isinstance(cell, int | float) else text


def _latex(table: Record) -> str:
    columns = list(zip(table["columns"], *table["rows"], strict=True))
    wide = [max(len(number(cell)) for cell in column) > _LONG_TEXT for column in columns]
    width = 0.5 / max(sum(wide), 1)
    aligned = ("l" if any(isinstance(c, str) for c in column[1:]) else "r" for column in columns)
    paragraph = f"p{{{width:.2f}\\linewidth}}"
    kinds = (paragraph if long else side for long, side in zip(wide, aligned, strict=True))
    head, *body = (
        " & ".join(map(latex_text, row)) + " \\\\" for row in (table["columns"], *table["rows"])
    )
    lines = [
        "% Needs \\usepackage[T1]{fontenc} and \\usepackage{booktabs,longtable}.",
        f"\\begin{{longtable}}{{{''.join(kinds)}}}",
        f"\\caption{{{latex_text(table['caption'])}}} \\\\",
        *("\\toprule", head, "\\midrule", "\\endhead", *body, "\\bottomrule"),
        "\\end{longtable}",
    ]
    return "\n".join(lines) + "\n"


def write_table(stem: Path, table: Record, printed: Record | None = None) -> None:
    """Write ``stem.csv``, and ``stem.tex`` of the same table or of a narrower, `printed` one."""
    stem.parent.mkdir(exist_ok=True)
    write_text(f"{stem}.csv", _csv(table))
    write_text(f"{stem}.tex", _latex(printed or table))


def write_claims(stem: Path, runs: list[Run]) -> None:
    """Write the claims of some runs."""
    every = {key: key for key in ("experiment", *_CLAIM_KEYS)}
    write_table(stem, _claims_table(runs, every), _claims_table(runs, _PRINTED))


def write_tables(run: Run) -> None:
    """Write every table of a run, and its claims, beside its results."""
    if run.results:
        for table in run.results["tables"]:
            write_table(run.table_stem(table), table)
        if run.results["claims"]:
            write_claims(run.table_stem(None), [run])
