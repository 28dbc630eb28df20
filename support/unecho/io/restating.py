"""Making an output's trace headers state its start times and offsets, and changing no more."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unecho.core import trace_kinds
from unecho.core.arrays import Floats
from unecho.core.errors import InputError, warn
from unecho.io import coordinates, headers, words

_DIVISORS = (1, 10, 100, 1000, 10000)
_LARGEST = np.iinfo(np.int16).max


def _is_whole(values: Floats) -> bool:
    return bool(np.abs(values - np.rint(values)).max() < 1e-6)


def start_times(
    header: NDArray[Any], starts: Floats, scalars: NDArray[Any], file_header: bytes
) -> None:
    """State the `starts` (s), keeping the statics and mute times that share their scalar.

    Parameters
    ----------
    scalars
        The time scalars with which the headers were read.
    file_header
        That of the output; empty for SU, which has whole milliseconds only.
    """
    same_scalars = np.array_equal(headers.time_scalars(header["sctrh"], file_header), scalars)
    stated = headers.start_times(header, file_header)
    if same_scalars and np.allclose(stated, starts, rtol=0, atol=1e-9):
        return
    milliseconds = {w: headers.scaled(header[w].astype(float), scalars) for w in headers.TIME_WORDS}
    milliseconds["delrt"] = 1000 * starts
    every = np.array(list(milliseconds.values()))
    possible = [
        divisor
        for divisor in (_DIVISORS if file_header else (1,))
        if _is_whole(divisor * milliseconds["delrt"]) and divisor * np.abs(every).max() <= _LARGEST
    ]
    if not possible:
        remedy = "" if file_header else " SU holds whole milliseconds: write SEG-Y."
        raise InputError(
            f"A trace header cannot hold a start time of {starts[0]:g} s beside its statics and "
            f"mute times.{remedy}"
        )
    divisor = next((d for d in possible if _is_whole(d * every)), possible[-1])
    if not _is_whole(divisor * every):
        warn(f"The headers' statics and mute times are rounded to {1 / divisor:g} ms.")
    for word, values in milliseconds.items():
        header[word] = np.rint(divisor * values)
    if file_header:
        header["sctrh"] = -divisor if divisor > 1 else 0


def offsets(header: NDArray[Any], used: Floats, metres_per_unit: float) -> None:
    """Write the seismic traces' offsets (m), unless their headers give them already."""
    seismic = trace_kinds.is_seismic(header["trid"])
    if not seismic.any():
        return
    wanted = used[seismic] / metres_per_unit
    own = header[seismic]
    if own["offset"].any():
        holds = np.abs(own["offset"] - wanted).max() < 1  # However it was rounded.
    else:
        measured = coordinates.positions(own, metres_per_unit).offsets() / metres_per_unit
        holds = np.abs(np.abs(measured) - np.abs(wanted)).max() <= 0.5
    if not holds and wanted.any():
        words.put(own, "offset", wanted)
        header["offset"][seismic] = own["offset"]
