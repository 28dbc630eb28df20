"""Sections 5.4 and 5.5: 2-D acoustic lines by finite differences."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Samples, count
from unecho.core.line import Line
from unecho.modeling import CurvedEarth, Survey, marine_shots, ricker

DT, FREQUENCY, GRID = 0.008, 14.0, 12.5
CMP_SPACING, CHANNELS = 6.25, 96


class CmpLine(NamedTuple):
    """Gained, full-fold CMP gathers without the direct wave, and their surface multiples."""

    full: Line
    multiples: Line

    def select(self, which: slice) -> "CmpLine":
        """Some of the CMPs."""
        return CmpLine(self.full.select(which), self.multiples.select(which))


def earth() -> CurvedEarth:
    """10 km with a rough sea bed at one end, a dome, and an inversion of velocity."""
    x = np.linspace(-1000, 9000, 81)

    def bump(centre: float, width: float) -> Floats:
        return np.exp(-(((x - centre) / width) ** 2))

    depths = [
        110 + 0.008 * x + 22 * bump(6300, 1300) * np.sin(x / 190),
        620 + 0.012 * x + 45 * np.sin(x / 800),
        1150 - 190 * bump(3300, 1100),
        1600 - 0.015 * x - 130 * bump(3500, 1400),
        2150 + 70 * np.sin(x / 1300),
    ]
    return CurvedEarth.marine(x, depths, [1500, 1900, 2350, 2050, 2750, 3100])


def cmp_line(
    model: CurvedEarth,
    cmps: int,
    shot_spacing: float,
    duration: float,
    *,
    start: float = 0.0,
    frequency: float = FREQUENCY,
) -> CmpLine:
    """`cmps` gathers 6.25 m apart from about `start` (m) on, with 96 channels at 12.5 m.

    The fold is 600 m over `shot_spacing` (m).
    """
    offsets = 2 * CMP_SPACING * np.arange(2, CHANNELS + 2)
    length = count("number of CMPs", cmps) * CMP_SPACING + offsets[-1] / 2
    sources = start - offsets[-1] / 2 + np.arange(0, length + shot_spacing, shot_spacing)
    times = DT * np.arange(round(duration / DT))
    shots = marine_shots(
        model.grid(GRID), Survey(sources, offsets, GRID, GRID), times, ricker(frequency, DT)
    )
    full, multiples = (
        line.with_samples(line.samples * times).sorted_to_cmps(CMP_SPACING) for line in shots
    )
    return CmpLine(full, multiples).select(slice(cmps))


def near_traces(line: Line) -> Samples:
    """The nearest trace of each gather."""
    return line.samples[:, 0]
