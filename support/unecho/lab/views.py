"""Text and tables as HTML for a notebook, where text stays text."""

import html
from collections.abc import Sequence
from typing import Any

from unecho.lab.records import number

# Keeps Jupyter's typesetter from reading a dollar sign as mathematics.
_PLAIN = 'class="tex2jax_ignore mathjax_ignore"'


def plain_html(text: str) -> str:
    """A line of text."""
    return f"<span {_PLAIN}>{html.escape(text)}</span>"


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
