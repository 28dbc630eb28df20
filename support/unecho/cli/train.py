"""``unecho train``."""

import argparse
from typing import NamedTuple

from unecho.cli.common import DONE, Commands, add_command, progress_bars
from unecho.core.errors import InputError, unknown_name
from unecho.core.files import check_outputs


class _Size(NamedTuple):
    examples: int
    steps: int


_SIZES = {"radon-unet": _Size(1800, 40_000), "groundroll-unet": _Size(1200, 20_000)}


def register(commands: Commands) -> None:
    """Add the command."""
    add = add_command(commands, "train", train).add_argument
    add("network", choices=list(_SIZES))
    add("output", metavar="OUT", help="the weights (.safetensors), for --model")
    add("--examples", type=int, metavar="N", help="random gathers; by default as shipped")
    add("--steps", type=int, metavar="N", help="of one gather each; by default as shipped")
    add("--seed", type=int, default=0, help="of the starting weights and the order (0)")
    add("--from", dest="start", metavar="FILE", help="go on from these weights")
    add("--rate", type=float, default=1.5e-3, help="the largest learning rate (0.0015)")
    add("--field", action="store_true", help="also learn the noise of the public field files")
    add(
        "--leave-out",
        action="append",
        default=[],
        metavar="NAME",
        help="with --field, a file that is to stay unseen, such as land/yuan/Raw_data.mat",
    )


def _field_files(options: argparse.Namespace, public: tuple[str, ...]) -> tuple[str, ...]:
    """The public files to learn from, fetched now so that a missing one costs no training."""
    from unecho.io.registry import dataset

    if options.leave_out and not options.field:
        raise InputError("--leave-out needs --field: without it no field file is used.")
    for name in options.leave_out:
        if name not in public:
            raise unknown_name("field file", name, public)
    files = tuple(name for name in public if options.field and name not in options.leave_out)
    for name in files:
        dataset(name).fetch()
    return files


def train(options: argparse.Namespace) -> int:
    """Train one of the shipped networks. If interrupted, the same command resumes."""
    check_outputs([options.output], [options.start])
    if not options.output.endswith(".safetensors"):
        raise InputError(f"The name of the weights, {options.output}, must end in .safetensors.")
    from unecho.networks.masker import write_weights
    from unecho.networks.training import section
    from unecho.training.fitting import COURSES, trained, weights_in

    size = _SIZES[options.network]
    files = _field_files(options, COURSES[options.network].files)
    start = weights_in(options.start, options.network) if options.start else None
    with progress_bars() as bars:
        task = bars.add_task(options.network, total=1)
        result = trained(
            options.network,
            size.examples if options.examples is None else options.examples,
            size.steps if options.steps is None else options.steps,
            options.seed,
            lambda share: bars.update(task, completed=share),
            start=start,
            files=files,
            rate=options.rate,
        )
    write_weights(options.output, options.network, section(result, "weights"))
    print(
        f"Wrote {options.output}: a loss of {result['validation'][-1]:.1f} dB on gathers kept out "
        "of the training."
    )
    return DONE
