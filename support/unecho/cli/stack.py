"""``unecho stack``."""

import argparse
import functools
from pathlib import Path

import numpy as np

from unecho.cli.common import (
    DONE,
    Commands,
    add_command,
    add_spreading_options,
    check_picture,
    progress_bars,
)
from unecho.cli.inputs import add_file_options, open_file, tell_notes
from unecho.cli.velocity_options import (
    add_velocity_options,
    noted_gathers,
    table_of,
    velocity_field,
)
from unecho.core.arrays import positive
from unecho.core.errors import warn
from unecho.core.files import check_outputs
from unecho.core.traces import Traces
from unecho.io.writer import is_segy_name, writing

_STRETCH = 0.4
_MOST_DRAWN = 2000  # Traces.


def register(commands: Commands) -> None:
    """Add the command."""
    parser = add_command(commands, "stack", stack)
    add = parser.add_argument
    add("input", metavar="IN", help="SEG-Y or SU: CMP gathers, or shots with positions")
    add("output", metavar="OUT", help=".sgy, .segy or .su; a trace for each midpoint")
    add("--picture", metavar="FILE", help="draw the section (.png, .pdf)")
    add_velocity_options(parser, _STRETCH)
    add_spreading_options(parser, "gathers")
    add_file_options(parser)


def stack(options: argparse.Namespace) -> int:
    """Correct the moveout of each midpoint's traces, and average them."""
    inputs = [options.input, options.geometry, table_of(options)]
    check_outputs([options.output, options.picture], inputs)
    is_segy_name(options.output)
    check_picture(options.picture)
    stretch = positive("stretch limit", options.stretch)
    file = open_file(options.input, options)
    if options.velocity not in (None, "none"):
        file.require_offsets()
    from unecho.methods.velocity.stacking import gathers_to_stack, stacked_gather
    from unecho.runner.spread import spreading

    gathers = noted_gathers(file, options.key, any_fold=True)
    field = velocity_field(file, gathers.key, options)
    parts = gathers_to_stack(file, gathers)
    drawn: dict[int, Traces] = {}
    with (
        spreading(options.jobs, options.scheduler) as starmap,
        progress_bars() as bars,
        writing(options.output) as writer,
    ):
        method = functools.partial(stacked_gather, field, stretch)
        traces = starmap(method, ((file.read(members), cmp) for members, cmp in parts))
        for number in bars.track(range(len(parts)), description=Path(options.input).name):
            trace = next(traces)
            writer.put(trace, np.array([number]))
            if options.picture and number % (len(parts) // _MOST_DRAWN + 1) == 0:
                drawn[number + 1] = trace
    if options.picture:
        from unecho import plotting
        from unecho.plotting.velocities import stacked_section

        plotting.save(stacked_section(drawn), options.picture)
    tell_notes(file)
    fold = max(members.size for members, _ in parts)
    if fold == 1:
        warn("No two traces share a midpoint, so nothing was stacked. Check --key.")
    moveout = "after NMO" if field else "taken to have had NMO (if not, give --velocity)"
    print(
        f"Wrote {options.output}: {len(parts)} trace{'s' * (len(parts) > 1)} by {gathers.key}, of "
        f"up to {fold} each, {moveout}."
    )
    return DONE
