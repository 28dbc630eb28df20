"""Figures of chapter 3: the U-Net, its windows and feature maps, and the steps around it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from unecho.core.arrays import Floats, Integers
from unecho.core.traces import Traces
from unecho.modeling import LayeredEarth
from unecho.plotting.sections import clip_of, gather, radon_panel
from unecho.plotting.style import COLOURS, DIVERGING, SEISMIC, SEQUENTIAL, fine_type, label, panels
from unecho.plotting.workflows import Panel

# The kinds of arrow between layers, as the legend words them.
_FIRST = "3×3 convolution"
_DOWN = "2×2 pooling, then 3×3 convolution"
_UP = "2×2 transposed convolution"
_SKIP = "Copy, join, then 3×3 convolution"
_LAST = "1×1 convolution, tanh"
_ARROWS = {
    _FIRST: COLOURS[-1],
    _DOWN: COLOURS[1],
    _UP: COLOURS[2],
    _SKIP: COLOURS[0],
    _LAST: COLOURS[3],
}
_HALF_WIDTH = 0.4  # Of a layer's box (columns).
_HALF_HEIGHT = 0.38  # Of a layer's box (levels).


def _arrow(axes: Axes, start: Floats, end: Floats, kind: str) -> None:
    style = {"arrowstyle": "-|>", "color": _ARROWS[kind], "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tuple(end), tuple(start), arrowprops=style)


def architecture(shapes: Sequence[Sequence[int]]) -> Figure:
    """A U-Net from the ``(maps, height, width)`` of its input, each 3×3 layer, and its output."""
    figure, (axes,) = panels([""], height=4.4)
    names = ["In", *(f"L{k}" for k in range(1, len(shapes) - 1)), "Out"]
    levels = np.log2([shapes[0][1] / shape[1] for shape in shapes])
    columns = np.arange(len(shapes), dtype=float)
    # Room for the level arrows after the input and before the output.
    columns[0] -= 0.2
    columns[-1] += 0.2
    centres = np.column_stack([columns, levels])
    across, down = np.array([_HALF_WIDTH, 0]), np.array([0, _HALF_HEIGHT])
    for name, (maps, side, _), centre in zip(names, shapes, centres, strict=True):
        corner = tuple(centre - across - down)
        axes.add_patch(Rectangle(corner, 2 * _HALF_WIDTH, 2 * _HALF_HEIGHT, fill=False, lw=0.6))
        words = f"{name}\n{side}²\n{maps}"
        axes.text(centre[0], centre[1], words, ha="center", va="center", fontsize="small")
    _arrow(axes, centres[0] + across, centres[1] - across, _FIRST)
    _arrow(axes, centres[-2] + across, centres[-1] - across, _LAST)
    for k in range(1, len(shapes) // 2):
        mirror = len(shapes) - 1 - k
        _arrow(axes, centres[k] + down, centres[k + 1] - across, _DOWN)
        _arrow(axes, centres[mirror - 1] + across, centres[mirror] + down, _UP)
        _arrow(axes, centres[k] + across, centres[mirror] - across, _SKIP)
    handles = [Line2D([], [], color=colour, label=kind) for kind, colour in _ARROWS.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    axes.set(xlim=(columns[0] - 0.5, columns[-1] + 0.5), ylim=(levels.max() + 0.6, -0.4))
    axes.set_axis_off()
    return figure


def synthesis(earth: LayeredEarth, gathers: Mapping[str, Traces], panel: Panel) -> Figure:
    """An earth, some `gathers` at the clip of the last, and that one's `panel`."""
    figure, (log, *middle, last) = panels(["Earth", *gathers, "Panel"], rows=2, height=5.4)
    depths = np.cumsum([0, *earth.thicknesses, earth.thicknesses.mean()]) / 1000
    for name, values in (("Velocity (km/s)", earth.vp), ("Density (g/cm³)", earth.densities)):
        log.plot(np.repeat(values, 2) / 1000, np.repeat(depths, 2)[1:-1], label=name)
    log.lines[-1].set_linestyle("dashed")
    log.set(xlim=(0, 1.35 * earth.vp.max() / 1000), ylim=(depths[-1], -0.2 * depths[-1]))
    log.set_yticks([tick for tick in log.get_yticks() if 0 <= tick <= depths[-1]])
    log.legend(loc="upper right")
    label(log, "Velocity or density", "Depth (km)")
    clip = clip_of(list(gathers.values())[-1].samples)
    for axes, traces in zip(middle, gathers.values(), strict=True):
        picture = gather(axes, traces, clip=clip)
    figure.colorbar(picture, ax=middle[1], label="Gather amplitude")
    figure.colorbar(radon_panel(last, *panel, relative=0.3), label="Panel amplitude (peak = 1)")
    return figure


def windows(image: Floats, corners: Integers, chosen: int, window: Floats) -> Figure:
    """A scaled panel with the `corners` of its windows, beside the `chosen` `window`."""
    figure, (whole, one) = panels([f"{len(corners)} windows", "One of them"], height=4)
    clip = float(np.abs(image).max())
    whole.imshow(image.T, DIVERGING, vmin=-clip, vmax=clip, aspect="auto")
    for start in np.unique(corners[:, 0])[1:]:
        whole.axvline(start - 0.5, color=COLOURS[-1], linestyle="dashed", linewidth=0.3)
    for start in np.unique(corners[:, 1])[1:]:
        whole.axhline(start - 0.5, color=COLOURS[-1], linestyle="dashed", linewidth=0.3)
    corner = tuple(corners[chosen] - 0.5)
    whole.add_patch(Rectangle(corner, *window.shape, fill=False, color=COLOURS[2], clip_on=False))
    picture = one.imshow(window.T, DIVERGING, vmin=-clip, vmax=clip)
    figure.colorbar(picture, label="Scaled amplitude", shrink=0.6)
    for axes in (whole, one):
        label(axes, "s² (samples)", "τ (samples)")
    return figure


def feature_maps(layers: Sequence[Floats]) -> Figure:
    """The most varied map of each layer, each from its least value to its greatest."""
    titles = [f"Layer {k}: 1 of {len(maps)}" for k, maps in enumerate(layers, 1)]
    figure, grid = panels(titles, rows=3, height=6.0)
    for axes, maps in zip(grid, layers, strict=True):
        chosen = maps[maps.std(axis=(1, 2)).argmax()]
        stretched = (chosen - chosen.min()) / (np.ptp(chosen) or 1)
        picture = axes.imshow(stretched.T, SEQUENTIAL, vmin=0, vmax=1)
        axes.locator_params(integer=True, nbins=4)
        label(axes, "s² (pixels)", "τ (pixels)")
    figure.colorbar(picture, ax=grid, label="Activation (share of the map's range)", shrink=0.4)
    return figure


class Step(NamedTuple):
    """A stage of a workflow."""

    action: str
    """What makes it from the stage before."""
    title: str
    result: Traces | Floats
    """A gather, or a panel or a window ``(curves, samples)``."""


def flow(steps: Sequence[Step]) -> Figure:
    """Two rows of stages joined by arrows: those that lead to the network, and those from it.

    Stages of one kind and shape share the clip of the first.
    """
    figure, grid = panels([step.title for step in steps], rows=2, height=4.2)
    clips: dict[object, float] = {}
    for axes, (action, _, result) in zip(grid, steps, strict=True):
        if isinstance(result, Traces):
            values, colours, names = result.samples, SEISMIC, ("traces", "Time")
        else:
            values, colours, names = result, DIVERGING, ("curves", "τ")
        clip = clips.setdefault((names, values.shape), clip_of(values, 99.5))
        axes.imshow(values.T, colours, vmin=-clip, vmax=clip, aspect="auto")
        axes.set(xticks=[], yticks=[], xlabel=f"{len(values)} {names[0]}")
        axes.set_ylabel(f"← {names[1]}", loc="bottom")
        if action:
            place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
            arrow = {"arrowstyle": "-|>", "color": COLOURS[-1]}
            axes.annotate("", (0, 0.6), (-30, 0), arrowprops=arrow, **place)
            axes.annotate(action, (0, 0.6), (-20, 5), ha="center", fontsize=fine_type(), **place)
    return figure
