"""Sections 6.2.2 to 6.2.5: maps of many lines and kinds, each scored against the rays."""

import copy
import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Samples
from unecho.methods import EventMap, EventPanel, Labels, velocity_rule
from unecho.methods.events.map import nearest_label
from unecho.networks import SelfOrganizingMap
from unecho.studies.essenreiter1999 import event_scores
from unecho.studies.essenreiter1999.elastic_line import ElasticLine, noise_free
from unecho.studies.essenreiter1999.event_truth import SHALLOW, Truth, name_of
from unecho.studies.essenreiter1999.pick_trials import Lines, Table
from unecho.transforms.attributes import WAVELET_ATTRIBUTES

FAMILIES = 6  # Clusters when each is to hold a primary and its multiples: one for each reflector.
NEAR_MIDDLE_FAR = (1, 3, 6)  # Of the six offsets.
WHOLE_HORIZONS = "Four whole shallow horizons"  # An interpreter who labels every pick on them.
HALF_THE_LINE = "Every second gather"  # One who labels so much that most neurons name themselves.
_GATHERS_TO_A_LABELLED_ONE = 20


class Variant(NamedTuple):
    """How a map is made. The defaults are those of section 6.2.5."""

    attributes: str = "wavefront"
    time: bool = True
    training: str = "thesis"
    picks: str = "all"
    """The thesis's picks, ``"all"`` or only the ``"real"`` ones; or ``"ours"``."""
    shrink: int = 1
    """The map's side is divided by this."""
    by_rms: bool = False
    """Whether components are divided by their RMS, and not by their standard deviation."""


INSTANTANEOUS_SET = "Instantaneous"
WAVELET_SET = "Wavelet"
TIMELESS_SET = "Wavelet, no time"
FULL_SET = "Wavelet and wavefront"
NO_SET = "Time and velocity alone"
BY_RMS = "Inputs divided by their RMS"
SETS = {
    INSTANTANEOUS_SET: Variant("instantaneous"),
    WAVELET_SET: Variant("wavelet"),
    TIMELESS_SET: Variant("wavelet", time=False),
    FULL_SET: Variant(),
    NO_SET: Variant("none"),
}
"""The thesis's four sets of inputs, and a baseline with no attribute."""
CHANGES = {
    "No false picks": Variant(picks="real"),
    "Half the side": Variant(shrink=2),
    BY_RMS: Variant(by_rms=True),
    "Our training": Variant(training="robust"),
    "Our picks": Variant(picks="ours"),
    "Our picks and training": Variant(training="robust", picks="ours"),
}
"""Changes to the map of the full set."""


def interpreters(truth: Truth, seed: int) -> dict[str, Labels]:
    """The labels of three simulated interpreters, from the fewest to the most."""
    step = min(_GATHERS_TO_A_LABELLED_ONE, len(truth.present))
    first = int(np.random.default_rng(seed).integers(step))
    return {
        "Four shallow picks": truth.one_pick_of(SHALLOW, seed),
        "One pick a horizon": truth.one_pick_a_horizon(seed),
        "One gather in twenty": truth.every_nth_gather(step, first),
    }


def _generous_interpreters(truth: Truth) -> dict[str, Labels]:
    """The labels of two more, who show whether it is labels that a map lacks."""
    return {
        WHOLE_HORIZONS: truth.labelling(np.isin(truth.names, SHALLOW)),
        HALF_THE_LINE: truth.labelling(truth.real & (truth.events.gathers % 2 == 0)),
    }


def _all_interpreters(truth: Truth, seed: int) -> dict[str, Labels]:
    return interpreters(truth, seed) | _generous_interpreters(truth)


def retrained_by_rms(event_map: EventMap, steps: int, seed: int) -> EventMap:
    """The map trained afresh on components of RMS 1, their means included (section 2.2.1).

    A component that varies little about a large mean, such as velocity, then counts for little.
    """
    patterns = event_map.patterns
    rms = np.sqrt(np.mean(patterns**2, axis=0))
    # The map divides by the standard deviation itself, and a shift changes no distance.
    emphasis = patterns.std(axis=0) / np.where(rms > 0, rms, 1)
    retrained = copy.copy(event_map)
    retrained.som = SelfOrganizingMap(
        patterns,
        event_map.som.shape,
        seed=seed,
        steps=steps,
        topology="hexagonal",
        emphasis=np.where(emphasis > 0, emphasis, 1),
        rate=1.0,
        outlier=np.inf,
    )
    retrained.winners = retrained.som.winners(patterns)
    return retrained


def _cluster_scores(truth: Truth, event_map: EventMap, most: int, seed: int) -> dict[str, float]:
    """The scores that need no label; and each again for shuffled clusters."""
    generator = np.random.default_rng(seed)
    found = event_map.clusters(most)
    few = event_map.clusters(FAMILIES)
    claimed = ~np.isin(truth.names, event_scores.EXCEPTED)
    of_claimed = truth.select(claimed)
    scores = {"All basins": event_scores.purity(of_claimed, event_map.clusters()[claimed])}
    shuffled = (generator.permutation(found), generator.permutation(few))
    for ending, (clusters, families) in {"": (found, few), ", shuffled": shuffled}.items():
        scores |= {
            f"Purity{ending}": event_scores.purity(of_claimed, clusters[claimed]),
            f"With P2 and P6{ending}": event_scores.purity(truth, clusters),
            f"Purity in a family{ending}": event_scores.family_purity(truth, clusters),
            f"Two kinds{ending}": event_scores.kind_purity(truth, clusters, internal=False),
            f"Three kinds{ending}": event_scores.kind_purity(truth, clusters),
            f"Coherence{ending}": event_scores.horizon_coherence(of_claimed, clusters[claimed]),
            f"With its primary{ending}": truth.share_with_own_primary(families),
        }
    return scores


def _plane_scores(event_map: EventMap) -> dict[str, float]:
    """How alike the component planes of the wavelet attributes are."""

    def correlation(one: str, other: str) -> float:
        return float(np.corrcoef(event_map.plane(one), event_map.plane(other))[0, 1])

    scores = {}
    for name in WAVELET_ATTRIBUTES:
        pairs = itertools.combinations([f"{name} {offset}" for offset in NEAR_MIDDLE_FAR], 2)
        scores[name] = float(np.mean([abs(correlation(*pair)) for pair in pairs]))
    return scores | {
        "Offsets alike": float(np.mean(list(scores.values()))),
        "Envelope, near and middle": correlation("envelope 1", "envelope 3"),
        "Envelope, near and far": correlation("envelope 1", "envelope 6"),
        "Envelope and curvature": correlation("envelope 1", "envelope_curvature 1"),
        "Envelope and phase": correlation("envelope 1", "phase 1"),
    }


class MapTrials:
    """Maps of every line, trained when a score of theirs is first asked for.

    Parameters
    ----------
    lines
        By set-up, our own first: a line for each of the `seeds`.
    size, steps, clusters
        Neurons along a side, training steps, and the most clusters of a map.
    """

    def __init__(
        self, lines: Lines, seeds: Sequence[int], *, size: int, steps: int, clusters: int
    ) -> None:
        self.lines = lines
        self.seeds = seeds
        self.own_setup = next(iter(lines))
        self._size = size
        self._steps = steps
        self._clusters = clusters
        self._done: dict[tuple[str, str], list[tuple[EventMap, dict[str, float]]]] = {}

    def train(self, one: ElasticLine, seed: int, variant: Variant) -> tuple[EventMap, Truth]:
        """A map of one line, and the truth of its events."""
        truth = one.clean_truth if variant.picks == "ours" else one.truth
        if variant.picks == "real":
            truth = truth.select(truth.real)
        side = max(self._size // variant.shrink, 2)
        event_map = EventMap(
            truth.events,
            variant.attributes,
            time=variant.time,
            shape=(side, side),
            steps=1 if variant.by_rms else self._steps,
            seed=seed,
            training=variant.training,
        )
        if variant.by_rms:
            event_map = retrained_by_rms(event_map, self._steps, seed)
        return event_map, truth

    def scores(self, event_map: EventMap, truth: Truth, seed: int) -> dict[str, float]:
        """Every score of one map: of its clusters, its planes, and each interpreter's classes."""
        scores = _cluster_scores(truth, event_map, self._clusters, seed)
        if event_map.attributes == "wavefront":
            scores |= _plane_scores(event_map)
        for name, labels in _all_interpreters(truth, seed).items():
            scores[name] = event_scores.accuracy(truth, event_map.classify(labels), labels)
        return scores

    def _trials(self, variant: str, setup: str) -> list[tuple[EventMap, dict[str, float]]]:
        if (variant, setup) not in self._done:
            trials = []
            for one, seed in zip(self.lines[setup], self.seeds, strict=True):
                event_map, truth = self.train(one, seed, (SETS | CHANGES)[variant])
                trials.append((event_map, self.scores(event_map, truth, seed)))
            self._done[variant, setup] = trials
        return self._done[variant, setup]

    def maps(self, variant: str = FULL_SET) -> list[EventMap]:
        """The maps of the lines of our own set-up."""
        return [event_map for event_map, _ in self._trials(variant, self.own_setup)]

    def values(self, score: str, variant: str = FULL_SET, setup: str | None = None) -> list[float]:
        """A score for each seed, by default in our own set-up."""
        return [scores[score] for _, scores in self._trials(variant, setup or self.own_setup)]

    def mean(self, score: str, variant: str = FULL_SET, setup: str | None = None) -> float:
        """The mean of the :meth:`values`."""
        return float(np.mean(self.values(score, variant, setup)))

    def swept(self, score: str, variant: str = FULL_SET) -> dict[str, list[float]]:
        """The :meth:`values` in every set-up."""
        return {setup: self.values(score, variant, setup) for setup in self.lines}

    def without_a_map(self, interpreter: str, *, rule: bool = False) -> dict[str, list[float]]:
        """The accuracy of the nearest label, or of the velocity `rule`, in every set-up."""
        return {setup: self._without_a_map(interpreter, rule, setup) for setup in self.lines}

    def _without_a_map(self, interpreter: str, rule: bool, setup: str) -> list[float]:
        accuracies = []
        for one, seed in zip(self.lines[setup], self.seeds, strict=True):
            labels = _all_interpreters(one.truth, seed)[interpreter]
            primary = velocity_rule(one.events) if rule else nearest_label(one.events, labels)
            accuracies.append(event_scores.accuracy(one.truth, primary, labels))
        return accuracies

    def two_passes(self, interpreter: str, *, time: bool) -> list[float]:
        """The accuracy of the wavelet set in two passes, with or without `time` in the second."""
        lines = self.lines[self.own_setup]
        accuracies = []
        for one, event_map, seed in zip(lines, self.maps(WAVELET_SET), self.seeds, strict=True):
            labels = interpreters(one.truth, seed)[interpreter]
            primary = event_map.classify_in_two_passes(labels, FAMILIES, time=time)
            accuracies.append(event_scores.accuracy(one.truth, primary, labels))
        return accuracies

    def ablation_table(
        self, scores: Sequence[str], others: Mapping[str, dict[str, float]]
    ) -> Table:
        """Mean `scores` of the full set: by set-up, for each change, and for `others` by name."""
        rows = {f"The thesis's map, {setup}": (FULL_SET, setup) for setup in self.lines}
        rows |= {variant: (variant, self.own_setup) for variant in (*CHANGES, NO_SET)}
        return {"Map": [*rows, *others]} | {
            score: [self.mean(score, *row) for row in rows.values()]
            + [other[score] for other in others.values()]
            for score in scores
        }

    def ray_table(self) -> Table:
        """For each set-up, the share of each ray's picks in clusters of its own class."""
        rays = [name_of(code) for code in self.lines[self.own_setup][0].truth.codes]
        table: Table = {"Ray": rays}
        for setup, lines in self.lines.items():
            right = np.concatenate(
                [
                    event_scores.on_its_side(one.truth, event_map.clusters(self._clusters))
                    for one, (event_map, _) in zip(
                        lines, self._trials(FULL_SET, setup), strict=True
                    )
                ]
            )
            names = np.concatenate([one.truth.names for one in lines])
            table[setup] = [right[names == ray].mean() if ray in names else np.nan for ray in rays]
        return table

    def set_table(self, scores: Sequence[str]) -> Table:
        """Mean `scores` of every set of inputs in every set-up."""
        rows = [(variant, setup) for setup in self.lines for variant in SETS]
        names: Table = {"Set-up": [row[1] for row in rows], "Inputs": [row[0] for row in rows]}
        return names | {score: [self.mean(score, *row) for row in rows] for score in scores}

    def plane_table(self) -> Table:
        """The mean correlations of the full set's planes, in every set-up."""
        pairs = (", near and middle", ", near and far", " and curvature", " and phase")
        scores = (*WAVELET_ATTRIBUTES, *(f"Envelope{pair}" for pair in pairs))
        return {"Planes": [score.replace("_", " ").capitalize() for score in scores]} | {
            setup: [self.mean(score, FULL_SET, setup) for score in scores] for setup in self.lines
        }

    def label_table(self, names: Sequence[str]) -> Table:
        """The mean accuracy with the labels of the interpreters of these `names`."""
        variants = (FULL_SET, NO_SET, *CHANGES)
        table: Table = {"Classifier": [*variants, "Nearest label", "Velocity rule"]}
        for name in names:
            table[name] = [self.mean(name, variant) for variant in variants]
            for rule in (False, True):
                table[name].append(np.mean(self._without_a_map(name, rule, self.own_setup)))
        return table


class Removal(NamedTuple):
    """Some gathers' noise-free parts, and what each classifier's multiples took from them."""

    gathers: Samples
    primaries: Samples
    multiples: Samples
    removed: dict[str, Samples]

    def left(self, classifier: str) -> Samples:
        """The result, with the added noise left out of the count."""
        return self.primaries + self.multiples - self.removed[classifier]


def remove_multiples(
    one: ElasticLine, event_map: EventMap, labels: Labels, count: int, seed: int
) -> Removal:
    """Filter `count` gathers along a line, by the map's classes and by some others."""
    events = one.events
    by_map = event_map.classify(labels)
    classes = {
        "The map": by_map,
        "The map, shuffled": np.random.default_rng(seed).permutation(by_map),
        "Velocity rule": velocity_rule(events),
        "True classes": one.truth.classes != 1,
    }
    picked = np.unique(events.gathers)
    chosen = picked[((np.arange(count) + 0.5) * picked.size / count).astype(int)]
    removed: dict[str, list[Samples]] = {name: [] for name in classes}
    for index in chosen:
        own = events.gathers == index
        panel = EventPanel(one.line[index], events.select(own))
        for name, primary in classes.items():
            removed[name].append(panel.without_multiples(primary[own]).removed.samples)
    parts = [noise_free(one.earth, x, 1 / one.period) for x in one.line.positions[chosen]]
    primaries, multiples = np.swapaxes(parts, 0, 1)
    taken = {"Nothing": 0 * multiples} | {name: np.array(rows) for name, rows in removed.items()}
    return Removal(one.line.samples[chosen], primaries, multiples, taken)
