"""Picked events: along a line, in a gather, and beside the map that classified them."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from unecho.core.arrays import Floats, Mask, Samples
from unecho.core.line import Line
from unecho.core.traces import Traces
from unecho.methods import EventMap, PickedEvents
from unecho.plotting.maps import map_cells
from unecho.plotting.sections import clip_of, gather, section
from unecho.plotting.style import COLOURS, class_colours, label, panels

_EVENT_LENGTH = 0.04


def event_section(
    axes: Axes, events: PickedEvents, colours: Floats | str = "black", which: Mask | None = None
) -> None:
    """Mark events at their position and zero-offset time, each in its row of `colours`."""
    shown = np.ones(len(events), bool) if which is None else which
    places = np.unique(events.positions) / 1000
    half = np.min(np.diff(places), initial=1) / 2
    axes.hlines(
        events.times[shown],
        events.positions[shown] / 1000 - half,
        events.positions[shown] / 1000 + half,
        colours if isinstance(colours, str) else colours[shown].tolist(),
        linewidth=1.6,
        rasterized=True,
    )
    axes.set(xlim=(places[0] - half, places[-1] + half), ylim=(1.04 * events.times.max(), 0))
    label(axes, "Position (km)", "Time (s)")


def verdict_colours(primary: Mask) -> Floats:
    """Blue for a primary and red for a multiple."""
    return class_colours(np.logical_not(primary))


def verdict_legend(figure: Figure) -> None:
    """The key to :func:`verdict_colours`, under a figure."""
    handles = [Line2D([], [], color=colour, linewidth=2) for colour in COLOURS[:2]]
    figure.legend(
        handles, ["Primary", "Multiple or false pick"], loc="outside lower center", ncols=2
    )


def event_gather(
    axes: Axes, traces: Traces, events: PickedEvents, colours: Floats, *, clip: float | None = None
) -> None:
    """Draw a gather under its events' hyperbolas, each in its row of `colours`."""
    gather(axes, traces, clip=clip)
    offsets = np.sort(traces.offsets)
    for arrivals, colour in zip(events.arrivals(offsets), colours, strict=True):
        axes.plot(offsets, arrivals, color=colour, linewidth=0.7)
    axes.set_ylim(traces.times[-1], traces.t0)


def cluster_analysis(
    event_map: EventMap,
    most: int,
    primary: Mask | None = None,
    names: Mapping[int, str] | None = None,
) -> Figure:
    """A map's U-matrix, its clusters, and the events in their cluster's colour and by class.

    Clusters show their `names`, by default their numbers from 1.
    """
    figure, axes = panels(
        ["U-matrix", "Clusters", "Events by cluster", "Events by class"],
        rows=2,
        height=6,
        height_ratios=[2, 3],
    )
    som, clusters = event_map.som, event_map.som.clusters(most)
    figure.colorbar(map_cells(axes[0], som, som.u_matrix()), label="Distance", shrink=0.8)
    marks = np.full(clusters.size, "", object)
    for cluster in np.unique(clusters):
        members = np.flatnonzero(clusters == cluster)
        middle = members[
            np.linalg.norm(som.places[members] - som.places[members].mean(axis=0), axis=1).argmin()
        ]
        marks[middle] = str(cluster + 1) if names is None else names.get(int(cluster), "")
    map_cells(axes[1], som, class_colours(clusters), marks=marks)
    event_section(axes[2], event_map.events, class_colours(clusters[event_map.winners]))
    event_section(axes[3], event_map.events, "0.6" if primary is None else verdict_colours(primary))
    verdict_legend(figure)
    return figure


def event_wavefield(
    line: Line, stack: Samples, events: PickedEvents, which: Mask, title: str
) -> Figure:
    """The automatic stack, kept only around some of the events."""
    kept = np.zeros(stack.shape)
    near = np.exp(-(((line.times - events.times[which, None]) / _EVENT_LENGTH) ** 4))
    np.maximum.at(kept, events.gathers[which], near)
    figure, (panel,) = panels([title], columns=1, height=3.3)
    section(panel, stack * kept, line.positions, line.times, clip=clip_of(stack, 97))
    return figure
