"""What a journal asks for beside a figure: its caption, its numbers, and how to make it again."""

import json
import shlex
import shutil
from pathlib import Path
from typing import Any

from unecho.core.errors import InputError
from unecho.core.files import atomic, require_file, write_text
from unecho.lab.catalogue import INJECTED, Notebook, collection
from unecho.lab.commands import as_typed, run_command
from unecho.lab.records import Record
from unecho.report.exportable import Source
from unecho.report.runs import NOTEBOOK, Run
from unecho.report.sweeps import Sweep
from unecho.report.tables import latex_text

FORMAT = 1
"""Of the JSON file beside each figure."""

_REMADE = "remade"  # The output folder of the commands.


def require_arrays(source: Source, figure: str) -> None:
    """Refuse a figure whose run kept no arrays."""
    if not source.file(figure, "npz").is_file():
        raise InputError(
            f"{source.origin.folder} does not hold the arrays of its figures. Add --redraw, which "
            "runs the notebook again."
        )


def _unexecuted(notebook: Notebook) -> list[dict[str, Any]]:
    """A notebook's cells as they were before a run."""
    return [
        cell
        | {"metadata": {"tags": cell["metadata"]["tags"]}}
        | ({"outputs": [], "execution_count": None} if cell["cell_type"] == "code" else {})
        for cell in notebook.cells
        if INJECTED not in cell["metadata"]["tags"]
    ]


def _notebook_to_run(run: Run, name: str, folder: Path) -> str:
    """The id of a run's notebook if it is the shipped one, and else a copy put in the `folder`."""
    executed = Notebook(require_file(run.folder / NOTEBOOK))
    cells = _unexecuted(executed)
    for shipped in collection():
        if shipped.id == run.latest["experiment"] and (
            [cell["source"] for cell in shipped.cells] == [cell["source"] for cell in cells]
        ):
            return shipped.id
    copy = folder / f"{name}-as-run.ipynb"
    metadata = {k: v for k, v in executed.content["metadata"].items() if k != "papermill"}
    write_text(
        copy, json.dumps(executed.content | {"cells": cells, "metadata": metadata}, indent=1)
    )
    return f"./{copy.name}"


def _style_options(style: dict[str, str], name: str, folder: Path) -> list[str]:
    """Put a style's sheet in the `folder`, and give the option that names it."""
    if not style:
        return []
    quoted = {key: f'"{value}"' if "#" in value else value for key, value in style.items()}
    write_text(folder / f"{name}.mplstyle", "".join(f"{k}: {v}\n" for k, v in quoted.items()))
    return ["--style", f"./{name}.mplstyle"]


def _making(source: Source, style: dict[str, str], folder: Path) -> tuple[str, Record]:
    """The command that makes a source's figures, run in the `folder`, and the facts of its run."""
    origin = source.origin
    run = next(iter(origin.finished.values())) if isinstance(origin, Sweep) else origin
    results = run.results or {}
    parameters = run.given
    notebook = _notebook_to_run(run, source.name, folder)
    options = [*_style_options(style, source.name, folder), "--out", f"{_REMADE}/{source.name}"]
    if isinstance(origin, Run):
        return run_command(notebook, results["scale"], parameters, *options), results
    del parameters[origin.record["parameter"]]
    values = [origin.record["parameter"], *(as_typed(value) for value, _ in origin.points)]
    words = shlex.split(run_command(notebook, results["scale"], parameters, *options))
    return shlex.join(["unecho", "sweep", notebook, *values, *words[3:]]), results


def _latex(picture: Path, caption: str) -> str:
    lines = (
        "% Needs \\usepackage[T1]{fontenc} and \\usepackage{graphicx}.",
        "\\begin{figure}",
        "\\centering",
        f"\\includegraphics{{{picture.name}}}",
        f"\\caption{{{latex_text(caption)}}}",
        "\\end{figure}",
    )
    return "\n".join(lines) + "\n"


def write(source: Source, drawn: Source, figure: str, picture: Path, options: list[str]) -> None:
    """Write a figure's caption, arrays and record beside its exported `picture`.

    Parameters
    ----------
    source, drawn
        The run that was chosen, and the one that drew the figure: another, after ``--redraw``.
    options
        Those of ``unecho export`` that shaped the picture.
    """
    stem = picture.with_suffix("")
    caption = drawn.captions[figure]
    write_text(f"{stem}.txt", caption + "\n")
    write_text(f"{stem}.tex", _latex(picture, caption))
    with atomic(f"{stem}.npz") as draft:
        shutil.copyfile(drawn.file(figure, "npz"), draft)

    making, results = _making(source, drawn.origin.style, picture.parent)
    if isinstance(drawn.origin, Run):
        results = results | {"environment": drawn.origin.latest["environment"]}
    exporting = ["unecho", "export", "--out", f"{_REMADE}/{source.name}", "--figure", figure]
    facts = ("experiment", "scale", "parameters", "seeds", "data", "environment")
    record = {
        "format": FORMAT,
        "figure": figure,
        "caption": caption,
        "commands": [making, shlex.join([*exporting, *options])],
        **{name: results[name] for name in facts},
    }
    write_text(f"{stem}.json", json.dumps(record, indent=1, ensure_ascii=False) + "\n")
