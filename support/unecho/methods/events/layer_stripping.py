"""Essenreiter's layer stripping: a network that teaches itself from the top down."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers, Mask
from unecho.core.errors import InputError
from unecho.core.traces import group
from unecho.methods.events.labels import Labels
from unecho.methods.events.picked import PickedEvents

if TYPE_CHECKING:
    from unecho.networks import Perceptron

_HORIZON_STEP = 0.03  # The most that a horizon's time changes from one pick to the next (s).
_HORIZON_VELOCITY = 0.05  # The same for its velocity, as a share.
_HORIZON_GAP = 3  # Gathers in a row in which a horizon may go unpicked.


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
    events
        Those to classify, from :func:`pick_events`.
    attributes
        The attribute set, as in :meth:`PickedEvents.patterns`.
    confidence
        An output above this is a sure primary, and one below ``1 - confidence`` a sure multiple.
    hidden, epochs
        Neurons in the hidden layer, and epochs of Rprop. Each round starts from the same weights.
    refit
        Whether to learn new corrections before choosing the sure events, so that mistakes like
        the corrected ones are not taken as sure. The thesis has no such step.
    seed
        Of the random starting weights.

    References
    ----------
    Essenreiter (1999), Identification and Attenuation of Multiple Reflections with Neural Networks,
    section 7.1.
    """

    def __init__(
        self,
        events: PickedEvents,
        attributes: str = "wavefront",
        *,
        confidence: float = 0.8,
        hidden: int = 10,
        epochs: int = 100,
        refit: bool = True,
        seed: int,
    ) -> None:
        if not 0.5 <= confidence < 1:
            raise InputError(f"The confidence must be from 0.5 to under 1, not {confidence!r}.")
        self.events = events
        self.confidence = confidence
        self.rounds: list[Round] = []
        self._attributes = attributes
        self._patterns = events.patterns(attributes)[0]
        self._hidden = hidden
        self._epochs = epochs
        self._refit = refit
        self._seed = seed
        self._networks: list[Perceptron] = []
        self._window = 0.0

    def step(self, labels: Labels, until: float = 0.0) -> Round:
        """Train once more, on the `labels` so far and on sure events above `until` (s).

        Returns the new round: for each event, whether it was `taught`, whether as a primary
        (`desired`), and the network's `outputs`, from 0 for a multiple to 1 for a primary.
        """
        number = len(self.rounds) + 1
        taught, desired = labels.both_classes(len(self.events), number)
        if self.rounds:
            # What was taught stays taught, unless the interpreter overrules it.
            last = self.rounds[-1]
            desired = np.where(taught, desired, last.desired)
            taught = taught | last.taught

            outputs = last.outputs
            if self._refit and (labels.rounds == number).any():
                outputs = _outputs(self._trained(taught, desired), self._patterns)
            sure = (np.abs(outputs - 0.5) >= self.confidence - 0.5) & (self.events.times <= until)
            desired = np.where(taught, desired, sure & (outputs > 0.5))
            taught = taught | sure

        network = self._trained(taught, desired)
        self._networks.append(network)
        self._window = until
        self.rounds.append(Round(taught, desired, _outputs(network, self._patterns)))
        return self.rounds[-1]

    def settled(self, tolerance: float = 0.0) -> bool:
        """The stopping rule: the window holds every event, and the classes no longer change.

        `tolerance` is the share of the events that may have changed class in the last round.
        """
        if len(self.rounds) < 2 or self._window < self.events.times.max():
            return False
        before = self.rounds[-2].outputs > 0.5
        after = self.rounds[-1].outputs > 0.5
        return bool(np.mean(before != after) <= tolerance)

    def outputs_for(self, events: PickedEvents) -> Floats:
        """Each round's answer for other `events`, ``(rounds, events)``: 1 for a primary."""
        patterns = events.patterns(self._attributes)[0]
        return np.array([_outputs(network, patterns) for network in self._networks])

    def _trained(self, taught: Mask, desired: Mask) -> "Perceptron":
        from unecho.networks import Perceptron

        if self.rounds:
            last = self.rounds[-1]
            if np.array_equal(taught, last.taught) and np.array_equal(desired, last.desired):
                return self._networks[-1]  # The same training would give the same weights.
        network = Perceptron([self._patterns.shape[1], self._hidden, 1], seed=self._seed)
        # Scaled by all events: the shallow ones alone would make every deep one an outlier.
        network.scale_by(self._patterns, [[0], [1]])
        network.train(self._patterns[taught], desired[taught, None], self._epochs)
        return network


def follow_horizon(events: PickedEvents, event: int) -> Integers:
    """The indices of an `event` and of its continuation to both ends of the line.

    In each gather that is the pick nearest in time to the last one, within 30 ms and 5% of its
    velocity. The horizon ends where more than three gathers in a row have none.
    """
    gathers = group(events.gathers)
    home = next(k for k, members in enumerate(gathers) if event in members)
    horizon = [event]
    for side in (gathers[home + 1 :], gathers[:home][::-1]):
        last = event
        missed = 0
        for members in side:
            late = np.abs(events.times[members] - events.times[last])
            fast = np.abs(events.velocities[members] / events.velocities[last] - 1)
            near = (late <= _HORIZON_STEP) & (fast <= _HORIZON_VELOCITY)
            missed = 0 if near.any() else missed + 1
            if missed > _HORIZON_GAP:
                break
            if near.any():
                last = int(members[near][late[near].argmin()])
                horizon.append(last)
    return np.sort(horizon)


def _outputs(network: "Perceptron", patterns: Floats) -> Floats:
    return np.clip(network.predict(patterns)[:, 0], 0, 1)
