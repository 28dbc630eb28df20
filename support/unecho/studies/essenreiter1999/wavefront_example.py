"""Section 3.3: one reflector under water, whose wavefront parameters are known exactly."""

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.line import Line
from unecho.modeling import CurvedEarth, curved_layer_events, ricker, synthesise
from unecho.transforms import Wavefronts

VELOCITY = 1500.0
TIMES = 0.004 * np.arange(400)


def dome(depth: float, radius: float) -> CurvedEarth:
    """The top of a cylinder of this `radius`, `depth` below position zero (m)."""
    x = radius * np.linspace(-0.75, 0.75, 61)
    return CurvedEarth.marine(x, [depth + radius - np.sqrt(radius**2 - x**2)], [VELOCITY, 2200])


def exact_wavefronts(depth: float, radius: float, positions: Floats) -> tuple[Floats, Wavefronts]:
    """The zero-offset times and the parameters of :func:`dome`: normal rays pass its centre."""
    to_centre = np.hypot(positions, depth + radius)
    parameters = Wavefronts(
        np.arcsin(positions / to_centre), 1 / (to_centre - radius), 1 / to_centre
    )
    return 2 * (to_centre - radius) / VELOCITY, parameters


def reflection_line(earth: CurvedEarth, positions: Floats, frequency: float = 30.0) -> Line:
    """CMP gathers of the first reflector, with offsets to 600 m."""
    offsets, wavelet = np.linspace(0, 600, 25), ricker(frequency, 0.004)
    gathers = curved_layer_events(earth, [(1,)], positions, offsets)
    return Line.of(
        [synthesise(events, TIMES, offsets, wavelet).total for events in gathers], positions
    )


def wavefront_arc(position: float, angle: float, curvature: float) -> Floats:
    """900 m of the circular wavefront that emerges at a `position`, as ``(x or z, points)``."""
    along = np.linspace(-450, 450, 41)
    # Written with sinc, so that a plane wave needs no infinite radius.
    across = along * np.sinc(along * curvature / np.pi)
    behind = along**2 * curvature / 2 * np.sinc(along * curvature / (2 * np.pi)) ** 2
    sine, cosine = np.sin(angle), np.cos(angle)
    return np.array([position + across * cosine - behind * sine, across * sine + behind * cosine])
