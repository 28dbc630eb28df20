"""SOAP: Adam, run along the principal axes of each layer's gradients.

A small network learns from it in fewer steps than from plain Adam. See Vyas and others (2024),
SOAP: Improving and Stabilizing Shampoo using Adam.
"""

from collections.abc import Iterable

import torch

_MOMENTUM = 0.95  # How much of the mean gradient is kept at each step.
_SQUARES = 0.99  # The same, of its mean square.
_COVARIANCES = 0.995  # The same, of the covariances from which the axes come.
_REFRESH = 100  # The steps between two choices of axes.
_EARLY_REFRESH = 20  # The same, during the first so many.
_SIDES = ("outputs", "inputs")


def _start(gradient: torch.Tensor) -> dict[str, torch.Tensor]:
    """The state of a layer that has had no step. Its axes are its own outputs and inputs."""
    state = {
        "step": torch.zeros(()),
        "mean": torch.zeros_like(gradient),
        "squares": torch.zeros_like(gradient),
    }
    for side, size in zip(_SIDES, gradient.shape, strict=True):
        state[f"{side} covariance"] = gradient.new_zeros(size, size)
        state[f"{side} axes"] = torch.eye(size).to(gradient)
    return state


def _turn_axes(state: dict[str, torch.Tensor]) -> None:
    """Take the covariances' eigenvectors as the axes, and carry the mean squares over to them."""
    shares = []
    for side in _SIDES:
        axes = torch.linalg.eigh(state[f"{side} covariance"].double()).eigenvectors
        axes = axes.float().contiguous()
        shares.append((axes.T @ state[f"{side} axes"]) ** 2)
        state[f"{side} axes"] = axes
    state["squares"] = shares[0] @ state["squares"] @ shares[1].T


def _direction(gradient: torch.Tensor, state: dict[str, torch.Tensor]) -> torch.Tensor:
    """Take in a `gradient`, ``(outputs, inputs)``, and give the step for a rate of one."""
    state["step"] += 1
    step = int(state["step"])
    state["outputs covariance"].addmm_(gradient, gradient.T, beta=_COVARIANCES)
    state["inputs covariance"].addmm_(gradient.T, gradient, beta=_COVARIANCES)
    if (step - 1) % (_EARLY_REFRESH if step < _REFRESH else _REFRESH) == 0:
        _turn_axes(state)
    left, right = state["outputs axes"], state["inputs axes"]
    state["mean"].lerp_(gradient, 1 - _MOMENTUM)
    state["squares"].lerp_((left.T @ gradient @ right) ** 2, 1 - _SQUARES)
    mean = left.T @ state["mean"] @ right / (1 - _MOMENTUM**step)
    size = (state["squares"] / (1 - _SQUARES**step)).sqrt()
    direction: torch.Tensor = left @ (mean / (size + 1e-8)) @ right.T
    return direction


class Soap(torch.optim.Optimizer):
    """The optimiser of some `parameters`, with the learning rate `lr`."""

    def __init__(self, parameters: Iterable[torch.Tensor], lr: float = 1e-3) -> None:
        super().__init__(parameters, {"lr": lr})

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        """Move each parameter against its gradient."""
        for group in self.param_groups:
            for parameter in group["params"]:
                gradient = parameter.grad.reshape(len(parameter), -1)
                state = self.state[parameter]
                if not state:
                    state.update(_start(gradient))
                change = _direction(gradient, state).reshape(parameter.shape)
                parameter.sub_(change, alpha=group["lr"])
