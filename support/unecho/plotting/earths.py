"""Earth models and rays, with depth running down."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from unecho.core.arrays import Floats
from unecho.modeling import CurvedEarth
from unecho.plotting.style import SEQUENTIAL, label


def earth_section(
    axes: Axes, earth: CurvedEarth, *, span: tuple[float, float] | None = None, faint: bool = False
) -> ScalarMappable:
    """Draw the layers of an earth, coloured by Vp, on axes in kilometres.

    Parameters
    ----------
    axes
        The panel to draw in.
    earth
        The model.
    span
        The first and the last position to show (m); by default, the whole model.
    faint
        Whether to draw in light greys, to go under :func:`rays`.

    Returns
    -------
    ScalarMappable
        The colours of Vp (m/s), from which a colour bar can be made.
    """
    first, last = span or earth.positions[[0, -1]]
    positions = np.linspace(first, last, 400)
    interfaces = earth.depths_at(positions)
    bottom = 1.1 * interfaces.max()
    edges = np.vstack([0 * positions, interfaces, 0 * positions + 2 * bottom]) / 1000
    vp = earth.layers.vp
    colours = ScalarMappable(
        Normalize(vp.min(), vp.max() * (2.5 if faint else 1)), "Greys" if faint else SEQUENTIAL
    )
    for top, base, colour in zip(edges, edges[1:], colours.to_rgba(vp), strict=False):
        axes.fill_between(
            positions / 1000, top, base, facecolor=colour, edgecolor="0.3", linewidth=0.4
        )
    axes.set(xlim=positions[[0, -1]] / 1000, ylim=(bottom / 1000, 0))
    label(axes, "Position (km)", "Depth (km)")
    return colours


def rays(axes: Axes, paths: Floats, name: str | None = None, **style: Any) -> None:
    """Draw ray paths over an earth section.

    Parameters
    ----------
    axes
        A panel on which :func:`earth_section` has drawn.
    paths
        Positions and depths (m), ``(..., x or z, points)``.
    name
        One entry in the legend for all the paths; by default, none.
    style
        For ``Axes.plot``: ``color``, ``linewidth`` and so on.
    """
    x, z = paths.reshape(-1, *paths.shape[-2:]).transpose(1, 2, 0) / 1000
    style.setdefault("linewidth", 0.8)
    axes.plot(x, z, **style)[0].set_label(name)
