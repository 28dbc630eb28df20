"""Chapter 4: a workflow's prediction, back in the shot domain, and its scores.

This serves notebooks that were copied with the earths of `marine_panels`. New work uses `outcomes`.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.core.scores import correlation, energy_lost, share_of, snr
from unecho.core.traces import Traces
from unecho.methods.moveout.radon import demultiple
from unecho.methods.prediction.subtraction import adaptive_subtraction
from unecho.studies.fontes2024 import marine_panels
from unecho.studies.fontes2024.marine_panels import Survey
from unecho.studies.fontes2024.workflows import (
    TRAINING_EARTHS,
    Setup,
    example,
    network,
    scaled,
    workflow,
)


class Prediction(NamedTuple):
    """A workflow's answer for one earth: on its middle shot, and on the panels of one CMP."""

    shot: Traces
    multiples: Traces
    predicted: Traces
    inputs: Samples
    label: Samples
    output: Samples

    @property
    def panel_correlation(self) -> float:
        """Of the output with the label."""
        return correlation(self.output, self.label)

    def subtracted(self, length: float | None = None) -> Traces:
        """The shot less the prediction, after one L2 matching filter of a `length` (s)."""
        return adaptive_subtraction(
            self.shot, self.predicted, norm="l2", length=length, window=np.inf, window_traces=np.inf
        ).kept

    def amplitude(self, part: slice) -> float:
        """The prediction's share of the true multiples, on some of the traces."""
        multiples = self.multiples.samples[part]
        return share_of(
            multiples, self.predicted.samples[part], self.shot.samples[part] - multiples
        )

    def scores(self, result: Traces | None = None) -> dict[str, float]:
        """SNR and primary energy lost after subtraction, and the near and far amplitudes."""
        kept, third = (self.subtracted() if result is None else result).samples, len(self.shot) // 3
        primaries = self.shot.samples - self.multiples.samples
        return {
            "SNR (dB)": snr(kept, primaries),
            "Primary energy lost (%)": 100 * energy_lost(kept, primaries, self.multiples.samples),
            "Near amplitude": self.amplitude(slice(third)),
            "Far amplitude": self.amplitude(slice(-third, None)),
        }


def _as_shot(survey: Survey, layers: int, gather_of: Callable[[tuple[int, ...]], Floats]) -> Traces:
    """The middle shot, each trace taken from its own CMP gather."""
    shot = marine_panels.shot(survey, layers)[0]
    samples = np.zeros_like(shot.samples)
    for channels, taken in survey.middle_shot:
        samples[taken] = gather_of(channels)[np.searchsorted(channels, taken)]
    return shot.with_samples(samples)


def predict(
    setup: Setup,
    name: str,
    layers: int,
    earths: tuple[int, ...] = TRAINING_EARTHS,
    *,
    sign: int = 1,
) -> Prediction:
    """Predict the multiples of an earth, through panels and CMP gathers back to the shot.

    With a `sign` of -1 the network is shown the panels in reversed polarity.
    """
    survey, kind, trained = setup.survey, workflow(name).label, network(setup, name, earths)

    def gather_of(channels: tuple[int, ...]) -> Floats:
        output = sign * trained.predict(sign * example(setup, name, layers, channels).inputs)
        panel = scaled(setup, kind, layers, channels)[1].undo(output)[0]
        return marine_panels.to_gather(survey, layers, channels, kind, panel)

    inputs, label = example(setup, name, layers, survey.fullest)
    predicted = _as_shot(survey, layers, gather_of)
    return Prediction(
        *marine_panels.shot(survey, layers),
        predicted,
        inputs,
        label[0],
        sign * trained.predict(sign * inputs)[0],
    )


def baselines(survey: Survey, layers: int) -> dict[str, dict[str, float]]:
    """The scores of doing nothing, and of the sparse Radon mute with the true velocities."""
    shot, multiples = marine_panels.shot(survey, layers)
    velocities = marine_panels.earth(layers).rms_velocities(survey.times)

    def muted(channels: tuple[int, ...]) -> Floats:
        return demultiple(
            shot.select(np.array(channels)), "radon-sparse", velocities=velocities
        ).removed.samples

    removed = {
        "no processing": shot.with_samples(0 * shot.samples),
        "sparse Radon mute": _as_shot(survey, layers, muted),
    }
    nothing = np.zeros(0, np.float32)
    return {
        name: Prediction(shot, multiples, part, nothing, nothing, nothing).scores(
            shot.with_samples(shot.samples - part.samples)
        )
        for name, part in removed.items()
    }


def score_table(setup: Setup, names: Sequence[str]) -> dict[str, list[object]]:
    """A table of workflows and baselines, on the thesis's test and the unseen earth."""
    rows: list[dict[str, object]] = []
    for title, layers in (("8 layers, trained on", 8), ("unseen", marine_panels.UNSEEN)):
        scores = baselines(setup.survey, layers) | {
            n: predict(setup, n, layers).scores() for n in names
        }
        rows += [
            {"Earth": title, "Workflow": name, **{k: round(v, 2) + 0.0 for k, v in row.items()}}
            for name, row in scores.items()
        ]
    return {column: [row[column] for row in rows] for column in rows[0]}
