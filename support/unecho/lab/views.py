"""Text and tables as HTML for a notebook, where text stays text."""

import html
from collections.abc import Sequence
from typing import Any

from unecho.lab import standing
from unecho.lab.records import Record, number

# Keeps Jupyter's typesetter from reading a dollar sign as mathematics.
_PLAIN = 'class="tex2jax_ignore mathjax_ignore"'


def plain_html(text: str) -> str:
    """A line of text."""
    return f"<span {_PLAIN}>{html.escape(text)}</span>"


def command_html(line: str) -> str:
    """A command line, which one click selects whole."""
    looks = "white-space: pre-wrap; user-select: all; line-height: 1.4"
    return f'<pre {_PLAIN} style="{looks}">{html.escape(line)}</pre>'


def caption(kind: str, identifier: str, text: str) -> str:
    """The caption of a figure or a table."""
    return f"<p {_PLAIN}><b>{kind} {html.escape(identifier)}.</b> {html.escape(text)}</p>"


def html_table(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """A table with a row of `names`."""

    def line(tag: str, cells: Sequence[Any]) -> str:
        opening = f'<{tag} style="padding: 0.2em 0.6em; text-align: left">'
        return (
            "<tr>" + "".join(f"{opening}{html.escape(number(c))}</{tag}>" for c in cells) + "</tr>"
        )

    body = line("th", names) + "".join(line("td", row) for row in rows)
    return f"<table {_PLAIN}>{body}</table>"


def claim(record: Record) -> str:
    """A claim, with what its verdict rests on."""
    evidence = f"Evidence: {record['evidence']}." if record["evidence"] else ""
    cells = {
        "Claim": f"{record['statement']} ({standing.whose(record)})",
        "Published": record["published"],
        "Measured": standing.measured(record),
        "Interval": standing.basis(record),
        "Baseline": f"{number(record['baseline'])} ({standing.baseline_is(record)})",
        "Rule": record["rule"],
        "Verdict": standing.wording(record["verdict"], record["origin"]),
    }
    remark = f"{record['note']} {evidence}".strip()
    return html_table(list(cells), [list(cells.values())]) + plain_html(remark)


def findings(groups: Sequence[Record]) -> str:
    """Lists of statements, each under its heading."""
    parts = []
    for group in groups:
        items = "".join(f"<li>{html.escape(item)}</li>" for item in group["items"])
        parts.append(f"<p><b>{html.escape(group['heading'])}</b></p><ul>{items}</ul>")
    return f"<div {_PLAIN}>{''.join(parts)}</div>"
