"""Sections 5.4 and 5.5: 2-D acoustic lines by finite differences."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Samples, count
from unecho.core.line import Line
from unecho.core.traces import Traces
from unecho.modeling import CurvedEarth, Survey, marine_shots, ricker
from unecho.modeling.earth import WATER_VELOCITY
from unecho.transforms import nmo

DT = 0.008  # Sample interval (s).
FREQUENCY = 14.0  # Of the Ricker wavelet's peak (Hz).
GRID = 12.5  # Spacing of the finite differences, and depth of the source and the cable (m).
CMP_SPACING = 6.25  # Half the distance between channels (m).
CHANNELS = 96
NEAR_OFFSET = 25.0  # Of the first channel (m).
SHORT_GATHERS = 20  # On a short line, as in section 5.4.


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


def random_earth(seed: int, tilt: float = 0.0) -> CurvedEarth:
    """Shallow water over five gently folded interfaces, for a short line from 0 to 500 m.

    The first 500 ms hold the sea bed's first multiple and one more primary, so that there is
    something to tell apart. The sea bed dips by under half a degree, and `tilt` (degrees) is added
    to the dip of every interface.
    """
    random = np.random.default_rng(count("seed", seed, least=0))
    vp = np.array([WATER_VELOCITY, 1800, 2050, 2350, 2150, 2500, 2750])
    vp[1:] += random.uniform(-100, 100, 6)
    water = random.uniform(100, 160)
    shallow_time = random.uniform(0.33, 0.47)
    shallow = water + vp[1] * (shallow_time / 2 - water / WATER_VELOCITY)
    deep = np.array([700, 1100, 1500, 1900]) + random.uniform(-100, 100, 4)

    from_centre = np.linspace(-1200, 1200, 25)
    dip = np.tan(np.radians(random.uniform(-0.5, 0.5) + random.choice([-1, 1]) * tilt))
    heights = np.array([0, 8, 20, 30, 30, 30])
    phases = random.uniform(0, 2 * np.pi, (6, 1))
    folds = heights[:, None] * np.sin(from_centre / 800 + phases)
    depths = np.array([water, shallow, *deep])[:, None] + dip * from_centre + folds
    return CurvedEarth.marine(250 + from_centre, depths, vp)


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
    full, multiples = marine_shots(
        model.grid(GRID), Survey(sources, offsets, GRID, GRID), times, ricker(frequency, DT)
    )
    full = full.with_samples(full.samples * times).sorted_to_cmps(CMP_SPACING)
    multiples = multiples.with_samples(multiples.samples * times).sorted_to_cmps(CMP_SPACING)
    return CmpLine(full, multiples).select(slice(cmps))


def near_traces(line: Line) -> Samples:
    """The nearest trace of each gather."""
    return line.samples[:, 0]


def at_one_near_offset(line: CmpLine) -> CmpLine:
    """The line with the nearest trace of every gather moved to the first channel's offset.

    Shots further apart than the channels make the nearest offset cycle from gather to gather, which
    draws a sawtooth on every shallow event. The moveout between the two offsets is removed at the
    velocity of water. It is a few milliseconds, so the velocity hardly matters.
    """

    def moved(part: Line) -> Line:
        # t² = t₀² + x²/v², so this is the offset whose moveout is the difference of the two.
        excess = np.sqrt(part.offsets[:, 0] ** 2 - NEAR_OFFSET**2)
        nearest = Traces(near_traces(part), part.dt, excess, part.t0)
        samples = part.samples.copy()
        samples[:, 0] = nmo(nearest, WATER_VELOCITY, stretch=None).samples
        offsets = part.offsets.copy()
        offsets[:, 0] = NEAR_OFFSET
        return replace(part, samples=samples, offsets=offsets)

    return CmpLine(moved(line.full), moved(line.multiples))


def short_line(model: CurvedEarth, shot_spacing: float, step: int = 4) -> CmpLine:
    """Twenty gathers of 3 s, at every `step`-th CMP and at one near offset."""
    cmps = count("step between CMPs", step) * (SHORT_GATHERS - 1) + 1
    line = cmp_line(model, cmps, shot_spacing, duration=3.0)
    return at_one_near_offset(line.select(slice(None, None, step)))


def without_sea_bed(line: Line, model: CurvedEarth) -> Samples:
    """The near traces, muted down to halfway between the sea bed and its first multiple."""
    sea_bed_times = 2 * model.depths_at(line.positions)[0] / WATER_VELOCITY
    return near_traces(line) * (line.times > 1.5 * sea_bed_times[:, None])
