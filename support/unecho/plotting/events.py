"""Picked events: along a line, in a gather, and beside the map that classified them."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from unecho.core.arrays import Floats, Integers, Mask, Samples
from unecho.core.line import Line
from unecho.core.traces import Traces
from unecho.methods import EventMap, PickedEvents
from unecho.methods.events.removal import event_stack
from unecho.plotting.maps import map_borders, map_cells
from unecho.plotting.sections import clip_of, gather, section
from unecho.plotting.style import COLOURS, class_colours, label, panels

# Blues are primaries and reds multiples, and never anything else.
_BLUES = (
    *(COLOURS[0], "#56B4E9", "#08225C", "#4A4AE0", "#00A9C4", "#8194FF"),
    *("#47688A", "#1E90FF", "#B5DCF5", "#0000B0", "#00506B", "#8FA8C8"),
)
_REDS = (
    *(COLOURS[1], "#7A0010", "#F5A000", "#E8112D", "#F5827A", "#9C5A2E"),
    *("#C2185B", "#FFD0A0", "#FF5A1F", "#4A1500", "#C98B6B", "#FFB3C1"),
)
_GREYS = ("0.6", "0.3", "0.78", "0.45", "0.1")  # False picks.
_UNNAMED = ("#009E73", "#7B3294", "#A6D96A", "#C2A5CF", "#00441B", "#B5B500", "#40004B", "#7FCDBB")
_SHADES = (_BLUES, _REDS, _GREYS)
CLASSES = ("Primary", "Multiple", "False pick")
_FADE = 0.4  # The opacity of a gather under coloured hyperbolas.
_OTHER_CLUSTERS = 0.2  # The strength of their colours, beside a highlighted one.


def event_section(
    axes: Axes, events: PickedEvents, colours: Floats | str = "black", which: Mask | None = None
) -> None:
    """Mark events at their position and zero-offset time.

    Parameters
    ----------
    axes
        The panel to draw in.
    events
        The picks along a line. All of them set the axes' limits, whether they are shown or not.
    colours
        A row of RGBA for each event, or one matplotlib colour for all.
    which
        True for each event to show; by default, all.
    """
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
    """Blue for a primary and red for a multiple.

    Parameters
    ----------
    primary
        For each event, whether it is a primary.

    Returns
    -------
    ndarray
        A row of RGBA for each event.
    """
    return class_colours(np.logical_not(primary))


def verdict_legend(figure: Figure) -> None:
    """The key to :func:`verdict_colours`, under a figure.

    Parameters
    ----------
    figure
        The figure to add the key to, such as one from :func:`panels`.
    """
    handles = [Line2D([], [], color=colour, linewidth=2) for colour in COLOURS[:2]]
    figure.legend(
        handles, ["Primary", "Multiple or false pick"], loc="outside lower center", ncols=2
    )


def truth_colours(classes: Integers) -> Floats:
    """Blue for class 0 (a primary), red for 1 (a multiple) and grey for 2 (a false pick)."""
    return np.asarray(to_rgba_array([shades[0] for shades in _SHADES])[classes])


def class_legend(axes: Axes, names: Sequence[str] = CLASSES[:2]) -> None:
    """The key to blue, red and, with a third name, grey; at the top of the panel that it is for."""
    handles = [Line2D([], [], color=shades[0], linewidth=2) for shades in _SHADES[: len(names)]]
    axes.legend(
        handles, names, loc="upper center", ncols=len(names), borderaxespad=0.1, borderpad=0.2,
        handlelength=1.2, handletextpad=0.4, columnspacing=1.0,
    )  # fmt: skip


def cluster_palette(clusters: Integers, classes: Integers | None, total: int = 0) -> Floats:
    """A row of RGBA for each cluster, in a shade of the class that most of its events have.

    Parameters
    ----------
    clusters, classes
        Of each event. Class 0 (primaries) gives blues, 1 (multiples) reds and 2 (false picks)
        greys. With no classes, clusters are greens and purples.
    total
        The number of clusters, if some may be empty. Those are white.
    """
    palette = np.ones((max(total, clusters.max() + 1), 4))
    used = [0] * len(_SHADES)
    for cluster in np.unique(clusters):
        kind = 0 if classes is None else np.bincount(classes[clusters == cluster]).argmax()
        shades = _UNNAMED if classes is None else _SHADES[kind]
        palette[cluster] = to_rgba_array(shades[used[kind] % len(shades)])
        used[kind] += 1
    return palette


def event_gather(
    axes: Axes, traces: Traces, events: PickedEvents, colours: Floats, *, clip: float | None = None
) -> None:
    """Draw a faded gather under its events' hyperbolas.

    Parameters
    ----------
    axes
        The panel to draw in.
    traces
        The gather, without NMO.
    events
        The picks of this gather.
    colours
        A row of RGBA for each event.
    clip
        The amplitude at which the gather is clipped, as in :func:`gather`.
    """
    gather(axes, traces, clip=clip).set_alpha(_FADE)
    offsets = np.sort(traces.offsets)
    for arrivals, colour in zip(events.arrivals(offsets), colours, strict=True):
        axes.plot(offsets, arrivals, color=colour, linewidth=1.2)
    axes.set_ylim(traces.times[-1], traces.t0)


def cluster_analysis(
    event_map: EventMap,
    most: int,
    primary: Mask | None = None,
    names: Mapping[int, str] | None = None,
    *,
    classes: Integers | None = None,
    palette: Floats | None = None,
    highlight: int | None = None,
) -> Figure:
    """A map's U-matrix, its clusters, and the events in their cluster's colour and by class.

    Parameters
    ----------
    event_map
        The trained map, with its events.
    most
        The most clusters.
    primary
        Each event's class as the labels have it, for the last panel.
    names
        Of the clusters; by default their numbers from 1.
    classes
        The true classes, for :func:`cluster_palette`. By default `primary` shades the clusters.
    palette
        A row of RGBA for each cluster, in place of those shades.
    highlight
        A cluster to outline on the map, counted from 0. The events of the others are faded.

    Returns
    -------
    Figure
        Four panels: the two of the map above the two of the events.
    """
    titles = ["U-matrix", "Clusters", "Events by cluster", "Events by class, from the labels"]
    if highlight is not None:
        titles[2] = f"The events of cluster {highlight + 1}"
    figure, axes = panels(titles, rows=2, height=6.4, height_ratios=[4, 5])
    som = event_map.som
    clusters = som.clusters(most)
    if classes is None and primary is not None:
        classes = np.where(primary, 0, 1)
    if palette is None:
        palette = cluster_palette(clusters[event_map.winners], classes, clusters.max() + 1)
    if highlight is not None:
        faded = 1 - _OTHER_CLUSTERS * (1 - palette)
        palette = np.where(np.arange(len(palette))[:, None] == highlight, palette, faded)
    marks = np.full(clusters.size, "", object)
    for cluster in np.unique(clusters):
        members = np.flatnonzero(clusters == cluster)
        from_middle = np.linalg.norm(som.places[members] - som.places[members].mean(axis=0), axis=1)
        mark = str(cluster + 1) if names is None else names.get(int(cluster), "")
        marks[members[from_middle.argmin()]] = mark

    cells = map_cells(axes[0], som, som.u_matrix(), cmap="Greys")
    figure.colorbar(cells, label="Distance (standard deviations)", shrink=0.8)
    map_cells(axes[1], som, palette[clusters], marks=marks)
    map_borders(axes[1], som, clusters, "white")
    if highlight is not None:
        for panel in axes[:2]:
            map_borders(panel, som, clusters == highlight, "black")
    event_section(axes[2], event_map.events, palette[clusters[event_map.winners]])
    event_section(axes[3], event_map.events, "0.6" if primary is None else verdict_colours(primary))
    class_legend(axes[3])
    return figure


def event_wavefield(
    line: Line, stack: Samples, events: PickedEvents, which: Mask, title: str
) -> Figure:
    """Some of the events, each stacked along its own hyperbola, at the clip of the `stack`.

    Parameters
    ----------
    line
        The CMP gathers in which the events were picked, without NMO.
    stack
        The line's stacked section, ``(gathers, samples)``. It sets the clip, and is not drawn.
    events
        The picks along the line.
    which
        True for each event to stack.
    title
        The panel's title.

    Returns
    -------
    Figure
        One section, one journal column wide, with a colour bar.
    """
    figure, (panel,) = panels([title], columns=1, height=3.3)
    stacked = event_stack(line, events.select(which))
    picture = section(panel, stacked, line.positions, line.times, clip=clip_of(stack, 97))
    figure.colorbar(picture, label="Amplitude", shrink=0.6)
    return figure
