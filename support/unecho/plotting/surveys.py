"""A file's geometry beside one of its gathers."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from unecho.core.arrays import Floats, Integers
from unecho.core.traces import Traces, finite_or_zero
from unecho.io.coordinates import Positions
from unecho.plotting.sections import gather
from unecho.plotting.style import COLOURS, label, panels

_MOST_MARKS = 20_000


def _thinned(points: Floats) -> Floats:
    return points[:: len(points) // _MOST_MARKS + 1]


def _map(axes: Axes, places: Positions, shown: Integers) -> None:
    """Sources and receivers from the first source: from above, or for a borehole from the side."""
    second, name = (2, "Height (m)") if places.in_a_borehole else (1, "North (m)")
    sources = (places.sources - places.sources[0])[:, [0, second]]
    receivers = (places.receivers - places.sources[0])[:, [0, second]]
    for points in (sources, receivers):
        axes.plot(
            *_thinned(np.unique(points, axis=0)).T, ".", color="0.75", markersize=2, rasterized=True
        )
    axes.plot(*receivers[shown].T, "v", color=COLOURS[0], markersize=2.5, label="Receivers of (c)")
    axes.plot(*sources[shown].T, "*", color=COLOURS[1], markersize=5, label="Sources of (c)")
    axes.set_aspect("equal", "datalim")
    axes.legend()
    label(axes, "East of the first source (m)", name)


def survey_and_gather(
    places: Positions, offsets: Floats, shown: Integers, traces: Traces
) -> Figure:
    """A map, if there are positions; each trace's offset; and the gather of the `shown` traces."""
    titles = ["Map"] * places.stated + ["Offsets", "One gather, each trace at its own gain"]
    figure, axes = panels(titles, height=3.6)
    if places.stated:
        _map(axes[0], places, shown)
    every = np.column_stack([np.arange(1, offsets.size + 1), offsets])
    axes[-2].plot(*_thinned(every).T, ".", color="0.75", markersize=2, rasterized=True)
    axes[-2].plot(*every[shown].T, ".", color=COLOURS[0], markersize=3)
    label(axes[-2], "Seismic trace", "Offset (m)")

    samples = finite_or_zero(traces.samples).astype(float)
    sizes = np.sqrt(np.mean(samples**2, axis=1, keepdims=True))
    # In the file's order, which does not hide a wrong offset.
    balanced = replace(
        traces, samples=samples / np.where(sizes > 0, sizes, 1), offsets=0 * traces.offsets
    )
    picture = gather(axes[-1], balanced, clip=3)
    figure.colorbar(picture, ax=axes[-1], label="Amplitude over the trace's RMS", shrink=0.6)
    return figure
