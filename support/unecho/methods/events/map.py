"""Essenreiter's classification of events by a self-organizing map, and plain rules beside it."""

import numpy as np
import scipy

from unecho.core.arrays import Floats, Integers, Mask, positive
from unecho.core.errors import unknown_name
from unecho.core.traces import group
from unecho.methods.events.labels import Labels
from unecho.methods.events.picked import PickedEvents

TRAININGS = ("robust", "thesis")
_FEWEST_IN_FAMILY = 20  # Events that a cluster needs, to be parted by a map of its own.


def velocity_rule(events: PickedEvents, tolerance: float = 0.01) -> Mask:
    """Call an event a primary if it is faster than all above it in its gather by `tolerance`.

    This is what a processor does in a velocity spectrum, and needs no labels. It fails at an
    inversion of velocity, and below a false pick that is too fast.

    Parameters
    ----------
    events
        From :func:`pick_events`.
    tolerance
        The share by which a primary's stacking velocity must exceed all those above it.

    Returns
    -------
    Mask
        Whether each event is a primary. The first of each gather always is.
    """
    primary = np.ones(len(events), bool)
    for members in group(events.gathers):
        speeds = events.velocities[members]
        faster = 1 + positive("tolerance", tolerance, or_zero=True)
        primary[members[1:]] = speeds[1:] > faster * np.maximum.accumulate(speeds)[:-1]
    return primary


def nearest_label(events: PickedEvents, labels: Labels) -> Mask:
    """Give each event the class of the labelled event that is nearest in time and velocity.

    Both are standardised. This is what the labels alone achieve, with no attribute and no map.
    """
    known, primary = labels.both_classes(len(events))
    points, _ = events.patterns("none")
    points = points / np.where(np.ptp(points, axis=0) > 0, points.std(axis=0), 1)
    return primary[known][scipy.spatial.distance.cdist(points, points[known]).argmin(axis=1)]


class EventMap:
    """A self-organizing map of events, which labels then divide into primaries and multiples.

    The map itself never sees a label.

    Parameters
    ----------
    events
        Those to classify, from :func:`pick_events`.
    attributes, time
        The map's inputs, as in :meth:`PickedEvents.patterns`.
    shape
        Neurons across and up.
    steps
        How many patterns are presented in training.
    seed
        Of the starting weights and of the order of the patterns.
    training
        ``"thesis"`` follows section 6.1: the learning rate starts at 1, and all components count
        alike. ``"robust"`` starts at 0.5, clips components at four standard deviations, and lets
        each attribute count once, at however many offsets it is measured.

    Attributes
    ----------
    patterns, names
        The inputs, ``(events, components)``, and the name of each component.
    som
        The trained map.
    winners
        Each event's neuron.

    References
    ----------
    Essenreiter (1999), Identification and Attenuation of Multiple Reflections with Neural Networks.
    """

    def __init__(
        self,
        events: PickedEvents,
        attributes: str = "wavefront",
        *,
        time: bool = True,
        shape: tuple[int, int] = (16, 16),
        steps: int = 6000,
        seed: int,
        training: str = "robust",
    ) -> None:
        from unecho.networks import SelfOrganizingMap

        if training not in TRAININGS:
            raise unknown_name("training", training, TRAININGS)
        self.events = events
        self.attributes = attributes
        self.training = training
        self._steps = steps
        self._seed = seed
        self.patterns, self.names = events.patterns(attributes, time=time)
        robust = training == "robust"
        self.som: SelfOrganizingMap = SelfOrganizingMap(
            self.patterns,
            shape,
            seed=seed,
            steps=steps,
            topology="hexagonal",
            emphasis=_emphasis(self.names) if robust else 1.0,
            rate=0.5 if robust else 1.0,
            outlier=4.0 if robust else np.inf,
        )
        self.winners = self.som.winners(self.patterns)

    def clusters(self, most: int | None = None) -> Integers:
        """Each event's basin of the U-matrix, of at `most` this many."""
        return self.som.clusters(most)[self.winners]

    def plane(self, name: str) -> Floats:
        """The component plane of one of the `names`: that weight of every neuron."""
        if name not in self.names:
            raise unknown_name("component", name, self.names)
        return self.som.weights[:, self.names.index(name)]

    def primary_neurons(self, labels: Labels) -> Mask:
        """Which neurons stand for primaries.

        A neuron takes the majority of its labelled events. One with none, or with a tie, follows
        the labelled neuron that is nearest across the U-matrix, so a few picks name whole clusters.
        """
        known, primary = labels.both_classes(len(self.events))
        votes = np.bincount(self.winners[known], 2.0 * primary[known] - 1, len(self.som.places))
        if not votes.any():
            return np.zeros(votes.size, bool)
        # Squared gaps make one step over a ridge dearer than many along a valley.
        costs = np.where(self.som.neighbours, self.som.gaps() ** 2 + 1e-12, 0)
        sources = scipy.sparse.csgraph.dijkstra(
            costs, indices=np.flatnonzero(votes), min_only=True, return_predecessors=True
        )[2]
        return votes[sources] > 0

    def classify(self, labels: Labels) -> Mask:
        """Whether each event is a primary. Labelled events keep their labels."""
        known, primary = labels.known(len(self.events))
        return np.where(known, primary, self.primary_neurons(labels)[self.winners])

    def classify_in_two_passes(
        self, labels: Labels, families: int = 6, *, time: bool = False
    ) -> Mask:
        """Cluster with this map, then part each cluster by a new map that does not see time.

        There are at most `families` clusters. One whose labels lack a class keeps the first map's
        answer. With `time`, the second maps see it too, which shows what leaving it out is worth.
        Returns whether each event is a primary.
        """
        result = self.classify(labels)
        known, primary = labels.known(len(self.events))
        for members in group(self.clusters(families)):
            own = known[members]
            if members.size >= _FEWEST_IN_FAMILY and np.unique(primary[members][own]).size == 2:
                second = EventMap(
                    self.events.select(members),
                    self.attributes,
                    time=time,
                    shape=(8, 8),
                    steps=self._steps // 3 + 1,
                    seed=self._seed,
                    training=self.training,
                )
                result[members] = second.classify(Labels().adding(own, primary[members][own]))
        return result


def _emphasis(names: list[str]) -> Floats:
    """Weights that let each attribute count once, at however many offsets it is measured."""
    attributes = [name.partition(" ")[0] for name in names]
    return np.array([attributes.count(attribute) ** -0.5 for attribute in attributes])
