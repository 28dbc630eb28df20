"""Finding the mutes of an NMO-corrected gather, also where they are tapered or not exact zeros.

A filter that follows a mute fills it with faint ringing. A fit that took those samples for
measurements would learn that every event ends there, and would bend its model to oblige.
"""

from dataclasses import replace

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Integers, Mask
from unecho.core.traces import Traces, finite_or_zero, live_samples
from unecho.transforms.gain import running_mean
from unecho.transforms.spectrum import signal_band

# These were chosen on ray-traced gathers with band-passed and tapered mutes.
_MUTED = 0.01  # A sample with less than this share of the loud traces' power may be muted.
_LOUD_VETO = 4.0  # How many quiet samples one loud sample outweighs.
_SILENCE = 1e-3  # A time with less than this share of the power around it tells nothing.
_LEAST_DEPTH = 2.0  # The periods of evidence that some traces must show for a soft mute.
_LONGEST_TAPER = 8.0  # Periods.
_ABRUPT = 1e-3  # A run of zeros beside this share of its trace's peak has been cut out.
_SHORTEST_RUN = 4  # Samples. Fewer zeros may be chance, in a record of whole numbers.
_LEAST_TRACES = 8


def _surgical_mutes(samples: Floats) -> Mask:
    """Runs of exact zeros that begin or end abruptly, unlike the silence of a synthetic trace."""
    zero = samples == 0
    along_time = [[0, 0, 0], [1, 1, 1], [0, 0, 0]]
    runs, count = scipy.ndimage.label(zero, along_time)
    loud = np.abs(samples) > _ABRUPT * np.abs(samples).max(axis=1, keepdims=True)
    abrupt = np.zeros(count + 1, bool)
    abrupt[runs[scipy.ndimage.binary_dilation(loud, along_time) & zero]] = True
    long = np.bincount(runs.ravel()) >= _SHORTEST_RUN
    return np.asarray((abrupt & long)[runs])


def _loud_power(power: Floats) -> Floats:
    """The power of the louder traces at each time, whatever a few wild ones do."""
    rank = max(2, len(power) // 25)
    return np.asarray(np.sort(power.T.copy())[:, -rank])


def _balanced_power(samples: Floats, period: float) -> Floats:
    """The power over a `period` (samples), with each trace brought to the level of the rest."""
    # The ringing of a low-cut filter lasts longest, and differences weaken it.
    power = running_mean(np.gradient(samples, axis=1) ** 2, period, 1)
    shares = power / (_loud_power(power) + 1e-30)
    levels = np.percentile(shares, 90, axis=1, keepdims=True)
    return np.asarray(power / levels.clip(_MUTED, 1))


def _evidence_of_mute(power: Floats, loud: Floats, period: float) -> Floats:
    """Up to 1 where a trace is quiet while others are `loud`, and negative where it is loud too."""
    around = scipy.ndimage.maximum_filter1d(loud, int(30 * period) + 1)
    telling = loud / (loud + _SILENCE * around + 1e-30)
    quietness = np.log10(_MUTED * (loud + 1e-30) / (power + 1e-30)).clip(-1, 1)
    return np.asarray(telling * np.where(quietness < 0, _LOUD_VETO * quietness, quietness))


def _front(evidence: Floats, nonzero: Mask, period: float) -> Integers:
    """The first live sample of each trace: where its evidence of a mute adds up to the most.

    The traces are in order of distance, and the `period` is in samples.
    """
    zeros = nonzero.argmax(axis=1)
    totals = np.cumsum(evidence * nonzero, axis=1)
    if np.percentile(totals.max(axis=1), 85) < _LEAST_DEPTH * period:
        return zeros
    found = np.where(totals.max(axis=1) > 0, totals.argmax(axis=1) + round(period / 2), 0)
    smooth = scipy.ndimage.median_filter(found, 3, mode="nearest")
    return np.asarray(np.maximum(smooth, zeros))


def _taper_length(samples: Floats, below_front: Integers, period: float) -> float:
    """The samples over which amplitudes rise below the front; zero if they start at full size.

    Each amplitude is set against that of the traces that are fully live at the same time.
    """
    longest = int(_LONGEST_TAPER * period)
    settled = (below_front >= longest) & (samples != 0)
    fold = settled.sum(axis=0)
    expected = np.sum(np.abs(samples) * settled, axis=0) / np.maximum(fold, 1)
    level = scipy.ndimage.gaussian_filter1d(expected, 3 * period) + 1e-30
    zone = (below_front >= 0) & (below_front < 1.5 * longest) & (fold >= 3)
    if zone.any(axis=1).sum() < _LEAST_TRACES:
        return 0.0
    depths = below_front[zone]
    seen = np.bincount(depths, (np.abs(samples) / level)[zone])
    wanted = np.bincount(depths, np.broadcast_to(expected / level, zone.shape)[zone])
    lengths = np.arange(0, longest, max(period / 4, 1))
    ramps = _rise(np.arange(seen.size), lengths[:, None]) * wanted
    fits = (ramps @ seen) / (np.linalg.norm(ramps, axis=1) + 1e-30)
    best = int(fits.argmax())
    # A taper is believed only where it explains most of what an abrupt start does not.
    misfits = seen @ seen - fits**2
    return float(lengths[best]) if misfits[best] < 0.6 * misfits[0] else 0.0


def _rise(below_front: Integers, length: Floats | float) -> Floats:
    """A linear taper: 0 above the front, and 1 from `length` samples below it."""
    return np.clip((below_front + 1) / (length + 1), 0, 1)


def find_mute(gather: Traces) -> Traces:
    """Decide which samples of an NMO-corrected gather are live, and to what degree.

    A mute is a run of exact zeros; or, from the top or the bottom of a trace, a run of samples some
    20 dB weaker than those of other traces at the same time. A taper below the top mute is measured
    as one linear ramp for the whole gather.

    Parameters
    ----------
    gather
        After NMO, so that every trace should show the same events at the same times.

    Returns
    -------
    Traces
        The same samples, with `mute` set. A gather that already has one is returned as it is.
    """
    if gather.mute is not None:
        return gather
    nonzero = live_samples(gather.samples) & ~_surgical_mutes(finite_or_zero(gather.samples))
    mute = nonzero.astype(np.float32)
    order = np.argsort(np.abs(gather.offsets), kind="stable")
    order = order[nonzero[order].any(axis=1)]
    if order.size < _LEAST_TRACES:
        return replace(gather, mute=mute)

    nonzero = nonzero[order]
    samples = np.where(nonzero, gather.samples[order], 0).astype(float)
    samples /= np.abs(samples).max()
    balanced = samples / np.linalg.norm(samples, axis=1, keepdims=True)
    period = 1 / signal_band(balanced, 1).centre  # In samples.
    power = _balanced_power(samples, period)
    # A top mute spares the near traces, and beside a wide-angle wave they would look muted too.
    near = max(len(power) // 3, _LEAST_TRACES)
    of_top = _evidence_of_mute(power, _loud_power(power[:near]), period)
    of_bottom = _evidence_of_mute(power, _loud_power(power), period)
    numbers = np.arange(samples.shape[1])
    below_front = numbers - _front(of_top, nonzero, period)[:, None]
    above_end = numbers[::-1] - _front(of_bottom[:, ::-1], nonzero[:, ::-1], period)[:, None]
    taper = _taper_length(samples, below_front, period)
    mute[order] *= _rise(below_front, taper) * (above_end >= 0)
    return replace(gather, mute=mute)
