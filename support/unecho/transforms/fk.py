"""The f-k fan filter."""

import numpy as np
import scipy.fft

from unecho.core import limits
from unecho.core.arrays import positive, ramp
from unecho.core.errors import InputError
from unecho.core.traces import Traces, live_samples


def fk_filter(gather: Traces, least: float, greatest: float, *, taper: float = 5e-5) -> Traces:
    """Keep the events whose slowness ``p = dt/dx = -k/f`` lies between two values.

    Traces go to the nearest nodes of a regular grid of signed offsets, so order and gaps do not
    matter, but uneven spacing blurs the fan. An aliased event is judged by the slowness that it
    appears to have. Mutes stay zero.

    Parameters
    ----------
    gather
        With traces at four offsets or more.
    least, greatest
        The edges of the fan (s/m), where half the amplitude passes. Either may be infinite.
    taper
        The width of each edge (s/m).

    Returns
    -------
    Traces
        The gather with only the events inside the fan.
    """
    steps = np.diff(np.unique(gather.offsets))
    if steps.size < 3:
        raise InputError("An f-k filter needs traces at four offsets or more.")
    if not least < greatest:
        raise InputError(
            f"The least slowness, {least:g}, must be below the greatest, {greatest:g}."
        )
    spacing = float(np.median(steps))
    nodes = np.rint((gather.offsets - gather.offsets.min()) / spacing).astype(int)
    limits.GATHER_SAMPLES.check(int(nodes.max()) * gather.samples.shape[1])
    live = live_samples(gather.samples)
    length = gather.samples.shape[1]
    shape = [scipy.fft.next_fast_len(n, real=True) for n in (2 * nodes.max() + 2, length * 3 // 2)]
    grid = np.zeros(shape, np.float32)
    shares = np.where(live, gather.samples, 0) / np.bincount(nodes)[nodes, None]
    for node, trace in zip(nodes, shares, strict=True):
        grid[node, :length] += trace

    frequencies = np.maximum(scipy.fft.rfftfreq(shape[1], gather.dt), 1e-9)
    slownesses = -scipy.fft.fftfreq(shape[0], spacing)[:, None] / frequencies
    inside = np.minimum(slownesses - least, greatest - slownesses) / positive("taper", taper)
    fan = ramp(inside + 0.5)
    passed = scipy.fft.irfft2(scipy.fft.rfft2(grid) * fan.astype(np.float32), shape)
    return gather.with_samples(passed[nodes, :length] * live)
