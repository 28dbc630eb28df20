"""Enescu's chain for first breaks: a predictor picks the clean traces, and they teach a network.

Traces are first resampled to ten samples a period, so that the network's 50 inputs span five.
"""

from dataclasses import replace

import numpy as np
import scipy.cluster.hierarchy
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers, count, positive
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero
from unecho.transforms.interpolation import interpolate
from unecho.transforms.onsets import mean_between
from unecho.transforms.volterra import prediction_errors
from unecho.transforms.windows import windows_at

PER_PERIOD = 10  # Samples in a period of the first arrival.
WINDOW = 50  # Samples that the network sees.
ONSET = 20  # Of those, the samples of noise before an unshifted onset.
LARGEST_SHIFT = 6  # Of the onset in a training window (samples).
FORGETTING = 0.995  # Factor by which a sample's weight in the predictor fades at each step.

_BEFORE = 3 * PER_PERIOD  # Samples that the SNR curve looks back.
_AFTER = PER_PERIOD  # Samples that it looks ahead.
_PASSES = 2  # Times that a window is cut again about the network's pick.
_EPOCHS_AFTER_PRUNING = 50
_CLUSTERS = 3  # Groups of like traces, each of which supplies clean ones.


def at_ten_a_period(traces: Traces, period: float) -> Traces:
    """The traces, filtered against aliasing, at a tenth of `period` (s)."""
    step = positive("period", period) / PER_PERIOD / traces.dt
    samples = finite_or_zero(traces.samples)
    start = traces.t0
    if step > 1:
        # Causal, with its delay taken off: a zero-phase filter would ring ahead of the onset.
        start -= np.sqrt(2) / (0.8 * np.pi) * step * traces.dt
        samples = scipy.signal.sosfilt(
            scipy.signal.butter(2, 0.8 / step, output="sos"), samples - samples[:, :1]
        )
    places = np.arange(0, samples.shape[1] - 1, step)
    if places.size < WINDOW:
        raise InputError(f"The traces are shorter than five periods of {period:g} s.")
    return replace(
        traces,
        samples=interpolate(samples.astype(np.float32), places),
        dt=step * traces.dt,
        t0=start,
        origin=None,
    )


def snr_curves(traces: Traces, order: int = 2, forgetting: float = FORGETTING) -> Floats:
    """``10 log₁₀(Σ x² / Σ e²)`` around each sample, for a predictor of this `order`."""
    errors = prediction_errors(traces.samples, PER_PERIOD - 1, order=order, forgetting=forgetting)
    signal = mean_between(np.square(traces.samples, dtype=float), -_BEFORE, _AFTER + 1)
    error = mean_between(np.square(errors, dtype=float), -_BEFORE, _AFTER + 1)
    floor = 1e-12 * signal.max(axis=1, keepdims=True) + 1e-300
    return 10 * np.log10((signal + floor) / (error + floor))


def predictor_picks(
    traces: Traces,
    earliest: ArrayLike,
    latest: ArrayLike,
    order: int = 2,
    forgetting: float = FORGETTING,
) -> Floats:
    """Where each SNR curve rises fastest between two times (s), which a range of velocities gives.

    A burst enters the curve's window one period before its centre does, which is allowed for.
    The pick is the last sample before it.
    """
    rises = np.diff(snr_curves(traces, order, forgetting), axis=1, prepend=np.inf)
    times = traces.times + (_AFTER - 1) * traces.dt
    gate = (times >= np.reshape(earliest, (-1, 1))) & (times <= np.reshape(latest, (-1, 1)))
    if not gate.any(axis=1).all():
        raise InputError(
            "The velocity gate of a trace lies outside the record. Check the velocities."
        )
    return times[np.where(gate, rises, -np.inf).argmax(axis=1)]


def _segments(traces: Traces, onsets: Floats) -> Floats:
    """The windows with these `onsets`, ``(traces, windows)`` (s), at their sample `ONSET`."""
    return windows_at(traces, onsets.T - ONSET * traces.dt, WINDOW).swapaxes(0, 1)


def trace_snr(traces: Traces, picks: Floats) -> Floats:
    """The power of the two periods after each pick, over that of the two before it (dB)."""
    power = np.square(_segments(traces, picks[:, None])[:, 0], dtype=float) + 1e-12
    return 10 * np.log10(power[:, ONSET : 2 * ONSET].sum(axis=1) / power[:, :ONSET].sum(axis=1))


def clean_traces(ratios: Floats, share: float = 0.2) -> Integers:
    """The indices of this `share` of the traces, those with the highest :func:`trace_snr`."""
    if not 0 < share <= 1:
        raise InputError(f"The share of clean traces must be above 0 and at most 1, not {share!r}.")
    return np.argsort(-ratios, kind="stable")[: max(round(share * ratios.size), 1)]


def representative_traces(traces: Traces, picks: Floats, share: float = 0.2) -> Integers:
    """The indices of about this `share` of the traces, which are clean and of every kind.

    The cleanest ``2.5 * share`` are clustered by the amplitude spectra of their windows (Ward's
    method). Each cluster gives its cleanest traces, in proportion to its size.
    """
    ratios = trace_snr(traces, picks)
    wanted = clean_traces(ratios, share)
    candidates = clean_traces(ratios, min(2.5 * share, 1))
    if wanted.size < _CLUSTERS:
        return wanted
    spectra = np.abs(np.fft.rfft(_segments(traces, picks[:, None])[candidates, 0]))
    spectra /= np.linalg.norm(spectra, axis=1, keepdims=True) + 1e-12
    tree = scipy.cluster.hierarchy.ward(spectra)
    clusters = scipy.cluster.hierarchy.fcluster(tree, _CLUSTERS, "maxclust")
    groups = [candidates[clusters == cluster] for cluster in np.unique(clusters)]
    kept = wanted.size / candidates.size
    return np.concatenate([group[clean_traces(ratios[group], kept)] for group in groups])


def augmented(
    traces: Traces, picks: Floats, copies: int, noise: ArrayLike, random: np.random.Generator
) -> tuple[Floats, Integers]:
    """`copies` of each trace's window, shifted, of either sign and noisy; and their onsets.

    Uniform `noise` spans this share of the signal's range: one value, or several to take turns.
    """
    shifts = random.integers(
        -LARGEST_SHIFT, LARGEST_SHIFT + 1, (len(traces), count("number of copies", copies))
    )
    windows = _segments(traces, picks[:, None] - shifts * traces.dt) * random.choice(
        [-1, 1], (*shifts.shape, 1)
    )
    windows = windows + np.resize(noise, (copies, 1)) * random.uniform(-1, 1, windows.shape)
    return windows.reshape(-1, WINDOW), ONSET + shifts.ravel()


class StepNetwork:
    """A 50-50-50 network that answers a window with a step at its onset: the best of `runs`."""

    def __init__(
        self,
        windows: Floats,
        onsets: Integers,
        *,
        runs: int = 10,
        epochs: int = 150,
        seed: int,
    ) -> None:
        from unecho.networks import Perceptron

        self._inputs = np.abs(windows)
        self._targets = np.arange(WINDOW) >= onsets[:, None]
        ensemble = Perceptron([WINDOW] * 3, seed=seed, members=runs, like_inputs=True)
        inputs = np.broadcast_to(self._inputs, (runs, *self._inputs.shape))
        targets = np.broadcast_to(self._targets, inputs.shape)
        self.errors = ensemble.train(inputs, targets, epochs)
        self.network = ensemble.member(int(self.errors[:, -1].argmin()))

    def prune(self, share: float) -> None:
        """Remove this `share` of the weights, the smallest, and train the rest a little more."""
        self.network.prune(share)
        self.network.train(self._inputs, self._targets, _EPOCHS_AFTER_PRUNING)

    def steps(self, windows: Floats) -> Floats:
        """The network's output for each window."""
        return self.network.predict(np.abs(windows))

    def onsets(self, windows: Floats) -> Integers:
        """The sample of each window at which the output rises most."""
        return np.diff(self.steps(windows), axis=1).argmax(axis=1) + 1

    def pick(self, traces: Traces, estimates: Floats) -> Floats:
        """Each trace's first break (s), from a window about an estimate that each pass improves."""
        for _ in range(_PASSES):
            estimates = (
                estimates
                + (self.onsets(_segments(traces, estimates[:, None])[:, 0]) - ONSET) * traces.dt
            )
        return estimates
