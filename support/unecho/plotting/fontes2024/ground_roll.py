"""Chapter 5's figures: land shots beside their hybrid panels."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from unecho.core.arrays import Floats
from unecho.core.traces import Traces
from unecho.plotting.sections import clip_of, gather, image
from unecho.plotting.style import COLOURS, DIVERGING, label, panels
from unecho.plotting.workflows import Panel, window_pairs

_SHOT_CLIP = 2.5  # After AGC, which leaves an RMS of one.
_PANEL_PERCENTILE = 99.5
_PARTS = ("−p", "+p", "q")
_PART_NAMES = ("negative lines", "positive lines", "parabolas")
_INK = COLOURS[-1]


def _hybrid(axes: Axes, panel: Floats, times: Floats, clip: float) -> AxesImage:
    """Draw a hybrid panel, with its three parts named and ruled apart."""
    rows = np.arange(len(panel))
    picture = image(axes, panel, rows, times, "", (-clip, clip), DIVERGING, gaps=False)
    part = len(panel) / len(_PARTS)
    axes.set_xticks(part * (np.arange(len(_PARTS)) + 0.5), _PARTS)
    axes.tick_params(axis="x", length=0)
    for edge in (part, 2 * part):
        axes.axvline(edge - 0.5, color=_INK, linewidth=0.5)
    label(axes, "Lines p, parabolas q", "Time or τ (s)")
    return picture


def shots_and_panels(
    items: Sequence[tuple[str, Traces | Panel | Floats]], *, rows: int = 2, height: float = 5.4
) -> Figure:
    """Titled shots after AGC, and panels, in reading order. A bare array is a hybrid panel.

    The shots share one clip, and the panels that of the first panel.
    """
    figure, axes = panels([title for title, _ in items], rows=rows, height=height, sharey=True)
    times = next(item.times for _, item in items if isinstance(item, Traces))
    pictures, clip = {}, 0.0
    for place, (_, item) in zip(axes, items, strict=True):
        if isinstance(item, Traces):
            pictures["Shot amplitude, after AGC"] = gather(place, item, clip=_SHOT_CLIP)
        elif isinstance(item, Panel):
            clip = clip or clip_of(item.values, _PANEL_PERCENTILE)
            limits = (-clip, clip)
            pictures["Panel amplitude"] = image(
                place, item.values, item.curves, item.times, item.name, limits, DIVERGING
            )
        else:
            clip = clip or clip_of(item, _PANEL_PERCENTILE)
            pictures["Panel amplitude"] = _hybrid(place, item, times, clip)
    groups = np.array_split(np.array(axes), len(pictures))
    for (name, picture), row in zip(pictures.items(), groups, strict=True):
        figure.colorbar(picture, ax=list(row), label=name, shrink=0.8, pad=0.015)
    return figure


def windows(inputs: Floats, labels: Floats) -> Figure:
    """Three scaled windows of an input above those of its label, on the network's whole range."""
    return window_pairs(inputs, labels, clip=1)


def channels(named: Mapping[str, Floats], curves: Sequence[Floats], times: Floats) -> Figure:
    """A row for each hybrid panel, cut into its parts, on the clip of the first panel.

    The `curves` are the slownesses of the first two parts (s/m) and the moveouts of the third (s).
    """
    titles = [f"{name}, {part}" for name in named for part in _PART_NAMES]
    figure, axes = panels(titles, rows=len(named), height=7, sharex="col", sharey=True)
    clip = clip_of(next(iter(named.values())), _PANEL_PERCENTILE)
    scales = [
        (1e3 * curves[0], "Slowness (s/km)"),
        (1e3 * curves[1], "Slowness (s/km)"),
        (curves[2], "Moveout (s)"),
    ]
    parts = [part for panel in named.values() for part in np.split(panel, len(_PARTS))]
    for place, part, (positions, name) in zip(axes, parts, scales * len(named), strict=True):
        picture = image(place, part, positions, times, name, (-clip, clip), DIVERGING)
        label(place, name, "τ (s)")
    figure.colorbar(picture, ax=axes, label="Panel amplitude", shrink=0.4, pad=0.015)
    return figure


def _box(axes: Axes, x: float, y: float, text: str) -> None:
    frame = {"boxstyle": "round,pad=0.4", "fill": False, "edgecolor": _INK, "linewidth": 0.6}
    axes.text(x, y, text, ha="center", va="center", bbox=frame, fontsize="small")


def _arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    axes.annotate("", end, start, arrowprops={"arrowstyle": "->", "color": _INK, "linewidth": 0.7})


def workflows() -> Figure:
    """The diagram of the one-channel workflow, and of the three-channel one."""
    figure, axes = panels(["One channel", "Three channels"], height=2.0)
    for place, images in zip(axes, (["−p | +p | q"], list(_PARTS)), strict=True):
        place.set(xlim=(0, 1), ylim=(0, 1))
        place.set_axis_off()
        margin = 0.12 if len(images) == 1 else 0.05  # Half the width of a box.
        for number, name in enumerate(images):
            step = number - (len(images) - 1) / 2
            y = 0.62 - 0.18 * step
            _box(place, 0.14, y, name)
            _box(place, 0.86, y, name)
            _arrow(place, (0.14 + margin, y), (0.42, 0.62 - 0.04 * step))
            _arrow(place, (0.58, 0.62 - 0.04 * step), (0.86 - margin, y))
        _box(place, 0.5, 0.62, "U-Net")
        _box(place, 0.5, 0.14, f"Label, in training: {',  '.join(images)}")
        _arrow(place, (0.5, 0.22), (0.5, 0.55))
        for x, name in ((0.14, "Input"), (0.86, "Output")):
            place.text(x, 0.92, name, ha="center", fontsize="small")
    return figure
