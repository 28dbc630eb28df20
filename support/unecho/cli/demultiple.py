"""``unecho demultiple``."""

import argparse
import functools
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unecho.cli.checking import check
from unecho.cli.common import DONE, Commands, add_command
from unecho.cli.separating import (
    Work,
    add_check_option,
    add_separation_arguments,
    checked_input,
    settle_jobs,
    write_and_tell,
)
from unecho.cli.velocity_options import (
    add_velocity_options,
    noted_gathers,
    table_of,
    velocity_field,
)
from unecho.core.traces import Traces

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from unecho.io.velocity_places import PlacedField
    from unecho.methods import Separation


def register(commands: Commands) -> None:
    """Add the command."""
    parser = add_command(commands, "demultiple", demultiple)
    add = parser.add_argument
    add("--method", default="radon-unet", help="radon-unet (default), radon-sparse or radon-ls")
    add("--model", metavar="FILE", help="your own weights, from 'unecho train radon-unet'")
    add_check_option(parser)
    add_velocity_options(parser, stretch=0.6)
    add = parser.add_argument_group("by default taken from each gather").add_argument
    add("--start", type=float, metavar="S", help="leave the data above this time alone (s)")
    add("--cut", type=float, metavar="S", help="least moveout of a multiple at the far offset (s)")
    add("--max-moveout", type=float, metavar="S", help="largest moveout at the far offset (s)")
    add_separation_arguments(parser)


def _with_velocities(field: "PlacedField | None", gather: Traces, **settings: Any) -> "Separation":
    from unecho import methods

    return methods.demultiple(gather, velocities=field.of(gather) if field else "none", **settings)


def _figure(field: "PlacedField | None", kept: Traces, removed: Traces) -> "Figure":
    from unecho.plotting.before_after import with_semblances, with_spectra

    if len(kept) < 2 or kept.times.size < 2 or not kept.offsets.any():
        return with_spectra(kept, removed)
    return with_semblances(kept, removed, field.of(kept) if field else None)


def _planted(field: "PlacedField | None", stretch: float, gather: Traces, seed: int) -> Traces:
    from unecho.methods.survival import flat_events

    return flat_events(gather, seed, field.of(gather) if field else None, stretch)


def demultiple(options: argparse.Namespace) -> int:
    """Model the multiples of CMP gathers and subtract them."""
    file = checked_input(options, table_of(options), options.model)
    file.require_offsets()
    from unecho.methods.streaming import each_separated

    settle_jobs(file, options)
    key, groups, _ = noted_gathers(file, options.key)
    field = velocity_field(file, key, options)
    settings = {
        name: getattr(options, name)
        for name in ("method", "stretch", "start", "cut", "max_moveout")
    }
    model = options.model and Path(options.model).absolute()
    method = functools.partial(_with_velocities, field, model=model, **settings)
    work = Work(key, groups, functools.partial(each_separated, [file], groups, method))
    write_and_tell(file, work, options, functools.partial(_figure, field))
    if options.check:
        plant = functools.partial(_planted, field, options.stretch)
        check(file, groups, method, plant, "Raise --cut, or give a later --start.")
    return DONE
