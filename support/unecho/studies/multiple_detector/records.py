"""Ringing series and marine records for the detector, and the detector's training on them."""

from typing import NamedTuple

import numpy as np
import scipy.optimize
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats
from unecho.core.traces import Traces
from unecho.io.headers import FOOT
from unecho.methods import MultipleDetector
from unecho.methods.multiple_detector import windows_at
from unecho.modeling import CurvedEarth, LayeredEarth, damped_sine, trace_rays
from unecho.modeling.events import draw

DT = 0.002
WATER = 5000 * FOOT
TRAINING_TRACES = [0, 2, 4, 9, 14]


def ringing(coefficients: ArrayLike, order: int, terms: int) -> Floats:
    """For each c, ``1, -c, c², ...`` at `order` 1 and ``1, -2c, 3c², ...`` at 2."""
    bounces = np.arange(terms)
    return np.asarray(
        (bounces + 1) ** (order - 1) * (-np.asarray(coefficients, float)[..., None]) ** bounces
    )


def ringing_examples(order: int, number: int, random: np.random.Generator) -> dict[str, Floats]:
    """Four terms of a ringing series, and two kinds of non-multiple: `number` of each."""
    series = ringing(random.uniform(0.1, 0.9, number), order, 5)
    return {
        "multiples": series[:, 1:],
        "corrupted": series[:, 1:] + random.uniform(-1, 1, (number, 4)),
        "shifted": series[:, :-1]
        * np.column_stack([random.uniform(1, 2, number), np.ones((number, 3))]),
    }


class Record(NamedTuple):
    """A record, and the true time (s) and amplitude of each of its events."""

    traces: Traces
    arrivals: Floats
    amplitudes: Floats
    wavelet: Floats

    def only(self, events: slice) -> Floats:
        """The samples of some of the events."""
        return draw(
            self.arrivals[events], self.amplitudes[events, None], self.traces.times, self.wavelet
        )


def record(
    times: ArrayLike,
    velocities: ArrayLike,
    codes: list[tuple[int, ...]],
    amplitudes: ArrayLike,
    offsets: Floats,
    frequency: float,
) -> Record:
    """The events of some ray `codes`, in layers of `velocities` down to two-way `times`."""
    vp = np.asarray(velocities, float)
    vp = np.append(vp, vp[-1])
    layers = LayeredEarth(np.diff(times, prepend=0) * vp[:-1] / 2, vp, 0 * vp, 0 * vp + 1000)
    arrivals = np.array(
        [trace_rays(CurvedEarth.flat(layers), code, 0 * offsets, offsets)[0] for code in codes]
    )
    strengths, wavelet = np.asarray(amplitudes, float), damped_sine(frequency, DT)
    samples = draw(arrivals, strengths[:, None], np.arange(0, arrivals.max() + 0.25, DT), wavelet)
    return Record(Traces(samples, DT, offsets), arrivals, strengths, wavelet)


def detector_trial(shot: Record, event: int, noise: float, seed: int) -> dict[str, float]:
    """Train as the paper does on one multiple, and give the share of right answers in five tests.

    The non-multiples of the training are windows of band-limited noise. `noise` is the deviation of
    that added in the noisy test, as a share of a window's peak.
    """
    random, times = np.random.default_rng(seed), shot.arrivals[event]
    windows = windows_at(shot.traces, times)
    others = np.array(
        [
            np.convolve(random.normal(size=69 + shot.wavelet.size), shot.wavelet, "valid")
            for _ in range(10)
        ]
    )
    others /= np.abs(others).max(axis=1, keepdims=True)
    detector = MultipleDetector(windows[TRAINING_TRACES], others[:5], epochs=60, seed=seed)
    rest = np.delete(windows, TRAINING_TRACES, axis=0)
    like_signed = windows_at(shot.traces, shot.arrivals[0]) * np.sign(
        shot.amplitudes[event] * shot.amplitudes[0]
    )
    answers = {
        "The paper's test": np.append(detector.detect(rest), ~detector.detect(others[5:])),
        "Noisy multiples found": detector.detect(rest + noise * random.normal(size=rest.shape)),
        "Found 4 ms late": detector.detect(windows_at(shot.traces, times + 0.004)),
        "Refused a period early": ~detector.detect(windows_at(shot.traces, times - 0.034)),
        "Like-signed primary refused": ~detector.detect(like_signed),
    }
    return {name: float(right.mean()) for name, right in answers.items()}


def _smoothed(corrections: Floats, powers: Floats) -> Floats:
    """A fit that ignores the corrections that are wild, such as those a cycle out."""
    fit = scipy.optimize.least_squares(
        lambda terms: powers @ terms - corrections,
        np.zeros(powers.shape[1]),
        loss="soft_l1",
        f_scale=1e-4,
    )
    return np.asarray(powers @ fit.x)


def detector_times(traces: Traces, estimates: Floats, reach: float, seed: int) -> Floats:
    """Refine the `estimates` of a primary and its multiples, whose signs alternate.

    The detector learns from the nearest fifth of the traces, where Dix's times are right: a window
    that starts on time is a multiple, and one that is out by 4 ms to `reach` (s) is not. Dix's
    error is smooth, so the corrections are fitted by a parabola in the square of the offset.
    """
    near, random = (
        np.argsort(np.abs(traces.offsets))[: max(len(traces) // 5, 1)],
        np.random.default_rng(seed),
    )
    signs = np.resize([1, -1], len(estimates))

    def examples(shifts: Floats) -> Floats:
        windows = windows_at(traces, estimates[:3] + shifts[:, None, None])[:, :, near]
        return np.asarray(windows * signs[:3, None, None]).reshape(-1, windows.shape[-1])

    wrong = np.arange(0.004, 2 * reach, 0.003)
    right = random.permutation(np.linspace(-0.002, 0.002, 9))
    detector = MultipleDetector(examples(right), examples(np.append(wrong, -wrong)), seed=seed)
    found = np.array(
        [
            detector.refine(traces.with_samples(sign * traces.samples), row, reach)
            for sign, row in zip(signs, estimates, strict=True)
        ]
    )
    powers = np.vander((traces.offsets / np.abs(traces.offsets).max()) ** 2, 3)
    return estimates + np.array([_smoothed(row, powers) for row in found - estimates])
