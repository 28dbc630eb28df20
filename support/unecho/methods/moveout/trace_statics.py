"""One gain and one time shift for each trace, measured against a model of the gather.

A Radon model is smooth from trace to trace. It can neither fit nor subtract the part of a multiple
that uneven receivers, sources and depths have made rough. So the gather is corrected before the
fit, and the modelled multiples are given the same faults before they are subtracted.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.transforms.interpolation import interpolate

_TREND_ORDER = 2  # What varies as smoothly as this polynomial of offset is AVO or moveout.
_LARGEST_GAIN_STEP = 0.5  # In one measurement, as a natural logarithm.
_LARGEST_PHASE_STEP = 0.8  # In one measurement (radians).


@dataclass(frozen=True)
class TraceStatics:
    """Each trace is its `gain` times the ideal one, and late by its `delay` (samples)."""

    gains: Floats
    delays: Floats

    @classmethod
    def none(cls, traces: int) -> Self:
        """Those of a perfect gather."""
        return cls(np.ones(traces), np.zeros(traces))

    def then(self, more: "TraceStatics") -> "TraceStatics":
        """These, refined by `more` that were measured after correcting for them."""
        return TraceStatics(self.gains * more.gains, self.delays + more.delays)

    def put_on(self, samples: Samples) -> Samples:
        """Ideal traces, as they would have been recorded."""
        return _delayed(samples, self.delays) * self.gains[:, None].astype(np.float32)

    def take_off(self, samples: Samples) -> Samples:
        """Recorded traces, as they would ideally be."""
        return _delayed(samples, -self.delays) * (1 / self.gains[:, None]).astype(np.float32)


def _delayed(samples: Samples, delays: Floats) -> Samples:
    if not delays.any():
        return samples
    last = samples.shape[1] - 1
    return interpolate(samples, np.clip(np.arange(last + 1) - delays[:, None], 0, last))


def _rough_part(values: Floats, weights: Floats, offsets: Floats) -> Floats:
    """The values less their smooth trend with distance, and zero where they have no weight."""
    distances = np.abs(offsets) / np.abs(offsets).max()
    basis = np.vander(distances, _TREND_ORDER + 1)
    trend = np.linalg.lstsq(basis * weights[:, None], values * weights)[0]
    return np.asarray((values - basis @ trend) * (weights > 0))


def measure_statics(
    samples: Samples, pilot: Samples, offsets: Floats
) -> tuple[TraceStatics, float]:
    """Fit each trace d by its `pilot` p and its time derivative: ``d ≈ g p - g δ p'``.

    Returns
    -------
    TraceStatics
        The gains g and the delays δ, without their trends along the `offsets` (m).
    float
        The energy that they explain beyond what chance would, as a share of the pilot's.
    """
    pilot = pilot.astype(float)
    slope = np.gradient(pilot, axis=1)
    misfit = samples - pilot
    energy = np.sum(pilot**2, axis=1)
    steepness = np.sum(slope**2, axis=1)
    if not steepness.any():
        return TraceStatics.none(len(samples)), 0.0
    # Traces with little signal are drawn towards no correction.
    gains = np.sum(misfit * pilot, axis=1) / (energy + 0.05 * energy.mean())
    delays = -np.sum(misfit * slope, axis=1) / (steepness + 0.05 * steepness.mean())
    radians_a_sample = np.sqrt(steepness.sum() / energy.sum())
    furthest = _LARGEST_PHASE_STEP / radians_a_sample
    weights = np.sqrt(energy / energy.max())
    gains = _rough_part(gains, weights, offsets).clip(-_LARGEST_GAIN_STEP, _LARGEST_GAIN_STEP)
    delays = _rough_part(delays, weights, offsets).clip(-furthest, furthest)

    explained = np.sum(gains**2 * energy + delays**2 * steepness)
    # Two numbers a trace would explain about this much of a misfit of band-limited noise.
    periods = samples.shape[1] * radians_a_sample / (2 * np.pi)
    by_chance = 2 * np.sum(misfit**2) / periods
    return TraceStatics(np.exp(gains), delays), float((explained - by_chance) / energy.sum())
