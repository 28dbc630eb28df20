"""First breaks by the shipped network, which gives each trace a probability over time.

A first look at the early part of the record finds the arrivals, their period, and the traces that
hold only noise. A second, at a fixed number of samples to a period, times the onsets.
"""

import functools
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.ndimage
import scipy.special

from unecho.core.arrays import Floats, Mask, Samples, ramp
from unecho.core.files import PathLike
from unecho.core.traces import Traces
from unecho.methods.first_arrivals.breaks import FirstBreaks
from unecho.methods.first_arrivals.cables import cables
from unecho.methods.first_arrivals.view import SAMPLES_A_PERIOD, Window, features
from unecho.networks import onset_plain
from unecho.networks.plain import Layers
from unecho.networks.weights_file import weights_path
from unecho.transforms.spectrum import signal_band

_FIRST_LOOK = 384  # Samples, unless the period needs more.
_COARSEST = 20.0  # Samples to the record's central period, which may be the ground roll's.
_LONGEST = 4096  # Samples in any look.
_MOST_PIXELS = 400_000  # A larger image is taken in overlapping runs of traces.
_OVERLAP = 16  # Traces.
_MARGIN = 3.5  # Periods before the first onset and after the last, in the second look.
_OUT_OF_SCALE = 1.4  # If the period was wrong by this factor, the second look is repeated.
_NOISE_ONLY = 0.1  # A trace that is less likely to hold an arrival is blanked.
_PEAK = 0.1  # The half-width of the peak over which a pick is averaged (periods).
_NEAR = 0.2  # The quality is the chance of an error under so many periods.
_HABIT = 0.08  # The scatter of people's picks about a clear onset (periods).
_TAIL = 0.159  # The chance of lying more than one standard error early, or late.


class Gate(NamedTuple):
    """Where a user's own picks say that each trace's onset lies: a time and its scatter (s)."""

    times: Floats
    scatters: Floats


class Look(NamedTuple):
    """The network's view of a line through one `window`."""

    window: Window
    chances: Floats
    """That each time is a trace's onset; each row adds up to one."""
    has_arrival: Floats
    """The probability, for each trace."""
    period: float
    """Of the first arrivals (s)."""

    def times(self) -> Floats:
        """The middle of each trace's likeliest peak (s)."""
        width = max(_PEAK * self.period / self.window.step, 1)
        peaks = scipy.ndimage.gaussian_filter1d(self.chances, width, mode="constant").argmax(axis=1)
        distances = (np.arange(self.window.size) - peaks[:, None]) / (2 * width)
        weights = self.chances * np.exp(-(distances**2) / 2)
        return np.asarray(weights @ self.window.times / weights.sum(axis=1))

    def breaks(self) -> FirstBreaks:
        """Those times, with their quality and uncertainty."""
        times = self.times()
        errors = np.abs(self.window.times - times[:, None]) / self.period
        near = np.sum(self.chances * scipy.special.ndtr((_NEAR - errors) / _HABIT), axis=1)
        shares = np.cumsum(self.chances, axis=1)
        early = self.window.times[np.argmax(shares >= _TAIL, axis=1)]
        late = self.window.times[np.argmax(shares >= 1 - _TAIL, axis=1)]
        spread = (np.maximum(late, times) - np.minimum(early, times)) / 2
        uncertainty = np.hypot(spread, _HABIT / 2 * self.period)
        return FirstBreaks(times, near * self.has_arrival, uncertainty)


@functools.lru_cache(8)
def _layers(path: Path, _modified: int) -> Layers:
    return Layers(onset_plain.read_arrays(path))


def network(model: PathLike | None) -> Layers:
    """The layers in the file `model`, or those that are shipped."""
    path = weights_path(onset_plain.METHOD, model)
    return _layers(path, path.stat().st_mtime_ns)


def _answers(layers: Layers, image: Samples) -> list[Samples]:
    """The network's answers for an image of any number of traces, a run of them at a time."""
    most = max(_MOST_PIXELS // image.shape[1], 2 * _OVERLAP)
    runs = []
    for first in range(0, len(image), most):
        start = max(first - _OVERLAP, 0)
        part = image[start : first + most + _OVERLAP]
        part = np.pad(part, ((0, -len(part) % onset_plain.TILE[0]), (0, 0), (0, 0)), "edge")
        own = slice(first - start, min(first + most, len(image)) - start)
        runs.append([answer[0, own] for answer in onset_plain.answers(layers, part[None])])
    return [np.concatenate(parts) for parts in zip(*runs, strict=True)]


def _look(layers: Layers, line: Traces, window: Window, gate: Gate | None, *, twice: bool) -> Look:
    """If `twice`, the mean of the answers for the line and for its negative, back to front."""
    image = features(line.samples, line.dt, line.t0, window)
    answers = _answers(layers, image)
    if twice:
        mirrored = _answers(layers, image[::-1] * np.array([-1, -1, -1, 1, 1, 1], np.float32))
        answers = [(one + other[::-1]) / 2 for one, other in zip(answers, mirrored, strict=True)]
    onsets, arrivals, periods = answers
    possible = (window.times > -window.step) & (window.times <= line.times[-1])
    logits = np.where(possible, onsets.astype(float), -1e3)
    if gate is not None:
        logits -= ((window.times - gate.times[:, None]) / gate.scatters[:, None]) ** 2 / 2
    chances = scipy.special.softmax(logits, axis=1)
    has_arrival = scipy.special.expit(arrivals.astype(float))
    by_trace = np.sum(chances * np.repeat(periods, onset_plain.FOLDED, axis=1), axis=1)
    scale = np.exp(np.average(by_trace, weights=has_arrival + 1e-9))
    return Look(window, chances, has_arrival, float(scale) * SAMPLES_A_PERIOD * window.step)


def _window(first: float, last: float, step: float) -> Window:
    """From `first` to at least `last` (s), in a whole number of the network's tiles."""
    step = max(step, (last - first) / _LONGEST)
    tile = onset_plain.TILE[1]
    return Window(first, step, tile * max(int(np.ceil((last - first) / step / tile - 1e-6)), 2))


def _first_window(line: Traces, alive: Mask, period: float | None) -> Window:
    """From the shot until most traces have had half their energy, and somewhat longer."""
    samples = line.samples[alive][:, line.times >= 0]
    samples = samples - samples.mean(axis=1, keepdims=True)
    energy = np.cumsum(samples**2, axis=1)
    halves = np.argmax(energy >= energy[:, -1:] / 2, axis=1)
    end = min(int(1.4 * np.quantile(halves, 0.9)) + 32, samples.shape[1])
    start = max(line.t0, 0)
    if period:
        return _window(start, start + end * line.dt, period / SAMPLES_A_PERIOD)
    levelled = samples[:, :end] / np.sqrt(energy[:, end - 1 : end] + 1e-20)
    central = 1 / signal_band(levelled, line.dt).centre
    step = np.clip(central / _COARSEST, end * line.dt / 1024, end * line.dt / _FIRST_LOOK)
    return _window(start, start + end * line.dt, float(step))


def _second_window(line: Traces, look: Look, period: float) -> Window:
    """Around the onsets that a `look` found, less any lone wild ones."""
    times = look.times()
    believed = look.has_arrival >= min(0.5, look.has_arrival.max())
    times = scipy.ndimage.median_filter(times[believed], 3, mode="nearest")
    first = max(times.min() - _MARGIN * period, line.t0, -period)
    last = min(times.max() + _MARGIN * period, line.times[-1])
    return _window(first, last, period / SAMPLES_A_PERIOD)


def _without_forerunners(line: Traces, gate: Gate) -> Traces:
    """The line with all that comes before the `gate` faded out, and its remains drowned in noise.

    The network knows only first arrivals, so the wave that a person wants is made into one.
    """
    lateness = (line.times - gate.times[:, None]) / gate.scatters[:, None]
    samples = line.samples - np.median(line.samples, axis=1, keepdims=True)
    before = np.abs(lateness + 2) < 1
    remains = np.sqrt(np.sum(samples**2 * before, axis=1) / np.maximum(before.sum(axis=1), 1))
    hiss = np.random.default_rng(0).normal(size=samples.shape)
    return line.with_samples(samples * ramp((lateness + 3) / 2) + 2 * remains[:, None] * hiss)


def last_look(
    layers: Layers, line: Traces, period: float | None = None, gate: Gate | None = None
) -> Look:
    """The look that gives the picks of a `line`, whose traces are finite and in order."""
    alive = np.ptp(line.samples, axis=1) > 0
    peaks = np.abs(line.samples).max(axis=1, keepdims=True)
    line = line.with_samples(line.samples / np.where(peaks > 0, peaks, 1))
    if gate is not None:
        line = _without_forerunners(line, gate)
    look = _look(layers, line, _first_window(line, alive, period), gate, twice=False)
    # Blanked, a trace of noise can move no neighbour.
    heard = look.has_arrival
    blanked = (heard < _NOISE_ONLY) & (heard.max() > 0.5)
    line = line.with_samples(line.samples * ~blanked[:, None])
    for _ in range(2):
        assumed = period or max(look.period, 3 * line.dt)
        look = _look(layers, line, _second_window(line, look, assumed), gate, twice=True)
        if period or abs(np.log(look.period / assumed)) < np.log(_OUT_OF_SCALE):
            break
    return look._replace(period=period or look.period)


def learned_breaks(
    line: Traces, period: float | None, model: PathLike | None, gate: Gate | None = None
) -> FirstBreaks:
    """The first breaks of one receiver line, whose traces are finite."""
    columns = np.zeros((3, len(line)))
    for cable in cables(line.offsets):
        part = line.select(cable)
        if np.ptp(part.samples, axis=1).any():
            own = gate and Gate(gate.times[cable], gate.scatters[cable])
            found = last_look(network(model), part, period, own).breaks()
            columns[:, cable] = found.times, found.quality, found.uncertainty
    return FirstBreaks(*columns)
