"""Removing the events that were classified as multiples, in the hyperbolic Radon domain."""

import numpy as np

from unecho.core.arrays import Floats, Mask
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero
from unecho.methods.picked_events import PickedEvents
from unecho.methods.separation import Separation
from unecho.transforms import HyperbolicRadon, sparse
from unecho.transforms.spectrum import signal_band

_REACH_PERIODS, _MOST_CURVES, _MARGIN = 3.0, 300, 1.08


class EventPanel:
    """The sparse hyperbolic panel of a CMP gather without NMO, shared out among its picked events.

    Each sample of the panel belongs to the event whose hyperbola is nearest to its own, if that is
    within three periods. The rest, and so every multiple that was not picked, stays in the data.
    """

    def __init__(self, gather: Traces, events: PickedEvents) -> None:
        if np.unique(events.gathers).size != 1:
            raise InputError("Give the events of this gather alone, and at least one.")
        band, far = (
            signal_band(finite_or_zero(gather.samples), gather.dt),
            np.abs(gather.offsets).max(),
        )
        ends = np.array([events.velocities.min() / _MARGIN, events.velocities.max() * _MARGIN])
        moveout = np.ptp(np.hypot(np.median(events.times), far / ends))
        curves = int(np.clip(1.3 * moveout * band.high, 16, _MOST_CURVES))
        self.velocities: Floats = np.linspace(ends[0] ** -2, ends[1] ** -2, curves) ** -0.5
        self._gather, self._operator = (
            gather,
            HyperbolicRadon(gather.times, gather.offsets, self.velocities),
        )
        self.panel = sparse(
            self._operator, gather.samples, rounds=4, iterations=10, check=False
        ).panel

        probes = far * np.array([0.2, 0.6, 1.0])
        own = np.hypot(gather.times[:, None], probes / self.velocities[:, None, None])
        self._owner = np.full(self.panel.shape, -1)
        nearest = np.full(self.panel.shape, (_REACH_PERIODS / band.centre) ** 2)
        for index, arrivals in enumerate(events.arrivals(probes)):
            distance = np.mean((own - arrivals) ** 2, axis=-1)
            self._owner[distance < nearest] = index
            nearest = np.minimum(nearest, distance)
        self._events = len(events)

    def without_multiples(self, primary: Mask) -> Separation:
        """Model the events that are not `primary`, and subtract them."""
        if np.shape(primary) != (self._events,):
            raise InputError(f"Give a class for each of the {self._events} events.")
        removed = np.append(np.logical_not(primary), False)[self._owner]
        return Separation.subtracting(self._gather, self._operator.forward(self.panel * removed))
