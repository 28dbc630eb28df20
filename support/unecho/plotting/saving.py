"""Writing a figure: in the house style, fitted to its width, and checked."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from unecho.core.errors import InputError, warn
from unecho.core.files import PathLike, atomic
from unecho.plotting.finish.colours import recolour
from unecho.plotting.finish.contents import plotted_arrays
from unecho.plotting.finish.fitting import fitted
from unecho.plotting.style import DOTS_PER_INCH, house_style

_SCREEN_DOTS = 130
_MOST_QUOTED = 3  # Faults in one warning.
# Files carry no date, so that the same figure is the same bytes.
_SAVING: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
}


def picture_format(path: PathLike) -> str:
    """The format that a picture's ending asks for."""
    ending = Path(path).suffix.lower()[1:]
    if ending not in _SAVING:
        raise InputError(f"Cannot tell the format of {path}. End it in .{', .'.join(_SAVING)}.")
    return ending


def write(figure: Figure, paths: Sequence[PathLike], width: float | None = None) -> str:
    """Write a figure to some files, each in the format of its ending.

    Parameters
    ----------
    width
        In inches. By default it is the house style's, or else the figure's own.

    Returns
    -------
    str
        What is wrong with the figure's text, or nothing.
    """
    kinds = [picture_format(path) for path in paths]
    style = house_style()
    recolour(figure, style)
    if width is None and "figure.figsize" in style:
        width = style["figure.figsize"][0]
    # A style that trims the margins would change the width.
    with fitted(figure, DOTS_PER_INCH, width) as faults, mpl.rc_context({"savefig.bbox": None}):
        for path, kind in zip(paths, kinds, strict=True):
            with atomic(path) as draft:
                figure.savefig(draft, format=kind, dpi=DOTS_PER_INCH, **_SAVING[kind])
    others = len(faults) - _MOST_QUOTED
    return "; ".join(faults[:_MOST_QUOTED]) + (f"; and {others} more" if others > 0 else "")


def save(figure: Figure, path: PathLike) -> None:
    """Write a figure atomically, in the format of its ending, and warn of unreadable text.

    Parameters
    ----------
    figure
        It is fitted to the house style's width, if that sets one.
    path
        The file, ending in ``.png``, ``.pdf`` or ``.svg``.
    """
    if faults := write(figure, [path]):
        warn(f"In {path}, {faults}.")


def save_arrays(figure: Figure, path: PathLike) -> None:
    """Write all that a figure plots to a numpy ``.npz`` file."""
    with atomic(path) as draft, draft.open("wb") as stream:
        np.savez_compressed(stream, **plotted_arrays(figure))  # type: ignore[arg-type]


def screen_picture(figure: Figure) -> bytes:
    """A figure as a PNG for the screen."""
    recolour(figure, house_style())
    buffer = io.BytesIO()
    with fitted(figure, _SCREEN_DOTS):
        figure.savefig(buffer, format="png", dpi=_SCREEN_DOTS, pil_kwargs={"compress_level": 1})
    return buffer.getvalue()
