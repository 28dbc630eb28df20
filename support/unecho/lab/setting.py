"""Which notebook is running, and with what values: what its widgets need to know of it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Self

from matplotlib.figure import Figure

from unecho.lab.catalogue import Notebook
from unecho.lab.records import NOTEBOOK_VARIABLE, plain

STAND_IN = "Synthetic stand-in: the field data could not be had."
PATH_NAME = "__session__"
"""The name under which Jupyter tells a kernel the path of its notebook."""
EXPLORING_NAME = "__exploring__"
"""True in a notebook of which only the Explore section is wanted."""


def _running_notebook(namespace: Mapping[str, Any]) -> Notebook | None:
    named = Path(os.environ.get(NOTEBOOK_VARIABLE) or namespace.get(PATH_NAME) or "")
    path = next((path for path in (named, Path(named.name)) if path.is_file()), None)
    return Notebook(path.absolute()) if path else None


@dataclass
class Setting:
    """A notebook, if its file can be found, and the values of its parameters."""

    notebook: Notebook | None = None
    scale: str = "standard"
    values: dict[str, Any] = field(default_factory=dict)
    stand_in: bool = False
    """Whether synthetic data have taken the place of field data."""

    _current: ClassVar["Setting | None"] = None

    @classmethod
    def begin(cls, namespace: Mapping[str, Any]) -> Self:
        """Read the setting from a notebook's ``globals()``, and make it the current one."""
        notebook = _running_notebook(namespace)
        names = [name for name in notebook.parameters if name != "scale"] if notebook else []
        values = {name: namespace.get(name) for name in names}
        Setting._current = setting = cls(notebook, namespace.get("scale", "standard"), values)
        return setting

    @classmethod
    def current(cls) -> "Setting":
        """That of the latest experiment in this kernel, or else an empty one."""
        return cls._current or cls()

    @property
    def moved(self) -> dict[str, Any]:
        """The parameters whose values are not those saved in the notebook's file."""
        saved = self.notebook.parameters if self.notebook else {}
        return {
            name: value
            for name, value in self.values.items()
            if saved[name].literal and plain(value) != plain(saved[name].default)
        }

    def mark(self, figure: Figure) -> str:
        """Say on a figure if it shows a stand-in, and return the words."""
        if not self.stand_in:
            return ""
        figure.suptitle(STAND_IN, color="#B00020", fontsize="small")
        return STAND_IN
