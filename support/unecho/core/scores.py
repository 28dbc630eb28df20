"""How close an estimate is to the truth. Sums run in float64, over every sample given."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats
from unecho.core.errors import InputError
from unecho.core.traces import finite_or_zero

_DECIBEL_RANGE = 300.0


def _pair(first: ArrayLike, second: ArrayLike) -> tuple[Floats, Floats]:
    one = np.asarray(first, np.float64)
    other = np.asarray(second, np.float64)
    if one.shape != other.shape:
        raise InputError(f"Cannot compare arrays of shapes {one.shape} and {other.shape}.")
    return one, other


def energy_ratio(part: ArrayLike, whole: ArrayLike) -> float:
    """The energy of `part` over that of `whole` (dB), held within 300 dB of zero."""
    part, whole = _pair(part, whole)
    above = np.sum(np.square(part))
    below = np.sum(np.square(whole))
    if above == 0 or below == 0:
        return _DECIBEL_RANGE * float(np.sign(above - below))
    return float(np.clip(10 * np.log10(above / below), -_DECIBEL_RANGE, _DECIBEL_RANGE))


def snr(estimate: ArrayLike, truth: ArrayLike) -> float:
    """Signal-to-noise ratio, ``10 log10(|truth|² / |estimate - truth|²)`` (dB)."""
    estimate, truth = _pair(estimate, truth)
    return energy_ratio(truth, estimate - truth)


def trace_correlations(estimate: ArrayLike, truth: ArrayLike) -> Floats:
    """Pearson's correlation along the last axis; zero where either trace is constant."""
    one, other = _pair(estimate, truth)
    one = one - one.mean(axis=-1, keepdims=True)
    other = other - other.mean(axis=-1, keepdims=True)
    norm = np.sqrt(np.sum(one**2, axis=-1) * np.sum(other**2, axis=-1))
    return np.asarray(np.sum(one * other, axis=-1) / np.where(norm > 0, norm, 1))


def correlation(estimate: ArrayLike, truth: ArrayLike) -> float:
    """Pearson's correlation over all samples."""
    one, other = _pair(estimate, truth)
    return float(trace_correlations(one.ravel(), other.ravel()))


def flat_semblance(gather: ArrayLike) -> float:
    """The share of a gather's energy that its plain stack explains, from 0 to 1.

    ``S = Σ_t (Σ_x d)² / Σ_t N(t) Σ_x d²``, where ``N(t)`` counts the traces that are not muted
    at time t. It needs no truth: on an NMO-corrected gather it rises as multiples go.
    """
    samples = finite_or_zero(np.asarray(gather, np.float64))
    total = np.sum(np.count_nonzero(samples, axis=0) * np.sum(samples**2, axis=0))
    return float(np.sum(samples.sum(axis=0) ** 2) / total) if total > 0 else 0.0


def footprint(panel: ArrayLike) -> int:
    """How many of a panel's strongest samples hold 90% of its energy: the fewer, the sharper."""
    energy = np.cumsum(np.sort(np.square(np.asarray(panel, np.float64)), axis=None)[::-1])
    return int(np.searchsorted(energy, 0.9 * energy[-1])) + 1


def balanced_accuracy(estimate: ArrayLike, truth: ArrayLike) -> float:
    """The mean, over the true classes, of the share of each that is recognised."""
    given = np.asarray(estimate)
    actual = np.asarray(truth)
    if given.shape != actual.shape or actual.size == 0:
        raise InputError(f"Cannot compare classes of shapes {given.shape} and {actual.shape}.")
    return float(np.mean([np.mean(given[actual == name] == name) for name in np.unique(actual)]))


class Detections(NamedTuple):
    """How well the peaks of some curves mark known events."""

    recall: float
    """The share of the events that have a peak."""
    false_alarms: float
    """Peaks at no event, on each curve."""
    f1: float
    """The harmonic mean of the recall and of the share of the peaks that are right."""


def detections(
    curves: ArrayLike,
    times: Floats,
    events: Sequence[Floats],
    threshold: float,
    tolerance: float = 0.02,
) -> Detections:
    """Score each curve's runs above a `threshold` against its own `events` (s).

    A run's peak marks an event that is within `tolerance` (s).
    """
    found = total = wrong = 0
    for curve, wanted in zip(np.asarray(curves), events, strict=True):
        above = np.flatnonzero(curve > threshold)
        runs = np.split(above, np.flatnonzero(np.diff(above) > 1) + 1)
        peaks = times[[run[curve[run].argmax()] for run in runs if run.size]]
        near = np.abs(peaks[:, None] - wanted) <= tolerance
        found = found + near.any(axis=0).sum()
        wrong = wrong + (~near.any(axis=1)).sum()
        total += wanted.size
    return Detections(found / total, wrong / len(events), 2 * found / (total + found + wrong))


def share_of(part: ArrayLike, mixture: ArrayLike, other: ArrayLike) -> float:
    """The factor a of the least-squares fit ``mixture ≈ a part + b other``."""
    one, whole = _pair(part, mixture)
    two, _ = _pair(other, mixture)
    return float(np.linalg.lstsq(np.column_stack([one.ravel(), two.ravel()]), whole.ravel())[0][0])


def energy_lost(estimate: ArrayLike, signal: ArrayLike, noise: ArrayLike) -> float:
    """The share of the `signal`'s energy that is missing from an estimate of it."""
    return 1 - share_of(signal, estimate, noise) ** 2
