"""A disk cache for costly functions that return named arrays.

An entry is a safetensors file, named by a hash of the arguments and of the code that made it.
Entries are written atomically, and a lock lets parallel runs share one computation.
"""

import dataclasses
import functools
import hashlib
import inspect
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import Any, ParamSpec

import numpy as np
from filelock import FileLock
from numpy.typing import NDArray
from safetensors import SafetensorError
from safetensors.numpy import load_file, save_file

from unecho.core.files import atomic
from unecho.core.locations import cache_folder
from unecho.core.provenance import code_fingerprint

Arrays = dict[str, NDArray[Any]]
_P = ParamSpec("_P")


_ENTRY: ContextVar[Path | None] = ContextVar("entry", default=None)


def checkpoint_path() -> Path | None:
    """Where the cached function now running may keep unfinished work, to resume from.

    The file is its own, for these arguments and this code, and is deleted when it returns.
    """
    entry = _ENTRY.get()
    return entry and entry.with_suffix(".unfinished")


def _encode(value: object) -> Iterator[bytes]:
    """Bytes that differ whenever the values do."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | int | float | str):
        yield f"{value!r};".encode()
    elif isinstance(value, np.ndarray):
        yield f"array{value.dtype.str}{value.shape}".encode() + value.tobytes()
    elif dataclasses.is_dataclass(value):
        yield type(value).__qualname__.encode()
        yield from _encode([getattr(value, field.name) for field in dataclasses.fields(value)])
    elif isinstance(value, Mapping):
        yield b"mapping"
        yield from _encode(sorted(value.items()))
    elif isinstance(value, list | tuple | range):
        yield f"sequence{len(value)};".encode()
        for item in value:
            yield from _encode(item)
    else:
        raise TypeError(f"A {type(value).__name__} cannot be part of a cache key.")


def cached(function: Callable[_P, Arrays]) -> Callable[_P, Arrays]:
    """Keep the results of a pure function, whose randomness comes from a seed argument.

    An argument named `progress` only watches, and is not part of the key.
    """
    # Hashed now, not at the first call: the key must describe the code that was imported.
    code = code_fingerprint(Path(inspect.getfile(function)))
    signature = inspect.signature(function)

    @functools.wraps(function)
    def lookup(*args: _P.args, **kwargs: _P.kwargs) -> Arrays:
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        key = hashlib.sha256(code.encode())
        for chunk in _encode({k: v for k, v in call.arguments.items() if k != "progress"}):
            key.update(chunk)
        name = f"{function.__name__.strip('_')}-{key.hexdigest()[:32]}.safetensors"
        entry = cache_folder() / "computed" / name
        entry.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(entry.with_suffix(".lock")):
            try:
                return load_file(entry)
            except (FileNotFoundError, SafetensorError):
                pass  # Absent or damaged: compute it.
            outer = _ENTRY.set(entry)
            try:
                arrays = {k: np.array(v, order="C") for k, v in function(*args, **kwargs).items()}
            finally:
                _ENTRY.reset(outer)
            with atomic(entry) as draft:
                save_file(arrays, draft)
            entry.with_suffix(".unfinished").unlink(missing_ok=True)
            return arrays

    return lookup
