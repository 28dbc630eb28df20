"""``unecho groundroll``."""

import argparse
import functools
from pathlib import Path

from unecho.cli.checking import check
from unecho.cli.common import DONE, Commands, add_command
from unecho.cli.separating import (
    add_check_option,
    add_separation_arguments,
    checked_input,
    separate,
    settle_jobs,
)


def register(commands: Commands) -> None:
    """Add the command."""
    parser = add_command(commands, "groundroll", groundroll)
    add = parser.add_argument
    add("--method", default="unet", help="unet (default), hybrid-radon or fk")
    add(
        "--velocity",
        type=float,
        metavar="V",
        help="ground roll is slower than this (m/s); by default 1200 or measured",
    )
    add("--highest", type=float, metavar="HZ", help="its highest frequency; by default measured")
    add("--model", metavar="FILE", help="your own weights, from 'unecho train groundroll-unet'")
    add_check_option(parser)
    add_separation_arguments(parser)


def groundroll(options: argparse.Namespace) -> int:
    """Model the ground roll of land shots and subtract it."""
    file = checked_input(options, options.model)
    file.require_offsets()
    from unecho.methods import remove_ground_roll
    from unecho.methods.survival import reflections

    options.key = options.key or file.shot_key()
    settle_jobs(file, options, pace=1.5)
    settings = {name: getattr(options, name) for name in ("method", "velocity", "highest")}
    settings["model"] = options.model and Path(options.model).absolute()
    method = functools.partial(remove_ground_roll, **settings)
    separate(file, method, options)
    if options.check:
        plant = functools.partial(reflections, velocity=options.velocity)
        remedy = "If amplitudes there matter, try a lower --velocity or --method fk."
        check(file, file.groups(options.key), method, plant, remedy)
    return DONE
