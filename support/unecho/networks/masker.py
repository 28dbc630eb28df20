"""A lean U-Net that decides how much of each sample of an image to take; and its file."""

import itertools
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
import torch
from numpy.typing import NDArray
from safetensors import SafetensorError, safe_open
from safetensors.numpy import save_file
from torch import nn
from torch.nn import functional

from unecho.core.errors import InputError
from unecho.core.files import PathLike, atomic, require_file

FORMAT = 2
_READABLE = ("1", "2")
_WIDTHS = (12, 20, 32, 48)
# Images are padded to multiples of these rows and columns. Training then meets each shape often,
# and convolutions that were prepared for it run twice as fast.
_TILE = (8, 32)
# Format 1 knew only a method's first so many inputs; and for each of today's parts, the mask that
# it gave to the part that this was split from.
_FORMAT_1_INPUTS = {"radon-unet": 11, "groundroll-unet": 18}
_FORMAT_1_MASKS = {"radon-unet": [0, 1], "groundroll-unet": [*range(9), 2, 5, 8]}


def _layer(inputs: int, outputs: int, stride: int = 1) -> nn.Sequential:
    return nn.Sequential(nn.Conv2d(inputs, outputs, 3, stride, 1), nn.LeakyReLU(0.1, inplace=True))


def _widened(weights: dict[str, torch.Tensor], method: str, inputs: int) -> dict[str, torch.Tensor]:
    """Weights of format 1, as those for today's `inputs` and parts that give the same answer."""
    ignored = (0, 0, 0, 0, 0, inputs - _FORMAT_1_INPUTS[method])
    return weights | {
        "first.0.weight": functional.pad(weights["first.0.weight"], ignored),
        "last.weight": weights["last.weight"][_FORMAT_1_MASKS[method]],
        "last.bias": weights["last.bias"][_FORMAT_1_MASKS[method]],
    }


class Masker(nn.Module):
    """Maps ``(batch, inputs, rows, columns)``, of any size, to the logits of `outputs` masks.

    It has no batch normalisation, so it trains on one image at a time, and answers zero at first.
    """

    def __init__(self, inputs: int, outputs: int, *, seed: int = 0) -> None:
        super().__init__()
        self.format = FORMAT
        pairs = list(itertools.pairwise(_WIDTHS))
        deepest = _WIDTHS[-1]
        self.first = _layer(inputs, _WIDTHS[0])
        self.down = nn.ModuleList(nn.Sequential(_layer(a, b, 2), _layer(b, b)) for a, b in pairs)
        self.context, self.centre = nn.Conv2d(deepest, deepest, 1), _layer(deepest, deepest)
        self.up = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in reversed(pairs))
        self.merge = nn.ModuleList(_layer(a, a) for a, _ in reversed(pairs))
        self.last = nn.Conv2d(_WIDTHS[0], outputs, 1)
        generator = torch.Generator().manual_seed(seed)
        for layer in self.modules():
            if isinstance(layer, nn.Conv2d) and layer.bias is not None:
                nn.init.kaiming_normal_(layer.weight, a=0.7, generator=generator)
                nn.init.zeros_(layer.bias)
        nn.init.zeros_(self.last.weight)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        """The logits."""
        rows, columns = images.shape[-2:]
        if self.format > 1:
            margins = (0, -columns % _TILE[1], 0, -rows % _TILE[0])
            images = functional.pad(images, margins, mode="replicate")
        levels = [self.first(images.contiguous(memory_format=torch.channels_last))]
        for block in self.down:
            levels.append(block(levels[-1]))
        signal = levels.pop()
        # The mean of each row tells every part of the image what the whole record is like.
        signal = signal + self.centre(signal + self.context(signal.mean(dim=3, keepdim=True)))
        for up, merge, level in zip(self.up, self.merge, reversed(levels), strict=True):
            signal = merge(level + functional.interpolate(up(signal), level.shape[-2:]))
        # Unnormalised, the features would run away as soon as the masks saturate.
        signal = signal * torch.rsqrt(signal.square().mean(dim=1, keepdim=True) + 1)
        logits: torch.Tensor = 2 * self.last(signal)
        return logits[..., :rows, :columns]

    @classmethod
    def read(cls, path: PathLike, method: str, inputs: int, outputs: int) -> Self:
        """Load the weights of a `method`. A file holds numbers only, so loading runs no code."""
        network = cls(inputs, outputs)
        try:
            with safe_open(require_file(path), "pt") as file:
                about, names = file.metadata() or {}, file.keys()
                weights = {name: file.get_tensor(name) for name in names}
        except SafetensorError:
            raise InputError(f"{path} is not a safetensors file, or is damaged.") from None
        if about.get("method") != method:
            raise InputError(
                f"{path} does not hold weights for {method}. Make some with 'unecho train "
                f"{method}'."
            )
        if about.get("format") not in _READABLE:
            raise InputError(
                f"{path} has weights format {about.get('format')}, and this unecho reads up to "
                f"{FORMAT}. Upgrade it."
            )
        network.format = int(about["format"])
        try:
            if network.format == 1:
                weights = _widened(weights, method, inputs)
            network.load_state_dict(weights)
        except (RuntimeError, LookupError):
            raise InputError(f"{path} does not have the layers of {method}.") from None
        if not all(tensor.isfinite().all() for tensor in weights.values()):
            raise InputError(f"{path} holds weights that are NaN or infinite.")
        return network.eval()


def write_weights(path: PathLike, method: str, weights: Mapping[str, NDArray[Any]]) -> None:
    """Save a :class:`Masker`'s weights, with the method that they serve."""
    with atomic(path) as draft:
        arrays = {name: np.ascontiguousarray(array) for name, array in weights.items()}
        save_file(arrays, draft, {"format": str(FORMAT), "method": method})
