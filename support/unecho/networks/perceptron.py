"""The multi-layer perceptron, alone or as an ensemble that trains as one batched model."""

import copy
import itertools
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
import torch
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, count, positive
from unecho.core.errors import InputError, unknown_name
from unecho.networks.threads import one_thread

_RULES = ("rprop", "backpropagation")
_FIRST_STEP, _LARGEST_STEP = 0.01, 1.0
# Targets are mapped into this part of the sigmoid's range, which finite weights can reach.
_LOW, _HIGH = 0.1, 0.9


class Perceptron:
    """Fully connected layers of sigmoid neurons, ``o = f(B f(A x))``.

    Patterns are ``(patterns, values)``. An ensemble takes ``(members, patterns, values)``, and its
    members share nothing but the arithmetic. The first training fixes the scaling: each input to
    zero mean and unit variance, and the targets' range into the sigmoid's.

    Parameters
    ----------
    sizes
        Neurons in each layer, from input to output.
    seed
        For the starting weights, uniform within ``±1/sqrt(inputs of the layer)``.
    members
        Networks in the ensemble; None for a single one.
    like_inputs
        Whether the inputs are all one quantity, such as samples of a trace, and keep one scale.
    """

    def __init__(
        self,
        sizes: Sequence[int],
        *,
        seed: int,
        members: int | None = None,
        like_inputs: bool = False,
    ) -> None:
        if len(sizes) < 2:
            raise InputError("A perceptron needs at least an input and an output layer.")
        self._sizes = [count("number of neurons in a layer", size) for size in sizes]
        self._leading = () if members is None else (count("number of members", members),)
        random = np.random.default_rng(count("seed", seed, least=0))
        self._layers = [
            [
                torch.tensor(random.uniform(-1, 1, (members or 1, rows, outputs)) / inputs**0.5)
                .float()
                .requires_grad_()
                for rows in (inputs, 1)
            ]
            for inputs, outputs in itertools.pairwise(self._sizes)
        ]
        self._like_inputs = like_inputs
        self._pruned: list[torch.Tensor] = []
        self._scaling: tuple[torch.Tensor, ...] | None = None

    def _patterns(self, name: str, values: ArrayLike, width: int) -> torch.Tensor:
        array = np.array(values, np.float32)
        if array.ndim < 2 or (*array.shape[:-2], array.shape[-1]) != (*self._leading, width):
            expected = ", ".join(map(str, (*self._leading, "patterns", width)))
            raise InputError(f"The {name} must have shape ({expected}), not {array.shape}.")
        if array.size == 0 or not np.isfinite(array).all():
            raise InputError(f"The {name} are empty, or hold NaN or infinity.")
        return torch.from_numpy(array).reshape(-1, *array.shape[-2:])

    def _forward(self, signal: torch.Tensor) -> torch.Tensor:
        for weights, biases in self._layers:
            signal = torch.sigmoid(torch.baddbmm(biases, signal, weights))
        return signal

    def scale_by(self, inputs: ArrayLike, targets: ArrayLike) -> None:
        """Fix the scaling from these patterns, and not from those of the first training."""
        given, wanted = (
            self._patterns("inputs", inputs, self._sizes[0]),
            self._patterns("targets", targets, self._sizes[-1]),
        )
        with one_thread():
            self._scaling = _scaling(given, wanted, self._like_inputs)

    def train(
        self,
        inputs: ArrayLike,
        targets: ArrayLike,
        epochs: int,
        *,
        rule: Literal["rprop", "backpropagation"] = "rprop",
        rate: float = 1.0,
        progress: Callable[[float], None] | None = None,
    ) -> Floats:
        """Lower the squared error over all patterns, and return its mean before each epoch.

        The errors are in the targets' units squared, with a leading axis for an ensemble.

        Parameters
        ----------
        rule
            ``"rprop"`` moves each weight by a step of its own, which grows by 1.2 while the
            gradient keeps its sign and halves when it turns. ``"backpropagation"`` moves it by
            `rate` times the gradient of the mean error of a pattern.
        progress
            Is told the share of the epochs that are done.
        """
        if rule not in _RULES:
            raise unknown_name("learning rule", rule, _RULES)
        given = self._patterns("inputs", inputs, self._sizes[0])
        wanted = self._patterns("targets", targets, self._sizes[-1])
        if given.shape[1] != wanted.shape[1]:
            raise InputError(f"There are {given.shape[1]} inputs but {wanted.shape[1]} targets.")
        weights = list(itertools.chain(*self._layers))
        optimiser = (
            torch.optim.Rprop(weights, _FIRST_STEP, step_sizes=(1e-6, _LARGEST_STEP), foreach=True)
            if rule == "rprop"
            else torch.optim.SGD(weights, positive("learning rate", rate))
        )
        errors = torch.empty(len(given), count("number of epochs", epochs))
        with one_thread():
            mean, spread, zero, unit = self._scaling = self._scaling or _scaling(
                given, wanted, self._like_inputs
            )
            given, wanted = (given - mean) / spread, (wanted - zero) / unit
            for epoch in range(epochs):
                optimiser.zero_grad()
                error = (self._forward(given) - wanted).square().mean(dim=(1, 2))
                (error.sum() * self._sizes[-1] / 2).backward()  # type: ignore[no-untyped-call]
                optimiser.step()
                self._clear_pruned()
                errors[:, epoch] = error.detach()
                if progress and (epoch % 20 == 19 or epoch == epochs - 1):
                    progress((epoch + 1) / epochs)
        return np.asarray((errors * unit[:, 0] ** 2).numpy().reshape(*self._leading, epochs))

    def member(self, index: int) -> "Perceptron":
        """A copy of one network of an ensemble."""
        one, own = copy.copy(self), [index]
        one._leading = ()
        one._layers = [[x.detach()[own].requires_grad_() for x in layer] for layer in self._layers]
        one._pruned = [mask[own] for mask in self._pruned]
        one._scaling = self._scaling and tuple(x[own] for x in self._scaling)
        return one

    def prune(self, share: float) -> None:
        """Hold at zero, from now on, this `share` of each layer's weights: the smallest."""
        if not 0 <= share < 1:
            raise InputError(f"The share to prune must be from 0 to under 1, not {share!r}.")
        sizes = [weights.detach().abs() for weights, _ in self._layers]
        self._pruned = [x < x.flatten(1).quantile(share, dim=1)[:, None, None] for x in sizes]
        self._clear_pruned()

    def _clear_pruned(self) -> None:
        for (weights, _), pruned in zip(self._layers, self._pruned, strict=False):
            weights.detach().masked_fill_(pruned, 0)

    def predict(self, inputs: ArrayLike) -> Samples:
        """The outputs, in the units of the training targets."""
        if self._scaling is None:
            raise InputError("Train the network before asking it to predict.")
        mean, spread, zero, unit = self._scaling
        with torch.no_grad(), one_thread():
            outputs = self._forward(
                (self._patterns("inputs", inputs, self._sizes[0]) - mean) / spread
            )
        return np.asarray(
            (outputs * unit + zero).numpy().reshape(*self._leading, -1, self._sizes[-1])
        )


def _scaling(inputs: torch.Tensor, targets: torch.Tensor, like: bool) -> tuple[torch.Tensor, ...]:
    """Each input's mean and spread, and the sigmoid's zero and range in the targets' units."""
    spread = inputs.std(dim=1, keepdim=True, correction=0)
    spread = spread.square().mean(dim=2, keepdim=True).sqrt() if like else spread
    low, high = (extreme(targets, dim=(1, 2), keepdim=True) for extreme in (torch.amin, torch.amax))
    unit = torch.where(high > low, high - low, 1) / (_HIGH - _LOW)
    return (
        inputs.mean(dim=1, keepdim=True),
        torch.where(spread > 0, spread, 1),
        low - _LOW * unit,
        unit,
    )
