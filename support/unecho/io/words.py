"""Header words as users name them: ``cdp``, or a first byte and a type, such as ``233:i4``."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unecho.core.errors import InputError, unknown_name
from unecho.io import headers
from unecho.io.formats import samples as encodings

NOTHING = "none"
"""Stands for a word that is zero on every trace."""

_TYPES = ("i1", "i2", "i4", "i8", "u1", "u2", "u4", "f4", "f8", "ibm")
_SPELLINGS = {
    "int16": "i2",
    "short": "i2",
    "int32": "i4",
    "int": "i4",
    "float": "f4",
    "ieee": "f4",
    "float32": "f4",
    "double": "f8",
    "float64": "f8",
}
_ALIASES = {"inline": "iline", "crossline": "xline", "cmp": "cdp", "ffid": "fldr"}
_BY_BYTE = re.compile(r"(\d{1,5})(?::(\w+))?")


def standard_name(name: str) -> str:
    """The Seismic Unix name of a header word."""
    known = _ALIASES.get(name.lower(), name.lower())
    if known not in headers.WORDS:
        raise unknown_name("header word", name, headers.WORDS)
    return known


def values(header: NDArray[Any], word: str) -> NDArray[Any]:
    """A word of each trace header, by its name, or by its first byte (from 1) and its type."""
    if word == NOTHING:
        return np.zeros(len(header), np.int8)
    if not (place := _BY_BYTE.fullmatch(word)):
        stored = header[standard_name(word)]
        return stored.astype(stored.dtype.newbyteorder("="))
    kind = _SPELLINGS.get(place[2], place[2]) or _type_at(int(place[1]))
    if kind not in _TYPES:
        raise unknown_name("type of header word", kind, _TYPES)
    stored_type = np.dtype(headers.byte_order(header) + ("u4" if kind == "ibm" else kind))
    first = int(place[1]) - 1
    if not 0 <= first <= header.itemsize - stored_type.itemsize:
        raise InputError(f"The word {word} is not within a trace header's {header.itemsize} bytes.")
    raw = headers.raw_bytes(header)[:, first : first + stored_type.itemsize]
    found = np.ascontiguousarray(raw).view(stored_type)[:, 0].astype(stored_type.newbyteorder("="))
    found = encodings.decode(found, encodings.IBM) if kind == "ibm" else found
    if not np.isfinite(found).all():
        raise InputError(
            f"The word {word} is not a number on every trace. Check its byte and type."
        )
    return found


def _type_at(byte: int) -> str:
    """The type of the standard's word that begins at a byte; else a 4-byte integer."""
    fields: Mapping[str, Any] = headers.trace_header("<").fields or {}
    return next((kind.str[1:] for kind, start, *_ in fields.values() if start == byte - 1), "i4")


def checked(moved: Mapping[str, str]) -> dict[str, str]:
    """Where to find some words instead, by their standard names."""
    return {standard_name(name): str(place).strip().lower() for name, place in moved.items()}


def put(header: NDArray[Any], name: str, new: NDArray[Any]) -> None:
    """Write values into a standard word, to the nearest whole number that it can hold."""
    limits = np.iinfo(header.dtype[name])
    header[name] = np.clip(np.rint(new.astype(np.float64)), limits.min, limits.max)
