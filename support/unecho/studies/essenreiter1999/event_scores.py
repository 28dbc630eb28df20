"""Chapter 6: numbers for what the thesis judges by eye, in a map's clusters and its classes.

A false pick is neither a primary nor a multiple. It disturbs the map, but counts in no score here.
"""

import numpy as np

from unecho.core.arrays import Floats, Integers, Mask
from unecho.core.scores import balanced_accuracy
from unecho.core.traces import group
from unecho.methods import Labels
from unecho.modeling.events import kind_of
from unecho.studies.essenreiter1999.event_truth import Truth

EXCEPTED = ("P2", "P6")
"""Primaries of which section 6.2.5 claims nothing: it excepts the second, and names no sixth."""
_FEWEST_OF_A_KIND = 5  # Picks that a class needs for its share to mean anything.


def accuracy(truth: Truth, primary: Mask, labels: Labels) -> float:
    """The balanced accuracy of the classes `primary`, on the real picks that have no label."""
    scored = truth.real & ~labels.known(len(truth.events))[0]
    return balanced_accuracy(primary[scored], truth.primary[scored])


def _counts(rows: Integers, columns: Integers) -> Integers:
    """How many events have each pair of values."""
    counts = np.zeros((rows.max() + 1, columns.max() + 1), int)
    np.add.at(counts, (rows, columns), 1)
    return counts


def _purity(classes: Integers, clusters: Integers) -> float:
    """The balanced accuracy if each cluster is given its best class; NaN with only one class."""
    if classes.size == 0:
        return np.nan
    counts = _counts(classes, clusters)
    counts = counts[counts.sum(axis=1) >= _FEWEST_OF_A_KIND]
    if len(counts) < 2:
        return np.nan
    shares = counts / counts.sum(axis=1, keepdims=True)
    return float(shares.max(axis=0).sum() / len(counts))


def purity(truth: Truth, clusters: Integers) -> float:
    """How well the `clusters` of the events part primaries from multiples, with no labels.

    It is the balanced accuracy that the best naming of whole clusters reaches: 1 if none mixes the
    classes, and a little over 0.5 by chance.
    """
    return _purity(truth.classes[truth.real], clusters[truth.real])


def on_its_side(truth: Truth, clusters: Integers) -> Mask:
    """Whether each pick is real, and in a cluster that :func:`purity` names for its own class."""
    total = clusters.max() + 1

    def shares(own: Mask) -> Floats:
        """The share of these picks that lies in each cluster."""
        return np.bincount(clusters[own], minlength=total) / max(own.sum(), 1)

    primaries = shares(truth.classes == 0)
    multiples = shares(truth.classes == 1)
    return np.asarray(truth.real & ((primaries > multiples)[clusters] == truth.primary))


def cluster_marks(truth: Truth, clusters: Integers) -> dict[int, str]:
    """Each cluster's name, over the share of its picks that are of its commonest class.

    P stands for primaries, M for multiples and F for false picks.
    """
    marks = {}
    for cluster, name in truth.cluster_names(clusters).items():
        counts = np.bincount(truth.classes[clusters == cluster])
        share = f"{counts.max() / counts.sum():.0%} {'PMF'[counts.argmax()]}"
        marks[cluster] = share if name == "false" else f"{name}\n{share}"
    return marks


def family_purity(truth: Truth, clusters: Integers) -> float:
    """The :func:`purity` of a primary against its own multiples, averaged over the primaries.

    A multiple belongs to the deepest interface that it meets.
    """
    real = np.flatnonzero(truth.real)
    deepest = np.array([max(code) for code in truth.codes])[truth.matches[real]]
    families = [real[members] for members in group(deepest)]
    purities = np.array([_purity(truth.classes[own], clusters[own]) for own in families])
    return float(np.nanmean(purities)) if np.isfinite(purities).any() else np.nan


def kind_purity(truth: Truth, clusters: Integers, *, internal: bool = True) -> float:
    """The :func:`purity` of the kinds of multiple: water-bottom, peg-leg and internal.

    Without `internal`, the last two are one kind. Chance is one over the number of kinds.
    """
    kinds = np.array(
        [
            0 if max(code) == 1 else 2 if internal and kind_of(code) == "internal" else 1
            for code in truth.codes
        ]
    )
    multiple = truth.real & ~truth.primary
    return _purity(kinds[truth.matches[multiple]], clusters[multiple])


def horizon_coherence(truth: Truth, clusters: Integers) -> float:
    """How far each ray keeps one cluster along the line: 1 if all do, near 0 by chance.

    It is ``(s - c) / (1 - c)``, where s is the share of the picks in their ray's commonest cluster
    and c the share in the largest cluster. One cluster for everything therefore scores 0.
    """
    counts = _counts(truth.matches[truth.real], clusters[truth.real])
    in_largest = counts.sum(axis=0).max()
    in_commonest = counts.max(axis=1).sum()
    return float((in_commonest - in_largest) / max(counts.sum() - in_largest, 1))
