"""``unecho subtract``."""

import argparse
import math
from typing import TYPE_CHECKING

from unecho.cli.common import DONE, Commands, add_command, open_file
from unecho.cli.separating import add_separation_arguments, checked_input, gathers_of, separate
from unecho.core.errors import InputError
from unecho.core.traces import Traces
from unecho.io.geometry import require_same_geometry

if TYPE_CHECKING:
    from unecho.methods import Separation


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
    from unecho.methods import adaptive_subtraction

    predictions = map(predicted.read, gathers_of(file, options)[1])

    def method(gather: Traces) -> "Separation":
        return adaptive_subtraction(
            gather,
            next(predictions),
            norm=options.norm,
            length=options.length,
            window=math.inf if options.stationary else options.window,
            window_traces=math.inf if options.stationary else options.window_traces,
        )

    separate(file, method, options)
    return DONE
