"""Chapter 4: outcomes over seeds, their tables, and the checks on a network's panels."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import torch

from unecho.core.arrays import Floats, Samples
from unecho.core.scores import energy_ratio
from unecho.networks import patches
from unecho.studies.fontes2024 import random_earths, trainings
from unecho.studies.fontes2024.outcomes import NetworkOutcome, Outcome, Recipe, strong
from unecho.studies.fontes2024.random_earths import UNSEEN, Earth
from unecho.studies.fontes2024.trainings import Progress

Table = dict[str, list[object]]

HEADINGS = {
    "input_snr": "Input (dB)",
    "direct_snr": "Unmatched (dB)",
    "snr": "SNR (dB)",
    "near_amplitude": "Near amplitude",
    "far_amplitude": "Far amplitude",
    "remnant": "Primary remnant",
    "background": "Background (dB)",
    "panel_correlation": "Panel correlation",
}
"""The measures of an outcome, and their names in a table."""


def train(recipes: Mapping[str, Sequence[Recipe]], progress: Progress = None) -> None:
    """Fill the cache with the networks of some named groups of recipes, in order."""
    waiting = [recipe for group in recipes.values() for recipe in group]
    for done, recipe in enumerate(waiting, 1):
        recipe.network()
        if progress:
            progress(done / len(waiting))


def predictions(
    recipes: Mapping[str, Sequence[Recipe]], layers: int
) -> dict[str, list[NetworkOutcome]]:
    """Each recipe's prediction of the earth of some `layers` that its own seed draws."""
    return {
        name: [recipe.predict(recipe.setup.earth(layers)) for recipe in group]
        for name, group in recipes.items()
    }


def values(outcomes: Sequence[Outcome], measure: str) -> Floats:
    """One of the measures, such as "snr", of each outcome."""
    return np.array([getattr(outcome, measure) for outcome in outcomes])


def means(rows: Mapping[str, Sequence[Outcome]], *measures: str) -> Table:
    """A column for each measure, with its mean over the outcomes of each row."""
    return {
        HEADINGS[measure]: [values(group, measure).mean() for group in rows.values()]
        for measure in measures
    }


def listed(outcomes: Sequence[Outcome]) -> str:
    """The SNR of each outcome (dB), as one cell of a table."""
    return ", ".join(f"{outcome.snr:.1f}" for outcome in outcomes)


def one_pass_scores(recipes: Sequence[Recipe]) -> Floats:
    """The SNR of single passes on the unseen earth (dB), ``(recipes, as it is or reversed)``."""
    return np.array(
        [[r.one_pass(r.setup.earth(UNSEEN, sign)).snr for sign in (1, -1)] for r in recipes]
    )


def polarity_table(recipes: Mapping[str, Sequence[Recipe]]) -> Table:
    """The mean SNR (dB) of each group in one pass on the unseen earth, both ways up.

    :meth:`Recipe.predict` is left out: it scores the same both ways up, whatever the network.
    """
    table: Table = {"Network": list(recipes), "Seeds": [len(g) for g in recipes.values()]}
    passes = [one_pass_scores(group) for group in recipes.values()]
    table["One pass, unseen"] = [scores[:, 0].mean() for scores in passes]
    table["One pass, reversed"] = [scores[:, 1].mean() for scores in passes]
    table["One pass, widest gap"] = [np.ptp(scores, axis=1).max() for scores in passes]
    return table


def recovered(recipe: Recipe, earth: Earth, *, noise: bool = False) -> tuple[float, float]:
    """The share of the label's amplitude in the output: on the butterflies, and on the events.

    Events are where the unclipped label is strong, and butterflies are the rest. With `noise`
    the output is replaced by the label plus white noise as strong as the output's error.
    """
    survey, outcome = recipe.setup.survey, recipe.predict(earth)
    label, output = outcome.label, outcome.output
    if noise:
        random = np.random.default_rng(earth.seed)
        output = label + random.normal(0, np.std(output - label), label.shape).astype(np.float32)
    events = strong(random_earths.panels(survey, earth, survey.fullest, "hyperbolic")["multiples"])

    def share(zone: np.ndarray) -> float:
        return float(output[zone] @ label[zone] / (label[zone] @ label[zone]))

    return share(~events), share(events)


def _plain_mean(image: Samples, predict: Callable[[Samples], Samples]) -> Samples:
    """As :func:`patches.through_windows`, with every sample of a window at the same weight."""
    at = patches.corners(image.shape)
    total, fold = np.zeros(image.shape[1:], np.float32), np.zeros(image.shape[1:], np.float32)
    for window, (row, sample) in zip(predict(patches.cut(image, at)), at, strict=True):
        place = np.s_[row : row + patches.SIZE, sample : sample + patches.SIZE]
        total[place] += window[0]
        fold[place] += 1
    return (total / fold)[None]


def window_footprint(recipe: Recipe, earth: Earth, shift: int, *, tapered: bool) -> float:
    """How much the output changes (dB of its energy) if the windows start `shift` samples earlier.

    A shift that is a multiple of 16 leaves the network's pooling in step, so that only the
    windows' edges move. Windows are blended with `tapered` weights, or as a plain mean.
    """
    network = recipe.network().network
    image = trainings.example(recipe.setup, recipe.name, earth, recipe.setup.survey.fullest).inputs
    blend = patches.through_windows if tapered else _plain_mean

    def predict(windows: Samples) -> Samples:
        with torch.no_grad():
            return np.asarray(network(torch.from_numpy(windows)).numpy())

    usual = blend(image, predict)
    moved = blend(np.pad(image, ((0, 0), (0, 0), (shift, 0))), predict)[..., shift:]
    return energy_ratio(moved - usual, usual)
