"""Gathers whose prediction drifts from their multiples, and the slow definition of the filter."""

from typing import NamedTuple

import numpy as np
import scipy.signal
from numpy.lib.stride_tricks import sliding_window_view

from unecho.core.arrays import Floats, Samples
from unecho.core.traces import Traces
from unecho.modeling import ricker
from unecho.modeling.events import draw
from unecho.transforms.interpolation import interpolate


class Case(NamedTuple):
    """Data, what they would be without their multiples, and a prediction of those."""

    data: Traces
    wanted: Traces
    prediction: Traces

    @property
    def multiples(self) -> Samples:
        """The true multiples."""
        return self.data.samples - self.wanted.samples


def drifting_gather(seed: int, traces: int = 96, samples: int = 1024) -> Case:
    """Primaries, and slower multiples 5 dB under them, with a random frequency and random events.

    Over time and offset the prediction drifts by up to 50% in gain, 60° in phase and a quarter of a
    period in delay.
    """
    random, dt = np.random.default_rng(seed), 0.004
    times, offsets, frequency = (
        dt * np.arange(samples),
        np.linspace(100, 2475, traces),
        random.uniform(18, 32),
    )

    def events(number: int, first: float, velocity: float, gradient: float) -> Floats:
        intercepts = np.linspace(first, 0.85, number)[:, None] + random.uniform(
            -0.03, 0.03, (number, 1)
        )
        arrivals = np.hypot(intercepts * times[-1], offsets / (velocity + gradient * intercepts))
        amplitudes = random.uniform(0.5, 1, (number, 1)) * random.choice([-1, 1], (number, 1))
        return draw(arrivals, amplitudes, times, ricker(frequency, dt))

    def drift() -> Floats:
        """From -1 to 1, with up to half a cycle across and down the gather."""
        across = np.sin(random.uniform(0, 2 * np.pi) + np.linspace(0, np.pi, traces))
        down = np.sin(random.uniform(0, 2 * np.pi) + np.linspace(0, np.pi, samples))
        return np.asarray((across[:, None] + down) / 2)

    primaries, multiples = events(7, 0.12, 1800, 1600), events(12, 0.2, 1500, 400)
    multiples *= 10 ** (-5 / 20) * np.linalg.norm(primaries) / np.linalg.norm(multiples)
    turned = (scipy.signal.hilbert(multiples) * np.exp(1j * np.pi / 3 * drift())).real * (
        1 + 0.5 * drift()
    )
    predicted = interpolate(
        turned.astype(np.float32), np.arange(samples) + drift() / (4 * frequency * dt)
    )
    return Case(
        *(
            Traces(x.astype(np.float32), dt, offsets)
            for x in (primaries + multiples, primaries, predicted)
        )
    )


def filter_at_every_sample(
    data: Floats,
    predicted: Floats,
    taps: int,
    widths: tuple[float, float],
    sigma: float,
    iterations: int,
    places: Floats,
) -> Floats:
    """The matched prediction at some `places`, ``(trace, sample)``, as the paper defines it.

    Each has a filter of its own, reweighted on its own Gaussian window, out to three `widths`.
    """
    shifted = sliding_window_view(np.pad(predicted, ((0, 0), (taps // 2, taps // 2))), taps, axis=1)
    matched = []
    for place in np.asarray(places, int):
        near = tuple(
            slice(max(at - int(3 * width), 0), at + int(3 * width) + 1)
            for at, width in zip(place, widths, strict=True)
        )
        x = (np.arange(data.shape[0])[near[0]] - place[0]) / widths[0]
        t = (np.arange(data.shape[1])[near[1]] - place[1]) / widths[1]
        weights = window = np.exp(-(x[:, None] ** 2 + t**2) / 2).ravel()
        matrix, wanted = shifted[near].reshape(-1, taps), data[near].ravel()
        for _ in range(iterations):
            normal = matrix.T @ (matrix * weights[:, None])
            damping = (1e-4 * np.trace(normal) / taps + 1e-12) * np.eye(taps)
            own = np.linalg.solve(normal + damping, matrix.T @ (weights * wanted))
            weights = window / np.hypot(1, (wanted - matrix @ own) / sigma)
        matched.append(shifted[tuple(place)] @ own)
    return np.array(matched)
