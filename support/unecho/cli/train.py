"""``unecho train``."""

import argparse

from unecho.cli.common import DONE, Commands, add_command, progress_bars
from unecho.core.errors import InputError
from unecho.core.files import check_outputs

# The examples and the steps of the weights that are shipped.
_SIZES = {"radon-unet": (2400, 45_000), "groundroll-unet": (1600, 24_000)}


def register(commands: Commands) -> None:
    """Add the command."""
    add = add_command(commands, "train", train).add_argument
    add("network", choices=list(_SIZES))
    add("output", metavar="OUT", help="the weights (.safetensors), for --model")
    add("--examples", type=int, metavar="N", help="random gathers; by default as shipped")
    add("--steps", type=int, metavar="N", help="of one gather each; by default as shipped")
    add("--seed", type=int, default=0, help="of the starting weights and the order (0)")


def train(options: argparse.Namespace) -> int:
    """Train one of the shipped networks afresh. If interrupted, the same command resumes."""
    check_outputs([options.output], [])
    if not options.output.endswith(".safetensors"):
        raise InputError(f"The name of the weights, {options.output}, must end in .safetensors.")
    from unecho.networks.masker import write_weights
    from unecho.networks.training import section
    from unecho.training.fitting import trained

    examples, steps = (
        shipped if own is None else own
        for own, shipped in zip(
            (options.examples, options.steps), _SIZES[options.network], strict=True
        )
    )
    with progress_bars() as bars:
        task = bars.add_task(options.network, total=1)
        result = trained(
            options.network,
            examples,
            steps,
            options.seed,
            lambda share: bars.update(task, completed=share),
        )
    write_weights(options.output, options.network, section(result, "weights"))
    print(
        f"Wrote {options.output}: {-result['validation'][-1]:.1f} dB on gathers kept out of the "
        "training."
    )
    return DONE
