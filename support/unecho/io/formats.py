"""SEG-Y sample formats, and IBM floating point in both directions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unecho.core.arrays import Samples

IBM, IEEE = 1, 5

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
