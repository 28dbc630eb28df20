"""Giving a drawn figure the colour maps and the colours of a house style."""

from collections.abc import Callable, Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection
from matplotlib.colors import ListedColormap, to_hex, to_rgba, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from numpy.typing import NDArray

from unecho.plotting.style import COLOURS, DIVERGING, SEISMIC, SEQUENTIAL

_ROLES = {SEISMIC: "seismic", DIVERGING.name: "diverging", SEQUENTIAL.name: "sequential"}
# Red weighs most, so that our blues print dark and our reds light, where they would be alike.
_GREY_WEIGHTS = np.array([0.65, 0.3, 0.05])
_DASHES: tuple[Any, ...] = (
    "-",
    (0, (4, 1.5)),
    (0, (1, 1.2)),
    (0, (5, 1.2, 1, 1.2)),
    (0, (8, 2)),
    (0, (2, 2)),
)
_PALETTE = [to_hex(colour) for colour in COLOURS[:-1]]  # The last is black, as the text is.

Colours = NDArray[Any]
"""Rows of red, green, blue and opacity."""


def _greyed(colours: Colours) -> Colours:
    grey = colours[..., :3] @ _GREY_WEIGHTS
    return np.concatenate([np.stack([grey] * 3, axis=-1), colours[..., 3:]], axis=-1)


def _from_the_cycle(colours: Colours) -> Colours:
    """Colours with each of our palette replaced by its counterpart in the style's cycle."""
    cycle = mpl.rcParams["axes.prop_cycle"].by_key().get("color", _PALETTE)
    replaced = colours.copy()
    for place, ours in enumerate(to_rgba_array(_PALETTE)):
        same = np.isclose(colours[:, :3], ours[:3], atol=1e-3).all(axis=1)
        replaced[same, :3] = to_rgba(cycle[place % len(cycle)])[:3]
    return replaced


def _repaint(figure: Figure, change: Callable[[Colours], Colours]) -> None:
    """Change the colour of every line, marker, patch and text that no colour map rules."""
    properties = {
        Line2D: ("markerfacecolor", "markeredgecolor", "color"),
        Patch: ("facecolor", "edgecolor"),
        Collection: ("facecolor", "edgecolor"),
        Text: ("color",),
    }
    for kind, names in properties.items():
        for artist in figure.findobj(kind):
            if isinstance(artist, Collection) and artist.get_array() is not None:
                continue
            for name in names:
                old = to_rgba_array(getattr(artist, f"get_{name}")())
                if not np.allclose(new := change(old), old):
                    artist.set(**{name: new if kind is Collection else tuple(new[0])})


def _dash_lines(figure: Figure) -> None:
    """Tell solid lines apart by dashes, where they were told apart by their colours."""
    for line in figure.findobj(Line2D):
        colour = to_hex(line.get_color())
        if colour in _PALETTE and line.get_linestyle() == "-":
            line.set_linestyle(_DASHES[_PALETTE.index(colour)])


def recolour(figure: Figure, style: Mapping[str, Any]) -> None:
    """Give a figure the colour maps, the cycle of colours and the grey scale that a style asks."""
    if not style:
        return
    grey = style.get("unecho.grey") == "True"
    for mapped in figure.findobj(lambda artist: isinstance(artist, AxesImage | Collection)):
        picture: ScalarMappable = mapped  # type: ignore[assignment]
        if picture.get_array() is None:
            continue
        role = _ROLES.get(picture.get_cmap().name)
        if chosen := role and style.get(f"unecho.{role}_cmap", style.get("image.cmap")):
            picture.set_cmap(chosen)
        if grey:
            levels = picture.get_cmap()(np.arange(picture.get_cmap().N))
            picture.set_cmap(ListedColormap(_greyed(levels)))
    if "axes.prop_cycle" in style:
        _repaint(figure, _from_the_cycle)
    if grey:
        _dash_lines(figure)
        _repaint(figure, _greyed)
