"""Training a U-Net by gradient descent: seeded, on a GPU if there is one, and able to resume."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from safetensors import SafetensorError
from safetensors.numpy import load_file, save_file

from unecho.core.arrays import count, positive
from unecho.core.cache import Arrays
from unecho.core.errors import InputError
from unecho.core.files import atomic
from unecho.networks.masker import Masker
from unecho.networks.onset_torch import OnsetNetwork
from unecho.networks.soap import Soap
from unecho.networks.threads import one_thread
from unecho.networks.unet import UNet

CHECKPOINT_SECONDS = 30.0
_WARM_UP = 0.05  # The share of the steps over which the rate rises.
_SMALL_WIDTH = 12  # A U-Net with no more channels than this gains nothing from a second thread.


@dataclass(frozen=True)
class Schedule:
    """Some `epochs` of some `steps` each. The rate rises to `rate`, then falls as a cosine."""

    epochs: int
    steps: int
    rate: float = 0.01
    seed: int = 0
    clip: float | None = None
    """The norm to which a larger gradient is cut down."""
    keep_last: bool = False
    """Whether the last epoch's weights are the answer, where validation is too noisy to choose."""
    soap: bool = False
    """Whether SOAP takes the steps, in place of Adam."""

    def __post_init__(self) -> None:
        count("number of epochs", self.epochs)
        count("number of steps in an epoch", self.steps)
        count("seed", self.seed, least=0)
        positive("learning rate", self.rate)

    def rate_at(self, step: int) -> float:
        """The learning rate of a step, counted from zero."""
        done = (step + 0.5) / (self.epochs * self.steps)
        return self.rate * min(done / _WARM_UP, 1) * (1 + math.cos(math.pi * done)) / 2


def device() -> torch.device:
    """The GPU if torch finds one, else the CPU."""
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


def section(arrays: Arrays, name: str) -> Arrays:
    """The arrays whose names begin with ``name/``, without that beginning."""
    return {
        key.removeprefix(f"{name}/"): a for key, a in arrays.items() if key.startswith(f"{name}/")
    }


def _named(name: str, tensors: dict[str, torch.Tensor]) -> Arrays:
    return {
        f"{name}/{key}": np.array(t.detach().cpu().numpy(), order="C") for key, t in tensors.items()
    }


def _save(
    path: Path, state: Arrays, network: torch.nn.Module, optimiser: torch.optim.Optimizer
) -> None:
    arrays = state | _named("now", network.state_dict())
    for index, moments in optimiser.state_dict()["state"].items():
        arrays |= _named(f"adam {index}", moments)
    with atomic(path) as draft:
        save_file(arrays, draft)


def _resume(path: Path, network: torch.nn.Module, optimiser: torch.optim.Optimizer) -> Arrays:
    """Load a checkpoint, and give its record so far; nothing if there is none that can be read."""
    try:
        saved = load_file(path)
    except (FileNotFoundError, SafetensorError):
        return {}

    def tensors(name: str) -> dict[str, torch.Tensor]:
        return {key: torch.from_numpy(np.array(a)) for key, a in section(saved, name).items()}

    network.load_state_dict(tensors("now"))
    moments = {index: tensors(f"adam {index}") for index, _ in enumerate(network.parameters())}
    optimiser.load_state_dict(optimiser.state_dict() | {"state": moments})
    return {key: np.array(a) for key, a in saved.items() if not key.startswith(("now/", "adam "))}


def fit(
    network: UNet | Masker | OnsetNetwork,
    loss: Callable[[np.random.Generator], torch.Tensor],
    validate: Callable[[], float],
    schedule: Schedule,
    *,
    checkpoint: Path | None = None,
    progress: Callable[[float], None] | None = None,
) -> Arrays:
    """Train `network` from the weights that it has, which may be a warm start.

    The answer holds the mean ``training`` and the ``validation`` loss of each epoch, and under
    ``weights/`` those of the epoch with the least validation loss, or of the last.

    Parameters
    ----------
    loss
        Draws a batch with the generator, which depends on the seed and the step alone, and gives
        the network's loss on it.
    checkpoint
        A file to save to every half minute. If it exists, training goes on from it. On a CPU
        it ends exactly as it would have without the interruption; a GPU's sums are not repeatable.
    """
    network.to(device(), memory_format=torch.channels_last)  # type: ignore[call-overload]
    parameters = network.parameters()
    optimiser = Soap(parameters) if schedule.soap else torch.optim.Adam(parameters, foreach=True)
    losses = {name: np.zeros(schedule.epochs) for name in ("training", "validation")}
    state = (
        {"step": np.array(0)}
        | losses
        | (_resume(checkpoint, network, optimiser) if checkpoint else {})
    )
    total = schedule.epochs * schedule.steps
    saved_at = time.monotonic()
    with one_thread(not isinstance(network, UNet) or network.last.in_channels <= _SMALL_WIDTH):
        for step in range(int(state["step"]), total):
            random = np.random.default_rng([schedule.seed, step])
            epoch = step // schedule.steps
            network.train()
            if isinstance(network, UNet):
                network.generator.manual_seed(int(random.integers(2**31)))
            optimiser.param_groups[0]["lr"] = schedule.rate_at(step)
            optimiser.zero_grad()
            error = loss(random)
            if not error.isfinite():
                raise InputError(
                    "Training has diverged. Check the data, or lower the learning rate."
                )
            error.backward()  # type: ignore[no-untyped-call]
            if schedule.clip:
                torch.nn.utils.clip_grad_norm_(network.parameters(), schedule.clip, foreach=True)
            optimiser.step()
            state["training"][epoch] += error.item() / schedule.steps
            if (step + 1) % schedule.steps == 0:
                network.eval()
                with torch.no_grad():
                    state["validation"][epoch] = validate()
                if schedule.keep_last or state["validation"][: epoch + 1].argmin() == epoch:
                    state |= _named("weights", network.state_dict())
            if checkpoint and time.monotonic() - saved_at >= CHECKPOINT_SECONDS:
                _save(checkpoint, state | {"step": np.array(step + 1)}, network, optimiser)
                saved_at = time.monotonic()
            if progress:
                progress((step + 1) / total)
    return {key: array for key, array in state.items() if key != "step"}
