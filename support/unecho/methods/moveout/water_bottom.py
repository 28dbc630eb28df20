"""Finding the first reflection of an NMO-corrected gather."""

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Mask
from unecho.core.traces import Traces, nearest_live
from unecho.transforms.gain import running_mean

_NEAR_TRACES = 10
_QUIET_PERIODS = 4
_LEAST_COHERENCE = 0.6
_OF_STRONGEST = 0.06  # The least amplitude beside the strongest, which a gain may have inflated.
_OF_NEIGHBOURS = 0.22  # And beside the strongest just below, of which it may be only a precursor.
_NEIGHBOUR_PERIODS = 12
_BUSY = 0.1  # Power above this share of the event's is not quiet water.
_MOST_BUSY = 0.4  # The share of the time above a sea bed that direct waves and noise may fill.
_FAINT = 0.01  # Coherent power above this share of the event's is another event, however gained.
_MOST_EVENTS = 0.25  # The share of the time above a sea bed that such events may fill.


def _lies_under_events(near: Floats, live: Mask, event: int, period: float) -> bool:
    """Whether the `near` traces show many coherent events above an `event`. Times are in samples.

    Where a mute hides a shallow sea bed, they are its multiples. They curve, so only neighbours
    among the three nearest traces are compared.
    """
    near = near[:3]
    power = running_mean(np.mean(near**2, axis=0), 1.5 * period, 1)
    shared = running_mean(np.mean(near[1:] * near[:-1], axis=0), 1.5 * period, 1)
    above = live[:2].all(axis=0) & (np.arange(power.size) < event - 2.5 * period)
    filled = np.sum(above & (shared > power / 2) & (power > _FAINT * power[event]))
    return bool(filled > max(_QUIET_PERIODS * period, _MOST_EVENTS * above.sum()))


def water_bottom_time(gather: Traces, period: float) -> float | None:
    """The time of the first event that is both strong and flat on the nearest live traces (s).

    A patch of incoherent noise above it is passed over. The answer is None if no such event stands
    clear of the start of the record, which may then begin below the water bottom; or if much of
    the record above it is as strong, or holds other events, so that it cannot be water.

    Parameters
    ----------
    period
        The dominant period of the data (s).
    """
    nearest = nearest_live(gather)[:_NEAR_TRACES]
    live = gather.live[nearest]
    near = np.where(live, gather.samples[nearest], 0).astype(np.float64)
    # Each trace counts alike, so that one noisy trace cannot hide the event.
    near /= np.linalg.norm(near, axis=1, keepdims=True)
    fold = np.maximum(live.sum(axis=0), 2)
    stacked = running_mean((near.sum(axis=0) / fold) ** 2, 1.5 * period, gather.dt)
    total = running_mean((near**2).sum(axis=0) / fold, 1.5 * period, gather.dt)
    power = stacked * (stacked > _LEAST_COHERENCE * total)
    if not power.any():
        return None
    ahead = int(_NEIGHBOUR_PERIODS * period / gather.dt) // 2
    following = scipy.ndimage.maximum_filter1d(power, 2 * ahead + 1, origin=-ahead, mode="constant")
    least = np.maximum(_OF_STRONGEST**2 * power.max(), _OF_NEIGHBOURS**2 * following)
    onset = int(np.argmax(power > least))
    if onset * gather.dt < _QUIET_PERIODS * period:
        return None
    recorded = live[:, :onset].any(axis=0)
    busy = total[:onset][recorded] > _BUSY * following[onset]
    if busy.size * gather.dt > _QUIET_PERIODS * period and busy.mean() > _MOST_BUSY:
        return None
    # The event's own time is the centre of the energy that follows the onset.
    event = slice(onset, onset + int(2 * period / gather.dt) + 1)
    time = float(np.average(gather.times[event], weights=near[:, event].sum(axis=0) ** 2 + 1e-30))
    centre = int(np.abs(gather.times - time).argmin())
    return None if _lies_under_events(near, live, centre, period / gather.dt) else time
