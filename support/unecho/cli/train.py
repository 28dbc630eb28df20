"""``unecho train``."""

import argparse
from collections.abc import Callable, Collection
from typing import NamedTuple

from unecho.cli.common import DONE, Commands, add_command, progress_bars
from unecho.core.cache import Arrays
from unecho.core.errors import InputError, unknown_name
from unecho.core.files import check_outputs


class _Defaults(NamedTuple):
    examples: int | None
    steps: int
    rate: float


_PICKER = "pick-unet"
_DEFAULTS = {
    "radon-unet": _Defaults(2600, 44_000, 1e-3),
    "groundroll-unet": _Defaults(2000, 20_000, 1e-3),
    _PICKER: _Defaults(None, 20_000, 2e-3),
}


def register(commands: Commands) -> None:
    """Add the command."""
    add = add_command(commands, "train", train).add_argument
    add("network", choices=list(_DEFAULTS))
    add("output", metavar="OUT", help="the weights (.safetensors), for --model")
    add("--examples", type=int, metavar="N", help="random gathers; pick-unet's are always new")
    add("--steps", type=int, metavar="N", help="of one gather each, or of one batch for pick-unet")
    add("--seed", type=int, default=0, help="of the starting weights and the order (0)")
    add("--from", dest="start", metavar="FILE", help="go on from these weights")
    add("--rate", type=float, help="the largest learning rate (0.001; 0.002 for pick-unet)")
    add("--field", action="store_true", help="also learn from the public field files")
    add(
        "--leave-out",
        action="append",
        default=[],
        metavar="NAME",
        help="with --field, what is to stay unseen, such as land/yuan/Raw_data.mat or soda_lakes",
    )


def _field_data(options: argparse.Namespace, public: Collection[str]) -> tuple[str, ...]:
    """Those of the `public` files or surveys that are to be learnt from."""
    if options.leave_out and not options.field:
        raise InputError("--leave-out needs --field: without it no field file is used.")
    for name in options.leave_out:
        if name not in public:
            raise unknown_name("field file", name, public)
    return tuple(name for name in public if options.field and name not in options.leave_out)


def _train_masker(options: argparse.Namespace, progress: Callable[[float], None]) -> Arrays:
    from unecho.io.registry import dataset
    from unecho.training.fitting import COURSES, trained, weights_in

    files = _field_data(options, COURSES[options.network].files)
    for name in files:  # Now, so that a missing one costs no training.
        dataset(name).fetch()
    return trained(
        options.network,
        options.examples,
        options.steps,
        options.seed,
        progress,
        start=weights_in(options.start, options.network) if options.start else None,
        files=files,
        rate=options.rate,
    )


def _train_picker(options: argparse.Namespace, progress: Callable[[float], None]) -> Arrays:
    from unecho.io.picked_surveys import READERS
    from unecho.networks.onset_plain import read_arrays
    from unecho.training.onset_fitting import trained_picker

    if options.examples is not None:
        raise InputError(f"{_PICKER} draws new examples at every step. Give --steps alone.")
    return trained_picker(
        options.steps,
        options.seed,
        progress,
        start=read_arrays(options.start) if options.start else None,
        surveys=_field_data(options, READERS),
        rate=options.rate,
    )


def train(options: argparse.Namespace) -> int:
    """Train one of the shipped networks. If interrupted, the same command resumes."""
    check_outputs([options.output], [options.start])
    if not options.output.endswith(".safetensors"):
        raise InputError(f"The name of the weights, {options.output}, must end in .safetensors.")
    from unecho.networks.training import section
    from unecho.networks.weights_file import write_weights

    for name, value in _DEFAULTS[options.network]._asdict().items():
        if getattr(options, name) is None:
            setattr(options, name, value)
    is_picker = options.network == _PICKER
    with progress_bars() as bars:
        task = bars.add_task(options.network, total=1)
        work = _train_picker if is_picker else _train_masker
        result = work(options, lambda share: bars.update(task, completed=share))
    weights = section(result, "weights")
    if is_picker:  # Half precision changes no pick, and halves the file.
        weights = {name: array.astype("float16") for name, array in weights.items()}
    write_weights(options.output, options.network, weights)
    loss = f"{result['validation'][-1]:.2f}" if is_picker else f"{result['validation'][-1]:.1f} dB"
    print(f"Wrote {options.output}: a loss of {loss} on gathers kept out of the training.")
    return DONE
