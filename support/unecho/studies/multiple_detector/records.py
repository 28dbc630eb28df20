"""Ringing series and marine records for the detector, and the detector's training on them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats
from unecho.core.errors import unknown_name
from unecho.core.traces import Traces
from unecho.io.headers import FOOT
from unecho.methods import MultipleDetector
from unecho.modeling import CurvedEarth, LayeredEarth, damped_sine, trace_rays
from unecho.modeling.events import draw
from unecho.studies.multiple_detector import timing
from unecho.transforms.windows import windows_at

DT = 0.002  # Sample interval (s).
WATER = 5000 * FOOT  # Velocity of the water (m/s).
TRAINING_TRACES = [0, 2, 4, 9, 14]  # The paper's traces 1, 3, 5, 10 and 15.
CORRUPTIONS = ("second term", "any one term", "every term")  # Of a ringing series.
NON_MULTIPLES = ("off-time windows", "primaries", "white noise", "filtered noise")

_WINDOW = 70  # Samples that the detector sees.
_JITTER = 0.05  # Most by which the printed non-multiple's other terms are off.
_PRINTED_LEAD = 2.0  # First term of the printed shifted window.
_OFF_TIME = (0.01, 0.07)  # Least and most by which an off-time window misses (s).


def ringing(coefficients: ArrayLike, order: int, terms: int) -> Floats:
    """For each c, ``1, -c, c², ...`` at `order` 1 and ``1, -2c, 3c², ...`` at 2."""
    bounces = np.arange(terms)
    return np.asarray(
        (bounces + 1) ** (order - 1) * (-np.asarray(coefficients, float)[..., None]) ** bounces
    )


def ringing_examples(
    order: int, number: int, random: np.random.Generator, corruption: str = "every term"
) -> dict[str, Floats]:
    """Four terms of a ringing series, and two kinds of non-multiple: `number` rows of each.

    Parameters
    ----------
    corruption
        ``"second term"`` is the paper's printed example: that term is raised by 1, and the others
        hardly change. ``"any one term"`` raises a random one. ``"every term"`` moves each by up
        to 1 either way, and varies the first term of a shifted window from 1 to 2.
    """
    if corruption not in CORRUPTIONS:
        raise unknown_name("corruption", corruption, CORRUPTIONS)
    series = ringing(random.uniform(0.1, 0.9, number), order, 5)
    shifted = series[:, :-1].copy()
    if corruption == "every term":
        changes = random.uniform(-1, 1, (number, 4))
        shifted[:, 0] = random.uniform(1, _PRINTED_LEAD, number)
    else:
        changes = random.uniform(-_JITTER, _JITTER, (number, 4))
        raised = 1 if corruption == "second term" else random.integers(4, size=number)
        changes[np.arange(number), raised] = 1
        shifted[:, 0] = _PRINTED_LEAD
    return {"multiples": series[:, 1:], "corrupted": series[:, 1:] + changes, "shifted": shifted}


def ringing_trial(
    order: int, corruption: str, noise: float, seed: int, epochs: int = 100
) -> dict[str, float]:
    """Train a 4-2-1 detector on 5 + 5 examples, and give the share of right answers in four tests.

    The paper's test has 15 multiples and 15 others. `noise` is the deviation of that added to the
    multiples of the noisy test.
    """
    random = np.random.default_rng([seed, order])
    taught = ringing_examples(order, 5, random, corruption)
    others = np.vstack([taught["corrupted"][:3], taught["shifted"][3:]])
    detector = MultipleDetector(
        taught["multiples"], others, hidden=2, outputs=1, epochs=epochs, seed=seed
    )
    test = ringing_examples(order, 15, random, corruption)
    found = detector.detect(test["multiples"])
    corrupted = ~detector.detect(test["corrupted"])
    shifted = ~detector.detect(test["shifted"])
    noisy = test["multiples"] + noise * random.normal(size=(15, 4))
    answers = {
        "The paper's test": np.concatenate([found, corrupted[:9], shifted[9:]]),
        "Corrupted series refused": corrupted,
        "Shifted windows refused": shifted,
        "Noisy multiples found": detector.detect(noisy),
    }
    return {name: float(right.mean()) for name, right in answers.items()}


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


def filtered_noise(shape: tuple[int, int], wavelet: Floats, random: np.random.Generator) -> Floats:
    """Rows of noise with the spectrum of the `wavelet`, and a deviation of one."""
    white = random.normal(size=(shape[0], shape[1] + wavelet.size - 1))
    return np.array([np.convolve(row, wavelet, "valid") for row in white]) / np.linalg.norm(wavelet)


def _windows(shot: Record, times: Floats) -> Floats:
    """Each trace's window from the sample nearest to its time (s), with its true amplitudes."""
    return windows_at(shot.traces, DT * np.round(times / DT), _WINDOW, scaled=False)


def non_multiples(shot: Record, event: int, kind: str, random: np.random.Generator) -> Floats:
    """Ten windows of one of the kinds in `NON_MULTIPLES`.

    An off-time window is cut from the record, 10 to 70 ms before or after the multiple `event`.
    Primaries are those of the record's first event. Noise has the multiple's peak.
    """
    times = shot.arrivals[event]
    if kind == "off-time windows":
        shifts = random.uniform(*_OFF_TIME, times.size) * random.choice([-1, 1], times.size)
        return random.permutation(_windows(shot, times + shifts))[:10]
    if kind == "primaries":
        return random.permutation(_windows(shot, shot.arrivals[0]))[:10]
    noise: Floats
    if kind == "white noise":
        noise = random.normal(size=(10, _WINDOW))
    elif kind == "filtered noise":
        noise = filtered_noise((10, _WINDOW), shot.wavelet, random)
    else:
        raise unknown_name("kind of non-multiple", kind, NON_MULTIPLES)
    peak = np.abs(_windows(shot, times)).max()
    return np.asarray(peak * noise / np.abs(noise).max(axis=1, keepdims=True))


def detector_trial(
    shot: Record, event: int, noise: float, seed: int, kind: str = "filtered noise"
) -> dict[str, float]:
    """Train as the paper does on one multiple, and give the share of right answers by test.

    Parameters
    ----------
    noise
        The deviation of that added in the noisy test, as a share of a window's peak.
    seed
        With `event`, it fixes the examples and the weights: no two detectors share them.
    kind
        Of the non-multiples, five for the training and five for the test.
    """
    random = np.random.default_rng([seed, event])
    times = shot.arrivals[event]
    windows = _windows(shot, times)
    others = non_multiples(shot, event, kind, random)
    detector = MultipleDetector(
        windows[TRAINING_TRACES], others[:5], epochs=60, seed=int(random.integers(2**31))
    )
    rest = np.delete(windows, TRAINING_TRACES, axis=0)
    found = detector.detect(rest)
    refused = ~detector.detect(others[5:])
    noisy = rest + noise * np.abs(windows).max() * random.normal(size=rest.shape)
    # The first primary, with the multiple's sign and strength.
    look_alike = _windows(shot, shot.arrivals[0]) * shot.amplitudes[event] / shot.amplitudes[0]
    answers = {
        "The paper's test": np.append(found, refused),
        "Multiples found": found,
        "Non-multiples refused": refused,
        "Noisy multiples found": detector.detect(noisy),
        "Found 4 ms late": detector.detect(_windows(shot, times + 0.004)),
        "Refused a period early": ~detector.detect(_windows(shot, times - 0.034)),
        "Like-signed primary refused": ~detector.detect(look_alike),
    }
    return {name: float(right.mean()) for name, right in answers.items()}


def detector_times(traces: Traces, estimates: Floats, reach: float, seed: int) -> Floats:
    """Refine the `estimates` (s) of a primary and its multiples by a detector, and smooth them.

    The steps are those of :mod:`~unecho.studies.multiple_detector.timing`.
    """
    detector = MultipleDetector(*timing.examples(traces, estimates, reach), seed=seed)
    found = timing.by_detector(detector, traces, estimates, reach)
    return timing.smoothed(found, estimates, traces.offsets)
