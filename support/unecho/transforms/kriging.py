"""The reflections of a shot, carried through its noisy parts from the quiet ones.

In each window of time and at each frequency, reflections are a random field whose dips lie between
flat and that of the slowest hyperbola, and whose power is that of the quieter traces. All that is
louder counts as noise. Kriging, which is Wiener's filter for unequal noise, then leans on the quiet
traces and interpolates across the loud ones.
"""

import numpy as np
import scipy.fft
import scipy.ndimage

from unecho.core.arrays import Floats, Integers
from unecho.core.threads import in_threads
from unecho.transforms._kriging_kernel import noise_in

# These were chosen on reflections planted in the public field shots.
_WINDOW_TRACES = 48
_WINDOW_PERIODS = 4.0
_HIGHEST = 6.0  # The highest frequency, in units of one over the period.
_QUIET = 25  # The percentile of the traces' power that is taken for the reflections'.
_GENEROSITY = 16.0  # That power is multiplied by this, so that a doubt goes to the reflections.
_CONTINUITY = 200.0  # The traces over which a reflection keeps its shape.
_DIP = 0.03  # The slowness that a reflector's dip may add or take, as a share of the greatest.
_EARLY_EXCESS = 4.0  # Of the power before half the traces are reached, over that at this time.
_NUGGET = 0.1  # The least share of any trace's power that is noise.


def quiet_level(power: Floats, arrivals: Integers) -> Floats:
    """A low percentile of `power`, ``(traces, times, ...)``, over the traces that are reached.

    `arrivals` is the index along time at which waves reach each trace.
    """
    reached = np.arange(power.shape[1]) >= arrivals[:, None]
    reached[arrivals.argmin()] = True
    reached = reached.reshape(reached.shape + (1,) * (power.ndim - 2))
    ordered = np.sort(np.where(reached, power, np.inf), axis=0)
    ranks = (reached.sum(axis=0, keepdims=True) - 1) * _QUIET // 100
    level = np.take_along_axis(ordered, ranks.astype(int), axis=0)[0]
    # At first only the traces beside the source are reached, and none of them is quiet.
    settled = int(np.clip(np.median(arrivals), 0, len(level) - 1))
    level[:settled] = np.minimum(level[:settled], _EARLY_EXCESS * level[settled])
    return np.asarray(level)


class _Frames:
    """A short-time Fourier transform whose sine windows overlap by half."""

    def __init__(self, samples: int, hop: int) -> None:
        self.samples = samples
        self.hop = hop
        self.count = -(-samples // hop) + 1
        self._window = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)).astype(np.float32)

    def spectra(self, traces: Floats) -> np.ndarray:
        """``(traces, frames, frequencies)``. Frame k is centred on sample k times the hop."""
        padded = np.pad(traces, ((0, 0), (self.hop, self.count * self.hop - self.samples)))
        frames = np.lib.stride_tricks.sliding_window_view(padded, 2 * self.hop, axis=1)
        return np.asarray(scipy.fft.rfft(frames[:, :: self.hop] * self._window))

    def traces(self, spectra: np.ndarray) -> Floats:
        """The inverse."""
        frames = scipy.fft.irfft(spectra, 2 * self.hop) * self._window
        summed = frames[:, :-1, self.hop :] + frames[:, 1:, : self.hop]
        return np.asarray(summed.reshape(len(spectra), -1)[:, : self.samples])


def _kriged(spectra: np.ndarray, noise: Floats, middle: Floats, spread: Floats) -> np.ndarray:
    """The signal in `spectra`, ``(cases, traces)``, whose `noise` is in units of its power.

    From trace to trace its phase follows `middle`, give or take half the change of `spread`, both
    in cycles.
    """
    continuity = np.exp(-((np.arange(spectra.shape[1]) / _CONTINUITY) ** 2))
    # With the middle dip taken off, the covariance is real.
    turn = np.exp(2j * np.pi * middle)
    flattened = spectra * turn
    signal = flattened - noise_in(flattened, noise, np.pi * spread, continuity)
    return np.asarray(signal * turn.conj())


def kriged_reflections(
    samples: Floats,
    doubts: Floats,
    distances: Floats,
    times: Floats,
    arrivals: Floats,
    slowest: float,
    period: float,
) -> Floats:
    """The reflections of one side of a shot, in order of distance.

    Parameters
    ----------
    doubts
        Traces whose power is added to the noise, such as the likely error of an earlier filter.
    distances, times
        The axes (m and s).
    arrivals
        The first break of each trace (s).
    slowest
        The least velocity of a reflection (m/s).
    period
        That of the noise, which sets the length of the windows (s).
    """
    dt = float(times[1] - times[0])
    frames = _Frames(times.size, int(np.clip(_WINDOW_PERIODS * period / dt / 2, 4, times.size)))
    frequencies = scipy.fft.rfftfreq(2 * frames.hop, dt)
    band = frequencies <= _HIGHEST / period
    spectra = frames.spectra(samples)
    result = np.zeros_like(spectra)
    spectra = spectra[..., band]

    def smoothed(values: np.ndarray) -> Floats:
        return scipy.ndimage.correlate1d(np.abs(values) ** 2, [0.25, 0.5, 0.25], axis=2)

    power = smoothed(spectra)
    reached = np.ceil((arrivals - times[0]) / dt / frames.hop).astype(int)
    signal = quiet_level(scipy.ndimage.uniform_filter1d(power, 3, axis=0), reached)
    noise = (
        np.maximum(power - signal, _NUGGET * power) + smoothed(frames.spectra(doubts))[..., band]
    )
    noise = np.clip(noise / (_GENEROSITY * signal + 1e-30), 1e-2, 1e7).astype(np.float32)

    size = min(_WINDOW_TRACES, distances.size)
    spare = distances.size - size
    starts = np.linspace(0, spare, -(-spare // (2 * _WINDOW_TRACES // 3)) + 1).astype(int)
    taper = np.hanning(size + 2)[1:-1]
    weights = np.zeros(distances.size)
    for start in starts:
        weights[start : start + size] += taper
    steps = np.diff(distances, prepend=0)
    middles = np.maximum(times[0] + np.arange(frames.count) * frames.hop * dt, period)
    slownesses = np.minimum(distances / (middles[:, None] * slowest), 1) / slowest
    steepest = np.cumsum(slownesses * steps, axis=1)  # The slowest hyperbola's delays (s).
    spread = steepest + 2 * _DIP * distances / slowest

    def krige(start: int) -> np.ndarray:
        """The window from this trace on. Each frequency of each frame is a case of its own."""
        own = slice(start, start + size)

        def cycles(delays: Floats) -> Floats:
            return (frequencies[band, None] * delays[:, None, own]).reshape(-1, size)

        def cases(values: np.ndarray) -> np.ndarray:
            return np.ascontiguousarray(values[own].reshape(size, -1).T)

        estimate = _kriged(cases(spectra), cases(noise), cycles(steepest) / 2, cycles(spread))
        return np.asarray((estimate * taper / weights[own]).T.reshape(size, frames.count, -1))

    for start, estimate in zip(starts, in_threads(krige, starts), strict=True):
        result[start : start + size, :, band] += estimate
    return frames.traces(result)
