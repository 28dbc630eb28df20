"""The U-Net of `masker_plain` in torch, so that it can be trained."""

import itertools

import torch
from torch import nn
from torch.nn import functional

from unecho.networks.masker_plain import TILE, WIDTHS
from unecho.networks.plain import LEAK


def _layer(inputs: int, outputs: int, stride: int = 1) -> nn.Sequential:
    return nn.Sequential(nn.Conv2d(inputs, outputs, 3, stride, 1), nn.LeakyReLU(LEAK, inplace=True))


class Masker(nn.Module):
    """Maps ``(batch, inputs, rows, columns)``, of any size, to the logits of `outputs` masks.

    It has no batch normalisation, so it trains on one image at a time, and answers zero at first.
    """

    def __init__(
        self, inputs: int, outputs: int, *, seed: int = 0, widths: tuple[int, ...] = WIDTHS
    ) -> None:
        super().__init__()
        pairs = list(itertools.pairwise(widths))
        deepest = widths[-1]
        self.first = _layer(inputs, widths[0])
        self.down = nn.ModuleList(nn.Sequential(_layer(a, b, 2), _layer(b, b)) for a, b in pairs)
        self.context = nn.Conv2d(deepest, deepest, 1)
        self.centre = _layer(deepest, deepest)
        self.up = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in reversed(pairs))
        self.merge = nn.ModuleList(_layer(a, a) for a, _ in reversed(pairs))
        self.last = nn.Conv2d(widths[0], outputs, 1)
        generator = torch.Generator().manual_seed(seed)
        for layer in self.modules():
            if isinstance(layer, nn.Conv2d) and layer.bias is not None:
                nn.init.kaiming_normal_(layer.weight, a=0.7, generator=generator)
                nn.init.zeros_(layer.bias)
        nn.init.zeros_(self.last.weight)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        """The logits."""
        rows, columns = images.shape[-2:]
        margins = (0, -columns % TILE[1], 0, -rows % TILE[0])
        images = functional.pad(images, margins, mode="replicate")
        levels = [self.first(images.contiguous(memory_format=torch.channels_last))]
        for block in self.down:
            levels.append(block(levels[-1]))
        signal = levels.pop()
        signal = signal + self.centre(signal + self.context(signal.mean(dim=3, keepdim=True)))
        for up, merge, level in zip(self.up, self.merge, reversed(levels), strict=True):
            signal = merge(level + functional.interpolate(up(signal), level.shape[-2:]))
        signal = signal * torch.rsqrt(signal.square().mean(dim=1, keepdim=True) + 1)
        logits: torch.Tensor = 2 * self.last(signal)
        return logits[..., :rows, :columns]
