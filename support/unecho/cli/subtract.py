"""``unecho subtract``."""

import argparse
import functools
import math

from unecho.cli.common import DONE, Commands, add_command
from unecho.cli.inputs import open_file
from unecho.cli.separating import add_separation_arguments, checked_input, separate, settle_jobs
from unecho.core.errors import InputError
from unecho.io.matching import require_same_geometry


def register(commands: Commands) -> None:
    """Add the command."""
    parser = add_command(commands, "subtract", subtract)
    add = parser.add_argument
    add(
        "--norm",
        choices=("hybrid", "l2"),
        default="hybrid",
        help="hybrid (default) spares strong primaries",
    )
    add("--stationary", action="store_true", help="one filter for a whole gather")
    add = parser.add_argument_group("by default taken from each gather").add_argument
    add("--length", type=float, metavar="S", help="of the filter, half of which leads (s)")
    add("--window", type=float, metavar="S", help="the Gaussian window's deviation in time (s)")
    add("--window-traces", type=float, metavar="N", help="its deviation in traces")
    add_separation_arguments(parser, prediction="the predicted multiples, trace for trace")


def subtract(options: argparse.Namespace) -> int:
    """Match predicted multiples to the data, and subtract them."""
    if options.stationary and (options.window, options.window_traces) != (None, None):
        raise InputError("A stationary filter has no window. Give --stationary or a window.")
    file = checked_input(options, options.prediction)
    predicted = open_file(options.prediction, options)
    require_same_geometry(file, predicted)
    file.notes += [
        f"In the prediction: {note}" for note in predicted.notes if note not in file.notes
    ]
    from unecho.methods import adaptive_subtraction

    method = functools.partial(
        adaptive_subtraction,
        norm=options.norm,
        length=options.length,
        window=math.inf if options.stationary else options.window,
        window_traces=math.inf if options.stationary else options.window_traces,
    )
    settle_jobs(file, options, pace=2)
    separate(file, method, options, predicted)
    return DONE
