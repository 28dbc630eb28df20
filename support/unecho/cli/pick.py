"""``unecho pick``."""

import argparse
import functools
from pathlib import Path

import numpy as np

from unecho.cli.common import (
    DONE,
    Commands,
    add_command,
    add_file_options,
    add_spreading_options,
    complain,
    open_file,
    progress_bars,
)
from unecho.core.errors import InputError, warn
from unecho.core.files import check_outputs, write_text

_DOUBTFUL = 0.5


def register(commands: Commands) -> None:
    """Add the command."""
    parser = add_command(commands, "pick", pick)
    add = parser.add_argument
    add("input", metavar="IN", help="SEG-2, SEG-Y or SU; one shot or many")
    add("output", metavar="OUT", help="a table (.csv), with a row for each trace")
    add("--picture", metavar="FILE", help="draw the middle shot with its picks (.png, .pdf)")
    add("--period", type=float, metavar="S", help="of the first arrivals (s); by default measured")
    add_spreading_options(parser, "shots")
    add_file_options(parser)


def pick(options: argparse.Namespace) -> int:
    """Pick first breaks, in seconds after the shot."""
    check_outputs([options.output, options.picture], [options.input])
    if Path(options.output).suffix.lower() not in (".csv", ".txt"):
        raise InputError(f"The picks are a table, so {options.output} must end in .csv or .txt.")
    if options.picture:
        from unecho.plotting.saving import picture_format

        picture_format(options.picture)
    file = open_file(options.input, options)
    from unecho.methods import first_breaks
    from unecho.runner.spread import spreading

    groups = file.groups(options.key or file.shot_key())
    times, quality, shots = np.zeros(len(file)), np.zeros(len(file)), np.zeros(len(file), int)
    with spreading(options.jobs, options.scheduler) as starmap, progress_bars() as bars:
        method = functools.partial(first_breaks, period=options.period)
        picks = starmap(method, ((file.read(members),) for members in groups))
        for number, members in enumerate(bars.track(groups, description=Path(options.input).name)):
            times[members], quality[members] = next(picks)
            shots[members] = number + 1
    rows = [
        f"{k + 1},{shots[k]},{file.offsets[k]:.6g},{time},{quality[k]:.2f}\n"
        for k, time in enumerate("" if np.isnan(t) else f"{t:.7f}" for t in times)
    ]
    write_text(options.output, "".join(["trace,shot,offset_m,time_s,quality\n", *rows]))
    if options.picture:
        from unecho import plotting

        middle = groups[len(groups) // 2]
        shown = {f"Shot {shots[middle[0]]}": (file.read(middle), {"First break": times[middle]})}
        plotting.save(plotting.picked_shots(shown), options.picture)
    for note in file.notes:
        complain(f"Note: {note}")
    if file.offset_source == "none":
        warn(
            "The file has no offsets, so the picks were only asked to change little from trace to "
            "trace."
        )
    live = np.isfinite(times)
    starts = " to ".join(
        f"{t:g}" for t in np.unique([file.start_times.min(), file.start_times.max()])
    )
    print(
        f"Wrote {options.output}: {live.sum()} picks in {len(groups)} "
        f"shot{'s' * (len(groups) > 1)}, "
        f"{np.sum(quality[live] < _DOUBTFUL)} of them doubtful; {np.sum(~live)} dead traces. "
        f"The first sample is {starts} s after the shot."
    )
    return DONE
