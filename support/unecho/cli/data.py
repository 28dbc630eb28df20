"""``unecho data``."""

import argparse

from unecho.cli.common import (
    BAD_INPUT,
    DONE,
    Commands,
    add_command,
    complain,
)
from unecho.core.errors import unknown_name
from unecho.core.locations import is_under
from unecho.io.registry import UnavailableError, datasets


def register(commands: Commands) -> None:
    """Add the command."""
    parser = add_command(commands, "data", data)
    parser.add_argument("names", nargs="*", metavar="NAME", help="files or folders; by default all")
    parser.add_argument("--fetch", action="store_true", help="download those that are missing")


def data(options: argparse.Namespace) -> int:
    """List the public field data, or fetch it."""
    chosen = {} if options.names else datasets()
    for name in options.names:
        found = {n: d for n, d in datasets().items() if is_under(n, name)}
        if not found:
            raise unknown_name("data set", name, datasets())
        chosen |= found
    status = DONE
    for name, dataset in chosen.items():
        try:
            path = dataset.fetch() if options.fetch else dataset.find()
        except UnavailableError as error:
            complain(f"Error: {error}")
            status = BAD_INPUT
        else:
            print(f"{'present' if path else 'missing'}  {name:<34}{dataset.about}")
    return status
