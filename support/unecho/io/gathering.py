"""Which header words make a file's gathers, and its shots. Each rule sees seismic traces only."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unecho.core.arrays import Floats, Integers
from unecho.core.traces import group
from unecho.io.words import NOTHING

_SMALLEST_FOLD = 6
_BIN = "iline,xline"
_PARTING = ("iline", "xline", _BIN, "cdpx,cdpy")  # What may part gathers that share a CMP number.

Word = Callable[[str], NDArray[Any]]
"""Gives the values of a key, which may have several words."""


def _repeat(offsets: Floats) -> bool:
    """Whether a gather has each offset twice or more, as several gathers in one would."""
    return np.unique(offsets).size <= offsets.size / 2


def _largest(values: NDArray[Any]) -> Integers:
    return max(group(values), key=len)


def _refined(word: Word, offsets: Floats) -> str:
    """``cdp``, and another word if CMP numbers start again on each line of a 3-D survey."""
    members = _largest(word("cdp"))
    counts = {"cdp": 1}
    for other in _PARTING:
        parts = group(word(other)[members])
        whole = np.median([part.size for part in parts]) >= _SMALLEST_FOLD
        in_blocks = all(np.ptp(part) == part.size - 1 for part in parts)
        distances = [np.abs(offsets[members[part]]) for part in parts]
        overlap = max(map(np.min, distances)) < min(map(np.max, distances))
        # A gather that was made of several bins on purpose would span crosslines too.
        on_lines = other == "iline" and np.ptp(word("xline")[members]) == 0
        if whole and overlap and (in_blocks or on_lines or _repeat(offsets[members])):
            counts[f"cdp,{other}"] = len(parts)
    return max(counts, key=counts.__getitem__)


def gather_key(word: Word, offsets: Floats, *, has_bins: bool) -> str:
    """The first of ``cdp``, ``iline,xline``, ``fldr`` and ``ep`` that makes gathers.

    `has_bins` says whether bytes 181-196 can be those of SEG-Y's 3-D bins.
    """
    stated = [key for key in ("cdp", "fldr", "ep") if word(key).any()]
    varies = has_bins and np.ptp(word(_BIN)) > 0
    keys = [*stated[:1], _BIN, *stated[1:]] if "cdp" in stated else [_BIN, *stated]
    for key in (key for key in keys if key != _BIN or varies):
        largest = _largest(word(key))
        if largest.size >= _SMALLEST_FOLD and key == "cdp":
            return _refined(word, offsets) if has_bins else key
        # A split spread has each distance twice, and a bin of a 3-D survey perhaps more often.
        distinct = np.unique(offsets[largest]).size
        if largest.size >= _SMALLEST_FOLD and distinct >= min(largest.size / 2, _SMALLEST_FOLD):
            return key
    return stated[0] if stated else NOTHING


def shot_key(word: Word, offsets: Floats) -> str:
    """The first of ``fldr``, ``ep`` and the source's place that tells shots apart.

    Offsets that only rise, or only fall, are one shot's, whatever those words say.
    """
    if abs(np.sign(np.diff(offsets)).sum()) == offsets.size - 1:
        return NOTHING
    place = "sx,sy" if np.ptp(word("sy")) > 0 else "sx"
    for key in ("fldr", "ep", place):
        if 1 < np.unique(word(key)).size <= offsets.size / 2:
            return key
    return NOTHING


def doubt_of(word: Word, key: str, offsets: Floats) -> str | None:
    """A note, if the gathers by some `key` look like several in one."""
    members = _largest(word(key))
    distinct = np.unique(offsets[members]).size
    if distinct < _SMALLEST_FOLD or not _repeat(offsets[members]):
        return None
    return (
        f"A gather of {members.size} traces has only {distinct} different offsets. If it holds "
        "several gathers or components, add the word that parts them to --key."
    )
