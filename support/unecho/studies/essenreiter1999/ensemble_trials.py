"""Sections 4.2 and 4.3: a line whose primaries are known, and the scores of estimates of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from unecho.core.arrays import Floats, Mask, Samples
from unecho.core.line import Line
from unecho.core.scores import correlation, snr
from unecho.modeling import LayeredEarth
from unecho.networks import Perceptron
from unecho.studies.essenreiter1999 import ensemble_line as study

BELOW_SEA_BED = 0.55
"""Scores begin at this time (s), under the sea bed's reflection, which would outweigh the rest."""
DEEP = 2.0
"""Where the deep part of a section begins (s)."""
_AROUND = 200.0  # Half the width of a band of offsets (m).
_FLANK = 500.0  # From the middle of a band to that of the next (m).


@dataclass(frozen=True, eq=False)
class Profile:
    """CMP gathers with and without their multiples, their earths, and which of them are wells."""

    earths: Sequence[LayeredEarth]
    full: Line
    primaries: Line
    wells: Mask

    @classmethod
    def modelled(
        cls,
        earths: Sequence[LayeredEarth],
        positions: Floats,
        offsets: Floats,
        frequency: float,
        wells: Mask,
    ) -> "Profile":
        """Model a gather on each earth."""
        return cls(earths, *study.gathers(earths, positions, offsets, frequency), wells)

    def stack(self, estimate: Line, velocity_error: float = 0.0) -> Samples:
        """The stack of an estimate of this line, with velocities that are too high by a share."""
        return study.tapered_stack(estimate, self.earths, velocity_error)

    @cached_property
    def truth(self) -> Samples:
        """The stack of the true primaries."""
        return self.stack(self.primaries)

    def score(
        self,
        estimate: Line,
        measure: Callable[[Floats, Floats], float] = correlation,
        *,
        below: float = BELOW_SEA_BED,
        velocity_error: float = 0.0,
    ) -> float:
        """How like the truth an estimate's stack is, between the wells and `below` a time (s)."""
        zone = np.ix_(~self.wells, self.full.times > below)
        return measure(self.stack(estimate, velocity_error)[zone], self.truth[zone])

    def gather_snr(self, estimate: Line) -> float:
        """The SNR of an estimate's gathers before stack, between the wells (dB)."""
        return snr(estimate.samples[~self.wells], self.primaries.samples[~self.wells])

    def nearest_offset_score(self, below: float) -> float:
        """The correlation of the input's nearest offset with its primaries, as in `score`."""
        zone = np.ix_(~self.wells, self.full.times > below)
        return correlation(self.full.samples[:, 0][zone], self.primaries.samples[:, 0][zone])

    def mean_label(self) -> Line:
        """The mean of the wells' primaries at every CMP: an estimate that ignores the data."""
        mean = self.primaries.samples[self.wells].mean(axis=0)
        return self.full.with_samples(np.broadcast_to(mean, self.full.samples.shape))

    def fault_blocks(self, throw: float, frequency: float) -> "Profile":
        """The CMP midway between each second pair of wells, on a block moved by `throw` (m).

        A block moves towards the mean depth of the first interface under the sea bed, so that this
        strongest reflector stays at depths that the wells have shown elsewhere.
        """
        wells = np.flatnonzero(self.wells)
        places = ((wells[:-1] + wells[1:]) // 2)[::2]
        depths = np.array([one.depths[1] for one in self.earths])
        throws = np.where(depths < depths.mean(), throw, -throw)
        earths = [study.faulted(self.earths[k], throws[k]) for k in places]
        positions = self.full.positions[places]
        no_wells = np.zeros(places.size, bool)
        return self.modelled(earths, positions, self.full.offsets[0], frequency, no_wells)

    def energy(self) -> Floats:
        """The mean square of the wells' primaries, offset by offset."""
        return np.asarray(np.mean(self.primaries.samples[self.wells] ** 2, axis=(0, 2)))

    def errors_without_gain(self, hidden: int, epochs: int, seed: int) -> Floats:
        """The final mean squared error of each offset's network, trained on ungained traces."""
        inputs = self.full.samples[self.wells].swapaxes(0, 1)
        targets = self.primaries.samples[self.wells].swapaxes(0, 1)
        offsets, _, samples = inputs.shape
        sizes = [samples, hidden, samples]
        networks = Perceptron(sizes, seed=seed, members=offsets, like_inputs=True)
        return networks.train(inputs, targets, epochs)[:, -1]

    def crossings(self) -> Floats:
        """The mean over the wells of the number of hyperbolas that cross, offset by offset."""
        offsets = self.full.offsets[0]
        counts = [study.crossings(one, offsets) for one in compress(self.earths, self.wells)]
        return np.asarray(np.mean(counts, axis=0))


def _mean_around(values: Floats, offsets: Floats, centre: float, reach: float) -> Floats:
    """The mean of ``(lines, offsets)`` values within `reach` (m) of the offset `centre` (m)."""
    return values[:, np.abs(offsets - centre) <= reach].mean(axis=1)


def band_and_flank(values: Floats, offsets: Floats, middle: float) -> tuple[Floats, Floats]:
    """The mean of ``(lines, offsets)`` values near an offset (m), and on its higher flank."""
    near = _mean_around(values, offsets, middle, _AROUND)
    before = _mean_around(values, offsets, middle - _FLANK, _AROUND)
    after = _mean_around(values, offsets, middle + _FLANK, _AROUND)
    return near, np.maximum(before, after)


def higher_end(values: Floats, offsets: Floats) -> Floats:
    """The higher of the means of ``(lines, offsets)`` values at the two ends of the cable."""
    first = _mean_around(values, offsets, offsets[0], 2 * _AROUND)
    last = _mean_around(values, offsets, offsets[-1], 2 * _AROUND)
    return np.asarray(np.maximum(first, last))


def detrended_correlation(one: Floats, other: Floats) -> float:
    """The correlation of two curves, each less its straight line, so that a common trend is out."""
    steps = np.arange(one.size)
    rests = [curve - np.polyval(np.polyfit(steps, curve, 1), steps) for curve in (one, other)]
    return correlation(*rests)
