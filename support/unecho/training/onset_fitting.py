"""Training ``pick-unet``, on the cross-entropy of each trace's onset."""

from collections.abc import Callable

import numpy as np
import torch
from torch.nn import functional

from unecho.core.arrays import count
from unecho.core.cache import Arrays, cached, checkpoint_path
from unecho.core.errors import InputError
from unecho.io.picked_surveys import read_survey
from unecho.networks import training
from unecho.networks.onset_plain import FOLDED
from unecho.networks.onset_torch import OnsetNetwork
from unecho.networks.plain import Layers
from unecho.training import onset_examples
from unecho.training.onset_examples import SAMPLES, Example

_BATCH = 3
_FIELD_SHARE = 0.2  # Of the examples, where surveys are given.
_ARRIVAL_WEIGHT = 0.5  # Of the loss on whether a trace holds an arrival.
_PERIOD_WEIGHT = 1.0  # Of that on the period.
_VALIDATED = 60  # Examples.
_EPOCHS = 10
_CLIP = 2.0  # The largest norm of a gradient.


def _loss(network: OnsetNetwork, examples: list[Example]) -> torch.Tensor:
    place = network.last.weight.device
    images, onsets, blurs, has_arrival, true_periods = (
        torch.tensor(np.array(values), dtype=torch.float32, device=place)
        for values in zip(*examples, strict=True)
    )
    logits, arrivals, periods = network(images)
    inside = (onsets > -1) & (onsets < SAMPLES - 1)
    samples = torch.arange(SAMPLES, device=place)
    errors = (samples - onsets.nan_to_num()[..., None]) / blurs[:, None, None]
    targets = torch.softmax(-(errors**2).clamp(max=60) / 2, dim=2)
    entropy = -(targets * logits.log_softmax(dim=2)).sum(dim=2)

    heard = functional.binary_cross_entropy_with_logits(
        arrivals, has_arrival.nan_to_num() * inside, reduction="none"
    )
    at_onsets = (periods * targets.reshape(*periods.shape, FOLDED).sum(dim=3)).sum(dim=2)
    misfit = (at_onsets - true_periods.nan_to_num()[:, None]).abs()
    return (
        entropy * inside
        + _ARRIVAL_WEIGHT * heard * has_arrival.isfinite()
        + _PERIOD_WEIGHT * misfit * inside * true_periods.isfinite()[:, None]
    ).mean()


@cached
def trained_picker(
    steps: int,
    seed: int,
    progress: Callable[[float], None] | None = None,
    *,
    start: Arrays | None = None,
    surveys: tuple[str, ...] = (),
    rate: float = 2e-3,
) -> Arrays:
    """Train on three new examples at each step.

    Parameters
    ----------
    start
        Weights to go on from.
    surveys
        Public surveys, which make a fifth of the examples. Their picks are aligned to those of the
        `start`, which should know only synthetics.
    rate
        The largest learning rate.
    """
    network = OnsetNetwork(seed=seed)
    if start is not None:
        network.load_state_dict({name: torch.tensor(array) for name, array in start.items()})
    elif surveys:
        raise InputError("Train on synthetics first, and give those weights with --from.")
    field = [onset_examples.aligned(read_survey(name), Layers(start or {})) for name in surveys]
    # A survey of one shot must be neither drowned nor learnt by heart.
    shares = np.sqrt([sum(len(shot.line) for shot in shots) for shots in field])

    def example(random: np.random.Generator) -> Example:
        if field and random.random() < _FIELD_SHARE:
            shots = field[random.choice(len(field), p=shares / shares.sum())]
            return onset_examples.field_example(random, shots[random.integers(len(shots))])
        return onset_examples.synthetic_example(random)

    apart = np.random.default_rng([seed, 0, 1])
    held = [onset_examples.synthetic_example(apart) for _ in range(_VALIDATED)]
    in_an_epoch = -(-count("number of steps", steps) // _EPOCHS)
    return training.fit(
        network,
        lambda random: _loss(network, [example(random) for _ in range(_BATCH)]),
        lambda: _loss(network, held).item(),
        training.Schedule(_EPOCHS, in_an_epoch, rate, seed, _CLIP, keep_last=True),
        checkpoint=checkpoint_path(),
        progress=progress,
    )
