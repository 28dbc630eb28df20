"""Sections 6.1 and 6.2.1: the picks against the rays, and the correlations of their attributes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.core.traces import group
from unecho.methods import PickedEvents, attribute_correlations
from unecho.methods.events.picked import INSTANTANEOUS
from unecho.methods.events.picking import ClipPicker, pick_with
from unecho.studies.essenreiter1999.elastic_line import MUTE, ElasticLine
from unecho.studies.essenreiter1999.event_lines import trial_velocities
from unecho.studies.essenreiter1999.event_truth import Truth, name_of
from unecho.transforms.attributes import WAVELET_ATTRIBUTES

Lines = Mapping[str, Sequence[ElasticLine]]
Table = dict[str, list[Any]]

LISTED_PAIRS = (
    ("envelope", "envelope_slope", 1),
    ("envelope", "quality", 1),
    ("frequency", "weighted_frequency", 1),
    ("frequency", "dominant_frequency", 1),
    ("frequency", "quality", 1),
    ("weighted_frequency", "dominant_frequency", 1),
    ("weighted_frequency", "bandwidth", 1),
    ("weighted_frequency", "quality", 1),
    ("dominant_frequency", "quality", 1),
    ("envelope", "envelope_curvature", -1),
    ("envelope_slope", "envelope_curvature", -1),
)
"""The pairs that section 6.2.1 finds strongly correlated, with the sign."""
STRONG = 0.5  # The least size of a strong correlation.
CONSTANT_ABSORPTION = "a constant κv in the Q attribute"
SHARED = tuple(name for name in WAVELET_ATTRIBUTES if name in INSTANTANEOUS)
"""The attributes that are in both the wavelet and the instantaneous set."""


def swept(lines: Lines, score: Callable[[ElasticLine], float]) -> dict[str, list[float]]:
    """The `score` of every line of every set-up."""
    return {setup: [score(one) for one in repeats] for setup, repeats in lines.items()}


def _matched(one: ElasticLine, events: PickedEvents) -> Truth:
    return Truth.from_arrivals(events, one.truth.codes, one.arrivals, one.line, one.period)


def with_own_prominence(lines: Lines) -> dict[str, list[ElasticLine]]:
    """The `lines`, with no ray prominent that is not so in the first set-up too.

    Otherwise the faintest ray would count as prominent where there is almost no noise.
    """
    first = next(iter(lines.values()))
    return {
        setup: [
            one._replace(prominent=one.prominent & own.prominent)
            for one, own in zip(repeats, first, strict=True)
        ]
        for setup, repeats in lines.items()
    }


def prominent_recall(one: ElasticLine, truth: Truth | None = None) -> float:
    """The share of the rays above the noise that have a pick, by default the thesis's."""
    truth = truth or one.truth
    return float(truth.picked[one.prominent & truth.present].mean())


def chance_recall(one: ElasticLine, seed: int) -> float:
    """The :func:`prominent_recall` of the same picks with their velocities shuffled."""
    velocities = np.random.default_rng(seed).permutation(one.events.velocities)
    return prominent_recall(one, _matched(one, replace(one.events, velocities=velocities)))


def smear_share(truth: Truth, period: float) -> float:
    """The share of the picks that repeat the time of a real pick, within a `period` (s).

    Each is false, or a second pick of that same ray.
    """
    smears = 0
    for members in group(truth.events.gathers):
        times = truth.events.times[members]
        real = truth.real[members]
        beside_a_ray = (np.abs(times[:, None] - times[real]) < period).any(axis=1)
        repeats = real.sum() - np.unique(truth.matches[members][real]).size
        smears += np.sum(beside_a_ray & ~real) + repeats
    return smears / len(truth.events)


def picker_table(lines: Lines) -> Table:
    """The thesis's picker in every set-up, and ours in the first: means over the lines."""
    rows = {name: [(one, one.truth) for one in repeats] for name, repeats in lines.items()}
    first = next(iter(lines))
    rows[f"{first}, our picker"] = [(one, one.clean_truth) for one in lines[first]]
    scores: dict[str, Callable[[ElasticLine, Truth], float]] = {
        "Picks in a gather": lambda one, truth: len(truth.events) / len(one.line),
        "False": lambda _, truth: truth.false_share,
        "At a real pick's time": lambda one, truth: smear_share(truth, one.period),
        "Recall, prominent": prominent_recall,
        "Recall, all rays": lambda _, truth: truth.recall(),
        "Recall, deepest primary": lambda _, truth: truth.picked[:, truth.codes.index((6,))].mean(),
    }
    return {"Set-up": list(rows)} | {
        name: [np.mean([score(*pair) for pair in pairs]) for pairs in rows.values()]
        for name, score in scores.items()
    }


def ray_table(repeats: Sequence[ElasticLine]) -> Table:
    """For each ray, the share of the gathers in which it is prominent, and picked."""
    return {
        "Ray": [name_of(code) for code in repeats[0].truth.codes],
        "Prominent": list(np.mean([one.prominent for one in repeats], axis=(0, 1))),
        "Picked": list(np.mean([one.truth.picked for one in repeats], axis=(0, 1))),
        "By our picker": list(np.mean([one.clean_truth.picked for one in repeats], axis=(0, 1))),
    }


def clip_table(one: ElasticLine, clips: Sequence[float]) -> Table:
    """What the thesis's picker finds on a line at each of the `clips`."""
    picks, _ = pick_with([ClipPicker(c) for c in clips], one.line, trial_velocities(), mute=MUTE)
    truths = [_matched(one, events) for events in picks]
    return {
        "Clip": list(clips),
        "Picks in a gather": [len(events) / len(one.line) for events in picks],
        "False": [truth.false_share for truth in truths],
        "Recall, prominent": [prominent_recall(one, truth) for truth in truths],
    }


def listed_correlations(cube: Samples) -> Floats:
    """The correlation of each of the `LISTED_PAIRS` in a cube of wavelet attributes."""
    matrix = attribute_correlations(cube)
    index = WAVELET_ATTRIBUTES.index
    return np.array([matrix[index(one), index(other)] for one, other, _ in LISTED_PAIRS])


def listed_share(cube: Samples) -> float:
    """The share of the `LISTED_PAIRS` whose correlation is strong, and of the listed sign."""
    signs = np.array([sign for *_, sign in LISTED_PAIRS])
    return float(np.mean(signs * listed_correlations(cube) >= STRONG))


def cubes_by_reading(lines: Lines) -> dict[str, list[Samples]]:
    """The cubes of wavelet attributes by set-up; and the first set-up's with Q read otherwise.

    Equation 3.16 is ``Q = π f / κv``, and the thesis does not say how it measures κv. If that is
    a constant, Q is in proportion to the frequency, and has the same correlations.
    """
    cubes = {name: [one.events.wavelet for one in repeats] for name, repeats in lines.items()}
    order = list(range(len(WAVELET_ATTRIBUTES)))
    order[WAVELET_ATTRIBUTES.index("quality")] = WAVELET_ATTRIBUTES.index("frequency")
    return cubes | {CONSTANT_ABSORPTION: [cube[:, order] for cube in next(iter(cubes.values()))]}


def _pair_names() -> list[str]:
    return [f"{one} and {other}".replace("_", " ") for one, other, _ in LISTED_PAIRS]


def pair_table(lines: Lines) -> Table:
    """Each listed pair's mean correlation: in :func:`cubes_by_reading`, and with our picks."""
    cubes = cubes_by_reading(lines)
    first = next(iter(lines))
    cubes[f"{first}, our picks"] = [one.clean_truth.events.wavelet for one in lines[first]]
    signs = ["+" if sign > 0 else "-" for *_, sign in LISTED_PAIRS]
    return {"Pair": _pair_names(), "Thesis": signs} | {
        name: list(np.mean([listed_correlations(cube) for cube in repeats], axis=0))
        for name, repeats in cubes.items()
    }


def offset_table(repeats: Sequence[ElasticLine], offsets: Floats) -> Table:
    """Each listed pair's mean correlation at each of the cube's `offsets` (m)."""
    table: Table = {"Pair": _pair_names()}
    for k, offset in enumerate(offsets):
        by_line = [listed_correlations(one.events.wavelet[..., [k]]) for one in repeats]
        table[f"{offset:.0f} m"] = list(np.mean(by_line, axis=0))
    return table


def correlation_gap(cube: Samples, other: Samples) -> float:
    """The RMS difference between two cubes' correlations, over the pairs of attributes."""
    difference = attribute_correlations(cube) - attribute_correlations(other)
    return float(np.sqrt(np.mean(difference[np.triu_indices_from(difference, 1)] ** 2)))


def offset_gaps(events: PickedEvents, seed: int) -> dict[str, float]:
    """The :func:`correlation_gap` between offsets, between the two sets, and by chance."""
    cube = events.wavelet
    near = cube[..., :1]
    far = cube[..., -1:]
    generator = np.random.default_rng(seed)
    one_half, other_half = np.array_split(generator.permutation(len(cube)), 2)
    wavelet = cube[:, [WAVELET_ATTRIBUTES.index(name) for name in SHARED]]
    instantaneous = events.instantaneous[:, [INSTANTANEOUS.index(name) for name in SHARED]]
    return {
        "Near to far": correlation_gap(near[one_half], far[other_half]),
        "Near to near": correlation_gap(near[one_half], near[other_half]),
        "All to far": correlation_gap(cube, far),
        "All to near": correlation_gap(cube, near),
        "Wavelet to instantaneous": correlation_gap(wavelet, instantaneous),
        "Wavelet to shuffled": correlation_gap(wavelet, generator.permuted(instantaneous, axis=0)),
    }


def swept_gaps(lines: Lines, seed: int) -> dict[str, dict[str, list[float]]]:
    """Each of the :func:`offset_gaps`, by set-up and line."""
    gaps: dict[str, dict[str, list[float]]] = {}
    for setup, repeats in lines.items():
        for one in repeats:
            for name, gap in offset_gaps(one.events, seed).items():
                gaps.setdefault(name, {}).setdefault(setup, []).append(gap)
    return gaps


def means_table(scores: Mapping[str, Mapping[str, Sequence[float]]]) -> Table:
    """A row for each set-up, and a column for the mean of each of the `scores`."""
    return {"Set-up": list(next(iter(scores.values())))} | {
        name: [np.mean(values) for values in by_setup.values()] for name, by_setup in scores.items()
    }
