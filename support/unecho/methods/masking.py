"""Learned separation by masks: a network chooses how much of each part to take.

The amplitudes come from the parts, and so from the data. The network sees only envelopes and phase
differences, scaled to the gather, so scaling or negating the input does the same to the output.
"""

import functools
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.files import PathLike, require_file
from unecho.core.locations import PACKAGE

if TYPE_CHECKING:
    import torch

    from unecho.networks.masker import Masker

_SHIPPED = PACKAGE / "weights"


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

    def masks(self, network: "Masker") -> "torch.Tensor":
        """The share of each part that a network takes, on the coarse rows and columns."""
        import torch

        place = network.last.weight.device
        features = torch.tensor(self.features, device=place).float()
        logits = network(features[None])[0] + torch.tensor(self.prior, device=place)
        return torch.sigmoid(logits).contiguous()

    def masked(self, masks: "torch.Tensor") -> "torch.Tensor":
        """The parts, times such `masks`."""
        import torch

        fine = torch.nn.functional.interpolate(masks, self.parts.shape[-1], mode="linear")
        rows = torch.tensor(self.rows, device=masks.device)
        return fine.index_select(1, rows) * torch.tensor(self.parts, device=masks.device)

    def taken(self, network: "Masker") -> "torch.Tensor":
        """The parts, masked by a network."""
        return self.masked(self.masks(network))

    def network(self, method: str, model: PathLike | None) -> "Masker":
        """The network in the file `model`, or the one that is shipped for the `method`."""
        path = require_file(model or _SHIPPED / f"{method}.safetensors").resolve()
        return _network(path, path.stat().st_mtime_ns, method, len(self.features), len(self.parts))

    def apply(self, method: str, model: PathLike | None) -> Samples:
        """The parts, masked by that network."""
        import torch

        from unecho.networks.threads import one_thread, varying_shapes

        with torch.no_grad(), one_thread(), varying_shapes():
            return self.taken(self.network(method, model)).numpy()


@functools.lru_cache(4)
def _network(path: Path, _modified: int, method: str, inputs: int, outputs: int) -> "Masker":
    from unecho.networks.masker import Masker

    return Masker.read(path, method, inputs, outputs)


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
