"""Removing ground roll from a shot, with every setting taken from the shot."""

import itertools
from dataclasses import replace

import numpy as np
import scipy.fft
import scipy.ndimage

from unecho.core.arrays import Floats, Integers, positive
from unecho.core.errors import InputError, unknown_name
from unecho.core.files import PathLike
from unecho.core.traces import Traces, finite_or_zero, live_samples, spread_sides
from unecho.methods.by_spread import separate_spreads
from unecho.methods.first_arrivals.path_picker import first_breaks
from unecho.methods.masking import Masking, coarse_columns, decades, pooled
from unecho.methods.separation import Separation
from unecho.transforms import fk_filter
from unecho.transforms.dispersive import slow_lines
from unecho.transforms.gain import running_mean
from unecho.transforms.spectrum import analytic, filtered, signal_band

METHODS = ("fk", "hybrid-radon", "unet")
NETWORK = "groundroll-unet"
SOIL_VELOCITY, _ROCK = 1200.0, (3500.0, 7500.0)
_FEWEST_TRACES, _FEWEST_SAMPLES = 8, 32
_STEEPEST_DECAY = 2.0


def sides(shot: Traces) -> list[Integers]:
    """The live traces of each side of a shot that has enough, in order of distance."""
    both = spread_sides(shot.offsets, live_samples(shot.samples).sum(axis=1) > 0)
    return [
        side
        for side in both
        if np.unique(shot.offsets[side]).size >= _FEWEST_TRACES
        and shot.times.size >= _FEWEST_SAMPLES
    ]


def _below(samples: Floats, dt: float, frequency: float) -> Floats:
    """The traces under a `frequency` (Hz), at which half passes."""
    length = 2 * scipy.fft.next_fast_len(samples.shape[-1] * 5 // 8, real=True)
    response = 1 / (1 + (scipy.fft.rfftfreq(length, dt) / frequency) ** 8)
    return filtered(samples, response.astype(np.float32))


def _decay_gain(samples: Floats, times: Floats) -> Floats:
    """A power of time that undoes the decay of a record's background, if it has any.

    Without it, what a transform leaks from the strong start would drown the end.
    """
    age = (times - min(times[0], 0)) / (times[-1] - min(times[0], 0)) + 0.05
    windows = np.array_split(np.arange(times.size), 8)[2:]
    # The quieter traces of a window are outside the ground roll.
    levels = [np.percentile(np.mean(samples[:, w].astype(float) ** 2, axis=1), 25) for w in windows]
    slopes = [
        np.log((early + 1e-30) / (late + 1e-30)) / np.log(age[b].mean() / age[a].mean()) / 2
        for (a, early), (b, late) in itertools.combinations(zip(windows, levels, strict=True), 2)
    ]
    return np.asarray(age ** np.clip(np.median(slopes), 0, _STEEPEST_DECAY), np.float32)


def _velocity(shot: Traces) -> float:
    """A velocity a little above the ground roll's, which on hard rock follows the P wave's."""
    distances, (times, quality) = np.abs(shot.offsets), first_breaks(shot)
    far = (distances > distances.max() / 3) & (times > 0)
    if not far.any() or np.median(quality[far]) < 0.4:
        return SOIL_VELOCITY
    slow, typical, fast = np.percentile(distances[far] / times[far], [20, 50, 80])
    on_rock = _ROCK[0] < typical < _ROCK[1] and fast - slow < 0.25 * typical
    return float(0.62 * typical) if on_rock else SOIL_VELOCITY


class Side:
    """One side of a shot, divided by `scale`, with the band of what is slower than `velocity`."""

    def __init__(
        self, shot: Traces, members: Integers, velocity: float, highest: float | None = None
    ) -> None:
        samples = finite_or_zero(shot.samples[members])
        peak = np.abs(samples).max()
        gain = _decay_gain(samples / peak, shot.times)
        self.scale = np.abs(samples * gain).max() / gain.astype(float)
        self._slowness = 1 / velocity
        self.traces = Traces(
            (samples / self.scale).astype(np.float32),
            shot.dt,
            np.abs(shot.offsets[members]),
            shot.t0,
        )
        self._slow = self._fan(self.traces.samples)
        band = signal_band(self._slow, shot.dt)
        self._centre, self._highest = (
            band.centre,
            highest or min(1.3 * band.high, 3.2 * band.centre),
        )

    def _fan(self, samples: Floats) -> Floats:
        """What an f-k filter rejects. Traces are balanced for it, or a strong one would smear."""
        level = np.sqrt(np.mean(samples**2, axis=1, keepdims=True)) + 1e-12
        balanced = replace(self.traces, samples=(samples / level).astype(np.float32))
        fast = fk_filter(balanced, -self._slowness / 2, self._slowness, taper=self._slowness / 2)
        return np.asarray(samples - fast.samples * level)

    def _within_data(self, model: Floats) -> Floats:
        """A model, turned down where it is far stronger than the data, as ahead of the arrivals."""
        ours, theirs = (
            running_mean(x.astype(float) ** 2, 2 / self._centre, self.traces.dt)
            for x in (model, self.traces.samples)
        )
        return np.asarray(model * np.sqrt(np.minimum(2 * theirs / (ours + 1e-30), 1)))

    def by_fan(self) -> Floats:
        """The ground roll, as what lies outside an f-k fan and in its band."""
        return self._within_data(_below(self._slow, self.traces.dt, self._highest))

    def by_lines(self) -> Floats:
        """The ground roll, as the lines of a hybrid Radon transform."""
        traces = self.traces
        return self._within_data(
            slow_lines(traces.samples, traces.offsets, traces.dt, self._slowness, self._highest)
        )

    def masking(self) -> Masking:
        """The lines, what else the fan rejects, and the rest, each in three bands."""
        traces, lines = self.traces, self.by_lines().astype(np.float32)
        slow = self._fan(traces.samples - lines)
        kinds = np.array([lines, slow, traces.samples - lines - slow], np.float32)
        low, middle = (_below(kinds, traces.dt, factor * self._centre) for factor in (1.1, 1.9))
        parts = np.concatenate([low, middle - low, kinds - middle])
        columns = coarse_columns(traces.times.size, 1 / (5 * self._centre * traces.dt))
        signals = analytic(np.concatenate([parts, traces.samples[None]]))
        powers = pooled(np.abs(signals) ** 2, columns, -1)
        total = powers[:-1].sum(axis=0)
        local = total + 1e-4 * total.mean()
        # How each kind's phase turns from trace to trace tells its dip, and how coherent it is.
        whole = signals[:3] + signals[3:6]
        turn = pooled(
            whole * np.concatenate([whole[:, 1:2], whole[:, :-1]], axis=1).conj(), columns, -1
        )
        turn = scipy.ndimage.uniform_filter(turn, (1, 3, 3))
        turn = turn / (
            scipy.ndimage.uniform_filter(powers[:3] + powers[3:6], (1, 3, 3)) + 1e-3 * local + 1e-30
        )
        lateness = np.maximum(pooled(traces.times, columns, -1), traces.dt) / (
            self._slowness * traces.offsets[:, None] + traces.dt
        )
        features = [
            *np.sqrt(4 * powers[:-1] / (local + 1e-30)),
            *np.tanh([*turn.real, *turn.imag]),
            decades(powers[-1], 10 * total.mean()),
            decades(powers[-1], 10 * total.mean(axis=1, keepdims=True)),
            np.tanh(np.log(lateness) / 2),
        ]
        prior = np.array([2, -1, -3, 2, -2, -4, 0, -4, -4], np.float32)[:, None, None]
        return Masking(np.array(features, np.float32), prior, parts, np.arange(len(traces)))


def remove_ground_roll(
    shot: Traces,
    method: str = "unet",
    *,
    velocity: float | None = None,
    highest: float | None = None,
    model: PathLike | None = None,
) -> Separation:
    """Model the ground roll of a one-sided or split-spread shot, and subtract it.

    Each side of each receiver line and component is processed on its own. Auxiliary and dead
    traces are kept as they are.

    Parameters
    ----------
    method
        ``"fk"``, ``"hybrid-radon"``, or ``"unet"``, in which a network chooses from both.
    velocity
        Ground roll is slower than this, and reflections are faster (m/s). By default 1200, or more
        on hard rock, where it follows the first arrivals' velocity.
    highest
        The ground roll's highest frequency (Hz); by default measured.
    model
        A file of weights for ``"unet"``, in place of those shipped.
    """
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if model is not None and method != "unet":
        raise InputError(f"Only unet takes a model, and the method is {method}.")
    if velocity is not None and positive("velocity", velocity) < 30:
        raise InputError(f"A velocity of {velocity:g} is too low. It is in m/s.")
    highest = None if highest is None else positive("highest frequency", highest)
    return separate_spreads(
        lambda line: _from_one_line(line, method, velocity, highest, model), shot, by_line=True
    )


def _from_one_line(
    shot: Traces, method: str, velocity: float | None, highest: float | None, model: PathLike | None
) -> Separation:
    roll, usable = np.zeros(shot.samples.shape), sides(shot)
    velocity = velocity or _velocity(shot)
    for members in usable:
        side = Side(shot, members, velocity, highest)
        found = (
            side.by_fan()
            if method == "fk"
            else side.by_lines()
            if method == "hybrid-radon"
            else side.masking().apply(NETWORK, model).sum(axis=0)
        )
        roll[members] = side.scale * found
    left_out = not usable or live_samples(shot.samples).any(axis=1).sum() > sum(map(len, usable))
    return Separation.subtracting(
        shot, roll, *["had a side too small to process, which passed through"] * int(left_out)
    )
