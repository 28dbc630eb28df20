"""Essenreiter's layer stripping: a network that teaches itself from the top down."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Mask
from unecho.core.errors import InputError
from unecho.methods.event_labels import Labels
from unecho.methods.picked_events import PickedEvents


class Round(NamedTuple):
    """One training. Each array has a value for every event."""

    taught: Mask
    """Whether it was in the training set."""
    desired: Mask
    """Whether it was taught as a primary."""
    outputs: Floats
    """The network's answer, from 0 for a multiple to 1 for a primary."""


class LayerStripping:
    """Rounds of training, between which an interpreter may add labels or overrule the network.

    The first round learns the interpreter's labels alone. Each later one adds the events above a
    growing time that the last network was sure of. `rounds` holds the history.

    Parameters
    ----------
    attributes
        The attribute set, as in :meth:`PickedEvents.patterns`.
    confidence
        An output above this is a sure primary, and one below ``1 - confidence`` a sure multiple.
    """

    def __init__(
        self,
        events: PickedEvents,
        attributes: str = "wavefront",
        *,
        confidence: float = 0.8,
        hidden: int = 10,
        epochs: int = 100,
        seed: int,
    ) -> None:
        if not 0.5 <= confidence < 1:
            raise InputError(f"The confidence must be from 0.5 to under 1, not {confidence!r}.")
        self.events, self.confidence = events, confidence
        self._patterns, self._hidden, self._epochs, self._seed = (
            events.patterns(attributes)[0],
            hidden,
            epochs,
            seed,
        )
        self.rounds: list[Round] = []

    def step(self, labels: Labels, until: float = 0.0) -> Round:
        """Train once more, on the `labels` so far and on sure events above `until` (s)."""
        number = len(self.rounds) + 1
        taught, desired = labels.both_classes(len(self.events), number)
        if self.rounds:
            last = self.rounds[-1]
            taught, desired, outputs = (
                taught | last.taught,
                np.where(taught, desired, last.desired),
                last.outputs,
            )
            if (labels.rounds == number).any():
                # Learn the corrections first, or the mistakes like them would be taken as sure.
                outputs = self._outputs(taught, desired)
            sure = (np.abs(outputs - 0.5) >= self.confidence - 0.5) & (self.events.times <= until)
            taught, desired = taught | sure, np.where(taught, desired, sure & (outputs > 0.5))
        self.rounds.append(Round(taught, desired, self._outputs(taught, desired)))
        return self.rounds[-1]

    def _outputs(self, taught: Mask, desired: Mask) -> Floats:
        from unecho.networks import Perceptron

        network = Perceptron([self._patterns.shape[1], self._hidden, 1], seed=self._seed)
        # Scaled by all events: the shallow ones alone would make every deep one an outlier.
        network.scale_by(self._patterns, [[0], [1]])
        network.train(self._patterns[taught], desired[taught, None], self._epochs)
        return np.clip(network.predict(self._patterns)[:, 0], 0, 1)
