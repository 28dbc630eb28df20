"""The journal style and the user's house style over it: sizes, type, colours, panel letters."""

import functools
import string
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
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

COLUMN_INCHES = {1: 3.35, 2: 6.9}
DOTS_PER_INCH = 300
TYPE_POINTS = 8

SEISMIC = "Greys"
DIVERGING = cm.vik
SEQUENTIAL = cm.batlow
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

REPEATS_COLOUR = "repeats-colour"
"""The ``gid`` of a value written on an image, which a narrow figure may leave to its colour bar."""
MOVABLE = "movable"
"""The ``gid`` of a mark that names a region, and so may be moved a little to clear another."""

_SMALL_TYPE = 7 / 8  # Of numbers and legends, over the size of the rest.
_FINE_TYPE = 6 / 8  # Of marks inside a panel.
_TITLES = {
    "both": "({letter}) {title}",
    "letters": "({letter})",
    "words": "{title}",
    "none": "",
}
_OWN_KEYS = "unecho."

_chosen: dict[str, str] = {}


def _journal_style(points: float) -> dict[str, Any]:
    return {
        "font.size": points,
        "axes.titlesize": points,
        "axes.titlelocation": "left",
        "axes.titlepad": points / 2,
        "axes.linewidth": 0.6,
        "axes.prop_cycle": cycler(color=COLOURS),
        "legend.fontsize": _SMALL_TYPE * points,
        "legend.frameon": False,
        "lines.linewidth": 1.0,
        "lines.markersize": 4,
        "pdf.fonttype": 42,
        "pdf.compression": 3,
        **{f"{axis}tick.labelsize": _SMALL_TYPE * points for axis in "xy"},
        **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
        **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    }


def choose_style(settings: Mapping[str, str]) -> None:
    """Make a style sheet's `settings` the house style, in place of any earlier one."""
    _chosen.clear()
    _chosen.update(settings)


@contextmanager
def styled(settings: Mapping[str, str]) -> Iterator[None]:
    """Make those the house style within the block alone."""
    earlier = dict(_chosen)
    choose_style(settings)
    try:
        with mpl.rc_context():
            yield
    finally:
        choose_style(earlier)


@functools.cache
def _own_matplotlibrc() -> dict[str, Any]:
    """What the user's ``matplotlibrc`` sets, if there is one. matplotlib too reads it only once."""
    path = Path(mpl.matplotlib_fname())
    if path.is_relative_to(mpl.get_data_path()):
        return {}
    settings = mpl.rc_params_from_file(path, use_default_template=False)
    return {key: settings[key] for key in settings if key != "backend"}


def house_style() -> dict[str, Any]:
    """What goes before the journal style: the chosen settings, and then the ``matplotlibrc``."""
    ours = {key: text for key, text in _chosen.items() if key.startswith(_OWN_KEYS)}
    theirs = mpl.RcParams({key: text for key, text in _chosen.items() if key not in ours})
    return _own_matplotlibrc() | dict(theirs) | ours


def apply_style(*, journal: bool = True) -> None:
    """Set matplotlib's defaults to the house style, over the `journal` style or over its own."""
    house = {key: value for key, value in house_style().items() if not key.startswith(_OWN_KEYS)}
    base = _journal_style(house.get("font.size", TYPE_POINTS)) if journal else {}
    mpl.rcParams.update(base | house)  # type: ignore[arg-type]


def fine_type() -> float:
    """The size of type for marks inside a panel (points): small, but never under 6."""
    return max(_FINE_TYPE * mpl.rcParams["font.size"], _FINE_TYPE * TYPE_POINTS)


def panels(
    titles: Sequence[str], *, rows: int = 1, columns: int = 2, height: float = 3.0, **layout: Any
) -> tuple[Figure, list[Axes]]:
    """A figure with a lettered panel for each title, in reading order.

    This sets matplotlib's defaults to the journal and house styles, which what is drawn next obeys.

    Parameters
    ----------
    titles
        One for each panel. A lone panel gets no letter.
    rows
        Rows of panels.
    columns
        The figure's width in journal columns, 1 or 2.
    height
        The figure's height (inches).
    layout
        For ``Figure.subplots``: ``sharey``, ``width_ratios`` and so on.

    Returns
    -------
    figure
        The new figure.
    axes
        A flat list of its empty panels, one for each title.

    Examples
    --------
    >>> from unecho import plotting
    >>> figure, axes = plotting.panels(["Data", "Primaries"], sharey=True)
    >>> [panel.get_title("left") for panel in axes]
    ['(a) Data', '(b) Primaries']
    """
    apply_style()
    pattern = _TITLES[house_style().get("unecho.titles", "both")]
    if len(titles) == 1:  # A lone panel needs no letter.
        pattern = "{title}" if "{title}" in pattern else ""
    figure = Figure((COLUMN_INCHES[columns], height), layout="constrained")
    FigureCanvasAgg(figure)
    axes = list(figure.subplots(rows, -(-len(titles) // rows), squeeze=False, **layout).flat)
    for letter, panel, title in zip(string.ascii_lowercase, axes, titles, strict=False):
        panel.set_title(pattern.format(letter=letter, title=title), parse_math=False)
    for spare in axes[len(titles) :]:
        spare.remove()
    return figure, axes[: len(titles)]


def class_colours(classes: ArrayLike) -> Floats:
    """A row of RGBA for each class number, from colours that are easy to tell apart.

    Parameters
    ----------
    classes
        Class numbers, counted from 0. The colours repeat after 16 classes.

    Returns
    -------
    ndarray
        Red, green, blue and opacity, from 0 to 1, along a new last axis.
    """
    palette = np.vstack([to_rgba_array(COLOURS[:-1]), mpl.colormaps["tab20b"](np.arange(0, 20, 2))])
    return palette[np.asarray(classes, int) % len(palette)]


def label(axes: Axes, x: str, y: str) -> None:
    """Name both axes, except one whose numbers are shown by a neighbouring panel.

    Parameters
    ----------
    axes
        The panel.
    x, y
        The labels of the horizontal and the vertical axis, with their units.
    """
    axes.set_xlabel(x if axes.xaxis.get_tick_params().get("labelbottom", True) else "")
    axes.set_ylabel(y if axes.yaxis.get_tick_params().get("labelleft", True) else "")
