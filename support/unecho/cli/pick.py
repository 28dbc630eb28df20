"""``unecho pick``."""

import argparse
import functools
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from unecho.cli.common import (
    DONE,
    Commands,
    add_command,
    add_spreading_options,
    check_picture,
    complain,
    progress_bars,
)
from unecho.cli.inputs import add_file_options, file_settings
from unecho.core import trace_kinds
from unecho.core.arrays import Floats
from unecho.core.errors import InputError, warn
from unecho.core.files import check_outputs
from unecho.core.traces import Traces
from unecho.io.delays import latest_arrival
from unecho.io.shot_files import ShotFiles, shot_paths
from unecho.io.tables.own_picks import read_own_picks
from unecho.io.tables.picks import DOUBTFUL, SurveyPicks, is_of_our_making, is_sgt_name

if TYPE_CHECKING:
    from unecho.methods.first_arrivals.survey import PickedSurvey

_MOST_PANELS = 3
_NEAREST = 3  # Traces that vote on whether a shot is late.


def register(commands: Commands) -> None:
    """Add the command."""
    parser = add_command(commands, "pick", pick)
    add = parser.add_argument
    add("inputs", nargs="+", metavar="IN", help="SEG-2, SEG-Y or SU: files of shots, or a folder")
    add("output", metavar="OUT", help="a table (.csv) with a row for each trace, or pyGIMLi's .sgt")
    add("--method", default="unet", help="unet (default), or path, which has no training")
    add("--model", metavar="FILE", help="your own weights, from 'unecho train pick-unet'")
    add("--like", metavar="PICKS", help="your own picks of a few shots (.csv, .sgt), to follow")
    add("--picture", metavar="FILE", help="draw the middle shot with its picks (.png, .pdf)")
    add("--travel-times", metavar="FILE", help="draw the times of all shots (.png, .pdf)")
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


def _draw_pictures(shots: ShotFiles, result: "PickedSurvey", options: argparse.Namespace) -> None:
    if options.picture:
        middle = len(shots) // 2
        times = result.picks.times[result.picks.by_shot()[middle]]
        _draw(shots.read(middle), times, f"Shot {middle + 1}", options.picture)
    if options.travel_times:
        from unecho import plotting
        from unecho.plotting.travel_times import travel_times

        plotting.save(travel_times(result.picks, result.reciprocity.misfits), options.travel_times)


def _warn_of_late_arrivals(picks: SurveyPicks) -> None:
    """Warn of shots whose nearest traces have arrivals later than the slowest ground allows."""
    late = []
    times, offsets = picks.times, picks.offsets
    for rows in picks.by_shot():
        picked = rows[np.isfinite(times[rows])]
        nearest = picked[np.argsort(np.abs(offsets[picked]), kind="stable")[:_NEAREST]]
        if (
            offsets[picked].any()
            and np.median(times[nearest] - latest_arrival(offsets[nearest])) > 0
        ):
            late.append(nearest[0])
    if late:
        warn(
            f"In {len(late)} of {picks.shots.max()} shots the nearest arrival is impossibly late, "
            f"as {times[late[0]]:.3f} s at {abs(offsets[late[0]]):g} m. If the record begins "
            "before the shot, give the time of its first sample with --t0; or check the offsets."
        )


def _tell_notes(shots: ShotFiles) -> None:
    """Say once what the headers of any number of files got wrong."""
    counts = Counter(note for file in shots.files for note in dict.fromkeys(file.notes))
    for note, number in counts.items():
        where = f" (in {number} of {len(shots.files)} files)" if len(shots.files) > 1 else ""
        complain(f"Note{where}: {note}")
    for note in shots.notes:
        complain(f"Note: {note}")
    if any(file.offset_source == "none" for file in shots.files):
        warn(
            "The input has no offsets, so its traces were taken to be in their order on the ground."
        )


def _tell(shots: ShotFiles, result: "PickedSurvey", options: argparse.Namespace) -> None:
    live = np.isfinite(result.picks.times)
    doubtful = np.sum(result.picks.quality[live] < DOUBTFUL)
    auxiliary = sum(np.sum(~f.seismic & ~trace_kinds.is_dead(f.word("trid"))) for f in shots.files)
    starts = np.concatenate([file.start_times for file in shots.files])
    first = " to ".join(f"{time:g}" for time in np.unique([starts.min(), starts.max()]))
    print(
        f"Wrote {options.output}: {live.sum()} picks in {len(shots)} shot{'s' * (len(shots) > 1)}, "
        f"{doubtful} of them doubtful{' and left out' * is_sgt_name(options.output)}; "
        f"{np.sum(~live) - auxiliary} dead traces"
        f"{f' and {auxiliary} auxiliary' if auxiliary else ''}. "
        f"The first sample is {first} s after the shot."
    )
    if options.like:
        wave = "follow another wave than the first, and " * result.follows_another_wave
        way = "later" if result.lag > 0 else "earlier"
        lag = f"{abs(1e3 * result.lag):.2f} ms {way} than ours"
        print(f"Your picks {wave}are {lag}. The rest now follow them.")
    if len(shots) > 1 and np.isfinite(result.picks.receivers).any():
        print(result.reciprocity)


def pick(options: argparse.Namespace) -> int:
    """Pick first breaks, in seconds after the shot."""
    paths = shot_paths(options.inputs)
    pictures = [options.picture, options.travel_times]
    inputs = [*paths, options.geometry, options.like, options.model]
    check_outputs([options.output, *pictures], inputs)
    needs_positions = is_sgt_name(options.output)
    output = Path(options.output)
    if len(paths) > 1 and output.exists() and not is_of_our_making(output):
        # Among many names, a forgotten OUT would make the last input into it.
        raise InputError(f"{output} exists, and unecho did not write it. Choose another OUT.")
    for picture in pictures:
        check_picture(picture)
    shots = ShotFiles(paths, **file_settings(options))
    survey = shots.unpicked()
    if needs_positions:
        survey.require_positions()
    own = read_own_picks(options.like, survey, shots.end) if options.like else None
    from unecho.methods.first_arrivals.survey import Picker, picked_survey
    from unecho.runner.spread import spreading

    model = options.model and Path(options.model).absolute()
    with spreading(options.jobs, options.scheduler) as starmap, progress_bars() as bars:
        picker = Picker(options.method, options.period, model, starmap)
        track = functools.partial(bars.track, description=Path(options.inputs[0]).name)
        result = picked_survey(survey, shots.read, picker, own, track)
    result.picks.save(options.output)
    _draw_pictures(shots, result, options)
    _tell_notes(shots)
    _warn_of_late_arrivals(result.picks)
    _tell(shots, result, options)
    return DONE
