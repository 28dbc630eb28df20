"""Reflection events named by ray code, and their drawing into traces."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, axis, count, time_step
from unecho.core.traces import Traces
from unecho.modeling.wavefields import Wavefields
from unecho.modeling.wavelets import centred

Code = tuple[int, ...]
"""The interfaces at which a P wave turns, in order; 0 is the surface. ``(3,)`` is a primary,
``(3, 0, 1)`` its water-layer peg-leg, and ``(3, 1, 2)`` an internal multiple."""
Kind = Literal["primary", "surface", "internal"]

KINDS: tuple[Kind, ...] = ("primary", "surface", "internal")
_OVERSAMPLING = 8


def kind_of(code: Code) -> Kind:
    """Whether a ray code is a primary, a surface multiple or an internal multiple."""
    return "primary" if len(code) == 1 else "surface" if 0 in code else "internal"


def legs(code: Code) -> Iterator[tuple[int, int]]:
    """The interface at the start and at the end of each crossing of a layer."""
    here = 0
    for turn in (*code, 0):
        step = 1 if turn > here else -1
        yield from ((start, start + step) for start in range(here, turn, step))
        here = turn


def ray_codes(
    two_way_times: Floats, coefficients: Floats, *, order: int, latest: float, weakest: float
) -> dict[Code, float]:
    """Every code up to an `order` of multiple, with its amplitude at normal incidence.

    Amplitudes include transmission losses and the surface's -1. An event is left out if it
    arrives after `latest` (s), and a multiple also if it is weaker than `weakest` times the
    strongest primary.
    """
    count("order of multiples", order, least=0)
    times = np.append(0, two_way_times)
    reflection = np.append(1, coefficients)
    # The two-way transmission from the surface to just above each interface.
    through = np.cumprod(np.concatenate([[1, 1], 1 - coefficients[:-1] ** 2]))
    floor = weakest * np.abs(reflection * through)[1:].max()
    found: dict[Code, float] = {}

    def descend(code: Code, top: int, time: float, amplitude: float) -> None:
        for base in range(top + 1, len(times)):
            arrival = time + times[base] - times[top]
            size = amplitude * reflection[base] * through[base] / through[top + 1]
            if arrival > latest or (code and abs(size) < floor):
                continue
            found[*code, base] = float(size)
            for turn in range(base if len(code) < 2 * order else 0):
                descend((*code, base, turn), turn, arrival, -size * reflection[turn])

    descend((), 0, 0.0, 1.0)
    return found


@dataclass(frozen=True, eq=False)
class Event:
    """One arrival across a gather, named by its ray code.

    Parameters
    ----------
    code
        The interfaces at which the wave turns, in order; 0 is the surface. ``(3,)`` is a primary,
        ``(3, 0, 1)`` its water-layer peg-leg, and ``(3, 1, 2)`` an internal multiple.
    times, amplitudes
        Its time (s) and amplitude on each trace; NaN if absent.
    """

    code: Code
    times: Floats
    amplitudes: Floats

    @property
    def kind(self) -> Kind:
        """Whether this is a primary, a surface multiple or an internal multiple."""
        return kind_of(self.code)


def draw(
    arrivals: ArrayLike, amplitudes: ArrayLike, times: ArrayLike, wavelet: ArrayLike
) -> Samples:
    """Traces with a wavelet at each of the `arrivals`, ``(events, traces)`` (s)."""
    samples = axis("times", times)
    pulse = centred(wavelet)
    arrivals, amplitudes = np.broadcast_arrays(np.atleast_2d(arrivals), np.asarray(amplitudes))
    # Spikes go on a finer grid, which starts and ends half a wavelet outside the record.
    spikes = np.zeros((arrivals.shape[1], (samples.size + pulse.size) * _OVERSAMPLING), np.float32)
    positions = ((arrivals - samples[0]) / time_step(samples) + pulse.size // 2) * _OVERSAMPLING
    inside = (positions >= 0) & (positions < spikes.shape[1] - 1) & np.isfinite(amplitudes)
    whole, fraction = np.divmod(positions[inside], 1)
    for shift, share in enumerate((1 - fraction, fraction)):
        np.add.at(
            spikes, (inside.nonzero()[1], whole.astype(int) + shift), amplitudes[inside] * share
        )
    fine = scipy.signal.resample(pulse, pulse.size * _OVERSAMPLING).astype(np.float32)
    traces = scipy.signal.fftconvolve(spikes, fine[None], axes=1)[:, ::_OVERSAMPLING]
    return np.ascontiguousarray(traces[:, pulse.size - 1 :][:, : samples.size])


def synthesise(
    events: Iterable[Event], times: ArrayLike, offsets: ArrayLike, wavelet: ArrayLike
) -> Wavefields:
    """Draw events with a wavelet, each kind into its own gather.

    Parameters
    ----------
    events
        From :func:`flat_layer_events`, or one gather of :func:`curved_layer_events`.
    times
        Regular time axis (s).
    offsets
        Those for which the events were traced (m).
    wavelet
        Of odd length, with time zero at its centre, and at the sample interval of `times`.

    Returns
    -------
    Wavefields
        The primaries, surface multiples and internal multiples, each ``(offsets, samples)``.

    Examples
    --------
    >>> import numpy as np
    >>> from unecho.modeling import LayeredEarth, flat_layer_events, ricker, synthesise
    >>> earth = LayeredEarth.marine(thicknesses=[300], vp=[1500, 2000])
    >>> times, offsets = 0.004 * np.arange(250), [0, 100, 200]
    >>> events = flat_layer_events(earth, offsets, duration=1.0)
    >>> record = synthesise(events, times, offsets, ricker(25, 0.004))
    >>> int(record.primaries.samples[0].argmax()), int(record.multiples.samples[0].argmin())
    (100, 200)
    """
    listed = list(events)
    samples = axis("times", times)
    distances = axis("offsets", offsets)

    def gather(kind: Kind) -> Traces:
        rows = [(event.times, event.amplitudes) for event in listed if event.kind == kind]
        arrivals, amplitudes = np.reshape(rows, (-1, 2, distances.size)).swapaxes(0, 1)
        drawn = draw(arrivals, amplitudes, samples, wavelet)
        return Traces(drawn, time_step(samples), distances, float(samples[0]))

    return Wavefields(*map(gather, KINDS))
