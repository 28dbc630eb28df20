"""Chapter 4: a prediction of the multiples, back in the shot domain, and its measures."""

import functools
from dataclasses import dataclass, replace

import numpy as np
import scipy.signal

from unecho.core.arrays import Floats, Mask, Samples
from unecho.core.scores import correlation, energy_ratio, share_of, snr
from unecho.core.traces import Traces
from unecho.methods.prediction.subtraction import adaptive_subtraction
from unecho.methods.supervised.panel_network import PanelNetwork
from unecho.studies.fontes2024 import random_earths, trainings, velocity_mute
from unecho.studies.fontes2024.preparation import Preparation
from unecho.studies.fontes2024.random_earths import Channels, Earth
from unecho.studies.fontes2024.trainings import ALL_EARTHS, STAGES, Progress, Setup
from unecho.studies.fontes2024.workflows import workflow

_QUIET = 0.01  # Below this share of their peak, the events of a shot have died away.
_ON_EVENT = 0.1  # Above this share of its peak, an envelope is on an event.


def strong(samples: Floats, share: float = _ON_EVENT) -> Mask:
    """Where the envelope in time is above a `share` of its peak."""
    envelope = np.abs(scipy.signal.hilbert(samples))
    return np.asarray(envelope > share * envelope.max())


@dataclass(frozen=True, eq=False)
class Outcome:
    """A shot, its true multiples, and a method's prediction of them."""

    shot: Traces
    multiples: Traces
    predicted: Traces

    @property
    def primaries(self) -> Samples:
        """What a perfect subtraction would leave."""
        return self.shot.samples - self.multiples.samples

    def subtracted(self, length: float | None = None, norm: str = "hybrid") -> Traces:
        """The shot less the prediction, after one matching filter for the whole shot.

        The filter's `length` (s) is by default one period; zero only scales.
        """
        return adaptive_subtraction(
            self.shot, self.predicted, norm=norm, length=length, window=np.inf, window_traces=np.inf
        ).kept

    def snr_of(self, kept: Traces) -> float:
        """The SNR of an estimate of the primaries (dB)."""
        return snr(kept.samples, self.primaries)

    @functools.cached_property
    def snr(self) -> float:
        """After matching and subtraction (dB)."""
        return self.snr_of(self.subtracted())

    @property
    def direct_snr(self) -> float:
        """After subtraction with no matching (dB)."""
        return snr(self.shot.samples - self.predicted.samples, self.primaries)

    @property
    def input_snr(self) -> float:
        """Of the untouched shot (dB)."""
        return self.snr_of(self.shot)

    def _amplitude(self, part: slice) -> float:
        return share_of(
            self.multiples.samples[part], self.predicted.samples[part], self.primaries[part]
        )

    @property
    def near_amplitude(self) -> float:
        """The share of the multiples' amplitude that is predicted, on the nearest third."""
        return self._amplitude(slice(len(self.shot) // 3))

    @property
    def far_amplitude(self) -> float:
        """The same on the farthest third of the traces."""
        return self._amplitude(slice(-(len(self.shot) // 3), None))

    @property
    def remnant(self) -> float:
        """The share of the primaries' amplitude that is wrongly in the prediction."""
        return share_of(self.primaries, self.predicted.samples, self.multiples.samples)

    @property
    def background(self) -> float:
        """The prediction's energy between the events over all of its energy (dB).

        Being a share of its own energy, this does not reward a prediction for being weak.
        """
        events = strong(self.multiples.samples, _QUIET) | strong(self.primaries, _QUIET)
        return energy_ratio(self.predicted.samples * ~events, self.predicted.samples)

    def overlap_snr(self, kept: Traces) -> float:
        """The SNR of an estimate of the primaries (dB), only where a multiple lies on one."""
        both = strong(self.multiples.samples) & strong(self.primaries)
        return snr(kept.samples[both], self.primaries[both])


@dataclass(frozen=True, eq=False)
class NetworkOutcome(Outcome):
    """With the prepared panels of the fullest CMP gather, ``(curves, samples)``."""

    inputs: Samples
    """One panel for each channel."""
    label: Samples
    output: Samples

    @property
    def panel_correlation(self) -> float:
        """Of the output with the label."""
        return correlation(self.output, self.label)

    @property
    def input_correlation(self) -> float:
        """Of the first input with the label: the score of doing nothing."""
        return correlation(self.inputs[0], self.label)


@dataclass(frozen=True)
class Recipe:
    """Which network: the arguments of :func:`trainings.network`."""

    setup: Setup
    name: str = "hyperbolic"
    earths: tuple[int, ...] | None = None
    stage: int = STAGES

    def network(self, progress: Progress = None) -> PanelNetwork:
        """The network, trained now unless it is in the cache."""
        return trainings.network(self.setup, self.name, self.earths, progress, stage=self.stage)

    def one_pass(self, earth: Earth) -> NetworkOutcome:
        """The prediction from an earth's records, in their own polarity alone."""
        return _one_pass(self, earth)

    def predict(self, earth: Earth) -> NetworkOutcome:
        """The mean of one pass and of the negative of a pass on the reversed records.

        Reversed data have reversed multiples. A network obeys that only roughly, and this mean
        obeys it exactly, so an earth and its reverse score the same whatever the network.
        """
        given = self.one_pass(earth)
        opposite = self.one_pass(replace(earth, polarity=-earth.polarity))
        samples = (given.predicted.samples - opposite.predicted.samples) / 2
        output = (given.output - opposite.output) / 2
        return replace(given, predicted=given.shot.with_samples(samples), output=output)


@functools.lru_cache(maxsize=256)
def _one_pass(recipe: Recipe, earth: Earth) -> NetworkOutcome:
    setup, survey, trained = recipe.setup, recipe.setup.survey, recipe.network()
    kind = workflow(recipe.name).label

    @functools.lru_cache(maxsize=4)
    def output(channels: Channels) -> Samples:
        inputs = trainings.example(setup, recipe.name, earth, channels).inputs
        return np.asarray(trained.predict(inputs)[0])

    def panel(channels: Channels) -> Samples:
        return trainings.prepared(setup, kind, earth, channels)[1].undo(output(channels))

    predicted = random_earths.to_shot(survey, earth, kind, panel)
    inputs, labels = trainings.example(setup, recipe.name, earth, survey.fullest)
    shot, multiples = random_earths.shot(survey, earth)
    return NetworkOutcome(shot, multiples, predicted, inputs, labels[0], output(survey.fullest))


def perfect(setup: Setup, kind: str, earth: Earth, *, statistics: str = "data") -> Outcome:
    """What a network would give if its output were its label: the cost of the preparation.

    The label is prepared with the `statistics` of the panel of the "data" or of the "multiples".
    """

    def panel(channels: Channels) -> Samples:
        pair = random_earths.panels(setup.survey, earth, channels, kind)
        preparation = Preparation.of(pair[statistics], setup.percentile)
        return preparation.undo(preparation.apply(pair["multiples"]))

    predicted = random_earths.to_shot(setup.survey, earth, kind, panel)
    return Outcome(*random_earths.shot(setup.survey, earth), predicted)


def muted(setup: Setup, earth: Earth, *, picked: bool = True, kind: str = "sparse") -> Outcome:
    """The velocity mute of a `kind` of panel, tuned on the earths that the networks train on.

    With `picked` it has this earth's true velocities, and otherwise the mean of those earths'.
    """
    survey, known = setup.survey, tuple(map(setup.earth, ALL_EARTHS))
    velocities = None if picked else velocity_mute.mean_velocities(survey, known)
    mute = velocity_mute.tuned(survey, known, picked=picked, kind=kind)
    return Outcome(*random_earths.shot(survey, earth), mute.multiples(survey, earth, velocities))


def without_channel(recipe: Recipe, earth: Earth, channel: int) -> Outcome:
    """A prediction, over both polarities, with one of the input channels (from 0) set to zero."""
    setup, trained, kind = recipe.setup, recipe.network(), workflow(recipe.name).label

    def panel(channels: Channels) -> Samples:
        inputs = trainings.example(setup, recipe.name, earth, channels).inputs.copy()
        inputs[channel] = 0
        output = (trained.predict(inputs) - trained.predict(-inputs))[0] / 2
        return trainings.prepared(setup, kind, earth, channels)[1].undo(output)

    predicted = random_earths.to_shot(setup.survey, earth, kind, panel)
    return Outcome(*random_earths.shot(setup.survey, earth), predicted)
