"""Figures of section 1.1: gathers beside their Radon panels."""

from collections.abc import Mapping, Sequence
from string import ascii_lowercase

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from unecho.core.arrays import Mask
from unecho.core.traces import Traces
from unecho.plotting.sections import gather, radon_panel
from unecho.plotting.style import label, panels
from unecho.plotting.workflows import Panel

_PANEL_SCALE = "Panel amplitude (peak = 1)"
_WIGGLE_WIDTH = 45.0  # Of an amplitude of one, along the offset axis (m).


def gallery(
    items: Sequence[tuple[str, Traces | Panel]], *, rows: int = 1, relative: float = 0.5
) -> Figure:
    """Titled gathers, clipped at ±1, and panels, each clipped at `relative` times its own peak."""
    titles = [title for title, _ in items]
    figure, axes = panels(titles, rows=rows, height=0.7 + 2.3 * rows, sharey=True)
    pictures = {}
    for panel, (_, item) in zip(axes, items, strict=True):
        if isinstance(item, Traces):
            pictures["Gather amplitude"] = gather(panel, item, clip=1)
        else:
            pictures[_PANEL_SCALE] = radon_panel(panel, *item, relative=relative)
    name = _PANEL_SCALE if _PANEL_SCALE in pictures else "Gather amplitude"
    figure.colorbar(pictures[name], ax=axes, label=name, shrink=0.8 / rows, pad=0.015)
    return figure


def _live_wiggles(axes: Axes, traces: Traces, kept: Mask) -> None:
    """Draw the `kept` traces at their offsets, peaks filled."""
    for offset, trace in zip(traces.offsets[kept], traces.samples[kept], strict=True):
        line = offset + _WIGGLE_WIDTH * trace
        axes.plot(line, traces.times, color="black", linewidth=0.2)
        axes.fill_betweenx(traces.times, offset, np.maximum(line, offset), color="black", lw=0)
    axes.set_xlim(traces.offsets[0] - _WIGGLE_WIDTH, traces.offsets[-1] + _WIGGLE_WIDTH)
    axes.set_xticks(traces.offsets[-1] * np.array([0, 0.5, 1]))
    label(axes, "Offset (m)", "Time (s)")


def sampling(
    traces: Traces, subsets: Mapping[str, Mask], fitted: Mapping[str, Sequence[Panel]]
) -> Figure:
    """A column for each subset of the traces, above a row of its panels for each solver."""
    letters = ascii_lowercase[: len(subsets)]
    titles = [*subsets, *(f"{solver} of ({letter})" for solver in fitted for letter in letters)]
    figure, axes = panels(titles, rows=1 + len(fitted), height=6.4, sharey=True)
    for panel, kept in zip(axes, subsets.values(), strict=False):
        _live_wiggles(panel, traces, kept)
    items = [item for row in fitted.values() for item in row]
    for panel, item in zip(axes[len(subsets) :], items, strict=True):
        picture = radon_panel(panel, *item, relative=0.3)
    figure.colorbar(picture, ax=axes, label=_PANEL_SCALE, shrink=0.3, pad=0.015)
    return figure
