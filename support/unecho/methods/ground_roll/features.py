"""What the network of ``groundroll-unet`` sees of one side of a shot."""

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Integers, Samples
from unecho.methods.ground_roll.side import Side
from unecho.methods.masking import Masking, coarse_columns, decades, pooled
from unecho.transforms.kriging import quiet_level
from unecho.transforms.spectrum import analytic

_COLUMNS_A_PERIOD = 5
# The logits of the masks without a network, in the order of `Side.parts`.
_PRIOR = np.array([2, -1, -3, 2, -2, -4, 0, -4, -4, -3, -4, -4], np.float32)[:, None, None]
_FAST = [2, 5, 8]  # The parts that are neither slow nor reflections.


def columns_of(side: Side) -> Integers:
    """The first sample of each of the network's columns."""
    period = 1 / (side.frequency * side.traces.dt)
    return coarse_columns(side.traces.times.size, period / _COLUMNS_A_PERIOD)


def quiet_power(side: Side, power: Floats, times: Floats) -> Floats:
    """At each of the `times` (s), the `power` of the quieter traces behind the first breaks."""
    width = max(round(4 / (side.frequency * (times[-1] - times[0] + 1e-9)) * times.size), 1)
    smooth = scipy.ndimage.correlate1d(power, np.full(min(width, times.size), 1 / width), axis=1)
    return quiet_level(smooth, np.searchsorted(times, side.cone.first_breaks))


def _dips(signals: np.ndarray, power: Floats, floor: Floats, columns: Integers) -> list[Floats]:
    """How each signal's phase turns from trace to trace, and how coherent it is."""
    neighbours = np.concatenate([signals[:, 1:2], signals[:, :-1]], axis=1)
    turn = pooled(signals * neighbours.conj(), columns, -1)

    def around(values: np.ndarray) -> np.ndarray:
        # Summed afresh at each sample: a running sum would lose weak samples beside strong ones.
        return scipy.ndimage.correlate(values, np.full((1, 3, 3), 1 / 9))

    turn = around(turn) / (around(power) + floor + 1e-30)
    return list(np.tanh([*turn.real, *turn.imag]))


def ground_roll_masking(side: Side, parts: Samples, weights_format: int = 2) -> Masking:
    """The masking of a side's `parts`, for a network whose weights have this format."""
    traces = side.traces
    columns = columns_of(side)
    times = pooled(traces.times, columns, -1)

    def power_of(signals: np.ndarray) -> Floats:
        return pooled(np.abs(signals) ** 2, columns, -1)

    signals = analytic(parts)
    reflections = signals[9:]
    kinds = signals[:9].copy()
    kinds[_FAST] += reflections
    powers = power_of(kinds)
    whole = power_of(kinds.sum(axis=0))
    total = powers.sum(axis=0)
    quiet = quiet_power(side, whole, times) + 1e-9 * total.mean()
    # Format 1 saw nothing 40 dB under the mean, where a field shot's far traces lie.
    floor = 1e-4 * total.mean()
    local = total + (floor if weights_format == 1 else np.minimum(floor, 1e-2 * quiet)) + 1e-30
    cone_times = traces.offsets[:, None] / side.cone.velocity
    lateness = np.maximum(times, traces.dt) / (cone_times + traces.dt)
    since_break = (times - side.cone.first_breaks[:, None]) / side.cone.period
    # Weights of format 1 know only the features up to the lateness.
    features = [
        *np.sqrt(4 * powers / local),
        *_dips(kinds[:3] + kinds[3:6], powers[:3] + powers[3:6], 1e-3 * local, columns),
        decades(whole, 10 * total.mean()),
        decades(whole, 10 * total.mean(axis=1, keepdims=True)),
        np.tanh(np.log(lateness) / 2),
        *np.tanh(np.sqrt(4 * power_of(reflections) / local)),
        *np.tanh(np.log10(power_of(reflections) / quiet + 1e-2) / 2),
        *np.tanh(np.log10(power_of(signals[_FAST]) / quiet + 1e-2) / 2),
        np.log10(whole / quiet + 1e-2) / 2,
        np.tanh(since_break / 4),
    ]
    return Masking(np.array(features, np.float32), _PRIOR, parts, np.arange(len(traces)))
