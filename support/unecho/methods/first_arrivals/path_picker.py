"""First breaks of a shot, with no training and no settings.

Each sample is scored for how much it looks like a first arrival. Dynamic programming finds the
best path of such samples away from the shot. Akaike's criterion then times each onset near the
path, and noisy traces lean on their neighbours. Every length is in periods of the first arrivals.
"""

from typing import NamedTuple

import numpy as np
import scipy.linalg
import scipy.ndimage
import scipy.signal

from unecho.core.arrays import Floats, Integers, positive
from unecho.core.traces import Traces, finite_or_zero, spread_sides
from unecho.io.spreads import spreads
from unecho.methods.by_spread import traces_of
from unecho.transforms.onsets import aic_onset, mean_between
from unecho.transforms.spectrum import signal_band

_SMOOTHING, _LOOK_AHEAD, _LOOK_BACK = 0.04, 0.5, 3.0
# In energy: the least that counts, as a share of the trace's peak; the contrast at which an arrival
# is certain; and the swell that shows one to be past, with the charge for it.
_FLOOR, _CERTAIN, _SWELL, _PAST_COST = 1e-5, 30.0, 2.5, 0.7
# What a path pays, in natural logarithms of energy, for each period out of line; and at most.
_STRAY_COST, _JUMP_COST = 8.0, 12.0
# A trace's scatter in periods is this over its amplitude ratio, but never under the least.
_SCATTER, _LEAST_SCATTER, _BEND = 0.6, 0.02, 0.06
# Motion under this share of the arrival is not seen. A line that turns slower with distance is this
# much less likely than one that turns faster.
_VISIBLE, _SLOWING = 0.005, 10.0


class FirstBreaks(NamedTuple):
    """For each trace: its first break after the shot (s), or NaN; and a quality from 0 to 1."""

    times: Floats
    quality: Floats


def _prepared(samples: Floats, period: float) -> tuple[Floats, Floats]:
    """The traces without hiss, and their change over an eighth of a period, which has no drift."""
    smooth = scipy.ndimage.gaussian_filter1d(samples, _SMOOTHING * period, axis=1, mode="nearest")
    lag = max(round(period / 8), 1)
    change = smooth - np.pad(smooth, ((0, 0), (lag, 0)), "edge")[:, :-lag]
    return smooth, change


def _scores(energy: Floats, period: float) -> Floats:
    """The log of the energy ahead over that behind, less a charge for arrivals already past."""
    short, long = max(round(_LOOK_AHEAD * period), 2), round(_LOOK_BACK * period)
    ahead, seen = mean_between(energy, 0, short), np.minimum(np.arange(energy.shape[1]), long)
    floor = _FLOOR * ahead.max(axis=1, keepdims=True)
    # What came before the record is taken to be like its start, unless a taper has silenced that.
    opening = energy[:, : max(short, 10)].mean(axis=1, keepdims=True)
    start = np.maximum(opening, np.percentile(ahead, 10, axis=1, keepdims=True))
    behind = (mean_between(energy, -long, 0) * seen + start * (long - seen)) / long + floor
    swell = np.maximum.accumulate(behind, axis=1) / np.minimum.accumulate(behind, axis=1)
    past = np.log(np.maximum(swell / _SWELL, 1))
    # Beyond some contrast an arrival is certain, and a stronger one is no more likely to be first.
    return -np.log(1 / (ahead / behind + 1e-3) + 1 / _CERTAIN) - _PAST_COST * past


def _best_path(scores: Floats, times: Floats, distances: Floats, period: float) -> Integers:
    """The path of greatest score through traces in order of distance.

    A first arrival comes later with distance, but never at a lower apparent velocity than its mean
    so far. Without distances, it is only asked to change little.
    """
    index, slope = np.arange(times.size), _STRAY_COST / period
    totals, earliest = [scores[0]], []
    for trace in range(1, len(scores)):
        ratio = distances[trace - 1] / distances[trace] if distances[trace] else 1.0
        earliest.append(np.minimum(np.searchsorted(times, ratio * times), index))
        last = totals[-1]
        from_later = np.maximum.accumulate((last - slope * index)[::-1])[::-1] + slope * index
        from_earlier = (np.maximum.accumulate(last + slope * index) - slope * index)[earliest[-1]]
        reach = np.maximum(np.maximum(from_later, from_earlier), _range_maxima(last, earliest[-1]))
        totals.append(np.maximum(reach, last.max() - _JUMP_COST) + scores[trace])
    path = [int(totals[-1].argmax())]
    for last, first in zip(totals[-2::-1], earliest[::-1], strict=True):
        stray = np.maximum(np.maximum(index - path[-1], first[path[-1]] - index), 0)
        path.append(int((last - np.minimum(slope * stray, _JUMP_COST)).argmax()))
    return np.array(path[::-1])


def _range_maxima(values: Floats, first: Integers) -> Floats:
    """At each index, the greatest value from `first` to that index, by doubling."""
    index, result, level = np.arange(values.size), values.copy(), values
    spans = np.log2(index - first + 1).astype(int)
    for power in range(1, spans.max() + 1):
        level = np.maximum(level[: -(1 << power - 1)], level[1 << power - 1 :])
        own = spans == power
        result[own] = np.maximum(level[first[own]], level[index[own] - (1 << power) + 1])
    return result


def _agreed(picks: Floats, scatters: Floats, distances: Floats, period: float) -> Floats:
    """The picks drawn towards a line that bends little, each as far as its scatter allows.

    Both misfit and bending count by their size, not their square, so that a wild pick is ignored
    and the corner between two refractors is kept.
    """
    if picks.size < 4:
        return picks
    steps = np.diff(distances)
    steps = (
        np.maximum(steps / np.median(steps), 0.3) if np.median(steps) > 0 else np.ones(steps.size)
    )
    bends = np.diff(np.diff(np.eye(picks.size), axis=0) / steps[:, None], axis=0)
    fitted, trust, stiffness = picks, np.ones(picks.size), np.ones(len(bends))
    for _ in range(15):
        weights = trust / scatters**2
        matrix = np.diag(weights) + bends.T @ (bends * stiffness[:, None]) / (_BEND * period) ** 2
        bands = [np.pad(np.diagonal(matrix, k), (k, 0)) for k in (2, 1, 0)]
        fitted = scipy.linalg.solveh_banded(bands, weights * picks)
        trust = 1 / np.hypot(1, (fitted - picks) / scatters)
        bending = bends @ fitted / (_BEND * period)
        stiffness = np.sqrt(stiffness * np.where(bending > 0, _SLOWING, 1) / np.hypot(1, bending))
    return fitted


def _pick_side(
    samples: Floats, times: Floats, distances: Floats, period: float
) -> tuple[Floats, Floats]:
    """The pick, in samples, and the quality of traces in order of distance; `period` in samples."""
    smooth, change = _prepared(samples, period)
    scores = _scores(change**2, period) - 100 * (times < 0)
    picks, ratios = np.zeros((2, len(samples)))
    for trace, near in enumerate(_best_path(scores, times, distances, period)):
        first = max(near - round(1.5 * period), 0)
        picks[trace] = pick = first + aic_onset(
            change[trace, first : near + round(0.5 * period) + 2], _VISIBLE
        )
        noise, signal = (
            smooth[trace, max(pick - round(2 * period), 0) : pick + 1],
            smooth[trace, pick : pick + round(period) + 1],
        )
        ratios[trace] = signal.std() / (noise.std() + 1e-6 * signal.std() + 1e-300)
    scatters = period * np.hypot(_SCATTER / np.maximum(ratios, 0.1), _LEAST_SCATTER)
    agreed = _agreed(picks, scatters, distances, period)
    quality = np.maximum(1 - 1.5 / np.maximum(ratios, 1e-9), 0) / np.hypot(
        1, (agreed - picks) / (0.1 * period)
    )
    return agreed, quality


def _period(samples: Floats, picks: Floats, period: float) -> float:
    """The median, over traces, of twice the time between the first two clear turns after a pick."""
    halves = []
    for trace, pick in zip(
        _prepared(samples, period)[0], np.maximum(picks, 0).astype(int), strict=True
    ):
        noise, wave = (
            trace[max(pick - round(2 * period), 0) : pick + 1],
            trace[pick : pick + round(3 * period)],
        )
        if wave.size:
            clear = max(5 * noise.std(), 0.1 * np.ptp(wave))
            turns = np.sort(
                np.concatenate(
                    [scipy.signal.find_peaks(sign * wave, prominence=clear)[0] for sign in (1, -1)]
                )
            )
            halves += list(np.diff(turns[:2]))
    return 2 * float(np.median(halves)) if halves else period


def first_breaks(shot: Traces, *, period: float | None = None) -> FirstBreaks:
    """Pick the onset of the first arrival on each trace of one shot.

    The quality falls with a pick's signal-to-noise ratio, and with its distance from its
    neighbours' line. Receiver lines and components are picked apart. An auxiliary, dead or constant
    trace has no time, and a quality of zero.

    Parameters
    ----------
    period
        The dominant period of the first arrivals (s); by default measured from them.
    """
    times, quality = np.full(len(shot), np.nan), np.zeros(len(shot))
    for spread in spreads(shot, by_line=True):
        times[spread.traces], quality[spread.traces] = _pick_line(traces_of(shot, spread), period)
    return FirstBreaks(times, quality)


def _pick_line(shot: Traces, period: float | None) -> FirstBreaks:
    samples = finite_or_zero(shot.samples).astype(float)
    live = np.flatnonzero(
        (np.ptp(samples, axis=1) > 0) & (shot.times[-1] > 0) & (shot.times.size >= 16)
    )
    picks, quality = np.full(len(shot), np.nan), np.zeros(len(shot))
    if not live.size:
        return FirstBreaks(picks, quality)
    samples[live] -= np.median(samples[live], axis=1, keepdims=True)
    samples[live] /= np.abs(samples[live]).max(axis=1, keepdims=True)
    sides = spread_sides(shot.offsets, np.isin(np.arange(len(shot)), live))
    length = (
        positive("period", period) / shot.dt
        if period is not None
        else 1 / signal_band(samples[live], 1).centre
    )
    for _ in range(1 if period is not None else 3):
        length = float(np.clip(length, 4, shot.times.size / 4))
        for side in sides:
            picks[side], quality[side] = _pick_side(
                samples[side], shot.times, np.abs(shot.offsets[side]), length
            )
        length = _period(samples[live], picks[live], length)
    return FirstBreaks(np.clip(shot.t0 + picks * shot.dt, max(shot.t0, 0), shot.times[-1]), quality)
