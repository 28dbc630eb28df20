"""Raw marine lines over a dipping, rolling sea bed, whose surface multiples are known."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.cache import Arrays, cached
from unecho.core.line import Line
from unecho.modeling import CurvedEarth, Survey, add_noise, marine_shots, ricker
from unecho.modeling.earth import WATER_VELOCITY, LayeredEarth
from unecho.modeling.events import draw, kind_of, ray_codes
from unecho.modeling.rays import curved_layer_events

DT = 0.004
"""The sample interval (s)."""

_GRID = 7.5  # Of the finite differences at 20 Hz, and the depth of their source and cable (m).
_BEYOND = 700.0  # How far the earth goes on past the ends of the survey (m).
_NOISE = 100.0  # The data's amplitude over the noise's.


class Cable(NamedTuple):
    """The geometry of a towed line. The cable lies towards higher positions."""

    shots: int = 120
    shot_spacing: float = 25.0
    """(m)"""
    channels: int = 64
    spacing: float = 25.0
    """Of the receivers (m)."""
    gap: float = 6.0
    """The nearest offset, in those spacings."""

    @property
    def sources(self) -> Floats:
        """Their positions (m)."""
        return self.shot_spacing * np.arange(self.shots, dtype=float)

    @property
    def offsets(self) -> Floats:
        """Those of each shot (m)."""
        return self.spacing * (self.gap + np.arange(self.channels, dtype=float))


class MarineLine(NamedTuple):
    """Shots without their direct wave, the same without surface multiples, and their earth."""

    shots: Line
    surface_free: Line
    earth: CurvedEarth


def dipping_earth(
    seed: int, cable: Cable, *, dip: float | None = None, shallowest: float = 220.0
) -> CurvedEarth:
    """Four layers under a sea bed that dips and rolls.

    Parameters
    ----------
    dip
        Of the sea bed (degrees); by default from 2 to 5, either way.
    shallowest
        About the least depth of the water (m).
    """
    random = np.random.default_rng([seed, 17])
    drawn = random.uniform(2, 5) * random.choice([-1, 1])
    slope = np.tan(np.radians(drawn if dip is None else dip))
    end = cable.sources[-1] + cable.offsets[-1]
    places = np.linspace(-_BEYOND, end + _BEYOND, 60)

    def rolling(height: float) -> Floats:
        wavelength = random.uniform(1500, 2500)
        return height * np.sin(2 * np.pi * (places / wavelength + random.random()))

    sea_bed = slope * places + rolling(random.uniform(6, 12))
    depths = [sea_bed - sea_bed.min() + shallowest]
    for _ in range(4):
        # Each interface keeps most of the shape of the one above.
        shape = 0.75 * (depths[-1] - depths[-1].mean()) + rolling(10)
        depths.append(shape + (depths[-1] - shape).max() + random.uniform(170, 320))
    steps = np.append(random.uniform(250, 400), random.uniform(180, 380, 4))
    vp = WATER_VELOCITY + np.append(0, np.cumsum(steps))
    densities = np.array([1000, 1750, 1900, 2050, 2150, 2300.0])
    layers = LayeredEarth(np.diff(np.mean(depths, axis=1), prepend=0), vp, 0 * vp, densities)
    return CurvedEarth(layers, places, np.array(depths))


def _with_noise(total: Line, multiples: Floats, earth: CurvedEarth, wavelet: Floats) -> MarineLine:
    noisy = add_noise(total.samples, _NOISE, np.random.default_rng(18), wavelet=wavelet)
    return MarineLine(total.with_samples(noisy), total.with_samples(noisy - multiples), earth)


def devito_line(earth: CurvedEarth, cable: Cable, duration: float, frequency: float) -> MarineLine:
    """By finite differences, with ghosts and internal multiples, and noise 40 dB down."""
    spacing = _GRID * 20 / frequency
    survey = Survey(cable.sources, cable.offsets, spacing, spacing, aperture=300.0)
    wavelet = ricker(frequency, DT)
    total, multiples = marine_shots(
        earth.grid(spacing), survey, np.arange(0, duration, DT), wavelet
    )
    return _with_noise(total, multiples.samples, earth, wavelet)


@cached
def _by_rays(earth: CurvedEarth, cable: Cable, times: Floats, wavelet: Floats) -> Arrays:
    shallowest = earth.column(earth.positions[earth.depths[0].argmin()])
    codes = ray_codes(
        shallowest.two_way_times,
        shallowest.reflection_coefficients,
        order=6,
        latest=times[-1],
        weakest=0.004,
    )
    fields = np.zeros((2, cable.shots, cable.channels, times.size), np.float32)
    surface = np.array([kind_of(code) == "surface" for code in codes])
    midpoints = cable.sources[:, None] + cable.offsets / 2
    for channel, offset in enumerate(cable.offsets):
        gathers = curved_layer_events(earth, codes, midpoints[:, channel], [offset])
        arrivals = np.array([[event.times[0] for event in events] for events in gathers]).T
        sizes = np.array([[event.amplitudes[0]] for event in gathers[0]]) / np.sqrt(arrivals)
        for field, own in zip(fields, (~surface, surface), strict=True):
            field[:, channel] = draw(arrivals[own], sizes[own], times, wavelet)
    return {"surface_free": fields[0], "multiples": fields[1]}


def ray_traced_line(
    earth: CurvedEarth, cable: Cable, duration: float, frequency: float
) -> MarineLine:
    """By rays, with the spreading of a line source but no ghost and no AVO; noise is 40 dB down."""
    wavelet = ricker(frequency, DT)
    fields = _by_rays(earth, cable, np.arange(0, duration, DT), wavelet)
    total = Line(fields["surface_free"] + fields["multiples"], DT, cable.offsets, cable.sources)
    return _with_noise(total, fields["multiples"], earth, wavelet)
