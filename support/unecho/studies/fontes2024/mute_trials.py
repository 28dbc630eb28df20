"""Section 2.1: three mutes of a hyperbolic panel, tuned on some earths and scored on others."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats
from unecho.core.errors import unknown_name
from unecho.core.scores import energy_lost, snr
from unecho.methods.moveout.radon_mutes import amplitude_mute, clustering_mute, line_mute
from unecho.studies.fontes2024 import random_earths
from unecho.studies.fontes2024.marine_panels import CABLE, Survey, operator
from unecho.studies.fontes2024.random_earths import Earth

TEST_LAYERS = (4, 6, 7)
"""Layers of the earths that are scored. No network is trained, and no mute tuned, on these."""
CUTS = (0.0, 0.025, 0.05, 0.075, 0.1, 0.14, 0.2)
"""The cuts that tuning tries (s)."""
SOFTNESSES = {
    "Line": (0.015, 0.05, 0.1, 0.2),
    "Amplitude": (0.001, 0.01, 0.03, 0.1),
    "Clustering": (0.01, 0.03, 0.1, 0.2),
}
"""What it tries with each cut: a line's ramp (s), or a threshold as a share of the peak."""

_MUTES: dict[str, Callable[[Floats, Floats, float, float], Floats]] = {
    "Line": lambda _, moveouts, cut, ramp: line_mute(moveouts, cut, ramp),
    "Amplitude": amplitude_mute,
    "Clustering": clustering_mute,
}


class Setting(NamedTuple):
    """A mute's cut in residual moveout (s), and its ramp or threshold."""

    cut: float
    softness: float


def residual_moveouts(survey: Survey, velocities: Floats) -> Floats:
    """How far each curve of a hyperbolic panel trails a primary at the cable's end (s).

    The `velocities` are the primaries' RMS (m/s) at each time. Gives ``(curves, samples)``.
    """
    curves = np.hypot(survey.times, CABLE / 1000 * np.sqrt(survey.slownesses)[:, None])
    return np.asarray(curves - np.hypot(survey.times, CABLE / velocities))


def _at_rows(values: Floats, rows: Floats) -> Floats:
    """Each column of `values` at fractional `rows`; beyond its ends, the end's value."""
    columns = np.broadcast_to(np.arange(rows.shape[1]), rows.shape)
    return scipy.ndimage.map_coordinates(values, [rows, columns], order=1, mode="nearest")


class Case:
    """The fullest CMP gather of an earth, with a hyperbolic panel of some `kind` to mute.

    The mutes expect primaries at one moveout. So they look at `aligned`, the panel resampled to
    residual moveout, and their weights are carried back. The panel that is muted is not resampled.
    """

    def __init__(self, survey: Survey, earth: Earth, kind: str = "hyperbolic") -> None:
        self.survey, self.earth = survey, earth
        self.gather, self.multiples = random_earths.cmp_gather(survey, earth, survey.fullest)
        self.primaries = self.gather.samples - self.multiples.samples
        pair = random_earths.panels(survey, earth, survey.fullest, kind)
        self.panel, self.label = pair["data"], pair["multiples"]
        self.operator = operator(survey, kind, survey.fullest)
        self.residuals = residual_moveouts(survey, earth.velocities(survey.times))
        numbers = np.arange(survey.curves)
        rows = [np.interp(survey.moveouts, column, numbers) for column in self.residuals.T]
        self.aligned = _at_rows(self.panel, np.transpose(rows))
        self._aligned_rows = np.interp(self.residuals, survey.moveouts, numbers)

    def taken(self, mute: str, setting: Setting) -> Floats:
        """The part of the panel that a `mute` takes for multiples."""
        if mute not in _MUTES:
            raise unknown_name("mute", mute, _MUTES)
        weights = _MUTES[mute](self.aligned, self.survey.moveouts, *setting)
        weights = np.broadcast_to(weights, self.aligned.shape)
        return self.panel * _at_rows(weights, self._aligned_rows)

    def cleaned(self, taken: Floats) -> Floats:
        """The gather, less the multiples that a panel stands for."""
        return self.gather.samples - self.operator.forward(taken)

    def score(self, taken: Floats) -> tuple[float, float]:
        """The cleaned gather's SNR (dB), and the primaries' energy that it has lost (%)."""
        cleaned = self.cleaned(taken)
        lost = energy_lost(cleaned, self.primaries, self.multiples.samples)
        return snr(cleaned, self.primaries), 100 * lost


class Tuning(NamedTuple):
    """A mute's `best` setting, and the best mean SNR (dB) that it reaches at each cut."""

    best: Setting
    by_cut: Floats


def tune(mute: str, cases: Sequence[Case], cuts: Sequence[float] = CUTS) -> Tuning:
    """Try a mute at each of the `cuts` (s) with each of its softnesses, on some `cases`."""
    if mute not in SOFTNESSES:
        raise unknown_name("mute", mute, SOFTNESSES)

    def mean_snr(setting: Setting) -> float:
        cleaned = [case.cleaned(case.taken(mute, setting)) for case in cases]
        return float(
            np.mean([snr(c, case.primaries) for c, case in zip(cleaned, cases, strict=True)])
        )

    grid = np.array([[mean_snr(Setting(cut, soft)) for soft in SOFTNESSES[mute]] for cut in cuts])
    row, column = divmod(int(grid.argmax()), grid.shape[1])
    return Tuning(Setting(cuts[row], SOFTNESSES[mute][column]), grid.max(axis=1))
