"""Reading traces between their samples."""

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.core.compiled import kernel

_REACH = 4
_PHASES = 256


def sinc_taps(reach: int, phases: int) -> Samples:
    """Kaiser-windowed sincs for each of ``phases + 1`` shifts from zero to a whole sample.

    Row p weighs the samples ``1 - reach`` to ``reach`` to give the value at ``p / phases``.
    """
    distance = np.arange(1 - reach, reach + 1) - np.arange(phases + 1)[:, None] / phases
    window = np.i0(5 * np.sqrt(1 - (distance / reach) ** 2)) / np.i0(5)
    return np.asarray(np.sinc(distance) * window, np.float32)


_TAPS = sinc_taps(_REACH, _PHASES)


@kernel
def _interpolate(samples: Samples, positions: Floats, taps: Samples) -> Samples:
    values = np.zeros(positions.shape, np.float32)
    length = samples.shape[1]
    for trace in range(positions.shape[0]):
        for i in range(positions.shape[1]):
            position = positions[trace, i]
            if -1e-6 < position < length - 1 + 1e-6:
                whole = int(position)
                phase = int((position - whole) * _PHASES + 0.5)
                first = whole + 1 - _REACH
                for j in range(max(first, 0), min(first + 2 * _REACH, length)):
                    values[trace, i] += taps[phase, j - first] * samples[trace, j]
    return values


def interpolate(samples: Samples, positions: Floats) -> Samples:
    """Each trace at its own row of `positions`, in samples; zero outside it and at NaN."""
    rows = np.ascontiguousarray(
        np.broadcast_to(positions, (len(samples), positions.shape[-1])), float
    )
    return _interpolate(np.ascontiguousarray(samples, np.float32), rows, _TAPS)
