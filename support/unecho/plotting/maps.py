"""The neurons of a self-organizing map."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import ArrayLike

from unecho.plotting.style import MOVABLE, SEQUENTIAL, fine_type, label

if TYPE_CHECKING:
    from unecho.networks import SelfOrganizingMap

_BACKING = {"boxstyle": "round,pad=0.08", "facecolor": "white", "alpha": 0.75, "linewidth": 0}
_EDGE = 0.1  # Within this share of the map's width from a side, a mark is written inwards.


def map_cells(
    axes: Axes,
    som: "SelfOrganizingMap",
    values: ArrayLike,
    *,
    sizes: ArrayLike = 1.0,
    marks: ArrayLike | None = None,
    **style: Any,
) -> PolyCollection:
    """Draw each neuron as a cell, coloured by its value or by its row of RGBA.

    Parameters
    ----------
    axes
        The panel to draw in.
    som
        The map, which gives the cells' places and their shape.
    values
        A number for each neuron, or a row of RGBA for each.
    sizes
        The scale of the cells, from 0 to 1: one for all, or one for each.
    marks
        A text to write on each cell; empty for none.
    style
        For matplotlib's ``PolyCollection``: ``cmap``, ``edgecolors`` and so on.

    Returns
    -------
    PolyCollection
        The cells, from which a colour bar can be made.
    """
    corners = 6 if som.hexagonal else 4
    angles = 2 * np.pi * (np.arange(corners) + 0.5) / corners
    outline = np.column_stack([np.cos(angles), np.sin(angles)]) / (2 * np.cos(np.pi / corners))
    shapes = som.places[:, None] + np.reshape(sizes, (-1, 1, 1)) * outline
    given = np.asarray(values)
    colouring: dict[str, Any] = (
        {"facecolors": given} if given.ndim == 2 else {"array": given, "cmap": SEQUENTIAL}
    )
    colouring |= {"edgecolors": "face", "linewidths": 0.2}
    cells = PolyCollection(list(shapes), **colouring | style)
    axes.add_collection(cells)
    low = som.places.min(axis=0) - 0.6
    high = som.places.max(axis=0) + 0.6
    for (x, y), text in zip(som.places, [] if marks is None else np.asarray(marks), strict=False):
        if text:
            share = (x - low[0]) / (high[0] - low[0])
            side = "left" if share < _EDGE else "right" if share > 1 - _EDGE else "center"
            axes.text(
                x,
                y,
                text,
                ha=side,
                va="center",
                fontsize=fine_type(),
                bbox=_BACKING,
                parse_math=False,
                gid=MOVABLE,
            )
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.locator_params(integer=True, nbins=4)
    label(axes, "Map x (neurons)", "Map y (neurons)")
    return cells


def map_borders(axes: Axes, som: "SelfOrganizingMap", groups: ArrayLike, colour: str) -> None:
    """Draw the edges between neighbouring neurons that are in different `groups`."""
    given = np.asarray(groups)
    one, other = np.nonzero(np.triu(som.neighbours) & (given[:, None] != given))
    middles = (som.places[one] + som.places[other]) / 2
    half_side = np.tan(np.pi / (6 if som.hexagonal else 4)) / 2
    along = (som.places[other] - som.places[one])[:, ::-1] * [-half_side, half_side]
    edges = np.stack([middles - along, middles + along], axis=1)
    axes.add_collection(
        LineCollection(list(edges), colors=colour, linewidths=0.7, capstyle="round")
    )
