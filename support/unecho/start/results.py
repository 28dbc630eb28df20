"""Runs and comparisons as widgets, and links to their pages."""

import html
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

import ipywidgets

from unecho.lab.records import Record
from unecho.lab.views import caption, html_table, plain_html
from unecho.report.blocks import printed_claims
from unecho.report.runs import Run
from unecho.report.side_by_side import SideBySide

_CLAIM_HEADS = ("Claim", "Published", "Measured", "Baseline", "Verdict", "Why")
_CLAIM_KEYS = ("published", "measured", "baseline", "wording", "note")


def _address(file: Path) -> str | None:
    """Where the Jupyter server that started this kernel serves a file, if it can reach it."""
    from jupyter_server.serverapp import list_running_servers

    for server in list_running_servers():
        root = Path(server["root_dir"]).resolve()
        if str(server["pid"]) == os.environ.get("JPY_PARENT_PID") and file.is_relative_to(root):
            return f"{server['base_url']}lab/tree/{quote(file.relative_to(root).as_posix())}"
    return None


def links(document: Path, page: Path) -> str:
    """A link that opens a PDF in JupyterLab, if it is in Jupyter's folder, and a page's path.

    The page gets no link, since Jupyter would show it without its pictures.
    """
    address = _address(document.resolve())
    opening = (
        f'<a href="{html.escape(address)}" target="_blank"><u>PDF</u></a> · ' if address else ""
    )
    return f"{opening}<small>{plain_html(str(page.absolute()))}</small>"


def _picture(file: Path) -> Any:
    looks = {"max_width": "100%", "max_height": "40em", "object_fit": "contain"}
    return ipywidgets.Image(value=file.read_bytes(), layout=looks | {"object_position": "left"})


def of_run(run: Run) -> list[Any]:
    """A run's claims and figures."""
    rows = [
        [f"{claim['statement']} ({claim['whose']})", *(claim[key] for key in _CLAIM_KEYS)]
        for claim in printed_claims(run)
    ]
    parts = [ipywidgets.HTML(html_table(_CLAIM_HEADS, rows))] if rows else []
    for figure in run.figures:
        warning = f" Warning: {figure['faults']}." if "faults" in figure else ""
        parts.append(_picture(run.figure_file(figure, "png")))
        parts.append(ipywidgets.HTML(caption("Figure", figure["id"], figure["caption"] + warning)))
    return parts


def _outcome(claim: Record | None) -> str | None:
    if claim is None:
        return None
    return f"{claim['measured']} against {claim['baseline']}: {claim['wording']}. {claim['note']}"


def _column(picture: Record) -> Any:
    parts = [
        ipywidgets.HTML(f"<b>{plain_html(picture['heading'])}</b>"),
        *([_picture(picture["path"])] if picture["path"] else []),
        ipywidgets.HTML(plain_html(picture["caption"] if picture["path"] else "No such figure.")),
    ]
    return ipywidgets.VBox(parts, layout={"flex": "1 1 0", "min_width": "0"})


def of_comparison(group: SideBySide) -> list[Any]:
    """What differs between some runs, their claims in one table, and their figures in rows."""
    differences = [[row["name"], *row["values"]] for row in group.differences]
    claims = [[row["statement"], *map(_outcome, row["cells"])] for row in group.claims]
    parts = [
        ipywidgets.HTML(html_table([corner, *group.headings], rows))
        for corner, rows in (("What differs", differences), ("Claim", claims))
        if rows
    ]
    for row in group.figures(lambda file: file, "png"):
        parts.append(ipywidgets.HBox([_column(picture) for picture in row["pictures"]]))
        parts.append(ipywidgets.HTML(caption("Figure", row["label"], row["caption"])))
    return parts
