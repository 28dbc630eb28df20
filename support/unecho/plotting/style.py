"""The journal style: sizes, type, colours and panel letters."""

import string
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from cmcrameri import cm
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats
from unecho.core.errors import InputError
from unecho.core.files import PathLike, atomic

COLUMN_INCHES = {1: 3.35, 2: 6.9}
DOTS_PER_INCH = 300
# Files carry no date, so that the same figure is the same bytes.
_SAVING: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
}

SEISMIC = "Greys"
DIVERGING = cm.vik
SEQUENTIAL = cm.batlow
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "pdf.compression": 3,
    **{f"{axis}tick.labelsize": 7 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
}


def panels(
    titles: Sequence[str], *, rows: int = 1, columns: int = 2, height: float = 3.0, **layout: Any
) -> tuple[Figure, list[Axes]]:
    """A figure with a lettered panel for each title, in reading order.

    This sets matplotlib's defaults to the journal style, so that what is drawn next follows it.

    Parameters
    ----------
    rows
        Rows of panels.
    columns
        The figure's width in journal columns, 1 or 2.
    height
        The figure's height (inches).
    layout
        For ``Figure.subplots``: ``sharey``, ``width_ratios`` and so on.
    """
    mpl.rcParams.update(_STYLE)
    figure = Figure((COLUMN_INCHES[columns], height), layout="constrained")
    FigureCanvasAgg(figure)
    axes = list(figure.subplots(rows, -(-len(titles) // rows), squeeze=False, **layout).flat)
    for letter, panel, title in zip(string.ascii_lowercase, axes, titles, strict=False):
        panel.set_title(f"({letter}) {title}" if len(titles) > 1 else title, parse_math=False)
    for spare in axes[len(titles) :]:
        spare.remove()
    return figure, axes[: len(titles)]


def class_colours(classes: ArrayLike) -> Floats:
    """A row of RGBA for each class number, from colours that are easy to tell apart."""
    palette = np.vstack([to_rgba_array(COLOURS[:-1]), mpl.colormaps["tab20b"](np.arange(0, 20, 2))])
    return palette[np.asarray(classes, int) % len(palette)]


def label(axes: Axes, x: str, y: str) -> None:
    """Name both axes, except one whose numbers are shown by a neighbouring panel."""
    axes.set_xlabel(x if axes.xaxis.get_tick_params().get("labelbottom", True) else "")
    axes.set_ylabel(y if axes.yaxis.get_tick_params().get("labelleft", True) else "")


def picture_format(path: PathLike) -> str:
    """The format that a picture's ending asks for."""
    ending = Path(path).suffix.lower()[1:]
    if ending not in _SAVING:
        raise InputError(f"Cannot tell the format of {path}. End it in .{', .'.join(_SAVING)}.")
    return ending


def save(figure: Figure, path: PathLike) -> None:
    """Write a figure atomically, in the format of its ending."""
    kind = picture_format(path)
    with atomic(path) as draft:
        figure.savefig(draft, format=kind, dpi=DOTS_PER_INCH, **_SAVING[kind])
