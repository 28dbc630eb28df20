"""The U-Net of `onset_plain` in torch, so that it can be trained."""

import torch
from torch import nn
from torch.nn import functional

from unecho.networks.onset_plain import FOLDED, STRIDES, kernels
from unecho.networks.plain import LEAK


class OnsetNetwork(nn.Module):
    """Gives what :func:`unecho.networks.onset_plain.answers` does."""

    last: nn.Conv2d

    def __init__(self, *, seed: int = 0) -> None:
        super().__init__()
        generator = torch.Generator().manual_seed(seed)
        strides = {f"down{level}": stride for level, stride in enumerate(STRIDES)}
        for name, (outputs, inputs, rows, columns) in kernels().items():
            padding = (rows // 2, columns // 2)
            layer = nn.Conv2d(inputs, outputs, (rows, columns), strides.get(name, 1), padding)
            nn.init.kaiming_normal_(layer.weight, a=1.5, generator=generator)
            assert layer.bias is not None
            nn.init.zeros_(layer.bias)
            self.add_module(name, layer)
        nn.init.zeros_(self.last.weight)

    def _linear(self, name: str, images: torch.Tensor) -> torch.Tensor:
        result: torch.Tensor = self.get_submodule(name)(images)
        return result

    def _leaky(self, name: str, images: torch.Tensor) -> torch.Tensor:
        return functional.leaky_relu(self._linear(name, images), LEAK, inplace=True)

    def forward(self, images: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
        """The onsets, the arrivals and the periods."""
        batch, traces, samples, _ = images.shape
        folded = images.reshape(batch, traces, samples // FOLDED, -1).permute(0, 3, 1, 2)
        signal = self._leaky("first", folded)
        signal = signal + self._leaky("second", signal)
        skips = []
        for level in range(len(STRIDES)):
            skips.append(signal)
            signal = self._leaky(f"down{level}", signal)
            signal = signal + self._leaky(f"deepen{level}", signal)
        past = self._linear("past", signal).cummax(dim=3).values
        signal = signal + self._leaky("centre", signal + past)
        for level, skip in reversed(list(enumerate(skips))):
            coarse = self._linear(f"up{level}", signal)
            signal = skip + functional.interpolate(coarse, skip.shape[-2:])
            signal = signal + self._leaky(f"merge{level}", signal)
        signal = signal + self._leaky("finish", signal)
        logits = self._linear("last", signal).permute(0, 2, 3, 1)
        onsets = logits[..., :FOLDED].reshape(batch, traces, samples)
        return onsets, logits[..., FOLDED].amax(dim=2), logits[..., FOLDED + 1]
