"""The ``unecho`` command. Exit status: 0 done, 1 an experiment failed, 2 bad input.

Each command imports what it needs when it runs, so that ``--help`` is instant.
"""

import argparse
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from unecho import __version__
from unecho.cli import (
    data,
    demultiple,
    experiments,
    export,
    groundroll,
    info,
    pick,
    reference,
    reports,
    srme,
    stack,
    subtract,
    train,
    velocities,
)
from unecho.cli.common import BAD_INPUT, INTERRUPTED, complain, discard_output
from unecho.core.errors import InputError, UnechoWarning


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="unecho",
        description="Rerun published experiments on seismic multiples, and process your own data.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"unecho {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    processing = (
        info,
        data,
        srme,
        subtract,
        velocities,
        demultiple,
        stack,
        groundroll,
        pick,
        train,
    )
    for module in (experiments, reports, export, reference, *processing):
        module.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    # These end it as tidily as Ctrl-C does, unless they are ignored, as under nohup.
    endings = [s for s in signal.Signals if s.name in ("SIGTERM", "SIGHUP")]
    previous = {
        s: signal.signal(s, signal.default_int_handler)
        for s in endings
        if signal.getsignal(s) != signal.SIG_IGN
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UnechoWarning)
            warnings.showwarning = lambda message, *_, **__: complain(f"Warning: {message}")
            options = _parser().parse_args(arguments)
            status: int = options.run(options)
            sys.stdout.flush()
            return status
    except InputError as error:
        complain(f"Error: {error}")
    except BrokenPipeError:
        discard_output()
        return 0
    except OSError as error:
        complain(
            f"Error: {error.strerror or error}{f': {error.filename}' if error.filename else ''}."
        )
    except KeyboardInterrupt:
        complain("Interrupted. What was finished is kept; nothing is half-written.")
        return INTERRUPTED
    finally:
        for ending, handler in previous.items():
            signal.signal(ending, handler)
    return BAD_INPUT
