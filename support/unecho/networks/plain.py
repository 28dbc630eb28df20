"""Trained layers in plain numpy, since importing torch takes longer than a small job.

Images are ``(batch, rows, columns, channels)``.
"""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from unecho.core.arrays import Samples

LEAK = 0.1  # The slope of the activation below zero.
_STRIP = 100_000  # Numbers that are unfolded into patches at a time, to stay in the cache.


class Layers:
    """The convolutions of a network, by name, from its `arrays` as torch lays them out."""

    def __init__(self, arrays: Mapping[str, Samples]) -> None:
        self._kernels = {
            name.removesuffix(".weight"): np.ascontiguousarray(array.transpose(2, 3, 1, 0))
            for name, array in arrays.items()
            if name.endswith(".weight")
        }
        self._biases = {name: arrays[f"{name}.bias"] for name in self._kernels}

    def linear(self, name: str, images: Samples, stride: tuple[int, int] = (1, 1)) -> Samples:
        """A convolution whose kernel has odd sides, with zeros beyond the image."""
        kernel = self._kernels[name]
        rows, columns, _, outputs = kernel.shape
        if rows * columns > 1:
            images = np.pad(images, ((0, 0), (rows // 2,) * 2, (columns // 2,) * 2, (0, 0)))
        windows = sliding_window_view(sliding_window_view(images, rows, 1), columns, 2)
        windows = np.moveaxis(windows[:, :: stride[0], :: stride[1]], 3, -1)
        matrix = kernel.reshape(-1, outputs)
        result = np.empty((*windows.shape[:3], outputs), np.float32)
        step = max(_STRIP // windows[0, 0].size, 1)
        for own, answer in zip(windows, result, strict=True):
            for first in range(0, len(own), step):
                strip = slice(first, first + step)
                patches = own[strip].reshape(-1, len(matrix))
                np.matmul(patches, matrix, out=answer[strip].reshape(-1, outputs))
        result += self._biases[name]
        return result

    def leaky(self, name: str, images: Samples, stride: tuple[int, int] = (1, 1)) -> Samples:
        """The same, followed by the leaky rectifier."""
        result = self.linear(name, images, stride)
        return np.maximum(result, np.float32(LEAK) * result, out=result)


def enlarged(images: Samples, like: Samples) -> Samples:
    """Images with each row and column repeated, to the size of others."""
    for axis in (1, 2):
        size = like.shape[axis]
        images = images.take(np.arange(size) * images.shape[axis] // size, axis)
    return images
