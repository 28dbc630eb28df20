"""What a method costs on data with no known answer, found by planting weak events in them.

The method K is run on a gather d, and again with known events r added. In the least-squares fit
``K(d + r) - K(d) ≈ a r``, a is the share of their amplitude that survives. It is 1 for a method
that leaves such events alone, whatever it does to the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Mask, ramp
from unecho.core.traces import Traces, finite_or_zero
from unecho.methods.ground_roll.cone import find_cone
from unecho.methods.separation import Separation
from unecho.modeling import ricker
from unecho.modeling.events import draw
from unecho.transforms import agc, find_mute, inverse_nmo, nmo
from unecho.transforms.gain import running_mean
from unecho.transforms.spectrum import signal_band

_EVENTS = 12
_FLAT_PEAK = 1.0  # Of a flat event, over the gather's RMS at its time.
_REFLECTION_PEAK = 2.0  # Of a reflection, over the far traces' RMS: as strong as their own events.
_FAR = 0.7  # The share of the largest distance from which traces are far.
_SPEEDS = (1.6, 2.6)  # Of the first and the last reflection, over the ground roll's limit.
_LEAST_EVIDENCE = 0.002  # A zone with less of the planted energy than this has no share.


def _spaced_times(first: float, last: float, random: np.random.Generator) -> Floats:
    """A column of times, one in each of some equal windows."""
    places = (np.arange(_EVENTS) + random.uniform(0.25, 0.75, _EVENTS)) / _EVENTS
    return np.asarray(first + (last - first) * places)[:, None]


def _events(gather: Traces, arrivals: Floats, peaks: Floats, frequency: float) -> Floats:
    """Ricker wavelets of alternating sign."""
    signs = (-1.0) ** np.arange(len(peaks))[:, None]
    wavelet = ricker(min(frequency, 0.2 / gather.dt), gather.dt)  # A higher one would alias.
    return draw(arrivals, signs * peaks, gather.times, wavelet)


def _rms(gather: Traces, chosen: Mask) -> Floats:
    """The RMS of the `chosen` samples near each time; that of the nearest where there are none."""
    window = float(np.ptp(gather.times)) / 10
    squares = np.where(chosen, gather.samples, 0).astype(float) ** 2
    power = running_mean(squares.sum(axis=0), window, gather.dt)
    fold = running_mean(chosen.sum(axis=0).astype(float), window, gather.dt)
    known = chosen.any(axis=0)
    if not known.any():
        return np.zeros(gather.times.size)
    return np.interp(gather.times, gather.times[known], np.sqrt(power[known] / fold[known]))


def flat_events(
    gather: Traces, seed: int = 0, velocities: ArrayLike | None = None, stretch: float = 0.6
) -> Traces:
    """Weak primaries to add to a CMP gather, in its band and muted as it is.

    They are flat, or for a gather without NMO follow its stacking `velocities` (m/s) as far as the
    `stretch` limit.
    """
    flat = find_mute(gather if velocities is None else nmo(gather, velocities, stretch=stretch))
    if not flat.live.any():
        return gather.with_samples(np.zeros(gather.samples.shape))
    recorded = flat.times[flat.live.any(axis=0)]
    intercepts = _spaced_times(recorded[0], recorded[-1], np.random.default_rng([seed, 12]))
    peaks = _FLAT_PEAK * np.interp(intercepts, flat.times, _rms(flat, flat.live))
    frequency = signal_band(agc(flat, float(np.ptp(flat.times)) / 4).samples, flat.dt).centre
    events = _events(flat, intercepts * np.ones(len(flat)), peaks, frequency)
    planted = flat.with_samples(events * np.asarray(flat.mute))
    if velocities is not None:
        planted = inverse_nmo(planted, velocities)
    return gather.with_samples(planted.samples * gather.live)


def reflections(shot: Traces, seed: int = 0, velocity: float | None = None) -> Traces:
    """Hyperbolas to add to a land shot, with the strength and the band of its far traces.

    They are well above the ground roll's greatest `velocity` (m/s), and behind the first breaks.
    """
    samples = finite_or_zero(shot.samples)
    shot = shot.with_samples(samples * (np.ptp(samples, axis=1, keepdims=True) > 0))
    if not shot.live.any():
        return shot.with_samples(np.zeros(shot.samples.shape))
    cone = find_cone(shot, velocity)
    distances = np.abs(shot.offsets)[:, None]
    behind = (shot.times - cone.first_breaks[:, None]) / cone.period
    far = shot.live & (distances >= _FAR * distances[shot.live.any(axis=1)].max())
    settled = far & (behind > 3)  # The first arrivals are far stronger than reflections.
    level = _rms(shot, settled if settled.any() else far)
    outside = far & (behind > 0) & (shot.times < distances / cone.velocity)
    balanced = agc(shot, float(np.ptp(shot.times)) / 6).samples
    frequency = signal_band(balanced * (outside if outside.any() else far), shot.dt).centre

    last = shot.times[-1]
    intercepts = _spaced_times(0.15 * last, 0.95 * last, np.random.default_rng([seed, 13]))
    speeds = cone.velocity * np.interp(intercepts, [0, last], _SPEEDS)
    arrivals = np.hypot(intercepts, distances.T / speeds)
    peaks = _REFLECTION_PEAK * np.interp(intercepts, shot.times, level)
    events = _events(shot, arrivals, peaks, frequency)
    return shot.with_samples(events * shot.live * ramp(behind))


@dataclass(frozen=True)
class Survival:
    """The terms of that fit at each sample of some traces, with all times weighted alike."""

    survived: Floats
    """The change of the result, times what was planted."""
    planted: Floats
    """The square of what was planted."""
    offsets: Floats
    times: Floats

    def share(self, zone: Mask | bool = True) -> float:
        """The share of the amplitude that survives in a `zone`; NaN if too little was planted."""
        evidence = np.sum(self.planted * zone)
        if not evidence > _LEAST_EVIDENCE * self.planted.sum():
            return np.nan
        return float(np.sum(self.survived * zone) / evidence)

    def by_zone(self, times: Floats, distances: Floats) -> Floats:
        """The shares between each two of the `times` (s, rows) and of the `distances` (m)."""
        rows = np.searchsorted(times[1:-1], self.times)
        columns = np.searchsorted(distances[1:-1], np.abs(self.offsets))[:, None]
        return np.array(
            [
                [
                    self.share((rows == row) & (columns == column))
                    for column in range(distances.size - 1)
                ]
                for row in range(times.size - 1)
            ]
        )

    def joined(self, other: "Survival") -> "Survival":
        """These traces and the `other`'s, which have the same times."""
        return replace(
            self,
            survived=np.vstack([self.survived, other.survived]),
            planted=np.vstack([self.planted, other.planted]),
            offsets=np.append(self.offsets, other.offsets),
        )


def survival(
    method: Callable[[Traces], Separation],
    gather: Traces,
    planted: Traces,
    result: Separation | None = None,
) -> Survival:
    """Run a `method` on a gather with the `planted` events, and without if no `result` is given."""
    without = (result or method(gather)).kept.samples
    change = method(gather.with_samples(gather.samples + planted.samples)).kept.samples - without
    events = planted.samples.astype(float)
    power = running_mean(np.max(events**2, axis=0), float(np.ptp(gather.times)) / 8, gather.dt)
    weights = 1 / (power + 1e-8 * power.max() + 1e-300)
    return Survival(change * events * weights, events**2 * weights, gather.offsets, gather.times)
