"""The picture with which a user checks a separation: the gather, and what it holds, either way."""

from collections.abc import Callable

import numpy as np
import scipy.fft
import scipy.ndimage
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from unecho.core.arrays import Floats
from unecho.core.traces import Traces
from unecho.plotting.sections import clip_of, gather, image
from unecho.plotting.style import COLOURS, SEQUENTIAL, label, panels
from unecho.transforms.gain import display_gain
from unecho.transforms.semblance import moveout_semblance, semblance
from unecho.transforms.spectrum import signal_band

_TRIALS = 100  # Moveouts or velocities in a semblance.
_RANGE = 60.0  # Of a spectrum (dB).


def _three_gathers(kept: Traces, removed: Traces, more: list[str]) -> tuple[Figure, list[Axes]]:
    """Before, after and their difference under one gain and clip; and the axes of `more` panels."""
    rows = 1 if len(more) == 1 else 2
    figure, axes = panels(["Before", "After", "Removed", *more], rows=rows, height=1 + 3.2 * rows)
    gain = display_gain(kept)
    clip = clip_of(kept.samples * gain, 97)
    parts = (kept.samples + removed.samples, kept.samples, removed.samples)
    for panel, samples in zip(axes, parts, strict=False):
        gather(panel, kept.with_samples(samples * gain), clip=clip)
    for panel in axes[1:3]:
        panel.tick_params(labelleft=False)
        panel.set_ylabel("")
    figure.suptitle("The gathers share one gain in time, and one clip", fontsize="medium")
    return figure, list(axes[3:])


def _spectra(axes: Axes, kept: Traces, removed: Traces) -> None:
    """The mean amplitude spectra, under the gain of the display."""
    gain = display_gain(kept)
    frequencies = scipy.fft.rfftfreq(kept.times.size, kept.dt)

    def decibels(samples: Floats) -> Floats:
        power = np.mean(np.abs(scipy.fft.rfft(samples * gain)) ** 2, axis=0)
        return np.asarray(10 * np.log10(scipy.ndimage.gaussian_filter1d(power, 2) + 1e-30))

    before = decibels(kept.samples + removed.samples)
    curves = {"Before": before, "After": decibels(kept.samples)}
    for (name, curve), colour, dashes in zip(curves.items(), COLOURS, ("--", "-"), strict=False):
        axes.plot(curve - before.max(), frequencies, dashes, color=colour, label=name)
    highest = 1.5 * signal_band(kept.samples * gain, kept.dt).high
    axes.set(xlim=(-_RANGE, 3), ylim=(min(highest, frequencies[-1]), 0))
    label(axes, "Power (dB)", "Frequency (Hz)")
    axes.legend(loc="lower right")


def with_spectra(kept: Traces, removed: Traces) -> Figure:
    """A gather before and after, what was removed, and the spectrum before and after."""
    figure, (axes,) = _three_gathers(kept, removed, ["Spectrum"])
    _spectra(axes, kept, removed)
    return figure


def with_semblances(kept: Traces, removed: Traces, velocities: Floats | None = None) -> Figure:
    """The same, and the semblance before and after.

    That is against stacking velocity for a gather without NMO, whose `velocities` (m/s) are drawn
    on it; and against the moveout that is left otherwise.
    """
    more = ["Semblance before", "Semblance after", "Spectrum"]
    figure, axes = _three_gathers(kept, removed, more)
    before = kept.with_samples(kept.samples + removed.samples)
    period = 1 / signal_band(before.samples * display_gain(kept), kept.dt).centre
    measure: Callable[..., Floats]
    followed: Floats
    if velocities is None:
        trials = np.linspace(-4 * period, 16 * period, _TRIALS)
        measure = moveout_semblance
        name = "Moveout (s)"
        followed = np.zeros(kept.times.size)
    else:
        trials = np.linspace(0.85 * velocities.min(), 1.2 * velocities.max(), _TRIALS)
        measure = semblance
        name = "Velocity (m/s)"
        followed = velocities
    for panel, traces in zip(axes, (before, kept), strict=False):
        values = measure(traces, trials, window=1.5 * period)
        picture = image(panel, values, trials, kept.times, name, (0, 1), SEQUENTIAL)
        panel.plot(followed, kept.times, color=COLOURS[1], linewidth=0.6, linestyle=":")
    figure.colorbar(picture, ax=axes[1], label="Semblance", shrink=0.6)
    _spectra(axes[2], kept, removed)
    return figure
