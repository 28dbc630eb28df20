"""``unecho reference``."""

import argparse
from pathlib import Path

from unecho.cli.common import DONE, Commands, add_command


def register(commands: Commands) -> None:
    """Add the command."""
    add = add_command(commands, "reference", reference).add_argument
    folder = Path("reports", "reference")
    add("--to", type=Path, default=folder, metavar="DIR", help=f"by default {folder}")


def reference(options: argparse.Namespace) -> int:
    """Write the API reference, as one page that needs no network."""
    from unecho.report.pages import PAGE
    from unecho.report.reference import write_reference

    write_reference(options.to)
    print(f"Wrote {options.to / PAGE}.")
    return DONE
