"""Gathers, panels and spectra as pictures, with time running down."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats
from unecho.core.traces import Traces
from unecho.plotting.style import DIVERGING, SEISMIC, SEQUENTIAL, label, panels

_MOST_COLUMNS = 2000


class _RoomyTicks(MaxNLocator):
    """As many ticks as leave room for five digits each, however narrow the panel turns out."""

    def __call__(self) -> Sequence[float]:
        inches = self.axis.axes.bbox.width / self.axis.axes.figure.dpi  # type: ignore[union-attr]
        self.set_params(nbins=max(int(inches / 0.45), 2), steps=[1, 2, 5, 10], min_n_ticks=2)
        ticks, (low, high) = super().__call__(), sorted(self.axis.get_view_interval())  # type: ignore[union-attr]
        # The locator may give more ticks than it was asked for.
        step = ticks[1] - ticks[0]
        if inches * step / (high - low) < 0.07 * max(len(f"{t:g}") for t in ticks):
            return [t for t in ticks if round(t / step) % 2 == 0]
        return ticks


def clip_of(samples: ArrayLike, percentile: float = 99.0) -> float:
    """The amplitude at which to clip a display: a percentile of the samples that are not zero.

    Parameters
    ----------
    samples
        Amplitudes, of any shape. Those that are not finite, or at most 1e-4 of the largest, are
        left out.
    percentile
        Of the absolute amplitudes, from 0 to 100.

    Returns
    -------
    float
        The clip, in the unit of the samples; 1 if no sample is left.

    Examples
    --------
    >>> from unecho import plotting
    >>> plotting.clip_of([0, 0, 0, 1, -2, 3], percentile=50)
    2.0
    """
    sizes = np.abs(np.asarray(samples, float))
    sizes = sizes[np.isfinite(sizes) & (sizes > 1e-4 * np.nanmax(sizes, initial=0))]
    return float(np.percentile(sizes, percentile)) if sizes.size else 1.0


def image(
    axes: Axes,
    values: ArrayLike,
    positions: ArrayLike,
    times: Floats,
    name: str,
    limits: tuple[float, float],
    colours: str | Colormap,
    *,
    gaps: bool = True,
) -> AxesImage:
    """Draw rows of `values` as columns at their true `positions`, however irregular.

    With `gaps`, a stretch of missing positions is left empty and not filled from its edges.
    """
    places, rows = np.asarray(positions, float), np.asarray(values)
    order = np.argsort(places, kind="stable")
    places, steps = places[order], np.diff(np.unique(places))
    step = float(np.median(steps)) if steps.size else 1.0
    if steps.size and (steps.size < places.size - 1 or np.ptp(steps) > 0.05 * step):
        grid = np.linspace(places[0], places[-1], _MOST_COLUMNS)
        nearest = np.searchsorted((places[1:] + places[:-1]) / 2, grid)
        empty = gaps & (np.abs(places[nearest] - grid) > 1.5 * step)
        rows, step = np.where(empty[:, None], 0, rows[order[nearest]]), grid[1] - grid[0]
    else:
        rows = rows[order]
    half = (times[-1] - times[0]) / max(times.size - 1, 1) / 2
    extent = (places[0] - step / 2, places[-1] + step / 2, times[-1] + half, times[0] - half)
    label(axes, name, "Time (s)")
    axes.xaxis.set_major_locator(_RoomyTicks())
    return axes.imshow(
        rows.T, colours, vmin=limits[0], vmax=limits[1], extent=extent, aspect="auto",
        interpolation="hanning", interpolation_stage="data",
    )  # fmt: skip


def gather(axes: Axes, traces: Traces, *, clip: float | None = None) -> AxesImage:
    """Draw a gather in grey against offset, or against trace number if it has no offsets.

    Parameters
    ----------
    axes
        The panel to draw in.
    traces
        The gather. If its offsets are all equal, it counts as having none.
    clip
        The amplitude that is drawn black; its negative is white. By default it is :func:`clip_of`
        the samples.

    Returns
    -------
    AxesImage
        The picture, from which a colour bar can be made.
    """
    clip = clip or clip_of(traces.samples)
    positions, name = traces.offsets, "Offset (m)"
    if np.ptp(positions) == 0:
        positions, name = np.arange(1.0, len(traces) + 1), "Trace"
    return image(axes, traces.samples, positions, traces.times, name, (-clip, clip), SEISMIC)


def radon_panel(
    axes: Axes,
    panel: ArrayLike,
    curves: ArrayLike,
    times: Floats,
    name: str,
    *,
    relative: float = 0.5,
) -> AxesImage:
    """Draw a panel against its `curves`, scaled to a peak of one and clipped at `relative`.

    Parameters
    ----------
    axes
        The panel to draw in.
    panel
        Radon amplitudes, ``(curves, samples)``.
    curves
        The parameter of each curve, such as its moveout (s) or its velocity (m/s).
    times
        The intercept time of each sample (s).
    name
        The label of the curves' axis, with its unit.
    relative
        The clip, as a share of the panel's peak.

    Returns
    -------
    AxesImage
        The picture, from which a colour bar can be made.
    """
    values = np.asarray(panel) / (np.abs(np.asarray(panel)).max() or 1)
    return image(axes, values, curves, times, name, (-relative, relative), DIVERGING, gaps=False)


def spectrum(axes: Axes, semblance: ArrayLike, velocities: ArrayLike, times: Floats) -> AxesImage:
    """Draw a velocity spectrum, from 0 to 1.

    Parameters
    ----------
    axes
        The panel to draw in.
    semblance
        From 0 to 1, ``(velocities, samples)``.
    velocities
        The trial velocities (m/s).
    times
        The zero-offset time of each sample (s).

    Returns
    -------
    AxesImage
        The picture, from which a colour bar can be made.
    """
    return image(
        axes, semblance, velocities, times, "Velocity (m/s)", (0, 1), SEQUENTIAL, gaps=False
    )


def gathers(
    named: Mapping[str, Traces],
    *,
    clip: float | None = None,
    window: tuple[float, float] | None = None,
    height: float = 3.8,
) -> Figure:
    """Gathers side by side, all with one clip.

    Parameters
    ----------
    named
        The gathers, by their titles, from left to right.
    clip
        The amplitude that is drawn black; its negative is white. By default it is :func:`clip_of`
        the first gather.
    window
        The first and the last time to show (s); by default, all.
    height
        The figure's height (inches).

    Returns
    -------
    Figure
        A panel for each gather, and one colour bar.

    Examples
    --------
    >>> import numpy as np
    >>> from unecho import Traces, plotting
    >>> shot = Traces(np.eye(3, 100), dt=0.004, offsets=[100, 200, 300])
    >>> weaker = shot.with_samples(shot.samples / 2)
    >>> figure = plotting.gathers({"Before": shot, "After": weaker})
    >>> figure.axes[1].images[0].get_clim()  # The clip of the first gather.
    (-1.0, 1.0)
    """
    figure, axes = panels(list(named), height=height, sharey=True)
    clip = clip or clip_of(next(iter(named.values())).samples)
    pictures = [
        gather(a, traces, clip=clip) for a, traces in zip(axes, named.values(), strict=True)
    ]
    if window:
        axes[0].set_ylim(window[::-1])
    figure.colorbar(pictures[0], ax=axes, label="Amplitude", shrink=0.5, pad=0.015)
    return figure


def section(
    axes: Axes,
    samples: ArrayLike,
    positions: ArrayLike,
    times: Floats,
    *,
    clip: float | None = None,
) -> AxesImage:
    """Draw a trace for each position along a line, in grey.

    Parameters
    ----------
    axes
        The panel to draw in.
    samples
        Amplitudes, ``(positions, samples)``.
    positions
        Of each trace along the line (m). The axis is in kilometres.
    times
        The time of each sample (s).
    clip
        The amplitude that is drawn black; its negative is white. By default it is :func:`clip_of`
        the samples.

    Returns
    -------
    AxesImage
        The picture, from which a colour bar can be made.
    """
    clip = clip or clip_of(samples)
    return image(
        axes,
        samples,
        np.asarray(positions) / 1000,
        times,
        "Position (km)",
        (-clip, clip),
        SEISMIC,
        gaps=False,
    )


def sections(
    named: Mapping[str, ArrayLike],
    positions: ArrayLike,
    times: Floats,
    *,
    clip: float | None = None,
    rows: int = 1,
    height: float = 3.4,
) -> Figure:
    """Sections of one line, all with one clip.

    Parameters
    ----------
    named
        The sections, each ``(positions, samples)``, by their titles, in reading order.
    positions
        Of each trace along the line (m). The axis is in kilometres.
    times
        The time of each sample (s).
    clip
        The amplitude that is drawn black; its negative is white. By default it is :func:`clip_of`
        the first section.
    rows
        Rows of panels.
    height
        The figure's height (inches).

    Returns
    -------
    Figure
        A panel for each section, and one colour bar.
    """
    figure, axes = panels(list(named), rows=rows, height=height, sharex=True, sharey=True)
    clip = clip or clip_of(next(iter(named.values())))
    pictures = [
        section(a, s, positions, times, clip=clip)
        for a, s in zip(axes, named.values(), strict=True)
    ]
    figure.colorbar(pictures[0], ax=axes, label="Amplitude", shrink=0.5, pad=0.015)
    return figure


def attribute(axes: Axes, values: Floats, like: Traces) -> AxesImage:
    """Draw an attribute of each sample of a gather: about zero if it has both signs.

    Parameters
    ----------
    axes
        The panel to draw in.
    values
        The attribute, ``(traces, samples)``. Its 1st and 99th percentiles set the range of colours.
    like
        The gather, which gives the offsets and the times.

    Returns
    -------
    AxesImage
        The picture, from which a colour bar can be made.
    """
    low, high = np.percentile(values, [1, 99]).tolist()
    signed, size = low < -0.2 * abs(high), max(-low, high)
    limits, colours = ((-size, size), DIVERGING) if signed else ((max(low, 0), high), SEQUENTIAL)
    return image(axes, values, like.offsets, like.times, "Offset (m)", limits, colours)


def curve(axes: Axes, values: ArrayLike, times: Floats, name: str) -> None:
    """Draw one quantity against time.

    Parameters
    ----------
    axes
        The panel to draw in.
    values
        The quantity at each time.
    times
        The time of each sample (s).
    name
        The label of the quantity's axis, with its unit.
    """
    axes.plot(values, times, color="black", linewidth=0.7)
    axes.set_ylim(times[-1], times[0])
    label(axes, name, "Time (s)")


def wiggles(
    axes: Axes, rows: ArrayLike, times: Floats, names: Sequence[str], *, clip: float | None = None
) -> None:
    """Draw named traces side by side, with their peaks filled.

    Parameters
    ----------
    axes
        The panel to draw in.
    rows
        Amplitudes, ``(traces, samples)``.
    times
        The time of each sample (s).
    names
        A label for each trace.
    clip
        The amplitude that swings almost half way to the next trace; larger ones are not cut off. By
        default it is each trace's own peak.
    """
    for place, trace in enumerate(np.asarray(rows, float)):
        line = place + 0.48 * trace / (clip or np.abs(trace).max() or 1)
        axes.plot(line, times, color="black", linewidth=0.5)
        axes.fill_betweenx(
            times, place, line, where=line > place, interpolate=True, color="black", linewidth=0
        )
    axes.set_xticks(range(len(names)), names)
    axes.set(xlim=(-0.6, len(names) - 0.4), ylim=(times[-1], times[0]))
    label(axes, "Trace", "Time (s)")
