"""Section 6.2.5: the few labels of the finite-difference line, and what a map makes of them."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Integers, Mask
from unecho.methods import EventMap, Labels, velocity_rule
from unecho.methods.events.map import nearest_label
from unecho.studies.essenreiter1999 import event_scores
from unecho.studies.essenreiter1999.event_truth import Truth

_DEEPEST_FAMILY = 4  # The multiples of this interface and of all below it are one horizon.
_INTERPRETERS = 10  # Draws of the labels over which a map's score is averaged.


def horizon_names(truth: Truth) -> np.ndarray:
    """Each pick's horizon: a primary, WBM1, WBM2, or M2, M3 or M4 by its deepest interface.

    Later water multiples and false picks are on none, and have an empty name.
    """
    deepest = np.array([max(code) for code in truth.codes] + [0])[truth.matches]
    families = np.char.add("M", np.minimum(deepest, _DEEPEST_FAMILY).astype(str))
    own_name = truth.primary | np.isin(truth.names, ["WBM1", "WBM2"])
    return np.where(own_name, truth.names, np.where(deepest > 1, families, ""))


def ten_labels(truth: Truth, seed: int) -> Labels:
    """An interpreter who labels one random pick on each of the :func:`horizon_names`."""
    random = np.random.default_rng(seed)
    names = horizon_names(truth)
    picks = [random.choice(np.flatnonzero(names == name)) for name in np.unique(names) if name]
    return truth.labelling(np.array(picks, int))


def named_by_primaries(clusters: Integers, labels: Labels) -> Mask:
    """Call a cluster primary if it holds a labelled primary. Labels of multiples are not used."""
    return np.isin(clusters, clusters[labels.events[labels.primary]])


class MapScores(NamedTuple):
    """Balanced accuracies on the real picks, those that need labels averaged over ten draws."""

    purity: float
    """Of the best naming of whole clusters as primaries or multiples."""
    shuffled_purity: float
    """The same by chance: for clusters of the same sizes, filled at random."""
    neuron_purity: float
    """The same for single neurons, which no way of drawing clusters can exceed."""
    kinds: float
    """Of the best naming of whole clusters as water multiples or other multiples."""
    shuffled_kinds: float
    ten_labels: float
    primaries_only: float
    """With the clusters :func:`named_by_primaries`."""
    nearest_label: float
    """Of the ten labels alone, with no map."""
    velocity_rule: float


def map_scores(event_map: EventMap, truth: Truth, most: int, seed: int) -> MapScores:
    """Score a map of the picks of `truth`, with at `most` so many clusters."""
    clusters = event_map.clusters(most)
    shuffled = np.random.default_rng(seed).permutation(clusters)
    by_rule = velocity_rule(truth.events)
    accuracies = []
    for draw in range(_INTERPRETERS):
        labels = ten_labels(truth, _INTERPRETERS * seed + draw)
        answers = (
            event_map.classify(labels),
            named_by_primaries(clusters, labels),
            nearest_label(truth.events, labels),
            by_rule,
        )
        accuracies.append([event_scores.accuracy(truth, answer, labels) for answer in answers])
    return MapScores(
        event_scores.purity(truth, clusters),
        event_scores.purity(truth, shuffled),
        event_scores.purity(truth, event_map.winners),
        event_scores.kind_purity(truth, clusters, internal=False),
        event_scores.kind_purity(truth, shuffled, internal=False),
        *np.mean(accuracies, axis=0),
    )
