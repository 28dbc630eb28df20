"""``unecho velocities``."""

import argparse
from pathlib import Path

import numpy as np

from unecho.cli.common import DONE, Commands, add_command, add_spreading_options, check_picture
from unecho.cli.inputs import add_file_options, open_file, tell_notes
from unecho.cli.velocity_options import noted_gathers, picked
from unecho.core.errors import InputError, warn
from unecho.core.files import check_outputs

_DOUBTFUL = 0.3  # A confidence below this.


def register(commands: Commands) -> None:
    """Add the command."""
    parser = add_command(commands, "velocities", velocities)
    add = parser.add_argument
    add("input", metavar="IN", help="SEG-Y or SU: CMP gathers or shots, without NMO")
    add("output", metavar="OUT", help="a table (.csv), for --velocity")
    add("--picture", metavar="FILE", help="draw the picks on a gather's semblance (.png, .pdf)")
    add_spreading_options(parser, "gathers")
    add_file_options(parser)


def velocities(options: argparse.Namespace) -> int:
    """Pick the stacking velocities of the primaries, among the multiples."""
    check_outputs([options.output, options.picture], [options.input, options.geometry])
    if Path(options.output).suffix.lower() not in (".csv", ".txt"):
        raise InputError(f"The picks are a table, so {options.output} must end in .csv or .txt.")
    check_picture(options.picture)
    file = open_file(options.input, options)
    file.require_offsets()
    from unecho.methods.velocity.along_line import file_lacks_nmo

    gathers = noted_gathers(file, options.key)
    found = picked(file, gathers, options)
    found.save(options.output)
    if options.picture:
        from unecho import plotting
        from unecho.plotting.velocities import picks_on_semblance

        middle = len(found.picks) // 2
        figure = picks_on_semblance(file.read(found.traces[middle]), found, middle)
        plotting.save(figure, options.picture)
    tell_notes(file)
    if not file_lacks_nmo(file, gathers):
        warn(
            "The shallow events are flat, or faster than 3500 m/s. If the gathers have had NMO, or "
            "their offsets are not in metres, these picks mean nothing."
        )
    confidence = np.concatenate([picks.confidence for picks in found.picks])
    places = f"{len(found.picks)} of {len(gathers.groups)} gathers by {gathers.key}"
    print(
        f"Wrote {options.output}: {confidence.size} picks at {places}, "
        f"{np.sum(confidence < _DOUBTFUL)} of them doubtful."
    )
    return DONE
