"""Normal moveout correction, its inverse, and the stack."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, positive
from unecho.core.errors import InputError
from unecho.core.traces import Traces
from unecho.transforms.interpolation import interpolate


def _arrival_times(gather: Traces, velocities: ArrayLike) -> Floats:
    speeds = np.asarray(velocities, np.float64)
    if speeds.shape not in ((), gather.times.shape) or not (speeds > 0).all():
        raise InputError(
            f"Give one positive velocity, or one for each of the {gather.times.size} samples."
        )
    return np.asarray(np.hypot(np.maximum(gather.times, 0), gather.offsets[:, None] / speeds))


def _resampled(gather: Traces, times: Floats) -> Traces:
    """The gather at other times. What was muted stays exactly zero."""
    positions = (times - gather.t0) / gather.dt
    live = gather.live
    nearest = np.clip(np.rint(np.nan_to_num(positions)), 0, live.shape[1] - 1).astype(int)
    positions[~np.take_along_axis(live, nearest, axis=1)] = np.nan
    samples = interpolate(np.where(live, gather.samples, 0), positions)
    if gather.mute is None:
        return gather.with_samples(samples)
    recorded = (positions >= 0) & (positions <= live.shape[1] - 1)
    mute = np.take_along_axis(gather.mute, nearest, axis=1) * recorded
    return replace(gather, samples=samples, mute=mute)


def nmo(gather: Traces, velocities: ArrayLike, *, stretch: float | None = 0.5) -> Traces:
    """Move each sample from ``t = sqrt(τ² + x²/v(τ)²)`` to its zero-offset time τ.

    The hyperbola holds for flat layers, at offsets x up to about the reflector's depth.

    Parameters
    ----------
    gather
        A CMP gather.
    velocities
        Stacking velocity v (m/s): one value, or one for each sample.
    stretch
        Samples with ``t/τ - 1`` above this are muted to zero. None mutes nothing.

    Returns
    -------
    Traces
        The corrected gather, whose time axis is now τ.

    Examples
    --------
    >>> import numpy as np
    >>> from unecho import Traces
    >>> from unecho.transforms import nmo
    >>> times, offsets = 0.004 * np.arange(200), np.array([0, 300, 600])
    >>> arrivals = np.hypot(0.4, offsets / 2000)
    >>> gather = Traces(np.exp(-(((times - arrivals[:, None]) / 0.02) ** 2)), 0.004, offsets)
    >>> nmo(gather, 2000).samples.argmax(axis=1).tolist()  # Flat, at 0.4 s.
    [100, 100, 100]
    """
    times = _arrival_times(gather, velocities)
    times[:, gather.times < 0] = np.nan
    if stretch is not None:
        times[times > (1 + positive("stretch limit", stretch)) * gather.times] = np.nan
    return _resampled(gather, times)


def inverse_nmo(gather: Traces, velocities: ArrayLike) -> Traces:
    """Undo :func:`nmo`. Where curves cross, the deeper wins.

    Parameters
    ----------
    gather
        A CMP gather after NMO.
    velocities
        Those given to :func:`nmo` (m/s): one value, or one for each sample.

    Returns
    -------
    Traces
        The gather with its moveout put back. What NMO muted stays zero.
    """
    arrivals = _arrival_times(gather, velocities)
    earliest_below = np.minimum.accumulate(arrivals[:, ::-1], axis=1)[:, ::-1]
    times = gather.times
    intercepts = [np.interp(times, row, times, np.nan, np.nan) for row in earliest_below]
    return _resampled(gather, np.array(intercepts))


def stack(gather: Traces) -> Samples:
    """The mean of the traces that are not muted at each time.

    Parameters
    ----------
    gather
        A CMP gather, usually after NMO.

    Returns
    -------
    Samples
        One trace, ``(samples,)``; zero where every trace is muted.
    """
    live = gather.live
    total = np.sum(gather.samples, axis=0, where=live)
    return np.asarray(total / np.maximum(live.sum(axis=0), 1), np.float32)
