"""``--velocity``: from a table, picked on the way, or none; for the commands that apply NMO."""

import argparse
from typing import TYPE_CHECKING

from unecho.cli.common import progress_bars
from unecho.io.line_layout import BINNED, Gathers, cmp_gathers
from unecho.io.reader import SeismicFile

if TYPE_CHECKING:
    from unecho.io.velocity_places import PlacedField
    from unecho.methods.velocity.along_line import LineVelocities

AUTO = "auto"
NONE = "none"


def add_velocity_options(parser: argparse.ArgumentParser, stretch: float) -> None:
    """The options for gathers without NMO. `stretch` is the default of its limit."""
    add = parser.add_argument_group("for gathers without NMO").add_argument
    add(
        "--velocity",
        metavar="FILE",
        help="a table, an SU parameter file, HANDVEL or VFUNC; or auto, to pick them, which is the "
        "default for gathers that plainly lack NMO; or none",
    )
    add("--time-unit", choices=("s", "ms"), help="unit of the table's times")
    add("--velocity-unit", choices=("m/s", "km/s", "ft/s"), help="unit of its velocities")
    meaning = f"leave out samples that NMO stretches by more than this ({stretch})"
    add("--stretch", type=float, default=stretch, help=meaning)


def table_of(options: argparse.Namespace) -> str | None:
    """The file that ``--velocity`` names, if it names one."""
    return None if options.velocity in (AUTO, NONE) else options.velocity


def noted_gathers(file: SeismicFile, key: str | None, *, any_fold: bool = False) -> Gathers:
    """A file's CMP gathers, with a note if they had to be binned."""
    gathers = cmp_gathers(file, key, any_fold=any_fold)
    if gathers.key != BINNED:
        file.notes += file.doubts_of(gathers.key)
    elif not key:
        file.notes.append(
            "The shots have no CMP numbers, so their midpoints are put in bins of half the "
            "receivers' spacing."
        )
    return gathers


def picked(file: SeismicFile, gathers: Gathers, options: argparse.Namespace) -> "LineVelocities":
    """Pick a file's velocities, with a progress bar."""
    from unecho.methods.velocity.along_line import pick_line
    from unecho.runner.spread import spreading

    with spreading(options.jobs, options.scheduler) as starmap, progress_bars() as bars:
        task = bars.add_task("Picking velocities", total=1)
        return pick_line(file, gathers, starmap, lambda share: bars.update(task, completed=share))


def velocity_field(
    file: SeismicFile, key: str, options: argparse.Namespace
) -> "PlacedField | None":
    """The velocities that the options ask for, for gathers by `key`; None if they need none."""
    from unecho.io.velocity import read_velocities
    from unecho.io.velocity_places import placed
    from unecho.methods.velocity.along_line import file_lacks_nmo

    if table := table_of(options):
        units = {"time_unit": options.time_unit, "velocity_unit": options.velocity_unit}
        return placed(read_velocities(table, **units), file, key)
    if options.velocity == NONE:
        return None
    gathers = cmp_gathers(file, options.key)
    if not options.velocity:
        if not file_lacks_nmo(file, gathers):
            return None
        file.notes.append(
            "The gathers have had no NMO, so their velocities were picked. 'unecho velocities' "
            "shows them; --velocity takes your own, or none."
        )
    return picked(file, gathers, options).placed
