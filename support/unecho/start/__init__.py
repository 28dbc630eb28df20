"""The start notebook's form, which runs, explores and compares the experiments."""

from pathlib import Path

from IPython.display import display

from unecho.core.files import PathLike
from unecho.core.locations import reports_folder
from unecho.lab.catalogue import collection, notebooks_in
from unecho.start.form import Launcher

__all__ = ["launcher"]


def launcher(out: PathLike | None = None) -> None:
    """Show a form that runs the notebooks in the folders beside this one, or else those shipped.

    Parameters
    ----------
    out
        The folder for results; by default ``reports/start``, apart from those of ``unecho run``.
    """
    own = [notebook for notebook in notebooks_in(Path.cwd()) if "/" in notebook.id]
    display(Launcher(own or collection(), Path(out or reports_folder() / "start")).box)
