"""Least-squares and sparse panels for any Radon operator, on one gather or a stack of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.ndimage
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Mask, Samples, as_stack, count, positive
from unecho.core.errors import InputError, warn
from unecho.core.traces import live_samples
from unecho.transforms.radon.operator import RadonOperator
from unecho.transforms.spectrum import signal_band

# The weights of the sparse solution follow the panel's envelope over this many periods, and never
# fall so low that a weak event could not grow back.
_ENVELOPE_PERIODS = 1.2
_WEIGHT_FLOOR = 0.01

_Live = Mask | Floats


@dataclass(frozen=True)
class Fit:
    """A panel, or a stack of them, and how well it explains the data.

    Attributes
    ----------
    panel
        The model m, ``(curves, samples)`` or ``(gathers, curves, samples)``, in the data's unit.
    residual
        ``|d - L m| / |d|`` over the live samples: 0 for a perfect round trip, 1 for none.
    """

    panel: Samples
    residual: float


def _dot(one: Samples, other: Samples) -> Floats:
    """The inner product for each gather of a stack."""
    return np.asarray(np.vecdot(one, other).sum(axis=1, dtype=np.float64))


def _ratio(above: Floats, below: Floats) -> Samples:
    """Step lengths to multiply a stack by; zero for a gather that has converged."""
    return np.asarray(above / np.where(below > 1e-25, below, np.inf), np.float32)[:, None, None]


class _Problem:
    """Gathers scaled to a peak of one, with the samples that count."""

    def __init__(
        self, operator: RadonOperator, gather: ArrayLike, live: _Live | None, damping: float
    ) -> None:
        self.operator = operator
        self.stacked = np.ndim(gather) == 3
        data = as_stack("gather", gather, operator.gather_shape)
        if live is not None and np.shape(live) not in (data.shape, data.shape[1:]):
            raise InputError(f"The live mask has shape {np.shape(live)}, unlike the gather.")
        recorded = live_samples(data) if live is None else np.asarray(live, np.float32)
        self.live = (np.isfinite(data) * recorded).astype(np.float32)
        self._tapered = bool(((self.live > 0) & (self.live != 1)).any())
        data = np.where(self.live > 0, data, 0)
        self.scale = np.abs(data).max(axis=(1, 2), keepdims=True)
        self.data = np.asarray(data / np.where(self.scale > 0, self.scale, 1), np.float32)
        self.damping = positive("damping", damping, or_zero=True) * operator.gather_shape[0]

    def _adjoint(self, misfit: Samples) -> Samples:
        return self.operator.adjoint(misfit * self.live if self._tapered else misfit)

    def solve(self, weights: Samples, iterations: int) -> tuple[Samples, Samples]:
        """Minimise ``|d - L W u|² + λ |u|²`` by conjugate gradients: ``W u``, and the misfit."""
        misfit = self.data.copy()
        direction = weights * self._adjoint(misfit)
        solution = np.zeros_like(direction)
        size = _dot(direction, direction)
        for left in reversed(range(count("number of iterations", iterations))):
            change = self.operator.forward(weights * direction) * self.live
            step = _ratio(size, _dot(change, change) + self.damping * _dot(direction, direction))
            solution += step * direction
            misfit -= step * change
            if left:
                gradient = self._adjoint(misfit)
                gradient *= weights
                gradient -= np.float32(self.damping) * solution
                size, previous = _dot(gradient, gradient), size
                direction *= _ratio(size, previous)
                direction += gradient
        return weights * solution, misfit

    def finish(self, panels: Samples, misfit: Samples, check: bool) -> Fit:
        energy = _dot(self.data, self.data).sum()
        residual = float(np.sqrt(_dot(misfit, misfit).sum() / energy)) if energy else 0.0
        if check and energy:
            _check_axis(self.operator, self.data, panels, residual)
        panels *= self.scale
        return Fit(panels if self.stacked else panels[0], residual)


def _check_axis(operator: RadonOperator, data: Samples, panels: Samples, residual: float) -> None:
    """Warn of the two usual reasons for a bad round trip."""
    if operator.panel_shape[0] < 3:
        return
    highest = signal_band(data, operator.dt).high
    delays = operator.delays(float(np.median(operator.times)))
    # A step common to all traces only moves an event; the spread between them is what aliases.
    step = float(np.median(np.ptp(np.diff(delays, axis=0), axis=1)))
    if step * highest > 1.25:
        warn(
            f"The Radon axis is aliased above {1 / step:.0f} Hz, and the data reach {highest:.0f} "
            f"Hz (residual {residual:.0%}). Use {step * highest:.1f} times as many curves."
        )
    energies = np.einsum("grt,grt->r", panels, panels)
    if residual > 0.2 and max(energies[0], energies[-1]) > 2 * np.median(energies):
        warn(
            f"The Radon axis looks too short: the residual is {residual:.0%}, and energy piles "
            f"up at its {'start' if energies[0] > energies[-1] else 'end'}. Extend it there."
        )


def least_squares(
    operator: RadonOperator,
    gather: ArrayLike,
    *,
    damping: float = 1e-3,
    iterations: int = 30,
    live: _Live | None = None,
    check: bool = True,
) -> Fit:
    """The panel m that minimises ``|d - L m|² + λ |m|²`` over the live samples of a gather d.

    Parameters
    ----------
    operator
        The Radon operator L, such as :class:`ParabolicRadon`.
    gather
        The amplitudes d, ``(traces, samples)``, or a stack of them, ``(gathers, traces, samples)``.
    damping
        λ divided by the number of traces. It does not depend on the data's scale.
    iterations
        Steps of conjugate gradients.
    live
        The samples to fit. By default, all but mutes, dead traces and NaN. A value between 0 and 1
        is the factor by which a taper has scaled that sample.
    check
        Whether to warn of an aliased or too short axis.

    Returns
    -------
    Fit
        The `panel`, ``(curves, samples)`` for each gather, and the relative `residual`.

    References
    ----------
    Hampson (1986), Inverse velocity stacking for multiple elimination.
    """
    problem = _Problem(operator, gather, live, damping)
    return problem.finish(*problem.solve(np.ones((1, 1, 1), np.float32), iterations), check)


def sparse(
    operator: RadonOperator,
    gather: ArrayLike,
    *,
    damping: float = 1e-3,
    iterations: int | Sequence[int] = 12,
    rounds: int = 5,
    live: _Live | None = None,
    check: bool = True,
    start: ArrayLike | None = None,
) -> Fit:
    """A panel with few, sharp events, by iteratively reweighted least squares (IRLS).

    Each of the `rounds` minimises ``|d - L m|² + λ |m / w|²``. The first has w = 1; the others take
    w² from the envelope of the last panel, which makes the penalty an L1 norm of the envelope.

    Parameters
    ----------
    operator
        The Radon operator L, such as :class:`ParabolicRadon`.
    gather
        The amplitudes d, ``(traces, samples)``, or a stack of them, ``(gathers, traces, samples)``.
    damping, live, check
        As for :func:`least_squares`.
    iterations
        Steps of conjugate gradients in a round; or those of each round, in place of `rounds`. The
        early rounds only supply weights, and need few.
    rounds
        How many times the problem is solved.
    start
        A panel from which the first round takes its weights, to go on from an earlier fit.

    Returns
    -------
    Fit
        The `panel`, ``(curves, samples)`` for each gather, and the relative `residual`.

    References
    ----------
    Thorson and Claerbout (1985), Velocity-stack and slant-stack stochastic inversion.

    Sacchi and Ulrych (1995), High-resolution velocity gathers and offset space reconstruction.

    Examples
    --------
    >>> import numpy as np
    >>> from unecho.modeling import ricker
    >>> from unecho.transforms import ParabolicRadon, sparse
    >>> times, offsets = 0.004 * np.arange(100), np.arange(0, 1000, 50)
    >>> radon = ParabolicRadon(times, offsets, np.linspace(-0.04, 0.12, 17))
    >>> panel, wavelet = np.zeros(radon.panel_shape), ricker(25, 0.004)
    >>> panel[10, 20 : 20 + wavelet.size] = wavelet
    >>> fit = sparse(radon, radon.forward(panel))
    >>> int(np.abs(fit.panel).max(axis=1).argmax()), fit.residual < 0.1
    (10, True)
    """
    problem = _Problem(operator, gather, live, damping)
    windows = [
        2 * int(_ENVELOPE_PERIODS / signal_band(data, operator.dt).centre / operator.dt / 2) + 1
        for data in problem.data
    ]

    def reweighted(panels: Samples) -> Samples:
        return np.stack([_weights(*pair) for pair in zip(panels, windows, strict=True)])

    if start is None:
        weights = np.ones((1, 1, 1), np.float32)
    else:
        weights = reweighted(as_stack("starting panel", start, operator.panel_shape))
    if not isinstance(iterations, Sequence):
        iterations = [iterations] * count("number of rounds", rounds)
    count("number of rounds", len(iterations))
    panels, misfit = problem.solve(weights, iterations[0])
    for steps in iterations[1:]:
        panels, misfit = problem.solve(reweighted(panels), steps)
    return problem.finish(panels, misfit, check)


def _weights(panel: Samples, window: int) -> Samples:
    envelope = np.sqrt(np.abs(scipy.ndimage.uniform_filter1d(panel * panel, window, axis=1)))
    return np.asarray(np.sqrt(envelope / (envelope.max() or 1) + _WEIGHT_FLOOR), np.float32)


def scaled_adjoint(operator: RadonOperator, gather: ArrayLike) -> Fit:
    """The plain sum along each curve, times the one number that best fits the gather.

    Parameters
    ----------
    operator
        The Radon operator L, such as :class:`ParabolicRadon`.
    gather
        The amplitudes d, ``(traces, samples)``, or a stack of them, ``(gathers, traces, samples)``.

    Returns
    -------
    Fit
        The `panel`, ``(curves, samples)`` for each gather, and the relative `residual`.
    """
    return least_squares(operator, gather, damping=0, iterations=1, check=False)
