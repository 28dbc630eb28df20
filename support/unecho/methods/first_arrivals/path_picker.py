"""First breaks of a shot, with no training and no settings.

Each sample is scored for how much it looks like a first arrival. Dynamic programming finds the
best path of such samples away from the shot. Akaike's criterion then times each onset near the
path, and noisy traces lean on their neighbours. Every length is in periods of the first arrivals.
"""

import numpy as np
import scipy.linalg
import scipy.ndimage

from unecho.core.arrays import Floats, Integers, Mask
from unecho.core.traces import Traces, spread_sides
from unecho.methods.first_arrivals._path_kernels import best_path, half_periods
from unecho.methods.first_arrivals.breaks import FirstBreaks
from unecho.transforms.onsets import aic_onsets, mean_between
from unecho.transforms.spectrum import signal_band

# These were chosen on the two Refrapy surveys. Lengths are in periods.
_SMOOTHING = 0.04  # Of the Gaussian that takes off hiss.
_LOOK_AHEAD = 0.5  # The short window of the energy ratio.
_LOOK_BACK = 3.0  # Its long window.
_ENERGY_FLOOR = 1e-5  # The least energy that counts, as a share of the trace's peak.
_SATURATING_RATIO = 30.0  # Stronger onsets score little higher.
_SWELL = 2.5  # The rise in energy that shows an arrival to be past.
_PAST_COST = 0.7  # What a later sample pays for each e-fold beyond that.
_STRAY_COST = 8.0  # What a path pays for each period out of line, in e-folds of energy.
_JUMP_COST = 12.0  # The most that it pays.
_SCATTER = 0.6  # A pick's scatter is this over its ratio of signal to noise.
_LEAST_SCATTER = 0.02
_BEND = 0.06  # The usual second difference of the picks along a line.
_SLOWING = 10.0  # How much less likely a line is to turn slower with distance than faster.
_VISIBLE = 0.005  # Motion under this share of the arrival is not seen.
_REWEIGHTINGS = 15


def _prepared(samples: Floats, period: float) -> tuple[Floats, Floats]:
    """The traces without hiss, and their change over an eighth of a period, which has no drift."""
    smooth = scipy.ndimage.gaussian_filter1d(samples, _SMOOTHING * period, axis=1, mode="nearest")
    lag = max(round(period / 8), 1)
    change = smooth - np.pad(smooth, ((0, 0), (lag, 0)), "edge")[:, :-lag]
    return smooth, change


def _scores(energy: Floats, period: float) -> Floats:
    """The log STA/LTA energy ratio, penalised after earlier arrivals."""
    short, long = max(round(_LOOK_AHEAD * period), 2), round(_LOOK_BACK * period)
    ahead, seen = mean_between(energy, 0, short), np.minimum(np.arange(energy.shape[1]), long)
    floor = _ENERGY_FLOOR * ahead.max(axis=1, keepdims=True)
    # What came before the record is taken to be like its start, unless a taper has silenced that.
    opening = energy[:, : max(short, 10)].mean(axis=1, keepdims=True)
    start = np.maximum(opening, np.percentile(ahead, 10, axis=1, keepdims=True))
    behind = (mean_between(energy, -long, 0) * seen + start * (long - seen)) / long + floor
    swell = np.maximum.accumulate(behind, axis=1) / np.minimum.accumulate(behind, axis=1)
    past = np.log(np.maximum(swell / _SWELL, 1))
    # Beyond some contrast an arrival is certain, and a stronger one is no more likely to be first.
    return -np.log(1 / (ahead / behind + 1e-3) + 1 / _SATURATING_RATIO) - _PAST_COST * past


def _smooth_picks_irls(picks: Floats, scatters: Floats, distances: Floats, period: float) -> Floats:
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
    # The second difference at each inner trace weighs it and its two neighbours.
    before, after = 1 / steps[:-1], 1 / steps[1:]
    middle = -before - after
    fitted = picks
    trust = np.ones(picks.size)
    stiffness = np.ones(picks.size - 2)
    for _ in range(_REWEIGHTINGS):
        weights = trust / scatters**2
        cost = stiffness / (_BEND * period) ** 2
        bands = np.zeros((3, picks.size))  # Of the normal equations; the last is the diagonal.
        bands[0, 2:] = cost * before * after
        bands[1, 1:-1] = cost * before * middle
        bands[1, 2:] += cost * middle * after
        bands[2] = weights
        for shift, factor in enumerate((before, middle, after)):
            bands[2, shift : shift + cost.size] += cost * factor**2
        fitted = scipy.linalg.solveh_banded(bands, weights * picks, check_finite=False)
        trust = 1 / np.hypot(1, (fitted - picks) / scatters)
        bending = np.diff(np.diff(fitted) / steps) / (_BEND * period)
        stiffness = np.sqrt(stiffness * np.where(bending > 0, _SLOWING, 1) / np.hypot(1, bending))
    return fitted


def _stretches(traces: Floats, firsts: Integers, size: int) -> tuple[Floats, Mask]:
    """So many samples of each trace from its own first, and which of them are in the record."""
    places = firsts[:, None] + np.arange(size)
    inside = (places >= 0) & (places < traces.shape[1])
    return np.take_along_axis(traces, places.clip(0, traces.shape[1] - 1), axis=1), inside


def _noise_before(traces: Floats, picks: Integers, period: float) -> Floats:
    """The deviation of the two periods up to each pick."""
    values, inside = _stretches(traces, picks - round(2 * period), round(2 * period) + 1)
    return np.asarray(values.std(axis=1, where=inside))


def _pick_side(
    samples: Floats, times: Floats, distances: Floats, period: float
) -> tuple[Floats, Floats, Floats]:
    """The pick, quality and scatter of traces in order of distance. Lengths are in samples."""
    smooth, change = _prepared(samples, period)
    scores = _scores(change**2, period) - 100 * (times < 0)
    path = best_path(scores, times, distances, _STRAY_COST / period, _JUMP_COST)

    firsts = np.maximum(path - round(1.5 * period), 0)
    lengths = np.minimum(path + round(0.5 * period) + 2, times.size) - firsts
    windows, _ = _stretches(change, firsts, lengths.max())
    picks = firsts + aic_onsets(windows, lengths, _VISIBLE)

    waves, inside = _stretches(smooth, picks, round(period) + 1)
    signal = waves.std(axis=1, where=inside)
    ratios = signal / (_noise_before(smooth, picks, period) + 1e-6 * signal + 1e-300)
    scatters = period * np.hypot(_SCATTER / np.maximum(ratios, 0.1), _LEAST_SCATTER)
    smoothed = _smooth_picks_irls(picks.astype(float), scatters, distances, period)
    clearness = np.maximum(1 - 1.5 / np.maximum(ratios, 1e-9), 0)
    return smoothed, clearness / np.hypot(1, (smoothed - picks) / (0.1 * period)), scatters


def _period(samples: Floats, picks: Floats, period: float) -> float:
    """The median, over traces, of twice the time between the first two clear turns after a pick."""
    smooth, _ = _prepared(samples, period)
    onsets = picks.clip(0, samples.shape[1] - 1).astype(int)
    reach = round(3 * period)
    ranges = np.ptp(_stretches(smooth, onsets, reach)[0], axis=1)
    clear = np.maximum(5 * _noise_before(smooth, onsets, period), 0.1 * ranges)
    halves = half_periods(smooth, onsets, reach, clear)
    return period if np.isnan(halves).all() else 2 * float(np.nanmedian(halves))


def path_breaks(line: Traces, alive: Mask, period: float | None = None) -> FirstBreaks:
    """The first breaks of one receiver line, of which only the `alive` traces are picked.

    The quality falls with a pick's signal-to-noise ratio, and with its distance from its
    neighbours' line. It ranks the picks, and is not a probability.
    """
    samples = line.samples.astype(float)
    samples[alive] -= np.median(samples[alive], axis=1, keepdims=True)
    samples[alive] /= np.abs(samples[alive]).max(axis=1, keepdims=True)
    sides = spread_sides(line.offsets, alive)
    picks, quality, scatters = np.zeros((3, len(line)))
    length = period / line.dt if period else 1 / signal_band(samples[alive], 1).centre
    tried = None
    for attempt in range(1 if period else 3):
        if attempt:
            length = _period(samples[alive], picks[alive], length)
        length = float(np.clip(length, 4, line.times.size / 4))
        if length == tried:  # The picks would be the same again.
            break
        tried = length
        for side in sides:
            picks[side], quality[side], scatters[side] = _pick_side(
                samples[side], line.times, np.abs(line.offsets[side]), length
            )
    return FirstBreaks(line.t0 + picks * line.dt, quality, scatters * line.dt)
