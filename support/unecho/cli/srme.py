"""``unecho srme`` and ``unecho predict``."""

import argparse
from pathlib import Path

from unecho.cli.common import DONE, Commands, add_command, add_spreading_options, progress_bars
from unecho.cli.inputs import add_file_options, open_file, tell_notes
from unecho.cli.separating import (
    Work,
    add_separation_arguments,
    checked_input,
    settle_jobs,
    write_and_tell,
)
from unecho.core.arrays import Integers
from unecho.core.errors import warn
from unecho.core.files import check_outputs
from unecho.io.reader import SeismicFile
from unecho.io.writer import is_segy_name, writing

_PACE = 0.4  # Less than its seconds for a million samples, as a short line is one piece of work.


def _add_prediction_options(parser: argparse.ArgumentParser, *methods: str) -> None:
    add = parser.add_argument
    add("--method", choices=methods, default=methods[0], help=f"by default {methods[0]}")
    add("--water-velocity", type=float, default=1500.0, metavar="V", help="m/s (1500)")
    add("--iterations", type=int, default=6, metavar="N", help="the most passes of SRME (6)")


def register(commands: Commands) -> None:
    """Add the commands."""
    parser = add_command(commands, "srme", srme)
    _add_prediction_options(parser, "srme", "water-layer")
    add_separation_arguments(parser)

    parser = add_command(commands, "predict", predict)
    add = parser.add_argument
    add("input", metavar="IN", help="SEG-Y or SU, without NMO")
    add("output", metavar="OUT", help=".sgy, .segy or .su; trace for trace, for 'unecho subtract'")
    _add_prediction_options(parser, "srme", "water-layer", "inverse-scattering")
    meaning = "the search limit of inverse scattering (s); by default one and a half periods"
    add("--epsilon", type=float, metavar="S", help=meaning)
    add_spreading_options(parser, "gathers", None)
    add_file_options(parser)


def _warn_if_corrected(file: SeismicFile, groups: list[Integers]) -> None:
    from unecho.methods.velocity.picking import lacks_nmo

    fold = max(map(len, groups))
    fullest = [members for members in groups if len(members) == fold]
    if not any(lacks_nmo(file.read(members)) for members in fullest[:: len(fullest) // 3 + 1]):
        warn(
            "The shallow events do not curve as those of raw marine gathers do. If the gathers "
            "have had NMO, or their offsets are not in metres, the prediction means nothing."
        )


def srme(options: argparse.Namespace) -> int:
    """Predict the surface multiples of raw marine shots from the shots, and subtract them."""
    file = checked_input(options)
    file.require_offsets()
    from unecho.methods.prediction.surface.line import Settings
    from unecho.methods.prediction.surface.removal import plan_prediction, separations

    settings = Settings(options.method, options.water_velocity, options.iterations)
    plan = plan_prediction(file, settings, options.key)
    settle_jobs(file, options, _PACE)
    work = Work(plan.key, plan.groups, lambda starmap: separations(file, plan, settings, starmap))
    write_and_tell(file, work, options)
    _warn_if_corrected(file, plan.groups)
    return DONE


def predict(options: argparse.Namespace) -> int:
    """Write a prediction of the multiples, for 'unecho subtract'."""
    check_outputs([options.output], [options.input, options.geometry])
    is_segy_name(options.output)
    file = open_file(options.input, options)
    file.require_offsets()
    from unecho.methods.prediction.surface.line import Settings
    from unecho.methods.prediction.surface.removal import plan_prediction, predictions
    from unecho.runner.spread import spreading

    settings = Settings(options.method, options.water_velocity, options.iterations, options.epsilon)
    plan = plan_prediction(file, settings, options.key)
    settle_jobs(file, options, _PACE)
    with (
        spreading(options.jobs, options.scheduler) as starmap,
        progress_bars() as bars,
        writing(options.output) as writer,
    ):
        groups = bars.track(plan.groups, description=Path(options.input).name)
        results = predictions(file, plan, settings, starmap)
        for members, (gather, multiples) in zip(groups, results, strict=True):
            writer.put(gather.with_samples(multiples), members)
    tell_notes(file)
    _warn_if_corrected(file, plan.groups)
    number = f"{len(plan.groups)} gather{'s' * (len(plan.groups) > 1)}"
    print(f"Wrote {options.output}: the {options.method} prediction of {number} by {plan.key}.")
    return DONE
