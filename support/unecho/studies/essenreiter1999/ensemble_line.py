"""Section 4.2: a 100 km line of locally flat elastic earths, and wells along it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.core.line import Line
from unecho.modeling import CurvedEarth, LayeredEarth
from unecho.studies.essenreiter1999.flat_earths import elastic_gather
from unecho.transforms import nmo, stack

DT, DURATION, LENGTH = 0.016, 4.0, 99_000.0


class LineData(NamedTuple):
    """CMP gathers with every wave, and with the P primaries alone."""

    full: Line
    primaries: Line


def earth() -> CurvedEarth:
    """A sea bed that dips from 200 to 300 m, over six folded interfaces down to 4 km."""
    x = np.linspace(0, 1, 34)

    def fold(cycles: float, phase: float) -> Floats:
        return np.sin(2 * np.pi * (cycles * x + phase))

    depths = [
        200 + 100 * x,
        750 + 70 * fold(1.5, 0.1),
        1300 + 150 * x + 90 * fold(2, 0.6),
        2000 - 260 * np.exp(-(((x - 0.4) / 0.14) ** 2)),
        2600 + 130 * fold(1.2, 0.3),
        3350 - 250 * x + 80 * fold(3, 0),
        3900 + 120 * fold(0.8, 0.7),
    ]
    vp = [1500, 1950, 2450, 2150, 2900, 3400, 3050, 3900]
    return CurvedEarth.marine(LENGTH * x, depths, vp, quality=200)


def gathers(
    earths: Sequence[LayeredEarth], positions: Floats, offsets: Floats, frequency: float
) -> LineData:
    """The record of each flat earth, at 16 ms."""
    fields = [elastic_gather(one, offsets, DURATION, frequency, DT) for one in earths]
    return LineData(
        Line.of([f.total for f in fields], positions),
        Line.of([f.primaries for f in fields], positions),
    )


def stacked(line: Line, earths: Sequence[LayeredEarth]) -> Samples:
    """The NMO stack of each gather, with the RMS velocities of its earth."""
    pairs = zip(line, earths, strict=True)
    return np.array(
        [stack(nmo(g, one.rms_velocities(line.times), stretch=0.3)) for g, one in pairs]
    )
