"""SEG-Y sample formats, and IBM floating point in both directions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unecho.core.arrays import Samples

IBM = 1  # SEG-Y's format code for 4-byte IBM floats.
IEEE = 5  # And for 4-byte IEEE floats.

# Format code: the stored type, and its name for people.
FORMATS = {
    IBM: ("u4", "4-byte IBM float"),
    2: ("i4", "4-byte integer"),
    3: ("i2", "2-byte integer"),
    IEEE: ("f4", "4-byte IEEE float"),
    6: ("f8", "8-byte IEEE float"),
    8: ("i1", "1-byte integer"),
    9: ("i8", "8-byte integer"),
    10: ("u4", "4-byte unsigned integer"),
    11: ("u2", "2-byte unsigned integer"),
    12: ("u8", "8-byte unsigned integer"),
    16: ("u1", "1-byte unsigned integer"),
}
UNSUPPORTED = {4: "fixed point with gain", 7: "3-byte integer", 15: "3-byte unsigned integer"}
FLOATING = (IBM, IEEE, 6)
NAMES = {"ibm": IBM, "ieee": IEEE}
"""Those that a user may name, in place of the file's own."""

_FEWEST_WORDS = 300  # On which to doubt a file's stated format.
_SUSPECT_SHARE = 0.01  # Of unnormalised words.
_MOST_IN_IEEE = 0.2
_NEARLY_WHITE = 1.7  # A roughness.
_CLEARLY_SMOOTHER = 0.9


def decode(stored: NDArray[Any], code: int) -> Samples:
    """Stored samples as float32. A value beyond float32's range becomes infinite."""
    if code == IBM:
        # Sign, a power of 16 in excess 64, and a 24-bit fraction.
        exponent = 4 * ((stored >> 24 & 0x7F).astype(np.int32) - 64) - 24
        size = np.ldexp((stored & 0xFFFFFF).astype(np.float64), exponent)
        stored = np.where(stored >> 31, -size, size)
    with np.errstate(over="ignore", invalid="ignore"):
        return stored.astype(np.float32)


def encode(samples: Samples, code: int) -> NDArray[Any]:
    """Samples ready to store in a floating format. IBM has no NaN or infinity: they become 0."""
    if code != IBM:
        return samples
    fraction, power = np.frexp(np.where(np.isfinite(samples), np.abs(samples), 0))
    exponent = -(-power // 4)
    bits = np.rint(np.ldexp(fraction, power - 4 * exponent + 24)).astype(np.uint32)
    words = np.signbit(samples).astype(np.uint32) << 31 | (exponent + 64).astype(np.uint32) << 24
    return np.where(bits == 0, 0, words | bits).astype(np.uint32)


def _roughness(samples: Samples) -> float:
    """The median over traces of the power of their steps, over their own: 2 for white noise."""
    values = np.where(np.isfinite(samples), samples, 0).astype(np.float64)
    power = values.var(axis=1)
    steps = np.mean(np.diff(values, axis=1) ** 2, axis=1)
    return float(np.median(steps[power > 0] / power[power > 0])) if power.any() else np.inf


def true_float_format(words: NDArray[np.uint32], stated: int) -> tuple[int, float]:
    """Whether some traces' 4-byte `words` are IBM or IEEE floats, whatever is `stated`.

    An IBM float's fraction nearly always begins with a hexadecimal digit other than 0, and an
    IEEE float has those four bits clear about one time in ten. Since a few programs do write such
    unnormalised IBM floats, the other reading must also give the smoother traces.

    Returns
    -------
    tuple
        The format's code, and the share of the words that are unnormalised as IBM.
    """
    used = words[words & 0xFFFFFF != 0]
    if used.size < _FEWEST_WORDS or words.shape[1] < 2:
        return stated, 0.0
    share = float(np.mean(used & 0xF00000 == 0))
    as_ieee = words.view(np.float32)
    ibm = _roughness(decode(words, IBM))
    ieee = _roughness(as_ieee)
    if stated == IBM and share > _SUSPECT_SHARE:
        both_noise = min(ibm, ieee) > _NEARLY_WHITE and share < _MOST_IN_IEEE
        return (IEEE if ieee < ibm or both_noise else IBM), share
    varied = np.unique(used).size >= _FEWEST_WORDS
    if stated == IEEE and share == 0 and varied and ibm < _CLEARLY_SMOOTHER * ieee:
        return IBM, share
    return stated, share
