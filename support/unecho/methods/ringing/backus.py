"""Backus's operators for ringing in a water layer, periodic or not."""

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, positive
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero
from unecho.methods.separation import Separation
from unecho.transforms.interpolation import interpolate


def dix_arrivals(
    offsets: ArrayLike,
    time: float,
    velocity: float,
    water_time: float,
    orders: int,
    water_velocity: float = 1500.0,
) -> Floats:
    """The hyperbolas of a primary and of its first peg-legs in the water.

    Each bounce adds the water's time to the primary's zero-offset time, and by Dix's formula draws
    its RMS velocity towards the water's.

    Parameters
    ----------
    offsets
        Of the traces (m).
    time
        The primary's two-way time at zero offset (s).
    velocity
        The primary's RMS velocity (m/s).
    water_time
        The two-way vertical time through the water (s).
    orders
        How many peg-legs.
    water_velocity
        Of sound in the water (m/s).

    Returns
    -------
    Floats
        Arrival times (s), ``(orders + 1, traces)``, with the primary first.

    References
    ----------
    Dix (1955), Seismic velocities from surface measurements.
    """
    in_water = positive("water time", water_time) * np.arange(orders + 1)[:, None]
    intercepts = positive("time", time) + in_water
    squares = (
        positive("velocity", velocity) ** 2 * time + water_velocity**2 * in_water
    ) / intercepts
    return np.sqrt(intercepts**2 + np.asarray(offsets, float) ** 2 / squares)


def gapped_deconvolution(
    traces: Traces, coefficient: float, timing: ArrayLike, *, gaps: int = 2
) -> Separation:
    """Apply ``(1 + R S)^gaps``, where S delays a trace by one bounce in the water.

    One gap removes the ringing ``1, -R, R², ...`` of the water bottom. Two remove the peg-legs
    ``1, -2R, 3R², ...`` of a deeper reflector: ``p(t) = m(t) + 2R m(t - T) + R² m(t - 2T)``.

    Parameters
    ----------
    traces
        Those that ring.
    coefficient
        R, the reflection coefficient of the water bottom, between -1 and 1.
    timing
        The period T (s). Or, for multiples that are not periodic, the times of a primary and of its
        multiples, ``(events, traces)``: around each multiple, S is then the time since the last.
    gaps
        1 or 2: how many times the operator is applied.

    Returns
    -------
    Separation
        The filtered traces in `kept`, and the ringing in `removed`.

    References
    ----------
    Backus (1959), Water reverberations: their nature and elimination.
    """
    if gaps not in (1, 2) or not abs(coefficient) < 1:
        raise InputError("Give one gap or two, and a reflection coefficient between -1 and 1.")
    arrivals = np.asarray(timing, float)
    if arrivals.ndim == 0:
        lags = np.full(traces.samples.shape, positive("period", float(arrivals)))
    elif (
        arrivals.ndim == 2
        and len(arrivals) > 1
        and arrivals.shape[1] == len(traces)
        and (np.diff(arrivals, axis=0) > 0).all()
    ):
        # Wavelets trail their times, so each lag takes over a quarter of a gap before its multiple.
        steps = np.diff(arrivals, axis=0)
        zone = np.sum(traces.times >= (arrivals[2:] - steps[1:] / 4)[..., None], axis=0)
        lags = np.take_along_axis(steps.T, zone, axis=1)
    else:
        raise InputError(
            f"The arrivals must be (events, {len(traces)} traces), and increase down each trace."
        )
    places = np.arange(traces.samples.shape[1]) - lags / traces.dt
    kept = samples = finite_or_zero(traces.samples)
    for _ in range(gaps):
        kept = kept + coefficient * interpolate(kept, places)
    # Not through the mutes: a series of spikes has zeros that are data.
    return Separation(traces.with_samples(kept), traces.with_samples(samples - kept))
