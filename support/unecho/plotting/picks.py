"""Shots with their first breaks."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from unecho.core.arrays import Floats
from unecho.core.traces import Traces, finite_or_zero
from unecho.plotting.style import COLOURS, SEISMIC, label, panels

_MARKERS = "_.x+"
_MOST_WIGGLES = 100


def picked_shots(
    shots: Mapping[str, tuple[Traces, Mapping[str, Floats]]],
    *,
    rows: int = 1,
    height: float = 3.6,
    gain: float = 4.0,
) -> Figure:
    """Shots with their first breaks, down to half again the latest pick of the first set.

    Parameters
    ----------
    shots
        By its title, each shot and its sets of picks. A set has a name, and a time (s) for each
        trace. Up to four sets are drawn, and the first shot's names make the legend.
    rows
        Rows of panels.
    height
        The figure's height (inches).
    gain
        Each trace has its own scale, and is clipped at its peak over `gain`, so that a weak onset
        shows.

    Returns
    -------
    Figure
        A panel for each shot: wiggles for up to 100 traces, and a grey image for more.
    """
    figure, all_axes = panels(list(shots), rows=rows, height=height)
    for axes, (traces, picks) in zip(all_axes, shots.values(), strict=True):
        latest = float(np.nanmax(next(iter(picks.values())), initial=traces.t0))
        early = traces.times <= traces.t0 + max(1.5 * (latest - traces.t0), 50 * traces.dt)
        times, numbers = 1e3 * traces.times[early], np.arange(1, len(traces) + 1)
        samples = finite_or_zero(traces.samples[:, early])
        samples -= np.median(samples, axis=1, keepdims=True)
        peaks = np.abs(samples).max(axis=1, keepdims=True)
        samples = np.clip(gain * samples / np.where(peaks > 0, peaks, 1), -1, 1)
        if len(traces) > _MOST_WIGGLES:
            axes.pcolorfast(
                (0.5, len(traces) + 0.5), times[[0, -1]], samples.T, cmap=SEISMIC, vmin=-1, vmax=1
            )
        else:
            axes.plot(numbers + 0.48 * samples.T, times, color="0.25", linewidth=0.4)
        for (name, values), marker, colour in zip(
            picks.items(), _MARKERS, (COLOURS[1], COLOURS[0], *COLOURS[2:]), strict=False
        ):
            axes.plot(numbers, 1e3 * values, marker, color=colour, markersize=4, label=name)
        axes.set(xlim=(0, len(traces) + 1), ylim=(times[-1], times[0]))
        label(axes, "Trace (number)", "Time after the shot (ms)")
    figure.legend(*all_axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
