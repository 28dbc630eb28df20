"""Parting classified events: in a stack, and in the hyperbolic Radon domain of a gather."""

import numpy as np

from unecho.core.arrays import Floats, Mask, Samples
from unecho.core.errors import InputError
from unecho.core.line import Line
from unecho.core.traces import Traces, finite_or_zero, group, live_samples
from unecho.methods.events.picked import PickedEvents
from unecho.methods.separation import Separation
from unecho.transforms import HyperbolicRadon, sparse
from unecho.transforms.interpolation import interpolate
from unecho.transforms.spectrum import signal_band

_REACH_PERIODS = 3.0  # How far from an event's hyperbola the panel belongs to it.
_MOST_CURVES = 300  # Velocities in a panel.
_MARGIN = 1.08  # The panel reaches this factor beyond the slowest and the fastest pick.
_EVENT_LENGTH = 0.04  # How far an event's wavelet reaches to each side of its time (s).
_STRETCH = 1.5  # An event is stacked where its time is under this factor of that at zero offset.


def event_stack(line: Line, events: PickedEvents) -> Samples:
    """A section, ``(gathers, samples)``, of these `events` alone.

    Each is the mean of the live samples along its own hyperbola, weighted by its semblance, in a
    short window. Another event at the same time, with another velocity, does not stack with it.
    """
    section = np.zeros((len(line), line.times.size), np.float32)
    for members in group(events.gathers):
        own = events.select(members)
        gather = line[own.gathers[0]]
        live = live_samples(gather.samples)
        samples = np.where(live, gather.samples, 0)
        arrivals = own.arrivals(gather.offsets)
        for time, semblance, row in zip(own.times, own.semblances, arrivals, strict=True):
            window = np.flatnonzero(np.abs(gather.times - time) < 2 * _EVENT_LENGTH)
            centres = np.rint((row - gather.t0) / gather.dt).clip(0, live.shape[1] - 1).astype(int)
            used = (row < _STRETCH * time) & live[np.arange(row.size), centres]
            if used.any():
                places = window + (row[used, None] - time) / gather.dt
                taper = np.exp(-(((gather.times[window] - time) / _EVENT_LENGTH) ** 4))
                wavelet = interpolate(samples[used], places).mean(axis=0)
                section[own.gathers[0], window] += semblance * taper * wavelet
    return section


class EventPanel:
    """The sparse hyperbolic panel of a CMP gather without NMO, shared out among its picked events.

    Each sample of the panel belongs to the event whose hyperbola is nearest to its own, if that is
    within three periods. The rest, and so every multiple that was not picked, stays in the data.

    Parameters
    ----------
    gather
        One CMP gather without NMO.
    events
        Those picked in this gather alone; at least one.

    Attributes
    ----------
    velocities
        Of the panel's hyperbolas (m/s).
    panel
        ``(velocities, samples)``.
    """

    def __init__(self, gather: Traces, events: PickedEvents) -> None:
        if np.unique(events.gathers).size != 1:
            raise InputError("Give the events of this gather alone, and at least one.")
        band = signal_band(finite_or_zero(gather.samples), gather.dt)
        far = np.abs(gather.offsets).max()
        ends = np.array([events.velocities.min() / _MARGIN, events.velocities.max() * _MARGIN])
        moveout = np.ptp(np.hypot(np.median(events.times), far / ends))
        curves = int(np.clip(1.3 * moveout * band.high, 16, _MOST_CURVES))
        self.velocities: Floats = np.linspace(ends[0] ** -2, ends[1] ** -2, curves) ** -0.5
        self._gather = gather
        self._operator = HyperbolicRadon(gather.times, gather.offsets, self.velocities)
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
        """Model the events that are not `primary`, and subtract them.

        `primary` has True or False for each event. Returns a :class:`Separation` with the multiples
        in `removed`.
        """
        if np.shape(primary) != (self._events,):
            raise InputError(f"Give a class for each of the {self._events} events.")
        removed = np.append(np.logical_not(primary), False)[self._owner]
        return Separation.subtracting(self._gather, self._operator.forward(self.panel * removed))
