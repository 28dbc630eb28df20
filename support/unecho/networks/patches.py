"""Panels as images: reversible scaling, overlapping windows, and blending them back."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.errors import InputError

SIZE = 64  # The side of a square window, in rows and in samples.
STRIDE = 32  # The step from one window to the next, likewise.
# Room for a label a little stronger than its input, within the reach of a tanh.
_HEADROOM = 1.25


class Scaling(NamedTuple):
    """A factor for each channel that brings a panel within ±1, keeping its sign and its zero."""

    peaks: Floats

    @classmethod
    def of(cls, panels: Floats, percentile: float = 100.0) -> Self:
        """The scaling of ``(channels, rows, samples)``. Below the 100th `percentile`, it clips."""
        if not 0 < percentile <= 100:
            raise InputError(
                f"The clip percentile must be above 0 and at most 100, not {percentile!r}."
            )
        peaks = np.percentile(np.abs(panels), percentile, axis=(-2, -1), keepdims=True)
        return cls(np.where(peaks > 0, peaks, 1) * (_HEADROOM if percentile == 100 else 1))

    def apply(self, panels: Floats) -> Samples:
        """Scale, and clip to ±1."""
        return np.clip(panels / self.peaks, -1, 1).astype(np.float32)

    def undo(self, images: Floats) -> Samples:
        """Back to the panels' own amplitudes."""
        return (images * self.peaks).astype(np.float32)


def corners(shape: tuple[int, ...]) -> Integers:
    """The first row and sample of each window of an image; the last ones end at its edge."""

    def starts(length: int) -> Integers:
        return np.unique(np.append(np.arange(0, length - SIZE, STRIDE), max(length - SIZE, 0)))

    rows = starts(shape[-2])
    samples = starts(shape[-1])
    return np.stack(np.meshgrid(rows, samples, indexing="ij"), axis=-1).reshape(-1, 2)


def cut(image: Samples, at: Integers) -> Samples:
    """The windows of ``(channels, rows, samples)`` at some corners; zero beyond the image."""
    windows = np.zeros((len(at), len(image), SIZE, SIZE), np.float32)
    for window, (row, sample) in zip(windows, at, strict=True):
        part = image[:, row : row + SIZE, sample : sample + SIZE]
        window[:, : part.shape[1], : part.shape[2]] = part
    return windows


def through_windows(
    image: Samples, predict: Callable[[Samples], Samples], batch: int = 32
) -> Samples:
    """Apply `predict` to every window, and blend with weights that fall to zero at its edges."""
    at = corners(image.shape)
    outputs = np.concatenate(
        [predict(cut(image, at[k : k + batch])) for k in range(0, len(at), batch)]
    )
    taper = np.sin(np.pi * (np.arange(SIZE) + 0.5) / SIZE) ** 2
    weight = np.outer(taper, taper)
    shape = np.maximum(image.shape[-2:], SIZE)
    total = np.zeros((outputs.shape[1], *shape))
    weights = np.zeros(shape)
    for output, (row, sample) in zip(outputs, at, strict=True):
        total[:, row : row + SIZE, sample : sample + SIZE] += weight * output
        weights[row : row + SIZE, sample : sample + SIZE] += weight
    return (total / weights)[:, : image.shape[1], : image.shape[2]].astype(np.float32)
