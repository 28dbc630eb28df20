"""Training the shipped networks, on the logarithm of their error in the data domain.

The logarithm makes every gather count alike, whether it is easy or hard.
"""

from collections.abc import Callable

import numpy as np
import torch

from unecho.core.arrays import count
from unecho.core.cache import Arrays, cached, checkpoint_path
from unecho.core.errors import unknown_name
from unecho.methods import MultipleModel, plan_demultiple
from unecho.methods.ground_roll import removal as ground_roll
from unecho.methods.masking import Masking
from unecho.networks import training
from unecho.networks.masker import Masker
from unecho.networks.threads import varying_shapes
from unecho.training import land, marine
from unecho.transforms import ParabolicRadon

# An error this far below the signal is good enough.
_FLOOR = 10**-3.3
_EPOCHS, _VALIDATED, _RATE, _CLIP = 10, 16, 1.5e-3, 2.0


def _stored(masking: Masking) -> Arrays:
    return masking._asdict() | {"features": masking.features.astype(np.float16)}


@cached
def marine_example(seed: int) -> Arrays:
    """A gather's masking, its multiples, and what carries a panel to them."""
    gather, multiples = marine.random_gather(seed)
    plan = plan_demultiple(gather)
    model = MultipleModel(gather, plan)
    work = model.workspace
    level = np.sqrt(np.sum((gather.samples - multiples.samples).astype(float) ** 2) / work.factor)
    return _stored(model.masking(plan.cut)) | {
        "target": work.reduce(multiples.samples[:, work.first :]),
        "weights": (work.live * work.level[:: work.factor] / level).astype(np.float32),
        "fade": np.ascontiguousarray(model.fade[work.first :: work.factor]),
        "times": np.ascontiguousarray(model.times),
        "offsets": gather.offsets,
        "moveouts": plan.moveouts,
    }


@cached
def land_example(seed: int) -> Arrays:
    """The masking of one side of a shot, and its ground roll."""
    random = np.random.default_rng([seed, 4])
    decay = random.uniform(0, 2) * (random.random() < 0.4)
    shot, roll = land.random_shot(seed, decay=decay)
    members = ground_roll.sides(shot)[0]
    side = ground_roll.Side(shot, members, ground_roll.SOIL_VELOCITY)
    target = (roll.samples[members] / side.scale).astype(np.float32)
    # Errors are weighed as they are seen, once the decay is undone.
    weights = side.scale * (shot.times / shot.times[-1] + 0.05) ** decay
    weights /= np.linalg.norm(weights * (side.traces.samples - target))
    return _stored(side.masking()) | {
        "target": target,
        "weights": weights.astype(np.float32),
    }


EXAMPLES = {"radon-unet": marine_example, ground_roll.NETWORK: land_example}


def _error(network: Masker, example: Arrays) -> torch.Tensor:
    """The error left in the data, against the signal (dB)."""
    taken = Masking(*(example[name] for name in Masking._fields)).taken(network).sum(dim=0)
    values, weights, fade = taken.detach().cpu().numpy(), example["weights"], example.get("fade", 1)
    radon = (
        ParabolicRadon(example["times"], example["offsets"], example["moveouts"])
        if "moveouts" in example
        else None
    )
    residual = weights * (fade * (radon.forward(values) if radon else values) - example["target"])
    energy = float(np.sum(residual**2)) + _FLOOR
    # The operator is not torch's, so its adjoint gives the gradient.
    slope = 20 / np.log(10) / energy * weights * fade * residual
    linear = (taken * torch.tensor(radon.adjoint(slope) if radon else slope).to(taken)).sum()
    return linear - linear.detach() + 10 * float(np.log10(energy))


@cached
def trained(
    method: str,
    examples: int,
    steps: int,
    seed: int,
    progress: Callable[[float], None] | None = None,
) -> Arrays:
    """Train on some random `examples`, one at each step. Sixteen more only validate."""
    if method not in EXAMPLES:
        raise unknown_name("network", method, EXAMPLES)
    example, held = EXAMPLES[method], min(_VALIDATED, count("number of examples", examples))
    first = example(0)
    network = Masker(len(first["features"]), len(first["parts"]), seed=seed)
    with varying_shapes():
        return training.fit(
            network,
            lambda random: _error(network, example(held + int(random.integers(examples)))),
            lambda: float(np.mean([_error(network, example(k)).item() for k in range(held)])),
            training.Schedule(
                _EPOCHS,
                -(-count("number of steps", steps) // _EPOCHS),
                _RATE,
                seed,
                _CLIP,
                keep_last=True,
            ),
            checkpoint=checkpoint_path(),
            progress=progress,
        )
