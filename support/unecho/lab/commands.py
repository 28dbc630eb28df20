"""The command line that runs a notebook with some values."""

import shlex
from collections.abc import Mapping
from typing import Any

from unecho.lab.records import plain


def as_typed(value: Any) -> str:
    """A parameter's value as it is typed after ``-p``, without a slider's rounding error."""
    value = plain(value)
    if isinstance(value, float):
        return repr(float(f"{value:.12g}"))
    return value if isinstance(value, str) else repr(value)


def run_command(notebook: str, scale: str, parameters: Mapping[str, Any], *options: str) -> str:
    """``unecho run`` for a `notebook`, given by its id or its path, quoted for a shell."""
    words = ["unecho", "run", notebook]
    if scale != "standard":
        words += ["--scale", scale]
    for name, value in parameters.items():
        words += ["-p", name, as_typed(value)]
    return shlex.join([*words, *options])
