"""Adaptive subtraction: matching a prediction to the data by filters, then subtracting it.

A filter f minimises ``Σ g J(d - M f)``, where M convolves with the prediction and g is a Gaussian
window about the filter's own place, or one everywhere. J is the square, or the hybrid norm
``sqrt(1 + (r/σ)²) - 1`` of Bube and Langan, which grows only linearly for a strong primary and so
does not bend the filter towards it. That is solved by reweighting: ``f = (MᵀWM)⁻¹ MᵀW d``, with
``W = g / sqrt(1 + (r/σ)²)``.
"""

from typing import Literal, NamedTuple

import numpy as np

from unecho.core import limits
from unecho.core.arrays import Floats, count, positive
from unecho.core.errors import InputError, unknown_name
from unecho.core.geometry import check_same_geometry
from unecho.core.traces import Traces, finite_or_zero, live_samples
from unecho.methods.by_spread import separate_spreads
from unecho.methods.prediction import _matching_kernels as kernels
from unecho.methods.separation import Separation
from unecho.transforms.spectrum import signal_band

NORMS = ("hybrid", "l2")
_TAPS = limits.Limit("samples in a matching filter", 201, "Its length is in seconds.")
_EQUATIONS = limits.Limit(
    "terms in the filters' equations", 100_000_000, "Use wider windows or a shorter filter."
)
_LENGTH = 1.0  # Of the default filter (dominant periods).
_WINDOW = 6.0  # The default window's standard deviation in time (dominant periods).
_WINDOW_SHARE = 0.05  # The same across the gather, as a share of its traces.
_SIGMA = 0.005  # The hybrid norm's σ, as a share of the largest amplitude.
# Filters are solved at nodes this many window widths apart.
_NODE_SPACING = 0.5
_STATIONARY_ITERATIONS = 5
_STATIONARY_DAMPING = 1e-5  # Small, for the filter must raise the edges of the band.


class _Axis(NamedTuple):
    """Tiles along one axis, each with a filter at its centre."""

    tile: int
    window: Floats
    """The weight of each tile in each node's window."""
    places: Floats
    """Where each trace or sample lies among the nodes."""

    @classmethod
    def of(cls, size: int, width: float) -> "_Axis":
        tile = int(np.clip(_NODE_SPACING * width, 1, size))
        starts = np.arange(0, size, tile)
        centres = (starts + np.minimum(starts + tile, size) - 1) / 2
        # A tile's own spread is part of the window's.
        variance = max(width**2 - (tile**2 - 1) / 12, 1e-9)
        window = np.exp(-((centres[:, None] - centres) ** 2) / (2 * variance))
        return cls(tile, window, np.interp(np.arange(size), centres, np.arange(centres.size)))


def _solve(sums: Floats, damping: float) -> Floats:
    """The filter of each set of equations, drawn to zero where the prediction is nearly empty."""
    taps = sums.shape[-2]
    lower, right = sums[..., :taps], sums[..., taps:]
    matrices = lower + np.tril(lower, -1).swapaxes(-1, -2)
    energy = np.trace(matrices, axis1=-2, axis2=-1)[..., None, None] / taps
    return np.linalg.solve(
        matrices + (damping * (energy + 1e-3 * energy.mean()) + 1e-30) * np.eye(taps), right
    )[..., 0]


def matched_prediction(
    data: Floats,
    predicted: Floats,
    taps: int,
    widths: tuple[float, float],
    sigma: float,
    iterations: int,
    damping: float,
) -> Floats:
    """The filtered prediction. `widths` are in traces and samples; NaN data are not fitted."""
    across = _Axis.of(data.shape[0], widths[0])
    down = _Axis.of(data.shape[1], widths[1])
    shape = (len(across.window), len(down.window), taps, taps + 1)
    _EQUATIONS.check(int(np.prod(shape)))
    live = np.isfinite(data).astype(float)
    padded = np.pad(predicted, ((0, 0), (taps // 2, taps // 2)))
    data = np.nan_to_num(data)
    weights = live
    matched = np.zeros(data.shape)
    between = np.maximum(1 - np.abs(across.places[:, None] - np.arange(shape[0])), 0)
    for _ in range(iterations if np.isfinite(sigma) else 1):
        sums = np.zeros(shape)
        kernels.normal_equations(padded, data, weights, across.tile, down.tile, sums)
        sums = np.einsum("ab,cd,bdij->acij", across.window, down.window, sums, optimize=True)
        filters = np.einsum("xa,acj->xcj", between, _solve(sums, damping))
        kernels.apply_filters(padded, filters, down.places, matched)
        weights = live / np.hypot(1, (data - matched) / sigma)
    return matched


def stationary_filter(data: Floats, predicted: Floats, taps: int, sigma: float = _SIGMA) -> Floats:
    """One filter for all traces, under the hybrid norm, to correlate the prediction with."""
    peak = np.abs(data).max() or 1.0
    strongest = np.abs(predicted).max() or 1.0
    padded = np.pad(predicted / strongest, ((0, 0), (taps // 2, taps // 2)))
    shifted = np.lib.stride_tricks.sliding_window_view(padded, taps, axis=1).reshape(-1, taps)
    wanted = data.ravel() / peak
    misfit = wanted
    for _ in range(_STATIONARY_ITERATIONS):
        weighted = shifted.T / np.hypot(1, misfit / sigma)
        sums = np.column_stack([np.tril(weighted @ shifted), weighted @ wanted])
        found = _solve(sums, _STATIONARY_DAMPING)
        misfit = wanted - shifted @ found
    return np.asarray(found * peak / strongest)


def adaptive_subtraction(
    data: Traces,
    prediction: Traces,
    *,
    norm: Literal["hybrid", "l2"] | str = "hybrid",
    length: float | None = None,
    window: float | None = None,
    window_traces: float | None = None,
    sigma: float = _SIGMA,
    iterations: int = 15,
    damping: float = 1e-4,
) -> Separation:
    """Match a `prediction` of the multiples to one trace or gather, and subtract it.

    Filters are solved on a grid half a window apart, and interpolated. The hybrid norm weighs each
    sample by its residual under its own filter. Components are matched apart, and auxiliary and
    dead traces are kept as they are.

    Parameters
    ----------
    data
        The primaries and the multiples together.
    prediction
        Of the multiples, at the same offsets and times. Its scale does not matter.
    norm
        Of the residual that the filters minimise: ``"l2"``, least squares; or ``"hybrid"``, which
        strong primaries disturb less.
    length
        Of the filter (s), half of which leads and half lags; by default one dominant period. Zero
        only scales.
    window, window_traces
        The Gaussian's standard deviation in time (s) and in traces, by order of offset; by default
        six periods and 5% of the traces, but at least three. Infinity is stationary.
    sigma
        The residual at which the hybrid norm turns from L2 to L1, as a share of the data's peak.
    iterations
        Of reweighting, for the hybrid norm.
    damping
        The share added to the diagonal of each filter's equations.

    Returns
    -------
    Separation
        The primaries in `kept`, and the matched prediction in `removed`.

    References
    ----------
    Bube and Langan (1997), Hybrid l1/l2 minimization with applications to tomography.

    Keating, Sun, Pan and Innanen (2015), Nonstationary L1 adaptive subtraction with application to
    internal multiple attenuation.

    Examples
    --------
    The prediction is a sample late, and has the wrong size and sign:

    >>> import numpy as np
    >>> from unecho import Traces, methods, modeling
    >>> primary, multiple = modeling.convolve(np.eye(200)[[50, 120]], modeling.ricker(25, 0.004))
    >>> data = Traces([primary + multiple], 0.004, [0])
    >>> prediction = data.with_samples([-3 * np.roll(multiple, 1)])
    >>> result = methods.adaptive_subtraction(data, prediction)
    >>> print(np.abs(result.kept.samples - primary).max() < 0.1)
    True
    """
    if norm not in NORMS:
        raise unknown_name("norm", norm, NORMS)
    check_same_geometry(data, prediction, "the prediction")
    settings = (norm, length, window, window_traces, sigma, iterations, damping)
    return separate_spreads(lambda *pair: _subtract(pair[0], pair[1], *settings), data, prediction)


def _subtract(
    data: Traces,
    prediction: Traces,
    norm: str,
    length: float | None,
    window: float | None,
    window_traces: float | None,
    sigma: float,
    iterations: int,
    damping: float,
) -> Separation:
    order = np.argsort(data.offsets, kind="stable")
    measured = np.where(live_samples(data.samples), data.samples, np.nan)[order].astype(float)
    predicted = finite_or_zero(prediction.samples)[order].astype(float)
    peak = np.nanmax(np.abs(measured), initial=0)
    strongest = np.abs(predicted).max()
    if not (peak and strongest):
        return Separation.subtracting(
            data, 0, "were dead or had an empty prediction, and passed through"
        )
    period = 1 / signal_band(np.nan_to_num(measured), data.dt).centre
    length = (
        min(_LENGTH * period, 100 * data.dt)
        if length is None
        else positive("filter length", length, or_zero=True)
    )
    taps = 2 * round(length / data.dt / 2) + 1
    _TAPS.check(taps)
    widths = (
        max(_WINDOW_SHARE * len(data), 3) if window_traces is None else window_traces,
        (_WINDOW * period if window is None else window) / data.dt,
    )
    if not min(widths) > 0 or np.isnan(widths).any():
        raise InputError(
            "The widths of the window must be positive, or infinite for a stationary filter."
        )
    scale = positive("sigma", sigma) if norm == "hybrid" else np.inf
    matched = matched_prediction(
        measured / peak,
        predicted / strongest,
        taps,
        widths,
        scale,
        count("number of iterations", iterations),
        positive("damping", damping),
    )
    return Separation.subtracting(data, (matched * peak)[np.argsort(order)])
