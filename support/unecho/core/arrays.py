"""Array types, and the checks that public functions make on their arguments."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unecho.core.errors import InputError

Samples = NDArray[np.float32]
"""Amplitudes, ``(traces, samples)`` with an optional leading axis of gathers."""
Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def positive(name: str, value: float, *, or_zero: bool = False) -> float:
    """Return `value` as a float, or refuse it unless it is a finite number above zero."""
    number = isinstance(value, Real) and math.isfinite(value)
    if not number or value < 0 or (value == 0 and not or_zero):
        kind = "zero or a positive number" if or_zero else "a positive number"
        raise InputError(f"The {name} must be {kind}, not {value!r}.")
    return float(value)


def count(name: str, value: int, *, least: int = 1) -> int:
    """Return `value`, or refuse it unless it is a whole number of at least `least`."""
    if not isinstance(value, Integral) or value < least:
        raise InputError(f"The {name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def axis(name: str, values: ArrayLike) -> Floats:
    """A read-only float64 copy of `values`, which must be a non-empty row of finite numbers."""
    try:
        row = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"The {name} must be numbers, not {values!r}.") from None
    if row.ndim != 1 or row.size == 0:
        raise InputError(f"The {name} must be a non-empty 1-D array, not of shape {row.shape}.")
    if not np.isfinite(row).all():
        raise InputError(f"The {name} must be finite, but hold NaN or infinity.")
    row.flags.writeable = False
    return row


def time_step(times: Floats) -> float:
    """The sample interval of a regular time axis (s). Any other axis is refused."""
    if times.size < 2:
        raise InputError("The times must hold at least two samples.")
    step = float(times[-1] - times[0]) / (times.size - 1)
    regular = times[0] + step * np.arange(times.size)
    if step <= 0 or np.abs(times - regular).max() > 0.02 * step:
        raise InputError("The times must increase in equal steps.")
    return step


def as_stack(name: str, values: ArrayLike, shape: tuple[int, int]) -> Samples:
    """View one array of `shape`, or a stack of them, as a contiguous float32 stack."""
    array = np.asarray(values)
    if np.iscomplexobj(array):
        raise InputError(f"The {name} must be real, not complex.")
    if array.ndim not in (2, 3) or array.shape[-2:] != shape:
        raise InputError(
            f"The {name} must have shape {shape}, with an optional leading axis, not {array.shape}."
        )
    return np.ascontiguousarray(array, dtype=np.float32).reshape(-1, *shape)


def ramp(rise: Floats) -> Floats:
    """A smooth step, as a squared sine: 0 where `rise` is at most 0, and 1 from 1 on."""
    steps = np.array(np.clip(rise, 0.0, 1.0))
    rising = (steps > 0) & (steps < 1)
    steps[rising] = np.sin(np.pi / 2 * steps[rising]) ** 2
    return steps
