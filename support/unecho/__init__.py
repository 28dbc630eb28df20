"""Multiples, ground roll and first breaks: published methods, reproduced and put to work.

Subpackages load on first use, so importing this one costs little more than numpy.
"""

import importlib
from types import ModuleType

from unecho.core.errors import InputError, UnechoWarning
from unecho.core.line import Line
from unecho.core.traces import Traces
from unecho.io.reader import read
from unecho.io.wells import read_well
from unecho.io.writer import write

__version__ = "0.1.0"
__all__ = ["InputError", "Line", "Traces", "UnechoWarning", "read", "read_well", "write"]

_SUBPACKAGES = ("lab", "methods", "modeling", "networks", "plotting", "studies", "transforms")


def __getattr__(name: str) -> ModuleType:
    if name in _SUBPACKAGES:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
