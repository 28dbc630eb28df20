"""Adaptive prediction of a trace from its own past, linear or of second order, by QR-RLS."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, count
from unecho.core.compiled import kernel
from unecho.core.errors import InputError
from unecho.core.traces import finite_or_zero

_START = 1e-3


@kernel
def _residuals(rows: Floats, forgetting: float, errors: Floats) -> None:
    """Rotate each row ``(terms..., target)`` into a triangular factor, by Givens rotations.

    What is left of the target, times the product of the cosines, is the error of the fit that
    includes the row. No coefficients are ever formed.
    """
    terms = rows.shape[1] - 1
    factor = np.zeros((terms, terms + 1))
    fading = np.sqrt(forgetting)
    for i in range(terms):
        factor[i, i] = _START
    for n in range(len(rows)):
        row = rows[n]
        cosines = 1.0
        for i in range(terms):
            own = factor[i, i:]
            new = row[i:]
            size = np.sqrt(forgetting * own[0] ** 2 + new[0] ** 2) + 1e-150
            cosine = (fading * own[0] + 1e-150) / size
            sine = new[0] / size
            for j in range(own.size):
                old = fading * own[j]
                own[j] = cosine * old + sine * new[j]
                new[j] = cosine * new[j] - sine * old
            cosines *= cosine
        errors[n] = cosines * row[terms]


def prediction_errors(
    samples: ArrayLike, memory: int = 9, *, order: int = 2, forgetting: float = 0.995
) -> Floats:
    """The error of ``x̂(n) = h₀ + Σ h₁(i) x(n - i) + Σ h₂(i, j) x(n - i) x(n - j)``, by trace.

    The coefficients are the least-squares ones up to and including sample n.

    Parameters
    ----------
    memory
        How many past samples are used: about one period.
    order
        1 leaves out the products.
    forgetting
        The factor by which each sample's weight fades at every step.
    """
    if order not in (1, 2) or not 0.5 < forgetting <= 1 or count("memory", memory) > 40:
        raise InputError(
            "The order must be 1 or 2, the forgetting over 0.5 and at most 1, the memory at most "
            "40."
        )
    traces = np.atleast_2d(finite_or_zero(np.asarray(samples, float)))
    errors = np.zeros(traces.shape)
    first, second = np.triu_indices(memory if order == 2 else 0)
    for trace, error in zip(traces, errors, strict=True):
        scale = np.abs(trace).max() or 1
        past = sliding_window_view(np.pad(trace / scale, (memory, 0)), memory + 1)
        rows = np.column_stack(
            [np.ones(trace.size), past[:, :-1], past[:, first] * past[:, second], past[:, -1]]
        )
        _residuals(np.ascontiguousarray(rows), forgetting, error)
        error *= scale
    return errors.reshape(np.shape(samples))
