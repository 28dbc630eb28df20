"""Letting ``CC`` be a whole command, such as ``gcc -pthread``, where Devito takes one word."""

import itertools
import os
import shlex
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def plain_compiler() -> Iterator[None]:
    """Within the block ``CC`` names the compiler alone, and its flags are in ``CFLAGS``."""
    words = shlex.split(os.environ.get("CC", ""))
    if len(words) < 2:
        yield
        return
    before = {name: os.environ.get(name) for name in ("CC", "CFLAGS")}
    # Any programs before the compiler are wrappers, such as ccache.
    programs = list(itertools.takewhile(lambda word: not word.startswith("-"), words)) or words[:1]
    flags = [*words[len(programs) :], *(before["CFLAGS"] or "").split()]
    os.environ["CC"] = programs[-1]
    if flags:
        os.environ["CFLAGS"] = " ".join(flags)
    try:
        yield
    finally:
        for name, value in before.items():
            os.environ.pop(name, None)
            os.environ.update({} if value is None else {name: value})
