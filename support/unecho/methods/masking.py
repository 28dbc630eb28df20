"""Learned separation by masks: a network chooses how much of each part to take.

The amplitudes come from the parts, and so from the data. The network sees only envelopes and phase
differences, scaled to the gather, so scaling or negating the input does the same to the output.
"""

import functools
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.special

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.files import PathLike
from unecho.networks.masker_plain import PlainMasker, read_masker
from unecho.networks.weights_file import weights_path


class Masking(NamedTuple):
    """What a network is shown, and what it chooses from."""

    features: Samples
    """``(features, coarse rows, coarse columns)``."""
    prior: Samples
    """The logits of the masks without a network, to which it adds its own."""
    parts: Samples
    """``(parts, rows, columns)``."""
    rows: Integers
    """The coarse row of each row."""

    def network(self, method: str, model: PathLike | None) -> PlainMasker:
        """The network in the file `model`, or the one that is shipped for the `method`."""
        path = weights_path(method, model)
        return _network(path, path.stat().st_mtime_ns, method, len(self.features), len(self.parts))

    def apply(self, method: str, model: PathLike | None) -> Samples:
        """The parts, masked by that network."""
        logits = self.network(method, model).logits(np.asarray(self.features, np.float32))
        masks = _stretched(scipy.special.expit(logits + self.prior), self.parts.shape[-1])
        return np.asarray(masks[:, self.rows] * self.parts)


@functools.lru_cache(4)
def _network(path: Path, _modified: int, method: str, inputs: int, outputs: int) -> PlainMasker:
    return PlainMasker(read_masker(path, method, inputs, outputs))


def _stretched(masks: Samples, size: int) -> Samples:
    """Coarse columns at so many samples, linear between their middles."""
    columns = masks.shape[-1]
    places = np.clip((np.arange(size) + 0.5) * columns / size - 0.5, 0, columns - 1)
    before = places.astype(int)
    slopes = np.diff(masks, append=masks[..., -1:])
    share = (places - before).astype(np.float32)
    return np.asarray(masks.take(before, -1) + share * slopes.take(before, -1))


def pooled(values: np.ndarray, starts: Integers, axis: int) -> np.ndarray:
    """The mean from each of the `starts` to the next, along a negative `axis`."""
    sizes = np.diff(starts, append=values.shape[axis]).astype(np.float32)
    return np.asarray(np.add.reduceat(values, starts, axis) / sizes.reshape(-1, *[1] * (-1 - axis)))


def coarse_columns(samples: int, step: float) -> Integers:
    """The starts of columns about `step` samples wide, or one."""
    return (
        np.linspace(0, samples, int(np.clip(samples / step, 1, samples)), endpoint=False)
        .round()
        .astype(int)
    )


def decades(power: Floats, reference: Floats | float) -> Floats:
    """A power against a reference, on a log scale: -1 at 40 dB below it, and 1 at it."""
    return np.asarray(np.log10(power / (reference + 1e-30) + 1e-4) / 2 + 1)
