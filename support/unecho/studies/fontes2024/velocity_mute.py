"""The rival of chapter 4's networks: a velocity mute of the sparse hyperbolic panel."""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.scores import snr
from unecho.core.traces import Traces
from unecho.studies.fontes2024 import random_earths
from unecho.studies.fontes2024.marine_panels import Survey
from unecho.studies.fontes2024.random_earths import Earth

CUTS = (1.02, 1.05, 1.08, 1.12, 1.16, 1.2, 1.25, 1.3, 1.4)  # Tried in tuning.
TAPERS = (0.02, 0.1, 0.2)  # Likewise.


class Mute(NamedTuple):
    """Takes as multiples whatever is slower than the primaries by a margin."""

    cut: float
    """Where half is taken: s² over that of a primary at the same time."""
    taper: float
    """The width of the ramp about the cut, in the same measure."""
    kind: str = "sparse"
    """The panel that is muted: "sparse", or "hyperbolic" for least squares."""

    def weights(self, survey: Survey, velocities: Floats) -> Floats:
        """The share of each sample of a panel that is taken, given the primaries' RMS (m/s)."""
        ratios = survey.slownesses[:, None] * (velocities / 1000) ** 2
        return np.asarray(np.clip(0.5 + (ratios - self.cut) / self.taper, 0, 1))

    def multiples(self, survey: Survey, earth: Earth, velocities: Floats | None = None) -> Traces:
        """The multiples that it finds in the middle shot; by default with the true velocities."""
        if velocities is None:
            velocities = earth.velocities(survey.times)
        weights = self.weights(survey, velocities)

        def muted(channels: random_earths.Channels) -> Floats:
            return weights * random_earths.panels(survey, earth, channels, self.kind)["data"]

        return random_earths.to_shot(survey, earth, self.kind, muted)


def mean_velocities(survey: Survey, earths: tuple[Earth, ...]) -> Floats:
    """The mean of some earths' RMS velocities at each time (m/s)."""
    return np.asarray(np.mean([earth.velocities(survey.times) for earth in earths], axis=0))


@functools.cache
def tuned(
    survey: Survey, earths: tuple[Earth, ...], *, picked: bool = True, kind: str = "sparse"
) -> Mute:
    """The mute of a `kind` of panel with the best mean SNR on some earths.

    With `picked` each earth has its true velocities, and otherwise all have their mean.
    """
    velocities = None if picked else mean_velocities(survey, earths)

    def score(mute: Mute, earth: Earth) -> float:
        shot, multiples = random_earths.shot(survey, earth)
        kept = shot.samples - mute.multiples(survey, earth, velocities).samples
        return snr(kept, shot.samples - multiples.samples)

    mutes = [Mute(cut, taper, kind) for cut, taper in itertools.product(CUTS, TAPERS)]
    return max(mutes, key=lambda mute: sum(score(mute, earth) for earth in earths))
