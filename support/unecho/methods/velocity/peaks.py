"""The reflections of a gather without NMO, as peaks of its sparse hyperbolic Radon panel.

Semblance smears a strong multiple across all velocities, and hides a weak primary beside it. The
sparse panel gives the multiple its own place, and so leaves the primary in view.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Integers, ramp
from unecho.core.traces import Traces, finite_or_zero
from unecho.methods.moveout._workspace import Workspace
from unecho.transforms import HyperbolicRadon, agc, sparse
from unecho.transforms.gain import running_mean
from unecho.transforms.spectrum import analytic, signal_band

SLOWEST = 1380.0
"""The least stacking velocity that is tried (m/s)."""
FASTEST = 7000.0

_WIDEST_SINE = 0.72  # Of the angle of a ray at the commonest velocity.
_STEP = 0.25  # Between curves, at the far offset, in dominant periods.
_CURVES = (40, 160)  # The least and the most.
_EVENT_WIDTH = 0.2  # Curves that stay within so many periods of each other are one event.
_LEAST_FOLD = 4
_MOST_PEAKS = 250


@dataclass(frozen=True)
class Peaks:
    """Events in order of time."""

    times: Floats
    """At zero offset (s)."""
    velocities: Floats
    """(m/s)"""
    resolutions: Floats
    """The share by which a velocity must change to move the far offset by a period."""
    strengths: Floats
    """Amplitudes, under a smooth gain."""
    noise: Floats
    """The amplitude that chance would give an event there."""
    period: float
    """The gather's dominant one (s)."""

    @property
    def products(self) -> Floats:
        """``v² τ``, which adds up along a ray as τ does (m²/s)."""
        return self.velocities**2 * self.times

    def select(self, which: Integers) -> "Peaks":
        """Some of them."""
        arrays = {name: values for name, values in vars(self).items() if name != "period"}
        return replace(self, **{name: values[which] for name, values in arrays.items()})


def levelled(gather: Traces) -> Traces:
    """A gather against distance, with each trace under its own slow gain."""
    plain = Traces(finite_or_zero(gather.samples), gather.dt, np.abs(gather.offsets), gather.t0)
    return agc(plain, float(np.ptp(gather.times)) / 3)


def _commonest_velocity(gather: Traces) -> float:
    """That along which the gather stacks best: at sea, that of the multiples."""
    trials = np.geomspace(SLOWEST, FASTEST, 40)
    steep = gather.times * SLOWEST > gather.offsets[:, None]
    stacks = HyperbolicRadon(gather.times, gather.offsets, trials).adjoint(gather.samples * steep)
    return float(trials[np.sum(stacks.astype(float) ** 4, axis=1).argmax()])


def _without_wide_angles(gather: Traces, period: float) -> Traces:
    """They hold the direct wave and refractions, and their moveout is not hyperbolic."""
    paths = _commonest_velocity(gather) * np.maximum(gather.times, period)
    mute = ramp((_WIDEST_SINE - gather.offsets[:, None] / paths) / 0.1 + 0.5) * gather.live
    return replace(gather.with_samples(gather.samples * mute), mute=mute)


def _gathered(envelope: Floats, widths: Floats) -> Floats:
    """Sum each event of a panel over its neighbouring curves, so many `widths` at each time."""
    apart = np.arange(len(envelope))[:, None] - np.arange(len(envelope))
    summed = np.empty_like(envelope)
    for times in np.array_split(np.arange(widths.size), min(24, widths.size)):
        summed[:, times] = np.exp(-((apart / widths[times].mean()) ** 2) / 2) @ envelope[:, times]
    return summed


def _vertex(before: Floats, top: Floats, after: Floats) -> Floats:
    """Where a parabola through three samples peaks, in samples from the middle one."""
    return np.asarray((after - before) / (2 * (2 * top - before - after) + 1e-30))


def find_peaks(gather: Traces) -> Peaks:
    """Fit the live traces of a gather with hyperbolas, and list those that stand out."""
    gather = levelled(gather)
    band = signal_band(gather.samples, gather.dt)
    period = 1 / band.centre
    work = Workspace(_without_wide_angles(gather, period), 0, band.high)
    live = work.mute > 0.5
    squares = gather.offsets[:, None] ** 2
    span = np.maximum(np.max(squares * live, axis=0) - squares.min(), 1)
    leverage = span / (2 * np.maximum(work.times, period))  # The delay for a unit of 1 / v².
    curves = int(np.clip(leverage.max() / SLOWEST**2 / (_STEP * period), *_CURVES))
    slownesses, step = np.linspace(FASTEST**-2, SLOWEST**-2, curves, retstep=True)
    operator = HyperbolicRadon(work.times, gather.offsets, slownesses**-0.5)
    panel = sparse(
        operator, work.samples, iterations=8, rounds=4, live=work.mute, check=False
    ).panel

    widths = np.clip(_EVENT_WIDTH * period / (leverage * step), 0.6, 5)
    samples_a_period = period / operator.dt
    sizes = _gathered(np.abs(analytic(panel)), widths)
    sizes = scipy.ndimage.gaussian_filter1d(sizes, 0.15 * samples_a_period)
    highest = scipy.ndimage.maximum_filter(sizes, (3, 2 * int(0.6 * samples_a_period) + 1))
    misfit = work.samples - work.mute * operator.forward(panel)
    fold, unexplained = operator.adjoint(np.stack([live, misfit**2 * live]))
    unexplained = np.maximum(running_mean(unexplained, 3 * period, operator.dt), 0)
    resolved = (fold >= _LEAST_FOLD) & (leverage / SLOWEST**2 > period / 2) & (work.times > period)
    rows, columns = np.argwhere(((sizes == highest) & (sizes > 0) & resolved)[1:-1, 1:-1]).T + 1

    tops = sizes[rows, columns]
    across = _vertex(sizes[rows - 1, columns], tops, sizes[rows + 1, columns])
    down = _vertex(sizes[rows, columns - 1], tops, sizes[rows, columns + 1])
    slowness = slownesses[rows] + step * across
    peaks = Peaks(
        times=work.times[columns] + operator.dt * down,
        velocities=slowness**-0.5,
        resolutions=period / (2 * leverage[columns] * slowness),
        strengths=tops,
        noise=np.sqrt(unexplained[rows, columns]) / fold[rows, columns] + 1e-6,
        period=period,
    )
    clearest = np.argsort(-peaks.strengths / peaks.noise)[:_MOST_PEAKS]
    return peaks.select(clearest[np.argsort(peaks.times[clearest])])
