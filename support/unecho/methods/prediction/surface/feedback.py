"""SRME's iteration on a stretch of a line, after Verschuur, Berkhout and Wapenaar.

The primaries are ``P = D - a P D``, where ``P D`` is the convolution along the surface and the
filter a undoes the source's wavelet, which that product holds twice. Starting from ``P = D``, each
pass gets one more order of multiple right.

The filter is fitted, as that which leaves the least, and not taken from the data's spectrum. In
shallow water the reverberation cuts deep notches in that spectrum, which are not the wavelet's.
"""

from typing import NamedTuple

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Samples, ramp
from unecho.methods.prediction.subtraction import stationary_filter
from unecho.methods.prediction.surface.stretch import Stretch

# These were chosen on flat earths by the reflectivity method, and on three dipping lines.
_FILTER_PERIODS = 3.0  # How far the wavelet's inverse may lead or lag.
_FITTED_TRACES = 120  # At most so many, from all over the stretch, are used to fit it.
_FITTED_CABLE = 0.7  # The share of the cable from which they come.
_GRAZING = 1.3  # Samples before so many direct travel times are past the critical angle.
_SETTLED = 0.05  # The passes stop when the multiples change by less than this share.
_CALIBRATION_PASSES = 4  # With fewer, a wrong gain wins by hiding the error in the high orders.
_GAINS = (0.0, 0.5, -0.5, -1.5)  # For a line source, a point source, and data with a gain.
_OBLIQUITIES = (1.0, 0.0, -1.0)  # For data with no ghost, one, and both.


class Amplitudes(NamedTuple):
    """What makes the data's amplitudes those of a line source and a dipole."""

    gain: float = 0.0
    """A power of time."""
    obliquity: float = 1.0
    """A power of the cosine of the angle at which a wave meets the surface."""


def _fitted(stretch: Stretch, gathers: Samples) -> Floats:
    """Some of the recorded traces of split spreads, under a gain that lets late times count."""
    grid = stretch.grid
    nodes = np.arange(grid.first, max(int(_FITTED_CABLE * grid.nodes), grid.first + 4))
    number = min(_FITTED_TRACES, nodes.size * len(gathers))
    chosen = nodes[np.linspace(0, nodes.size - 1, number).astype(int)]
    direct = grid.offsets[chosen, None] / grid.velocity
    steep = ramp((grid.times - _GRAZING * direct) / (3 * grid.period))
    traces = gathers[np.arange(number) % len(gathers), chosen + grid.ahead]
    return np.asarray(traces * np.sqrt(grid.times) * steep, np.float32)


def wavelet_filter(stretch: Stretch, data: Samples, predicted: Samples) -> Floats:
    """The one filter that best turns all `predicted` split spreads into the multiples of `data`."""
    # A lead of one water time would turn each multiple into the primary that made it.
    reach = min(_FILTER_PERIODS * stretch.grid.period, stretch.water_time / 2)
    taps = 2 * round(reach / stretch.grid.dt) + 1
    return stationary_filter(_fitted(stretch, data), _fitted(stretch, predicted), taps)


def through(taps: Floats, gathers: Samples) -> Samples:
    """Gathers through such a filter."""
    return np.asarray(scipy.ndimage.correlate1d(gathers, taps, mode="constant"))


class Feedback:
    """The iteration for the targets of a `stretch`, whose data need a `gain`."""

    def __init__(self, stretch: Stretch, gain: float) -> None:
        self._stretch = stretch
        self._data = stretch.split_spreads()
        self._factors = ((stretch.grid.times + stretch.grid.period) ** gain).astype(np.float32)
        self._band = stretch.data(self._factors)

    def convolved(self, primaries: Samples, obliquity: float) -> Samples:
        """``P D``, as split spreads."""
        spectra = self._stretch.spectra(primaries, self._factors)
        self._stretch.weigh_by_angle(spectra, obliquity)
        self._stretch.convolve(spectra, self._band)
        return self._stretch.gathers(spectra) / self._factors

    def multiples(self, obliquity: float, passes: int) -> Samples:
        """``a P D``, after at most so many `passes`."""
        multiples = np.zeros_like(self._data)
        for _ in range(passes):
            predicted = self.convolved(self._data - multiples, obliquity)
            before = _fitted(self._stretch, multiples)
            multiples = through(wavelet_filter(self._stretch, self._data, predicted), predicted)
            after = _fitted(self._stretch, multiples)
            if np.linalg.norm(after - before) <= _SETTLED * np.linalg.norm(after):
                break
        return multiples

    def left(self, obliquity: float) -> float:
        """The L1 norm of the primaries that it finds."""
        primaries = self._data - self.multiples(obliquity, _CALIBRATION_PASSES)
        return float(np.abs(_fitted(self._stretch, primaries)).sum())


def calibrate(stretch: Stretch) -> Amplitudes:
    """Try the obliquities, and then the gains, and keep what leaves the least of the targets."""
    plain = Feedback(stretch, _GAINS[0])
    left = {Amplitudes(_GAINS[0], obliquity): plain.left(obliquity) for obliquity in _OBLIQUITIES}
    del plain  # It holds the whole stretch.
    obliquity = min(left, key=left.__getitem__).obliquity
    for gain in _GAINS[1:]:
        left[Amplitudes(gain, obliquity)] = Feedback(stretch, gain).left(obliquity)
    return min(left, key=left.__getitem__)
