"""Picked velocities on a gather's semblance, and the stack that they give."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from unecho.core.arrays import Floats
from unecho.core.traces import Traces
from unecho.methods.velocity.along_line import LineVelocities
from unecho.methods.velocity.peaks import SLOWEST, levelled
from unecho.methods.velocity.picking import VelocityPicks, main_spread
from unecho.plotting.sections import clip_of, gather, image
from unecho.plotting.style import SEISMIC, SEQUENTIAL, panels
from unecho.transforms import nmo, semblance
from unecho.transforms.gain import display_gain
from unecho.transforms.spectrum import signal_band

_TRIALS = 140  # Velocities in a semblance.
_STRETCH = 0.5
_PICKS = "#e6194b"  # A red that no sequential colour map holds.


def _semblance_with_picks(axes: Axes, even: Traces, picks: VelocityPicks) -> None:
    trials = np.linspace(0.97 * SLOWEST, 1.2 * picks.velocities.max(), _TRIALS)
    period = 1 / signal_band(even.samples, even.dt).centre
    # Without the wide angles, which the picker does not use either.
    steep = even.offsets[:, None] < np.maximum(picks.at(even.times) * even.times, 0)
    values = semblance(even.with_samples(even.samples * steep), trials, window=1.5 * period)
    limits = (0.0, float(np.percentile(values, 99.8)) or 1.0)
    picture = image(axes, values, trials, even.times, "Velocity (m/s)", limits, SEQUENTIAL)
    axes.figure.colorbar(picture, ax=axes, label="Semblance", shrink=0.6)
    axes.plot(picks.velocities, picks.times, color=_PICKS, linewidth=0.6)
    sizes = 4 + 30 * picks.confidence
    axes.scatter(picks.velocities, picks.times, sizes, facecolors="none", edgecolors=_PICKS)
    axes.set(xlim=(trials[0], trials[-1]), ylim=(even.times[-1], even.times[0]))


def _field(axes: Axes, line: LineVelocities, times: Floats, number: int) -> None:
    own = next(numbers for numbers in line.places.by_line() if number in numbers)
    field = line.placed.field
    inline = None if field.inlines is None else field.inlines[number]
    places = np.linspace(field.cmps[own[0]], field.cmps[own[-1]], 200)
    values = np.array([field.at(times, place, inline) for place in places])
    known = {"cmp": "CMP", "x": "Midpoint's x (m)", "y": "Midpoint's y (m)"}
    name = known.get(field.places_are, field.places_are.capitalize())
    limits = (float(values.min()), float(values.max()))
    picture = image(axes, values, places, times, name, limits, SEQUENTIAL)
    axes.axvline(field.cmps[number], color=_PICKS, linewidth=0.6)
    axes.figure.colorbar(picture, ax=axes, label="Velocity (m/s)", shrink=0.6)


def picks_on_semblance(traces: Traces, line: LineVelocities, number: int) -> Figure:
    """The picks of a `number` on their gather's semblance, that gather after NMO, and the line.

    A pick's circle grows with its confidence.
    """
    picks = line.picks[number]
    even = levelled(main_spread(traces) or traces)
    has_line = max(len(own) for own in line.places.by_line() if number in own) > 1
    titles = ["Picks", "After NMO", "Along the line"][: 2 + has_line]
    figure, axes = panels(titles, height=4.6, sharey=True, width_ratios=[5, 3, 3][: len(titles)])
    _semblance_with_picks(axes[0], even, picks)
    gather(axes[1], nmo(even, picks.at(even.times), stretch=_STRETCH))
    if has_line:
        _field(axes[2], line, even.times, number)
    return figure


def stacked_section(traces: Mapping[int, Traces]) -> Figure:
    """Stacked traces by their numbers in the file, under one gain in time."""
    first = next(iter(traces.values()))
    rows = [np.interp(first.times, t.times, t.samples[0], 0, 0) for t in traces.values()]
    section = Traces(np.array(rows, np.float32), first.dt, np.zeros(len(rows)), first.t0)
    gained = section.samples * display_gain(section)
    clip = clip_of(gained, 98.5)
    figure, (axes,) = panels(["Stack, under one gain in time"], height=4.6)
    image(axes, gained, list(traces), first.times, "Trace", (-clip, clip), SEISMIC, gaps=False)
    return figure
