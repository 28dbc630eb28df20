"""One side of a shot, and the kinds of wave into which it is parted."""

import itertools
from dataclasses import replace

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.traces import Traces, finite_or_zero, spread_sides
from unecho.methods.ground_roll.cone import Cone
from unecho.transforms import fk_filter
from unecho.transforms.dispersive import slow_lines
from unecho.transforms.gain import running_mean
from unecho.transforms.kriging import kriged_reflections
from unecho.transforms.spectrum import filtered, signal_band

_FEWEST_TRACES = 8
_FEWEST_SAMPLES = 32
_STEEPEST_DECAY = 2.0  # The highest power of time that is undone.
_LOW_EDGE = 1.1  # Between the low and the middle band, in units of the ground roll's frequency.
_HIGH_EDGE = 1.9  # The same, between the middle and the high band.
_SLOWEST_REFLECTION = 1.25  # Its velocity, over the cone's.
_LINES_ERROR = 0.35  # The likely error of the slow lines, as a share of their amplitude.


def sides(shot: Traces) -> list[Integers]:
    """The live traces of each side of a shot that has enough, in order of distance."""
    if shot.times.size < _FEWEST_SAMPLES:
        return []
    both = spread_sides(shot.offsets, shot.live.sum(axis=1) > 0)
    return [side for side in both if np.unique(shot.offsets[side]).size >= _FEWEST_TRACES]


def _low_passed(samples: Floats, dt: float, frequency: float) -> Floats:
    """The traces under a `frequency` (Hz), at which half passes."""
    length = 2 * scipy.fft.next_fast_len(samples.shape[-1] * 5 // 8, real=True)
    response = 1 / (1 + (scipy.fft.rfftfreq(length, dt) / frequency) ** 8)
    return filtered(samples, response.astype(np.float32))


def _decay_gain(samples: Floats, times: Floats) -> Floats:
    """A power of time that undoes the decay of a record's background, if it has any.

    Without it, what a transform leaks from the strong start would drown the end.
    """
    age = (times - min(times[0], 0)) / (times[-1] - min(times[0], 0)) + 0.05
    windows = np.array_split(np.arange(times.size), 8)[2:]
    # The quieter traces of a window are outside the ground roll.
    levels = [np.percentile(np.mean(samples[:, w].astype(float) ** 2, axis=1), 25) for w in windows]
    slopes = [
        np.log((early + 1e-30) / (late + 1e-30)) / np.log(age[b].mean() / age[a].mean()) / 2
        for (a, early), (b, late) in itertools.combinations(zip(windows, levels, strict=True), 2)
    ]
    return np.asarray(age ** np.clip(np.median(slopes), 0, _STEEPEST_DECAY), np.float32)


class Side:
    """The `members` of a shot, divided by `scale`.

    `frequency` is the dominant one of the waves that are slower than the cone, and `highest` the
    top of their band (Hz).
    """

    def __init__(
        self, shot: Traces, members: Integers, cone: Cone, highest: float | None = None
    ) -> None:
        samples = finite_or_zero(shot.samples[members])
        gain = _decay_gain(samples / np.abs(samples).max(), shot.times)
        self.scale = np.abs(samples * gain).max() / gain.astype(float)
        self.cone = cone.select(members)
        self.traces = Traces(samples / self.scale, shot.dt, np.abs(shot.offsets[members]), shot.t0)
        self._slow = self._fan(self.traces.samples)
        band = signal_band(self._slow, shot.dt)
        self.frequency = band.centre
        self.highest = highest or min(1.3 * band.high, 3.2 * band.centre)

    def _fan(self, samples: Floats) -> Floats:
        """What an f-k filter rejects. Traces are balanced for it, or a strong one would smear."""
        level = np.sqrt(np.mean(samples**2, axis=1, keepdims=True)) + 1e-12
        balanced = replace(self.traces, samples=(samples / level).astype(np.float32))
        slowness = 1 / self.cone.velocity
        fast = fk_filter(balanced, -slowness / 2, slowness, taper=slowness / 2)
        return np.asarray(samples - fast.samples * level)

    def power(self, samples: Floats) -> Floats:
        """The mean square over two periods of the ground roll."""
        return running_mean(samples.astype(float) ** 2, 2 / self.frequency, self.traces.dt)

    def _within(self, model: Floats, data: Floats) -> Floats:
        """A model, turned down where it is far stronger than the data, as ahead of the arrivals."""
        excess = (self.power(model) + 1e-30) / (2 * self.power(data) + 1e-60)
        return np.asarray(model / np.sqrt(np.maximum(excess, 1)))

    def _lines(self, samples: Floats) -> Floats:
        traces = self.traces
        lines = slow_lines(samples, traces.offsets, traces.dt, 1 / self.cone.velocity, self.highest)
        return self._within(lines, samples)

    def by_fan(self) -> Floats:
        """The ground roll, as what lies outside an f-k fan and in its band."""
        in_band = _low_passed(self._slow, self.traces.dt, self.highest)
        return self._within(in_band, self.traces.samples)

    def by_lines(self) -> Floats:
        """The ground roll, as the lines of a hybrid Radon transform."""
        return self._lines(self.traces.samples)

    def bands(self, samples: Floats) -> Samples:
        """Traces in a low, a middle and a high band that add up to them, on a new first axis."""
        low = _low_passed(samples, self.traces.dt, _LOW_EDGE * self.frequency)
        below_high = _low_passed(samples, self.traces.dt, _HIGH_EDGE * self.frequency)
        return np.array([low, below_high - low, samples - below_high], np.float32)

    def parts(self, samples: Floats) -> Samples:
        """Twelve parts that add up to `samples`, which are these traces or others like them.

        The first nine are three bands, each of the slow lines, of what else the fan rejects, and of
        what neither they nor the reflections explain. The last three are the reflections' bands.
        """
        lines = self._lines(samples).astype(np.float32)
        left = samples - lines
        slow = self._fan(left)
        reflections = kriged_reflections(
            left,
            _LINES_ERROR * lines,
            self.traces.offsets,
            self.traces.times,
            self.cone.first_breaks,
            _SLOWEST_REFLECTION * self.cone.velocity,
            1 / self.frequency,
        )
        others = self.bands(np.array([lines, slow, left - slow - reflections], np.float32))
        return np.concatenate([others.reshape(9, *samples.shape), self.bands(reflections)])
