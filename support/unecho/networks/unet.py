"""The U-Net of Lira Fontes's Tables 3.1 and 4.1."""

from collections.abc import Iterator, Mapping
from typing import Any, Self

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

from unecho.core.arrays import count
from unecho.core.errors import InputError

LEVELS = 4
_DROPOUT = 0.5


def _block(layer: nn.Conv2d | nn.ConvTranspose2d) -> nn.Sequential:
    return nn.Sequential(layer, nn.ReLU(inplace=True), nn.BatchNorm2d(layer.out_channels))


def _convolution(inputs: int, outputs: int) -> nn.Sequential:
    return _block(nn.Conv2d(inputs, outputs, 3, padding=1))


class UNet(nn.Module):
    """Four levels down and four up, with one 3×3 convolution at each, and a tanh at the end.

    It maps ``(batch, inputs, height, width)`` to ``(batch, outputs, height, width)``, for a height
    and a width that are multiples of 16. At width 32, with one channel in and one out, it has the
    thesis's 3,835,937 trainable parameters; that count needs 2×2 transposed convolutions.

    Parameters
    ----------
    inputs, outputs
        Channels.
    width
        Filters in the first layer. They double at each level.
    seed
        For He's normal starting weights. The last layer starts at zero.

    References
    ----------
    Ronneberger, Fischer and Brox (2015), U-Net: convolutional networks for biomedical image
    segmentation.
    """

    def __init__(
        self, inputs: int = 1, outputs: int = 1, width: int = 32, *, seed: int = 0
    ) -> None:
        super().__init__()
        sizes = [count("width", width) << level for level in range(LEVELS + 1)]
        below = [count("number of input channels", inputs), *sizes]
        self.generator = torch.Generator().manual_seed(seed)
        """The source of its dropout: its own, so that networks can train side by side."""
        self.down = nn.ModuleList(_convolution(below[k], sizes[k]) for k in range(LEVELS))
        self.centre = _convolution(sizes[-2], sizes[-1])
        rising = sizes[-2::-1]
        self.up = nn.ModuleList(
            _block(nn.ConvTranspose2d(2 * size, size, 2, stride=2)) for size in rising
        )
        self.merge = nn.ModuleList(_convolution(2 * size, size) for size in rising)
        self.last = nn.Conv2d(width, count("number of output channels", outputs), 1)
        for layer in self.modules():
            if isinstance(layer, nn.Conv2d | nn.ConvTranspose2d) and layer.bias is not None:
                nn.init.kaiming_normal_(layer.weight, nonlinearity="relu", generator=self.generator)
                nn.init.zeros_(layer.bias)
        nn.init.zeros_(self.last.weight)

    def feature_maps(self, images: torch.Tensor) -> Iterator[torch.Tensor]:
        """The output of each of the nine 3×3 layers in turn."""
        if images.shape[-1] % 2**LEVELS or images.shape[-2] % 2**LEVELS:
            raise InputError(
                f"A U-Net's images must be multiples of 16, not {tuple(images.shape[-2:])}."
            )
        # Channels last is the order in which CPUs convolve fastest.
        signal = images.contiguous(memory_format=torch.channels_last)
        skipped = []
        for block in self.down:
            skipped.append(block(signal))
            yield skipped[-1]
            signal = nn.functional.max_pool2d(skipped[-1], 2)
        signal = self.centre(signal)
        yield signal
        if self.training:
            kept = torch.rand(signal.shape, generator=self.generator) >= _DROPOUT
            signal = signal * kept.to(signal.device) / (1 - _DROPOUT)
        for up, merge in zip(self.up, self.merge, strict=True):
            signal = merge(torch.cat([up(signal), skipped.pop()], dim=1))
            yield signal

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        """The prediction, between -1 and 1.

        `images` is ``(batch, inputs, height, width)``; the result has `outputs` channels.
        """
        *_, features = self.feature_maps(images)
        return torch.tanh(self.last(features))

    def layer_table(self) -> list[tuple[str, int]]:
        """The kind and the trainable parameters of each layer that has any, in the data's order."""
        pairs = (block for pair in zip(self.up, self.merge, strict=True) for block in pair)
        layers = [
            layer for block in (*self.down, self.centre, *pairs) for layer in block.children()
        ]
        sizes = (
            (type(layer).__name__, sum(p.numel() for p in layer.parameters()))
            for layer in (*layers, self.last)
        )
        return [(kind, size) for kind, size in sizes if size]

    @classmethod
    def from_weights(cls, weights: Mapping[str, NDArray[Any]]) -> Self:
        """The network that these weights belong to, ready to predict."""
        try:
            width, inputs, *_ = weights["down.0.0.weight"].shape
            outputs = len(weights["last.weight"])
            network = cls(inputs, outputs, width)
            network.load_state_dict(
                {name: torch.from_numpy(np.array(w)) for name, w in weights.items()}
            )
        except (KeyError, RuntimeError):
            raise InputError("These are not the weights of a U-Net.") from None
        return network.to(memory_format=torch.channels_last).eval()  # type: ignore[call-overload]
