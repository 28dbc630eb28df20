"""Cutting windows out of traces."""

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats
from unecho.core.errors import InputError
from unecho.core.traces import Traces
from unecho.transforms.interpolation import interpolate


def windows_at(
    traces: Traces, times: ArrayLike, length: int = 70, *, scaled: bool = True
) -> Floats:
    """`length` samples from each of the `times`, ``(..., traces)`` (s).

    If `scaled`, each window has a peak of one.
    """
    starts = (np.asarray(times, float) - traces.t0) / traces.dt
    if starts.shape[-1:] != (len(traces),):
        raise InputError(f"Give a time for each of the {len(traces)} traces.")
    places = (starts.reshape(-1, len(traces)).T[..., None] + np.arange(length)).reshape(
        len(traces), -1
    )
    cut = interpolate(traces.samples, places).reshape(len(traces), -1, length).swapaxes(0, 1)
    if scaled:
        peaks = np.abs(cut).max(axis=-1, keepdims=True)
        cut /= np.where(peaks > 0, peaks, 1)
    return cut.reshape(*starts.shape, length)
