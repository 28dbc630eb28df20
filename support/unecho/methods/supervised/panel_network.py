"""Lira Fontes's method: a U-Net that turns windows of Radon panels into those of other panels."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
import torch

from unecho.core.arrays import Floats, Integers, Samples, count
from unecho.core.cache import Arrays
from unecho.networks import UNet, patches, training
from unecho.networks.threads import one_thread

_VALIDATION_SHARE = 0.2  # Of each example's windows, which are not trained on.
_MOST_VALIDATED = 8  # The most examples on which the validation loss is measured.
_JITTER = patches.STRIDE // 2


class Example(NamedTuple):
    """Scaled input and label, each ``(channels, rows, samples)``."""

    inputs: Samples
    labels: Samples


def _split(example: Example, index: int) -> tuple[np.ndarray, np.ndarray]:
    """The corners of an example's training and validation windows: always the same ones."""
    at = np.random.default_rng(index).permutation(patches.corners(example.inputs.shape))
    held = max(round(_VALIDATION_SHARE * len(at)), 1)
    return at[min(held, len(at) - 1) :], at[:held]


def _batched(windows: list[Samples]) -> torch.Tensor:
    """Sets of windows as one tensor, on the device that trains."""
    return torch.from_numpy(np.concatenate(windows)).to(training.device())


class PanelNetwork:
    """A trained U-Net, with the `training` and `validation` loss of each epoch."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.training = arrays["training"]
        self.validation = arrays["validation"]
        self.network = UNet.from_weights(training.section(arrays, "weights"))

    @classmethod
    def trained(
        cls,
        example: Callable[[int], Example],
        examples: int,
        schedule: training.Schedule,
        *,
        width: int,
        batch: int,
        warm_start: "PanelNetwork | None" = None,
        both_signs: bool = False,
        checkpoint: Path | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> Self:
        """Train on the mean squared error of 64 × 64 windows, a fifth of which only validate.

        Windows are cut as they are needed, a few samples off their grid, from ``example(index)``,
        so neither they nor the panels need all be in memory. Those with more energy are drawn
        more often, since most of a panel is nearly empty. With `both_signs`, each window and its
        label are negated at the toss of a coin, so that polarity tells the network nothing.
        """
        first = example(0)
        network = UNet(len(first.inputs), len(first.labels), width, seed=schedule.seed)
        if warm_start:
            network.load_state_dict(warm_start.network.state_dict())
        count("batch size", batch)

        def error(pairs: list[list[Samples]]) -> torch.Tensor:
            inputs = _batched([pair[0] for pair in pairs])
            labels = _batched([pair[1] for pair in pairs])
            return torch.nn.functional.mse_loss(network(inputs), labels)

        @functools.cache
        def chances(index: int) -> tuple[Integers, Floats]:
            """The corners of an example's training windows, and how often to draw each."""
            images = example(index)
            at = _split(images, index)[0]
            power = np.mean(patches.cut(images.inputs, at) ** 2, axis=(1, 2, 3), dtype=float)
            strength = np.sqrt(power) + 1e-9
            return at, strength / strength.sum()

        def drawn(index: int, number: int, random: np.random.Generator) -> list[Samples]:
            images, (corners, shares) = example(index), chances(index)
            at = random.choice(corners, number, p=shares)
            at = at + random.integers(-_JITTER, _JITTER + 1, (number, 2))
            at = np.clip(at, 0, np.maximum(np.array(images.inputs.shape[1:]) - patches.SIZE, 0))
            windows = [patches.cut(image, at) for image in images]
            if not both_signs:
                return windows
            signs = random.choice(np.array([-1, 1], np.float32), (number, 1, 1, 1))
            return [signs * window for window in windows]

        def loss(random: np.random.Generator) -> torch.Tensor:
            shares = np.array_split(np.arange(batch), min(batch, 4))
            return error(
                [drawn(int(random.integers(examples)), share.size, random) for share in shares]
            )

        def validate() -> float:
            chosen = np.unique(np.linspace(0, examples - 1, _MOST_VALIDATED).astype(int)).tolist()
            held = (
                [patches.cut(image, _split(example(k), k)[1]) for image in example(k)]
                for k in chosen
            )
            return float(np.mean([error([pair]).item() for pair in held]))

        return cls(
            training.fit(
                network, loss, validate, schedule, checkpoint=checkpoint, progress=progress
            )
        )

    def predict(self, inputs: Samples) -> Samples:
        """The scaled output for a scaled panel ``(channels, rows, samples)`` of any size."""
        with torch.no_grad(), one_thread():
            return patches.through_windows(
                inputs, lambda w: self.network(torch.from_numpy(w)).numpy()
            )

    def feature_maps(self, window: Samples) -> list[Floats]:
        """The maps of each of the nine 3×3 layers, ``(filters, height, width)``, for one window."""
        with torch.no_grad():
            return [
                maps[0].numpy()
                for maps in self.network.feature_maps(torch.from_numpy(window[None]))
            ]
