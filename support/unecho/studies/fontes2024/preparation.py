"""Section 3.2.2: a panel is standardised, centred on its median, clipped and scaled to ±1."""

from typing import NamedTuple, Self

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.networks.patches import Scaling

THESIS_PERCENTILE = 99.0  # The thesis's clip.
NO_CLIP = 100.0  # The percentile at which nothing is cut.


class Preparation(NamedTuple):
    """The statistics of a panel ``(curves, samples)``, kept so that the steps can be undone."""

    mean: float
    deviation: float
    median: float
    """Of the standardised panel."""
    scaling: Scaling
    """Divides the standardised, centred panel by a percentile of its sizes, and clips it."""

    @classmethod
    def of(cls, panel: Floats, percentile: float = THESIS_PERCENTILE) -> Self:
        """The preparation that clips this panel at a `percentile` of its absolute values."""
        mean = float(np.mean(panel))
        deviation = float(np.std(panel)) or 1.0
        standardised = (panel - mean) / deviation
        median = float(np.median(standardised))
        return cls(mean, deviation, median, Scaling.of(standardised - median, percentile))

    def apply(self, panel: Floats) -> Samples:
        """The image that a network sees, within ±1."""
        standardised = (panel - self.mean) / self.deviation
        return self.scaling.apply(standardised - self.median)

    def undo(self, image: Floats) -> Samples:
        """Back to the panel's own amplitudes. What the clip cut off does not return."""
        standardised = self.scaling.undo(image) + self.median
        return np.asarray(standardised * self.deviation + self.mean, np.float32)
