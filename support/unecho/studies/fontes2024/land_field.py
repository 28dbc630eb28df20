"""Chapter 5's field shots: reading them, their f-k labels, and what is held out of training."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.ndimage
import scipy.signal

from unecho.core.arrays import Floats, Mask, count, positive
from unecho.core.errors import InputError
from unecho.core.files import PathLike, require_file
from unecho.core.traces import Traces, live_samples
from unecho.io import matlab
from unecho.io.registry import UnavailableError, dataset
from unecho.studies.fontes2024.hybrid import agc
from unecho.studies.shots import first_shots
from unecho.transforms import fk_filter
from unecho.transforms.spectrum import signal_band

PUBLIC_SHOT = "land/yuan/Raw_data.mat"

_PUBLIC_FK_RESULT = "land/yuan/FKK_filter_data.mat"
_REACH = 2000.0  # Of the part of the public shot that is used (m).
_DURATION = 3.072  # Of that part (s).
_PUBLIC_DT = 0.008  # Its sample interval (s).
_BAND_SHARE = 0.33  # The highest frequency of a user's shots, over their new sampling rate.
_FAN_TAPER = 0.4  # The width of the fan's edge, as a share of its slowness.
_HELD_OUT = 4  # One shot in this many is a test shot.
_LEAST_SIDE = 8  # Traces on each side of a single shot.
_STRETCH = 0.15  # The most that a copy's time axis is stretched or squeezed.
_TILT = 4e-5  # The greatest dip that is added to a copy (s/m).


def _resampled(shot: Traces, factor: int) -> Traces:
    """Every so many samples, after an anti-alias filter. Mutes stay zero."""
    samples = scipy.signal.resample_poly(shot.samples, 1, factor, axis=1)
    live = live_samples(shot.samples)[:, ::factor]
    return replace(shot, samples=samples * live, dt=shot.dt * factor)


def read_shots(
    path: PathLike, most: int, *, dt: float | None = None, units: str | None = None
) -> list[Traces]:
    """At `most` so many shots of a SEG-Y, SU or MAT file, resampled to their band."""
    if matlab.is_hdf5(require_file(path)):
        shots = [matlab.read_shot(path, dt=dt, units=units)]
    else:
        shots = first_shots(path, count("number of shots", most), dt=dt, units=units)
    first = shots[0]
    highest = signal_band(first.samples * first.times, first.dt).high
    factor = max(int(_BAND_SHARE / (highest * first.dt)), 1)
    return [_resampled(shot, factor) for shot in shots]


def cone_of(shot: Traces) -> Traces:
    """The part of the public shot that is used: its nearer traces and earlier times, at 8 ms."""
    near = shot.select(np.abs(shot.offsets) <= _REACH)
    early = near.with_samples(near.samples[:, : round(_DURATION / shot.dt)])
    return _resampled(early, max(round(_PUBLIC_DT / shot.dt), 1))


def published_fk_result(shot: Traces) -> Traces | None:
    """The f-k result that comes with the whole public `shot`, if it can be had."""
    try:
        path = dataset(_PUBLIC_FK_RESULT).fetch()
    except UnavailableError:
        return None
    return shot.with_samples(matlab.read_array(path, "data1"))


def fk_label(shot: Traces, velocity: float) -> Traces:
    """What is faster across the spread than `velocity` (m/s)."""
    slowness = 1 / positive("velocity", velocity)
    return fk_filter(shot, -slowness, slowness, taper=_FAN_TAPER * slowness)


def mirrored(shot: Traces, side: Mask) -> Traces:
    """A symmetric split spread, made of the traces on one `side` of a shot."""
    samples, offsets = shot.samples[side], shot.offsets[side]
    twins = offsets != 0
    both = Traces(
        np.vstack([samples, samples[twins]]), shot.dt, np.append(offsets, -offsets[twins]), shot.t0
    )
    return both.sorted_by_offset()


def _warped(shot: Traces, random: np.random.Generator) -> Traces:
    """A shot with its times stretched and tilted a little."""
    stretch = 1 + random.uniform(-_STRETCH, _STRETCH)
    tilt = random.uniform(-_TILT, _TILT)
    numbers = np.arange(shot.times.size)

    def warp(trace: Floats, offset: float) -> Floats:
        places = stretch * numbers + tilt * offset / shot.dt
        live = np.interp(places, numbers, live_samples(trace), left=0, right=0) == 1
        return scipy.ndimage.map_coordinates(trace, [places], order=5) * live

    return shot.with_samples(list(map(warp, shot.samples, shot.offsets)))


class Split(NamedTuple):
    """Shots after AGC: those to train on, those to test on, and the traces of each that count."""

    training: list[Traces]
    test: list[Traces]
    held_out: list[Mask]


def split(records: list[Traces], copies: int, seed: int) -> Split:
    """Hold out every fourth of several shots, or one side of a single shot.

    A single shot is trained on as `copies` of one side, mirrored and warped.
    An even seed trains on the negative offsets, and an odd one on the positive.
    """
    gained = [agc(record) for record in records]
    if len(gained) > 1:
        test = gained[1::_HELD_OUT]
        training = [shot for k, shot in enumerate(gained) if k % _HELD_OUT != 1]
        return Split(training, test, [np.ones(len(shot), bool) for shot in test])
    shot = gained[0]
    side = shot.offsets > 0 if seed % 2 else shot.offsets < 0
    if min(np.sum(shot.offsets > 0), np.sum(shot.offsets < 0)) < _LEAST_SIDE:
        raise InputError(
            f"Training and testing need two shots, or one with {_LEAST_SIDE} traces on each side."
        )
    random = np.random.default_rng([count("seed", seed, least=0), 9])
    symmetric = agc(mirrored(records[0], side))
    training = [_warped(symmetric, random) for _ in range(count("copies", copies))]
    return Split(training, [shot], [~side])
