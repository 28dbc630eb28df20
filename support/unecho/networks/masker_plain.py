"""A lean U-Net that decides how much of each sample of an image to take: its layers, in numpy.

`masker` is the same network in torch, for training.
"""

import itertools
from collections.abc import Mapping

import numpy as np

from unecho.core.arrays import Samples
from unecho.core.files import PathLike
from unecho.networks.plain import Layers, enlarged
from unecho.networks.weights_file import Weights, check_layers, read_weights

WIDTHS = (12, 20, 32, 48)  # The usual channels of each level, from the finest.
# Images are padded to multiples of these rows and columns. Training then meets each shape often,
# and convolutions that were prepared for it run twice as fast.
TILE = (8, 32)
# Format 1 knew only a method's first so many inputs; and for each of today's parts, the mask that
# it gave to the part that this was split from.
_FORMAT_1_INPUTS = {"radon-unet": 11, "groundroll-unet": 18}
_FORMAT_1_MASKS = {"radon-unet": [0, 1], "groundroll-unet": [*range(9), 2, 5, 8]}


def widths_of(arrays: Mapping[str, Samples]) -> tuple[int, ...]:
    """The channels of each level of a network with these weights; zero for one that it lacks."""
    layers = ["first.0", *(f"down.{level}.0.0" for level in range(len(WIDTHS) - 1))]
    return tuple(np.size(arrays.get(f"{layer}.bias", ())) for layer in layers)


def _kernels(inputs: int, outputs: int, widths: tuple[int, ...]) -> dict[str, tuple[int, ...]]:
    """The outputs, inputs, rows and columns of each layer."""
    top, deepest = widths[0], widths[-1]
    shapes: dict[str, tuple[int, ...]] = {
        "first.0": (top, inputs, 3, 3),
        "context": (deepest, deepest, 1, 1),
        "centre.0": (deepest, deepest, 3, 3),
        "last": (outputs, top, 1, 1),
    }
    pairs = list(itertools.pairwise(widths))
    for level, (fine, coarse) in enumerate(pairs):
        shapes[f"down.{level}.0.0"] = (coarse, fine, 3, 3)
        shapes[f"down.{level}.1.0"] = (coarse, coarse, 3, 3)
    for level, (fine, coarse) in enumerate(reversed(pairs)):
        shapes[f"up.{level}"] = (fine, coarse, 1, 1)
        shapes[f"merge.{level}.0"] = (fine, fine, 3, 3)
    return shapes


def read_masker(path: PathLike, method: str, inputs: int, outputs: int) -> Weights:
    """The weights in a file of any format, for today's number of `inputs` and of `outputs`."""
    weights = read_weights(path, method)
    if weights.format > 1:
        kernels = _kernels(inputs, outputs, widths_of(weights.arrays))
        check_layers(path, method, weights.arrays, kernels)
        return weights
    known, masks = _FORMAT_1_INPUTS[method], _FORMAT_1_MASKS[method]
    check_layers(path, method, weights.arrays, _kernels(known, max(masks) + 1, WIDTHS))
    ignored = ((0, 0), (0, inputs - known), (0, 0), (0, 0))
    widened = {
        "first.0.weight": np.pad(weights.arrays["first.0.weight"], ignored),
        "last.weight": weights.arrays["last.weight"][masks],
        "last.bias": weights.arrays["last.bias"][masks],
    }
    return Weights(weights.arrays | widened, weights.format)


class PlainMasker:
    """The network with these `weights`."""

    def __init__(self, weights: Weights) -> None:
        self.format = weights.format
        self._layers = Layers(weights.arrays)

    def logits(self, image: Samples) -> Samples:
        """Those of each mask, for ``(inputs, rows, columns)`` of any size."""
        layers = self._layers
        _, rows, columns = image.shape
        signal = image.transpose(1, 2, 0)[None]
        if self.format > 1:
            margins = ((0, 0), (0, -rows % TILE[0]), (0, -columns % TILE[1]), (0, 0))
            signal = np.pad(signal, margins, "edge")
        signal = layers.leaky("first.0", signal)
        skips = []
        for level in range(len(WIDTHS) - 1):
            skips.append(signal)
            signal = layers.leaky(f"down.{level}.0.0", signal, (2, 2))
            signal = layers.leaky(f"down.{level}.1.0", signal)
        # The mean of each row tells every part of the image what the whole record is like.
        context = layers.linear("context", signal.mean(axis=2, keepdims=True))
        signal = signal + layers.leaky("centre.0", signal + context)
        for level, skip in enumerate(reversed(skips)):
            signal = skip + enlarged(layers.linear(f"up.{level}", signal), skip)
            signal = layers.leaky(f"merge.{level}.0", signal)
        # Unnormalised, the features would run away as soon as the masks saturate.
        mean_square = np.einsum("...c,...c", signal, signal) / signal.shape[-1]
        signal /= np.sqrt(mean_square[..., None] + 1)
        return 2 * layers.linear("last", signal)[0, :rows, :columns].transpose(2, 0, 1)
