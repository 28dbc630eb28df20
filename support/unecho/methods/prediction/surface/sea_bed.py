"""The first arrivals of a raw marine shot: the direct wave, and the sea bed's reflection."""

from typing import NamedTuple

import numpy as np
import scipy

from unecho.core.arrays import Floats, ramp
from unecho.core.traces import Traces, finite_or_zero, nearest_live
from unecho.transforms.interpolation import interpolate
from unecho.transforms.spectrum import analytic

_NEAR_TRACES = 6
_FAINTEST_DIRECT = 0.03  # Of the envelope's peak. A fainter direct wave does no harm.
_FAINTEST_SEA_BED = 0.3  # Of the strongest reflection.
_LATEST_DIRECT = 0.15  # How long after its travel time the direct wave may peak (s).
_STRAIGHTNESS = 0.95  # Its stack along a line, over that along a hyperbola.
_HALF_WIDTH = 1.2  # Of a wavelet, in dominant periods.
_TAIL = 5.0  # How long the direct wave rings, in dominant periods.


class FirstArrivals(NamedTuple):
    """What the nearest traces of a shot show first."""

    water_time: float
    """The two-way time of the sea bed at zero offset (s)."""
    offset: float
    """The mean of those of the traces on which it was found (m)."""
    direct_delay: float | None
    """How long after its travel time the direct wave peaks (s); None if there is none."""


def _stacked_envelope(near: Traces, arrivals: Floats) -> Floats:
    """The envelope of the sum of some traces, each read at its own row of `arrivals` (s)."""
    aligned = interpolate(near.samples, (arrivals - near.t0) / near.dt)
    return np.abs(analytic(aligned.sum(axis=0)))


def _first_peak(envelope: Floats, share: float) -> int:
    peaks, _ = scipy.signal.find_peaks(envelope, prominence=share * envelope.max())
    return int(peaks[0] if peaks.size else envelope.argmax())


def first_arrivals(shot: Traces, velocity: float, period: float) -> FirstArrivals:
    """Tell the direct wave, which is straight, from the sea bed's hyperbola.

    `velocity` is the water's (m/s), and `period` the dominant one (s).
    """
    near = shot.select(nearest_live(shot)[:_NEAR_TRACES])
    times = np.maximum(near.times, 0)
    near = near.with_samples(finite_or_zero(near.samples) * np.sqrt(times))
    travel = np.abs(near.offsets)[:, None] / velocity
    nearest = float(travel[0, 0])
    straight = _stacked_envelope(near, times + travel - nearest)
    curved = _stacked_envelope(near, np.sqrt(times**2 + travel**2 - nearest**2))

    first = _first_peak(straight, _FAINTEST_DIRECT)
    delay = float(times[first] - nearest)
    # Along a straight line a hyperbola adds up badly, and peaks early.
    its_own = (times > times[first] - period / 2) & (times < times[first] + period)
    is_direct = delay < _LATEST_DIRECT and straight[first] >= _STRAIGHTNESS * curved[its_own].max()
    if is_direct:
        curved *= ramp((times - times[first]) / period - _HALF_WIDTH)
    arrival = times[_first_peak(curved, _FAINTEST_SEA_BED)] - (delay if is_direct else 0)
    water_time = np.sqrt(max(arrival**2 - nearest**2, period**2))
    return FirstArrivals(
        float(water_time), float(travel.mean()) * velocity, delay if is_direct else None
    )


def without_direct_wave(
    shot: Traces, arrivals: FirstArrivals, velocity: float, period: float
) -> Traces:
    """Mute a strip along the direct wave, as far as it runs clear of the sea bed's reflection."""
    samples = finite_or_zero(shot.samples)
    if arrivals.direct_delay is None:
        return shot.with_samples(samples)
    travel = np.abs(shot.offsets)[:, None] / velocity
    behind = (shot.times - travel - arrivals.direct_delay) / period
    gap = (np.hypot(arrivals.water_time, travel) - travel) / period
    end = np.minimum(np.maximum(gap - _HALF_WIDTH, gap / 2), _TAIL)
    strip = ramp(2 * (behind + _HALF_WIDTH) + 1) * ramp(2 * (end - behind) + 0.5)
    return shot.with_samples(samples * (1 - strip * ramp(2 * gap / _HALF_WIDTH - 1)))
