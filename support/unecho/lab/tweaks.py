"""Keeping what an Explore panel shows: as a journal figure, and as a command."""

import itertools
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from unecho.core.errors import InputError
from unecho.core.files import write_text
from unecho.core.provenance import environment
from unecho.lab.catalogue import Notebook, select
from unecho.lab.commands import as_typed, run_command
from unecho.lab.records import plain
from unecho.lab.setting import Setting
from unecho.lab.views import command_html, plain_html
from unecho.plotting import saving
from unecho.plotting.finish.contents import stated_clips
from unecho.plotting.style import COLUMN_INCHES

FORMAT = 1
"""Of the JSON file beside a saved figure."""

_ENDINGS = ("pdf", "png", "npz", "json")
_WIDTHS = {"As drawn": None, "One column": COLUMN_INCHES[1], "Two columns": COLUMN_INCHES[2]}
_LONGEST_FOLDER = 60


def _address(notebook: Notebook) -> str:
    """A notebook's id, if the command line would find it by that, and else its path."""
    try:
        found = [other.path.resolve() for other in select([notebook.id])]
    except InputError:
        found = []
    return notebook.id if found == [notebook.path.resolve()] else str(notebook.path)


def command(setting: Setting, values: Mapping[str, Any]) -> str:
    """The command that runs the notebook with those of the controls' values that are parameters.

    Its results go to a folder named after the values, so that they replace no other run's.
    """
    if setting.notebook is None:
        return ""
    given = setting.moved | {name: values[name] for name in values if name in setting.values}
    words = "_".join(f"{name}={as_typed(value)}" for name, value in given.items())
    folder = re.sub(r"[^\w.=-]+", "_", words)[:_LONGEST_FOLDER]
    options = ("--out", f"reports/{folder}") if given else ()
    return run_command(_address(setting.notebook), setting.scale, given, *options)


def _unused_stem(name: str) -> Path:
    """A path without its ending, numbered if need be, under which nothing is saved yet."""
    path = Path(name.strip()).expanduser()
    if path.name in ("", "..") or name.endswith("/"):
        raise InputError("Give the figure a file name.")
    if path.suffix.lower()[1:] in _ENDINGS:
        path = path.with_suffix("")
    numbered = (path.with_name(f"{path.name}-{number}") for number in itertools.count(2))
    return next(
        stem
        for stem in itertools.chain([path], numbered)
        if not any(Path(f"{stem}.{ending}").exists() for ending in _ENDINGS)
    )


def save(
    figure: Figure, name: str, width: float | None, setting: Setting, values: Mapping[str, Any]
) -> str:
    """Write a figure's PDF, PNG and arrays, and the `values` that made it. Say what was done."""
    stem = _unused_stem(name)
    stem.parent.mkdir(parents=True, exist_ok=True)
    faults = saving.write(figure, [f"{stem}.pdf", f"{stem}.png"], width)
    saving.save_arrays(figure, f"{stem}.npz")
    record = {
        "format": FORMAT,
        "notebook": setting.notebook.id if setting.notebook else None,
        "scale": setting.scale,
        "controls": values,
        "parameters": setting.values | {n: v for n, v in values.items() if n in setting.values},
        "command": command(setting, values),
        "remark": f"{stated_clips(figure)} {setting.mark(figure)}".strip(),
        "environment": environment(),
    }
    write_text(f"{stem}.json", json.dumps(plain(record), indent=1, ensure_ascii=False) + "\n")
    said = f"Saved {stem.absolute()}.pdf and .png, with its values in .json and its arrays in .npz."
    return f"{said} Warning: {faults}." if faults else said


class Keeper:
    """A button that saves the picture above it, and the command that runs its values.

    `labels` has the label of each control, by its name.
    """

    def __init__(self, setting: Setting, labels: Mapping[str, str]) -> None:
        self._setting = setting
        self._others = [label for name, label in labels.items() if name not in setting.values]
        self._shown: tuple[Figure, dict[str, Any]] | None = None
        stem = setting.notebook.path.stem if setting.notebook else "figure"
        self.name = ipywidgets.Text(f"figures/{stem}", description="Save as")
        self.width = ipywidgets.Dropdown(options=list(_WIDTHS), description="Width")
        self.button = ipywidgets.Button(description="Save figure", disabled=True)
        self.button.on_click(lambda _: self._save())
        self.message = ipywidgets.HTML()
        self.command = ipywidgets.HTML()
        row = ipywidgets.HBox([self.name, self.width, self.button])
        self.box = ipywidgets.VBox([row, self.message, self.command])

    def offer(self, figure: Figure, values: Mapping[str, Any]) -> None:
        """Take the figure that is now shown, and the controls' values that made it."""
        self._shown = figure, dict(values)
        self.button.disabled = False
        self.message.value = ""
        if line := command(self._setting, values):
            remark = f"Not parameters, so not in it: {'; '.join(self._others)}."
            self.command.value = command_html(line) + (plain_html(remark) if self._others else "")

    def _save(self) -> None:
        if self._shown is None:
            return
        figure, values = self._shown
        try:
            said = save(figure, self.name.value, _WIDTHS[self.width.value], self._setting, values)
        except (ValueError, OSError) as error:
            said = f"Not saved. {error}"
        self.message.value = plain_html(said)
