"""A synthetic crosshole survey, and the paper's five steps on any shots."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.traces import Traces
from unecho.methods import step_picker
from unecho.modeling import convolve, damped_sine
from unecho.modeling.events import draw
from unecho.studies.enescu.refrapy import PickedShot


def crosshole(frequency: float, noise: float, seed: int) -> PickedShot:
    """Eight sources by eight detectors in rock, with the true first breaks; offsets are distances.

    Coupling changes each trace's frequency, strength and sign. Scattered waves follow the first.
    `noise` is its deviation, as a share of a typical first arrival.
    """
    random, dt, t0 = np.random.default_rng(seed), 8e-6, -4e-4
    depths, times = 2.0 * np.arange(8), t0 + dt * np.arange(1024)
    distances = np.hypot(12, depths[:, None] - depths).ravel()
    arrivals, rows = distances / random.uniform(4700, 5500, distances.size), []
    for arrival in arrivals:
        wavelet = damped_sine(frequency * random.uniform(0.85, 1.15), dt, decay=0.7)
        delays = np.append(0, random.uniform(1, 25, 20))
        amplitudes = np.append(1, 0.4 * random.normal(size=20) * np.exp(-delays[1:] / 10))
        signal = draw(arrival + delays[:, None] / frequency, amplitudes[:, None], times, wavelet)[0]
        hiss = convolve(random.normal(size=times.size), np.hanning(5))
        rows.append(
            signal * random.choice([-1, 1]) * random.lognormal(0, 0.8) + noise * hiss / hiss.std()
        )
    return PickedShot(Traces(np.array(rows), dt, distances, t0), arrivals)


def stand_in_survey(seed: int) -> list[PickedShot]:
    """Three refraction shots over one layer on a half-space, with their true first breaks."""
    random, times, shots = np.random.default_rng(seed), 0.00025 * np.arange(1200), []
    for source in (-2, 23, 48):
        offsets = 2.0 * np.arange(24) - source
        arrivals = np.minimum(np.abs(offsets) / 400, 0.02 + np.abs(offsets) / 1800)
        samples = draw(arrivals, 1 / np.abs(offsets), times, damped_sine(50, 0.00025))
        shots.append(
            PickedShot(
                Traces(
                    samples + 0.002 * random.standard_normal(samples.shape, np.float32),
                    0.00025,
                    offsets,
                ),
                arrivals,
            )
        )
    return shots


class Chain(NamedTuple):
    """The resampled traces, the predictor's picks (s), the clean traces, and their network."""

    traces: Traces
    predicted: Floats
    clean: Integers
    network: step_picker.StepNetwork

    def picks(self) -> Floats:
        """The network's first break on every trace (s)."""
        return self.network.pick(self.traces, self.predicted)


def gate(traces: Traces, velocities: Sequence[float], period: float) -> tuple[Floats, Floats]:
    """The earliest and latest time (s) of a range of `velocities`, widened by half a period."""
    distances = np.abs(traces.offsets)
    return distances / max(velocities) - period / 2, distances / min(velocities) + period / 2


def run_chain(
    shots: Sequence[Traces],
    period: float,
    velocities: Sequence[float],
    *,
    runs: int,
    epochs: int,
    seed: int,
) -> Chain:
    """Steps one to four, on shots with the same times. No known pick is used."""
    joined = Traces(
        np.vstack([s.samples for s in shots]),
        shots[0].dt,
        np.concatenate([s.offsets for s in shots]),
        shots[0].t0,
    )
    traces = step_picker.at_ten_a_period(joined, period)
    # A first break may come at once, and the predictor needs some past: the first sample, held.
    lead = step_picker.WINDOW
    traces = replace(
        traces,
        samples=np.pad(traces.samples, ((0, 0), (lead, 0)), "edge"),
        t0=traces.t0 - lead * traces.dt,
    )
    predicted = step_picker.predictor_picks(traces, *gate(traces, velocities, period))
    clean = step_picker.clean_traces(step_picker.trace_snr(traces, predicted))
    chosen = Traces(traces.samples[clean], traces.dt, traces.offsets[clean], traces.t0)
    examples = step_picker.augmented(
        chosen, predicted[clean], max(640 // clean.size, 2), [0, 1 / 3], np.random.default_rng(seed)
    )
    return Chain(
        traces,
        predicted,
        clean,
        step_picker.StepNetwork(*examples, runs=runs, epochs=epochs, seed=seed),
    )
