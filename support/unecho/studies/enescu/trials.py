"""The paper's chain, and the simulation of its section 4, on one synthetic crosshole survey."""

import copy
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.methods.first_arrivals import step_picker
from unecho.methods.first_arrivals.step_picker import StepNetwork
from unecho.studies.enescu import chain
from unecho.studies.enescu.scores import hit_rate

VELOCITIES = (4400, 5800)  # The least and the greatest of the gate (m/s).
TEST_NOISE = (1 / 12, 1 / 6, 1 / 4)  # The paper's three levels, as shares of a window's peak.
TOLERANCE = 2  # A pick this near the truth is right (samples, at ten to a period).

_COPIES = 10  # Of each trace, in a test set.
_OTHER_SURVEY = 10**6  # Added to a seed, for a survey that no training has seen.
_FORGETTING = (0.98, 1.0)  # The predictor's other forgetting factors.


class SetUp(NamedTuple):
    """The sizes of a trial."""

    frequency: float  # Of the P wave (Hz).
    noise: float  # Its deviation, as a share of a typical first arrival.
    runs: int  # Trainings, of which the best is kept.
    epochs: int  # Of each.


class ChainErrors(NamedTuple):
    """Each picker's error on each trace (samples, positive if late)."""

    plain: dict[str, Floats]
    with_bursts: dict[str, Floats]
    by_forgetting: dict[float, dict[str, Floats]]  # Of the two predictors.
    clean: Integers  # The traces that taught the network.


def chain_errors(set_up: SetUp, seed: int, result: chain.Chain | None = None) -> ChainErrors:
    """Run the five steps on the survey of this `seed`, unless their `result` is given."""
    period = 1 / set_up.frequency
    survey = chain.crosshole(set_up.frequency, set_up.noise, seed)
    if result is None:
        result = chain.run_chain(
            [survey.traces],
            period,
            VELOCITIES,
            runs=set_up.runs,
            epochs=set_up.epochs,
            seed=seed,
            clustered=True,
        )
    traces = result.traces
    gate = chain.gate(traces, VELOCITIES, period)

    def errors(picks: dict[str, Floats]) -> dict[str, Floats]:
        return {name: (times - survey.published) / traces.dt for name, times in picks.items()}

    plain = {
        "Middle of the gate": np.mean(gate, axis=0),
        "Linear predictor": step_picker.predictor_picks(traces, *gate, order=1),
        "Volterra predictor": result.predicted,
        "Network": result.picks(),
    }
    spoilt = chain.prepared([chain.with_bursts(survey, set_up.frequency, seed)], period)
    predicted = step_picker.predictor_picks(spoilt, *gate)
    with_bursts = {
        "Middle of the gate": np.mean(gate, axis=0),
        "Linear predictor": step_picker.predictor_picks(spoilt, *gate, order=1),
        "Volterra predictor": predicted,
        "Network": result.network.pick(spoilt, predicted),
    }
    by_forgetting = {
        factor: errors(
            {
                "Linear predictor": step_picker.predictor_picks(traces, *gate, 1, factor),
                "Volterra predictor": step_picker.predictor_picks(traces, *gate, 2, factor),
            }
        )
        for factor in _FORGETTING
    }
    return ChainErrors(errors(plain), errors(with_bursts), by_forgetting, result.clean)


class Simulation(NamedTuple):
    """For each noise level: the true and detected onsets of one test, and the rates of all (%)."""

    onsets: dict[float, tuple[Integers, Integers]]
    rates: dict[str, dict[float, float]]


def _test_sets(set_up: SetUp, seed: int) -> dict[float, tuple[Floats, Integers]]:
    """Windows about the true first breaks of a survey, with shifts and noise of their own."""
    survey, truth = chain.crosshole(set_up.frequency, set_up.noise, seed)
    traces = chain.prepared([survey], 1 / set_up.frequency)
    random = np.random.default_rng([seed, 1])
    return {
        level: step_picker.augmented(traces, truth, _COPIES, level, random) for level in TEST_NOISE
    }


def simulation(set_up: SetUp, pruned: float, seed: int) -> Simulation:
    """Section 4: train on all 64 traces with their true onsets, and test on noisy copies of them.

    The network is also tested on another survey, whole and with the share `pruned` of its weights
    removed.
    """
    survey, truth = chain.crosshole(set_up.frequency, set_up.noise, seed)
    traces = chain.prepared([survey], 1 / set_up.frequency)
    examples = chain.training_set(traces, truth, np.arange(len(traces)), seed)
    whole = StepNetwork(*examples, runs=set_up.runs, epochs=set_up.epochs, seed=seed)
    thinned = copy.deepcopy(whole)
    thinned.prune(pruned)
    same = _test_sets(set_up, seed)
    other = _test_sets(set_up, seed + _OTHER_SURVEY)

    def rates(
        network: StepNetwork, tests: dict[float, tuple[Floats, Integers]]
    ) -> dict[float, float]:
        return {
            level: hit_rate(network.onsets(windows) - onsets, TOLERANCE)
            for level, (windows, onsets) in tests.items()
        }

    unshifted = {
        level: hit_rate(step_picker.ONSET - onsets, TOLERANCE)
        for level, (_, onsets) in same.items()
    }
    return Simulation(
        {level: (onsets, whole.onsets(windows)) for level, (windows, onsets) in same.items()},
        {
            "The same traces": rates(whole, same),
            "Another survey": rates(whole, other),
            "Another survey, pruned": rates(thinned, other),
            "Always the unshifted onset": unshifted,
        },
    )
