"""The multi-layer perceptron, alone or as an ensemble that trains as one batched model."""

import copy
import itertools
from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, NamedTuple, get_args

import numpy as np
import torch
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers, Samples, count, positive
from unecho.core.errors import InputError, unknown_name
from unecho.networks.learning_rules import GradientDescent, Rprop
from unecho.networks.threads import one_thread

Rule = Literal["rprop", "backpropagation", "per-pattern"]
_EPOCHS_A_REPORT = 20

# Inputs and their targets, each (members, patterns, values).
_Pairs = tuple[torch.Tensor, torch.Tensor]


class _Scaling(NamedTuple):
    """Each input's mean and spread, and the sigmoid's zero and range in the targets' units."""

    mean: torch.Tensor
    spread: torch.Tensor
    zero: torch.Tensor
    unit: torch.Tensor

    def apply(self, inputs: torch.Tensor, targets: torch.Tensor) -> _Pairs:
        return (inputs - self.mean) / self.spread, (targets - self.zero) / self.unit


class _Best:
    """Follows each member's validation error, and keeps the weights that gave its least."""

    def __init__(self, weights: list[torch.Tensor], error: Callable[[], torch.Tensor]) -> None:
        self._weights = [tensor.detach() for tensor in weights]
        self._kept = [tensor.clone() for tensor in self._weights]
        self._error = torch.no_grad()(error)
        self._least = self._error()
        self.errors = [self._least]
        self.age = 0  # Epochs since any member improved.

    def check(self) -> None:
        error = self._error()
        self.errors.append(error)
        improved = error < self._least
        self._least = torch.where(improved, error, self._least)
        self.age = 0 if improved.any() else self.age + 1
        for member in improved.nonzero().flatten().tolist():
            for kept, weights in zip(self._kept, self._weights, strict=True):
                kept[member] = weights[member]

    def restore(self) -> None:
        for kept, weights in zip(self._kept, self._weights, strict=True):
            weights.copy_(kept)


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
    raw_inputs
        Whether the inputs are left unscaled, as in section 2.1.2 of Essenreiter (1999).
    weight_range
        If given, the starting weights of every layer are uniform within ± this; there, ±1.
    target_range
        The part of the sigmoid's range, 0 to 1, into which the targets are mapped. Finite weights
        can reach the ends of the default.

    Attributes
    ----------
    validation_errors
        The mean squared error of the validation patterns after 0, 1, 2, ... epochs of the last
        training, in the targets' units squared. None if it had no such patterns.

    References
    ----------
    Rumelhart, Hinton and Williams (1986), Learning representations by back-propagating errors.

    Riedmiller and Braun (1993), A direct adaptive method for faster backpropagation learning: the
    RPROP algorithm.

    Examples
    --------
    >>> from unecho.networks import Perceptron
    >>> inputs, either = [[0, 0], [0, 1], [1, 0], [1, 1]], [[0], [1], [1], [1]]
    >>> network = Perceptron([2, 4, 1], seed=0)
    >>> errors = network.train(inputs, either, epochs=50)
    >>> (network.predict(inputs) > 0.5).ravel().tolist()
    [False, True, True, True]
    """

    def __init__(
        self,
        sizes: Sequence[int],
        *,
        seed: int,
        members: int | None = None,
        like_inputs: bool = False,
        raw_inputs: bool = False,
        weight_range: float | None = None,
        target_range: tuple[float, float] = (0.1, 0.9),
    ) -> None:
        if not 0 <= target_range[0] < target_range[1] <= 1:
            raise InputError(f"The target range must rise within 0 to 1, not {target_range!r}.")
        if len(sizes) < 2:
            raise InputError("A perceptron needs at least an input and an output layer.")
        self._sizes = [count("number of neurons in a layer", size) for size in sizes]
        self._leading = () if members is None else (count("number of members", members),)
        random = np.random.default_rng(count("seed", seed, least=0))
        self._layers: list[list[torch.Tensor]] = []
        for inputs, outputs in itertools.pairwise(self._sizes):
            divisor = inputs**0.5
            if weight_range is not None:
                divisor = 1 / positive("range of the starting weights", weight_range)
            weights = random.uniform(-1, 1, (members or 1, inputs, outputs)) / divisor
            biases = random.uniform(-1, 1, (members or 1, 1, outputs)) / divisor
            layer = [torch.tensor(values).float().requires_grad_() for values in (weights, biases)]
            self._layers.append(layer)
        self._target_range = target_range
        self._raw_inputs = raw_inputs
        self._like_inputs = like_inputs
        self._pruned: list[torch.Tensor] = []
        self._scaling: _Scaling | None = None
        self.validation_errors: Floats | None = None

    @property
    def best_epoch(self) -> Integers:
        """After how many epochs the validation error was least; one number for each member."""
        if self.validation_errors is None:
            raise InputError("Only a training with validation patterns has a best epoch.")
        return np.asarray(self.validation_errors.argmin(axis=-1))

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

    def _pairs(self, inputs: ArrayLike, targets: ArrayLike, kind: str = "") -> _Pairs:
        given = self._patterns(f"{kind}inputs", inputs, self._sizes[0])
        wanted = self._patterns(f"{kind}targets", targets, self._sizes[-1])
        if given.shape[1] != wanted.shape[1]:
            raise InputError(
                f"There are {given.shape[1]} {kind}inputs but {wanted.shape[1]} targets."
            )
        return given, wanted

    def _scaling_of(self, given: torch.Tensor, wanted: torch.Tensor) -> _Scaling:
        mean = given.mean(dim=1, keepdim=True)
        spread = given.std(dim=1, keepdim=True, correction=0)
        if self._like_inputs:
            spread = spread.square().mean(dim=2, keepdim=True).sqrt()
        if self._raw_inputs:
            mean, spread = torch.zeros_like(mean), torch.ones_like(spread)
        low = wanted.amin(dim=(1, 2), keepdim=True)
        high = wanted.amax(dim=(1, 2), keepdim=True)
        bottom, top = self._target_range
        unit = torch.where(high > low, high - low, 1) / (top - bottom)
        return _Scaling(mean, torch.where(spread > 0, spread, 1), low - bottom * unit, unit)

    def _error(self, given: torch.Tensor, wanted: torch.Tensor) -> torch.Tensor:
        """Each member's mean squared error on scaled patterns."""
        return (self._forward(given) - wanted).square().mean(dim=(1, 2))

    def _update(
        self, learner: GradientDescent | Rprop, given: torch.Tensor, wanted: torch.Tensor
    ) -> torch.Tensor:
        """Move the weights once, and return each member's error before the move."""
        error = self._error(given, wanted)
        # Half the squared error summed over the outputs, whose gradient is the delta rule's.
        loss = error.sum() * self._sizes[-1] / 2
        learner.step(torch.autograd.grad(loss, self._weights))
        self._clear_pruned()
        return error.detach()

    def _update_by_each(
        self, learner: GradientDescent | Rprop, given: torch.Tensor, wanted: torch.Tensor
    ) -> torch.Tensor:
        """Move the weights once for each pattern, and return the error before the first move."""
        with torch.no_grad():
            error = self._error(given, wanted)
        for pattern in zip(
            torch.split(given, 1, dim=1), torch.split(wanted, 1, dim=1), strict=True
        ):
            self._update(learner, *pattern)
        return error

    @property
    def _weights(self) -> list[torch.Tensor]:
        return list(itertools.chain(*self._layers))

    def scale_by(self, inputs: ArrayLike, targets: ArrayLike) -> None:
        """Fix the scaling from these patterns, and not from those of the first training."""
        given = self._patterns("inputs", inputs, self._sizes[0])
        wanted = self._patterns("targets", targets, self._sizes[-1])
        with one_thread():
            self._scaling = self._scaling_of(given, wanted)

    def train(
        self,
        inputs: ArrayLike,
        targets: ArrayLike,
        epochs: int,
        *,
        rule: Rule = "rprop",
        rate: float = 1.0,
        progress: Callable[[float], None] | None = None,
        validation: tuple[ArrayLike, ArrayLike] | None = None,
        patience: int | None = None,
    ) -> Floats:
        """Lower the squared error over all patterns, and return its mean before each epoch.

        Parameters
        ----------
        inputs, targets
            The patterns and the outputs wanted for them, each ``(patterns, values)`` for a member.
        epochs
            Passes through all the patterns.
        rule
            ``"rprop"`` moves each weight by a step of its own, which grows by 1.2 while the
            gradient keeps its sign and halves when it turns. ``"backpropagation"`` moves it by
            `rate` times the gradient of the mean error of a pattern. Both move once an epoch;
            ``"per-pattern"`` is backpropagation that moves after every pattern, in their order.
        rate
            The learning rate of backpropagation. Rprop does not use it.
        progress
            Is told the share of the epochs that are done.
        validation
            Inputs and targets that take no part in the updates. Each member ends with the
            weights that gave its least error on them; see `best_epoch` and `validation_errors`.
        patience
            With `validation`: end early, and return fewer errors, once every member's least
            error is this many epochs old.

        Returns
        -------
        Floats
            The errors, ``(epochs,)``, in the targets' units squared, with a leading axis for an
            ensemble.
        """
        if rule not in get_args(Rule):
            raise unknown_name("learning rule", rule, get_args(Rule))
        epochs = count("number of epochs", epochs)
        if patience is not None and validation is None:
            raise InputError("Patience needs validation patterns, whose error it waits on.")
        patience = epochs if patience is None else count("patience", patience)
        training = self._pairs(inputs, targets)
        held_out = None if validation is None else self._pairs(*validation, "validation ")
        learner = (
            Rprop(self._weights)
            if rule == "rprop"
            else GradientDescent(self._weights, positive("learning rate", rate))
        )
        run_epoch = self._update_by_each if rule == "per-pattern" else self._update
        errors = []
        with one_thread():
            scaling = self._scaling = self._scaling or self._scaling_of(*training)
            training = scaling.apply(*training)
            best = None
            if held_out is not None:
                best = _Best(self._weights, partial(self._error, *scaling.apply(*held_out)))
            for epoch in range(1, epochs + 1):
                errors.append(run_epoch(learner, *training))
                if best is not None:
                    best.check()
                if epoch == epochs or (best is not None and best.age >= patience):
                    break
                if progress and epoch % _EPOCHS_A_REPORT == 0:
                    progress(epoch / epochs)
        self.validation_errors = None
        if best is not None:
            best.restore()
            self.validation_errors = self._curves(best.errors, scaling)
        if progress:
            progress(1.0)
        return self._curves(errors, scaling)

    def _curves(self, errors: list[torch.Tensor], scaling: _Scaling) -> Floats:
        """Errors of scaled patterns, epoch by epoch, in the targets' units squared."""
        curves = torch.stack(errors, dim=1) * scaling.unit[:, 0] ** 2
        return np.asarray(curves.numpy().reshape(*self._leading, -1))

    def member(self, index: int) -> "Perceptron":
        """A copy of one network of an ensemble, by its `index` from zero."""
        one = copy.copy(self)
        own = [index]
        one._leading = ()
        one._layers = [[x.detach()[own].requires_grad_() for x in layer] for layer in self._layers]
        one._pruned = [mask[own] for mask in self._pruned]
        one._scaling = self._scaling and _Scaling(*(x[own] for x in self._scaling))
        if self._leading and self.validation_errors is not None:
            one.validation_errors = self.validation_errors[index]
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
        """The outputs, in the units of the training targets.

        `inputs` and the result are ``(patterns, values)``, with a leading axis for an ensemble.
        """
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
