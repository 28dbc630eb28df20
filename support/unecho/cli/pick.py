"""``unecho pick``."""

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
from unecho.core import trace_kinds
from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError, warn
from unecho.core.files import check_outputs
from unecho.core.traces import Traces
from unecho.io.delays import latest_arrival
from unecho.io.reader import SeismicFile
from unecho.io.tables.picks import write_picks

_DOUBTFUL = 0.5
_MOST_PANELS = 3
_NEAREST = 3  # Traces that vote on whether a shot is late.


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


def _draw(shot: Traces, times: Floats, title: str, path: str) -> None:
    """Draw a shot with its picks, in a panel for each of its first lines or components."""
    from unecho import plotting
    from unecho.io.spreads import spreads
    from unecho.methods.by_spread import traces_of

    parts = spreads(shot, by_line=True)[:_MOST_PANELS]
    shown = {
        f"{title}, spread {number}" if len(parts) > 1 else title: (
            traces_of(shot, part),
            {"First break": times[part.traces]},
        )
        for number, part in enumerate(parts, 1)
    }
    plotting.save(plotting.picked_shots(shown or {title: (shot, {"First break": times})}), path)


def _warn_of_late_arrivals(file: SeismicFile, groups: list[Integers], times: Floats) -> None:
    """Warn of shots whose nearest traces have arrivals later than the slowest ground allows."""
    late = []
    for members in groups:
        picked = members[np.isfinite(times[members])]
        nearest = picked[np.argsort(np.abs(file.offsets[picked]), kind="stable")[:_NEAREST]]
        if nearest.size and np.median(times[nearest] - latest_arrival(file.offsets[nearest])) > 0:
            late.append(nearest[0])
    if late:
        warn(
            f"In {len(late)} of {len(groups)} shots the nearest arrival is impossibly late, as "
            f"{times[late[0]]:.3f} s at {abs(file.offsets[late[0]]):g} m. If the record begins "
            "before the shot, give the time of its first sample with --t0; or check the offsets."
        )


def pick(options: argparse.Namespace) -> int:
    """Pick first breaks, in seconds after the shot."""
    check_outputs([options.output, options.picture], [options.input, options.geometry])
    if Path(options.output).suffix.lower() not in (".csv", ".txt"):
        raise InputError(f"The picks are a table, so {options.output} must end in .csv or .txt.")
    check_picture(options.picture)
    file = open_file(options.input, options)
    from unecho.methods import first_breaks
    from unecho.runner.spread import spreading

    key = options.key or file.shot_key()
    groups = file.groups(key)
    times, quality, shots = np.zeros(len(file)), np.zeros(len(file)), np.zeros(len(file), int)
    with spreading(options.jobs, options.scheduler) as starmap, progress_bars() as bars:
        method = functools.partial(first_breaks, period=options.period)
        picks = starmap(method, ((file.read(members),) for members in groups))
        for number, members in enumerate(bars.track(groups, description=Path(options.input).name)):
            times[members], quality[members] = next(picks)
            shots[members] = number + 1
    write_picks(options.output, shots, file.offsets, times, quality)
    if options.picture:
        middle = groups[len(groups) // 2]
        _draw(file.read(middle), times[middle], f"Shot {shots[middle[0]]}", options.picture)
    tell_notes(file)
    if file.offset_source != "none":
        _warn_of_late_arrivals(file, groups, times)
    else:
        warn(
            "The file has no offsets, so the picks were only asked to change little from trace to "
            "trace."
        )
    live = np.isfinite(times)
    auxiliary = np.sum(~file.seismic & ~trace_kinds.is_dead(file.word("trid")))
    starts = " to ".join(
        f"{t:g}" for t in np.unique([file.start_times.min(), file.start_times.max()])
    )
    print(
        f"Wrote {options.output}: {live.sum()} picks in {len(groups)} "
        f"shot{'s' * (len(groups) > 1)}, "
        f"{np.sum(quality[live] < _DOUBTFUL)} of them doubtful; "
        f"{np.sum(~live) - auxiliary} dead traces"
        f"{f' and {auxiliary} auxiliary' if auxiliary else ''}. "
        f"The first sample is {starts} s after the shot."
    )
    return DONE
