"""A synthetic crosshole survey, and the paper's five steps on any shots."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.traces import Traces
from unecho.methods.first_arrivals import step_picker
from unecho.modeling import convolve, damped_sine
from unecho.modeling.events import draw
from unecho.studies.enescu.refrapy import PickedShot

TRAINING_NOISE = (0, 1 / 3)  # Added to training windows by turns, as a share of their peak.
TRAINING_WINDOWS = 640  # About this many are made, by copying the training traces.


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


def with_bursts(survey: PickedShot, frequency: float, seed: int) -> Traces:
    """The traces, each with a burst of noise that ends 1 to 10 periods before its first break.

    A burst is two periods of white noise, with a deviation of a quarter of the trace's peak.
    """
    random = np.random.default_rng(seed)
    traces, arrivals = survey
    starts = arrivals - random.uniform(3, 12, arrivals.size) / frequency
    periods = (traces.times - starts[:, None]) * frequency
    sizes = np.abs(traces.samples).max(axis=1, keepdims=True) / 4
    bursts = sizes * random.normal(size=periods.shape) * ((periods >= 0) & (periods < 2))
    return traces.with_samples(traces.samples + bursts)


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


def prepared(shots: Sequence[Traces], period: float) -> Traces:
    """The traces of shots with the same times, at ten samples a `period` (s).

    A first break may come at once, and the predictor needs some past. So the first sample is held
    for five periods before the record.
    """
    samples = np.vstack([shot.samples for shot in shots])
    offsets = np.concatenate([shot.offsets for shot in shots])
    traces = step_picker.at_ten_a_period(Traces(samples, shots[0].dt, offsets, shots[0].t0), period)
    lead = step_picker.WINDOW
    padded = np.pad(traces.samples, ((0, 0), (lead, 0)), "edge")
    return replace(traces, samples=padded, t0=traces.t0 - lead * traces.dt)


def training_set(
    traces: Traces, picks: Floats, chosen: Integers, seed: int
) -> tuple[Floats, Integers]:
    """Shifted and noisy windows about the `picks` (s) of the `chosen` traces, and their onsets."""
    teachers = Traces(traces.samples[chosen], traces.dt, traces.offsets[chosen], traces.t0)
    copies = max(TRAINING_WINDOWS // chosen.size, 2)
    random = np.random.default_rng(seed)
    return step_picker.augmented(teachers, picks[chosen], copies, TRAINING_NOISE, random)


def run_chain(
    shots: Sequence[Traces],
    period: float,
    velocities: Sequence[float],
    *,
    runs: int,
    epochs: int,
    seed: int,
    latest: float = np.inf,
    clustered: bool = False,
) -> Chain:
    """Steps one to four, on shots with the same times. No known pick is used.

    Parameters
    ----------
    period
        Of the first arrivals (s).
    velocities
        The least and the greatest at which they may travel (m/s).
    runs, epochs
        Trainings, of which the best is kept, and the epochs of each.
    latest
        No first break is sought after this time (s).
    clustered
        Whether the clean traces are chosen by clustering too, or by their SNR alone.
    """
    traces = prepared(shots, period)
    opens, closes = gate(traces, velocities, period)
    predicted = step_picker.predictor_picks(traces, opens, np.minimum(closes, latest))
    if clustered:
        clean = step_picker.representative_traces(traces, predicted)
    else:
        clean = step_picker.clean_traces(step_picker.trace_snr(traces, predicted))
    examples = training_set(traces, predicted, clean, seed)
    network = step_picker.StepNetwork(*examples, runs=runs, epochs=epochs, seed=seed)
    return Chain(traces, predicted, clean, network)
