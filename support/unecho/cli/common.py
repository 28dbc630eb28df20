"""What the commands share: exit statuses, messages, progress bars and common options."""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from rich.progress import Progress

Commands: TypeAlias = "argparse._SubParsersAction[Any]"

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def complain(message: str) -> None:
    """Say something on standard error."""
    print(message, file=sys.stderr)


def discard_output() -> None:
    """Send standard output nowhere, once its reader, such as ``head``, has seen enough."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def add_command(
    commands: Commands, name: str, run: Callable[[argparse.Namespace], int]
) -> argparse.ArgumentParser:
    """A command that calls `run`, whose docstring is its help."""
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=(run.__doc__ or "").partition("\n")[0],
        description=run.__doc__,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    return parser


def progress_bars() -> "Progress":
    """Bars that show on a terminal only, and vanish when done."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=sys.stdout.isatty(),
    )


def add_out_options(parser: argparse.ArgumentParser) -> None:
    """The options that say where a report is."""
    parser.add_argument("--scale", default="standard", help="smoke, standard (default) or paper")
    parser.add_argument("--out", type=Path, metavar="DIR", help="by default reports/SCALE")


def add_style_option(parser: argparse.ArgumentParser) -> None:
    """The option that names a house style."""
    parser.add_argument("--style", metavar="FILE", help="a matplotlib style sheet, grey or slides")


def check_picture(path: str | None) -> None:
    """Refuse a picture of an unknown format, before any work is done."""
    if path:
        from unecho.plotting.saving import picture_format

        picture_format(path)


def out_folder(options: argparse.Namespace) -> Path:
    """The folder that those options name."""
    return Path(options.out or Path("reports", options.scale))


def add_spreading_options(
    parser: argparse.ArgumentParser, pieces: str, jobs: int | None = 1
) -> None:
    """The options that say where the `pieces` of the work are done.

    `jobs` is the default of ``--jobs``; None stands for one to a core.
    """
    add = parser.add_argument
    meaning = f"{pieces} at a time on this machine ({jobs or 'one to a core, if it pays'})"
    add("--jobs", type=int, default=jobs, metavar="N", help=meaning)
    add("--scheduler", metavar="ADDRESS", help=f"send the {pieces} to a Dask cluster instead")
