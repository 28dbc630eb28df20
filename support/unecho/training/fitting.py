"""Training the shipped networks, on the logarithm of their error in the data domain.

The logarithm makes every gather count alike, whether it is easy or hard. Signal that is lost
counts for more than noise that is left in.
"""

import os
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.ndimage
import torch

from unecho.core.arrays import Floats, count
from unecho.core.cache import Arrays, cached, checkpoint_path
from unecho.core.errors import unknown_name
from unecho.core.files import PathLike
from unecho.networks import training
from unecho.networks.masker import Masker
from unecho.networks.masker_plain import WIDTHS, read_masker, widths_of
from unecho.training import field_files, land_examples, marine_examples
from unecho.transforms import ParabolicRadon

_FLOOR = 10**-3.3  # An error this far below the signal is good enough.
_LOST_PRIMARY = 1.5  # The weight of an error that weakens a primary. That of any other is 1.
_PRIMARY_WINDOW = 15  # The samples over which such an error is told from others.
_LOST_REFLECTION = 110.0  # What the loss of all planted reflections costs (dB).
_TOLERATED = 0.02  # The share of their amplitude that may be lost at no cost.
_AS_RECORDED = 0.3  # The share of a shot's mark that is given without gain, where the source rules.
_SYNTHETICS_A_FIELD_EXAMPLE = 20  # Each field file gives one example for so many synthetic ones.
_BATCH = 4  # Examples whose gradients are averaged.
_VALIDATED = 16  # Examples.
_EPOCHS = 10
_CLIP = 2.0  # The largest norm of a gradient.
_PREPARED_CONVOLUTIONS = "30000"  # How many oneDNN keeps: about fifty for each shape of image.


def _masks(network: Masker, example: Arrays) -> torch.Tensor:
    """The share of each part that a network takes, on the coarse rows and columns."""
    place = network.last.weight.device
    features = torch.tensor(example["features"], device=place).float()
    logits = network(features[None])[0] + torch.tensor(example["prior"], device=place)
    return torch.sigmoid(logits).contiguous()


def _taken(masks: torch.Tensor, example: Arrays) -> torch.Tensor:
    """The sum of the parts under their `masks`: what ``Masking.apply`` gives, for torch."""
    parts = torch.tensor(example["parts"], device=masks.device)
    fine = torch.nn.functional.interpolate(masks, parts.shape[-1], mode="linear")
    rows = torch.tensor(example["rows"], device=masks.device)
    return (fine.index_select(1, rows) * parts).sum(dim=0)


def _decibels(energy: float, taken: torch.Tensor, slope: Floats) -> torch.Tensor:
    """An `energy` in dB, for torch to differentiate: `slope` is half its gradient in `taken`."""
    gradient = torch.tensor(20 / np.log(10) / (energy + _FLOOR) * slope).to(taken)
    linear = (taken * gradient).sum()
    return linear - linear.detach() + 10 * float(np.log10(energy + _FLOOR))


def _marine_loss(network: Masker, example: Arrays) -> torch.Tensor:
    """The error left in a gather, against its primaries (dB)."""
    taken = _taken(_masks(network, example), example)
    radon = ParabolicRadon(example["times"], example["offsets"], example["moveouts"])
    weights = example["weights"]
    fade = example["fade"].astype(np.float32)
    signal = weights * example["signal"]
    error = weights * (fade * radon.forward(taken.detach().cpu().numpy()) - example["target"])

    def around(values: Floats) -> Floats:
        return scipy.ndimage.uniform_filter1d(values, _PRIMARY_WINDOW, mode="constant")

    # The part of the error that is a copy of the primaries near each time.
    power = around(np.sum(signal**2, axis=0))
    lost = np.maximum(around(np.sum(error * signal, axis=0)), 0) / (power + 1e-4 * power.max())
    charged = error + (_LOST_PRIMARY - 1) * around(lost) * signal
    # The operator is not torch's, so its adjoint gives the gradient.
    slope = radon.adjoint(weights * fade * charged)
    return _decibels(float(np.sum(error * charged)), taken, slope)


def _land_loss(network: Masker, example: Arrays) -> torch.Tensor:
    """The error left in a shot (dB), and a charge for what it would take of weak reflections."""
    masks = _masks(network, example)
    taken = _taken(masks, example)
    error = taken.detach().cpu().numpy() - example["target"]

    def mark(weights: Floats) -> torch.Tensor:
        return _decibels(float(np.sum((weights * error) ** 2)), taken, weights**2 * error)

    lost = (masks * torch.tensor(example["stakes"]).to(masks)).sum()
    return (
        (1 - _AS_RECORDED) * mark(example["weights"])
        + _AS_RECORDED * mark(example["as_recorded"])
        + _LOST_REFLECTION * (lost - _TOLERATED).relu()
    )


class Course(NamedTuple):
    """What a network learns from, and how it is marked."""

    synthetic: Callable[[int], Arrays]
    field: Callable[[str, int], Arrays]
    files: tuple[str, ...]
    loss: Callable[[Masker, Arrays], torch.Tensor]
    widths: tuple[int, ...]
    """The channels of each level of a new network."""
    field_share: float
    """Of the steps, where field files are given."""


COURSES = {
    "radon-unet": Course(
        marine_examples.synthetic_example,
        marine_examples.field_example,
        field_files.MARINE,
        _marine_loss,
        widths=WIDTHS,
        field_share=0.25,
    ),
    "groundroll-unet": Course(
        land_examples.synthetic_example,
        land_examples.field_example,
        field_files.LAND,
        _land_loss,
        widths=(24, 32, 48, 64),
        field_share=0.15,
    ),
}


def _first_network(method: str, seed: int, start: Arrays | None) -> Masker:
    """The `method`'s network with the weights to `start` from, or else with random ones."""
    if method not in COURSES:
        raise unknown_name("network", method, COURSES)
    first = COURSES[method].synthetic(0)
    widths = COURSES[method].widths if start is None else widths_of(start)
    network = Masker(len(first["features"]), len(first["parts"]), seed=seed, widths=widths)
    if start is not None:
        network.load_state_dict({name: torch.tensor(array) for name, array in start.items()})
    return network


def weights_in(path: PathLike, method: str) -> Arrays:
    """The weights in a file of any format, as a start for more training."""
    first = COURSES[method].synthetic(0)
    return read_masker(path, method, len(first["features"]), len(first["parts"])).arrays


@cached
def trained(
    method: str,
    examples: int,
    steps: int,
    seed: int,
    progress: Callable[[float], None] | None = None,
    *,
    start: Arrays | None = None,
    files: tuple[str, ...] = (),
    rate: float = 1e-3,
) -> Arrays:
    """Train on some random `examples`, one at each step. Sixteen more only validate.

    Parameters
    ----------
    start
        Weights to go on from.
    files
        Public field files, whose noise makes some of the steps' examples.
    rate
        The largest learning rate.
    """
    os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", _PREPARED_CONVOLUTIONS)
    network = _first_network(method, seed, start)
    course = COURSES[method]
    held = min(_VALIDATED, count("number of examples", examples))

    from_each_file = -(-examples // _SYNTHETICS_A_FIELD_EXAMPLE)

    def example(random: np.random.Generator) -> Arrays:
        if files and random.random() < course.field_share:
            name = files[random.integers(len(files))]
            return course.field(name, int(random.integers(from_each_file)))
        return course.synthetic(held + int(random.integers(examples)))

    def batch(random: np.random.Generator) -> torch.Tensor:
        return torch.stack([course.loss(network, example(random)) for _ in range(_BATCH)]).mean()

    def validate() -> float:
        return float(
            np.mean([course.loss(network, course.synthetic(k)).item() for k in range(held)])
        )

    in_an_epoch = -(-count("number of steps", steps) // (_EPOCHS * _BATCH))
    schedule = training.Schedule(_EPOCHS, in_an_epoch, rate, seed, _CLIP, keep_last=True, soap=True)
    return training.fit(
        network, batch, validate, schedule, checkpoint=checkpoint_path(), progress=progress
    )
