"""The course of a command that removes something from every gather of a file."""

import argparse
import functools
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from unecho.cli.common import (
    add_spreading_options,
    check_picture,
    progress_bars,
)
from unecho.cli.inputs import add_file_options, open_file, tell_notes
from unecho.core.arrays import Integers
from unecho.core.errors import warn
from unecho.core.files import check_outputs
from unecho.core.traces import Traces
from unecho.io.reader import SeismicFile
from unecho.io.writer import is_segy_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from unecho.methods import Separation
    from unecho.runner.spread import Starmap


class Work(NamedTuple):
    """A file's gathers, what they share, and how to get their `results` through a starmap."""

    key: str
    groups: list[Integers]
    results: Callable[["Starmap"], Iterator["Separation"]]


def add_separation_arguments(parser: argparse.ArgumentParser, **other_inputs: str) -> None:
    """The input, any others with their help, the outputs, and the options for the headers."""
    parser.add_argument("input", metavar="IN", help="SEG-Y or SU")
    for name, meaning in other_inputs.items():
        parser.add_argument(name, metavar=name.upper(), help=meaning)
    parser.add_argument("output", metavar="OUT", help=".sgy, .segy or .su; headers are kept")
    parser.add_argument("--removed", metavar="FILE", help="also write what was removed")
    parser.add_argument(
        "--picture", metavar="FILE", help="draw one gather before and after (.png, .pdf)"
    )
    add_spreading_options(parser, "gathers", None)
    add_file_options(parser)


def checked_input(options: argparse.Namespace, *other_inputs: str | None) -> SeismicFile:
    """Open the input, once it is certain that the outputs can be written and harm nothing."""
    check_outputs(
        [options.output, options.removed, options.picture],
        [options.input, options.geometry, *other_inputs],
    )
    for path in filter(None, (options.output, options.removed)):
        is_segy_name(path)
    check_picture(options.picture)
    return open_file(options.input, options)


def settle_jobs(file: SeismicFile, options: argparse.Namespace, pace: float = 1.0) -> None:
    """Choose ``--jobs`` if the user has not. The method takes `pace` seconds a million samples."""
    from unecho.runner.spread import jobs_for

    if options.jobs is None:
        seconds = pace * len(file) * file.storage.samples / 1e6
        gathers = np.unique(file.word(options.key or file.gather_key())).size
        options.jobs = jobs_for(seconds, gathers)


def add_check_option(parser: argparse.ArgumentParser) -> None:
    """The option that asks what the method costs."""
    meaning = "plant weak events in a few gathers, and print the share of them that survives"
    parser.add_argument("--check", action="store_true", help=meaning)


def _with_spectra(kept: Traces, removed: Traces) -> "Figure":
    from unecho.plotting.before_after import with_spectra

    return with_spectra(kept, removed)


def _draw(result: "Separation", figure: Callable[[Traces, Traces], "Figure"], path: str) -> None:
    from unecho import plotting
    from unecho.io.spreads import spreads
    from unecho.methods.by_spread import traces_of

    parts = [result.kept, result.removed]
    for spread in spreads(result.kept, by_line=True)[:1]:  # Others would be drawn on top of it.
        parts = [traces_of(part, spread) for part in parts]
    plotting.save(figure(*parts), path)


def separate(
    file: SeismicFile,
    method: Callable[..., "Separation"],
    options: argparse.Namespace,
    *others: SeismicFile,
) -> None:
    """Apply `method` to each gather and its like in the `others`, write the outputs, and tell."""
    from unecho.methods.streaming import each_separated

    key = options.key or file.gather_key()
    groups = file.groups(key)
    file.notes += file.doubts_of(key)
    results = functools.partial(each_separated, [file, *others], groups, method)
    write_and_tell(file, Work(key, groups, results), options)


def write_and_tell(
    file: SeismicFile,
    work: Work,
    options: argparse.Namespace,
    figure: Callable[[Traces, Traces], "Figure"] = _with_spectra,
) -> None:
    """Do the `work`. `figure` draws what was kept and what was removed, for ``--picture``."""
    from unecho.methods.streaming import write_separations
    from unecho.runner.spread import spreading

    key, groups, results = work
    fold = max(map(len, groups))
    fullest = [number for number, members in enumerate(groups) if len(members) == fold]
    pictured = []
    with spreading(options.jobs, options.scheduler) as starmap, progress_bars() as bars:
        task = bars.add_task(Path(options.input).name, total=len(groups))

        def watch(number: int, result: "Separation") -> None:
            bars.advance(task)
            if number == fullest[len(fullest) // 2]:
                pictured.append(result)

        summary = write_separations(
            file, groups, results(starmap), options.output, options.removed, watch
        )
    if options.picture:
        _draw(pictured[0], figure, options.picture)
    tell_notes(file)
    for remark, number in summary.remarks.items():
        warn(f"{number} of {len(groups)} gathers {remark}.")
    left_alone = int((~file.seismic).sum())
    decimals = 2 if 0.99 < summary.removed_share < 1 else 0  # A cone may hold nearly all.
    by_key = "" if key == "none" else f" by {key}"
    print(
        f"Wrote {options.output}: {len(groups)} gather{'s' * (len(groups) > 1)}{by_key}, "
        f"{summary.removed_share:.{decimals}%} of the energy removed."
        + (f" {left_alone} auxiliary or dead traces are unchanged." if left_alone else "")
    )
