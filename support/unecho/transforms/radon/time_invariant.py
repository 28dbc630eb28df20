"""Radon transforms whose curves keep their shape at every intercept time."""

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, axis, positive
from unecho.core.errors import InputError
from unecho.transforms.radon._delays import DelayAndSum
from unecho.transforms.radon.operator import RadonOperator


class _ShiftRadon(RadonOperator):
    """``d(x, t) = Σ_q m(q, t - Δ(q, x))``, for delays Δ that do not depend on time.

    Delays are within 1% of an exact phase shift up to half the Nyquist frequency. What a curve
    carries out of the record is lost; nothing wraps round.
    """

    _PHASES = 8  # The sub-sample shifts between which a delay is interpolated.

    def _prepare(self, delays: Floats) -> None:
        self._delays = delays
        self._kernel = DelayAndSum(delays / self.dt, self.times.size, self._PHASES)

    def delays(self, intercept: float = 0.0) -> Floats:
        """How long after any intercept each curve crosses each trace, ``(curves, traces)`` (s)."""
        return self._delays.copy()

    def _forward(self, panels: Samples) -> Samples:
        return self._kernel.spread(panels)

    def _adjoint(self, gathers: Samples) -> Samples:
        return self._kernel.sum(gathers)


def _scaled_to_one(shape: Floats) -> Floats:
    """A curve's shape, scaled to one at the largest offset."""
    if shape.max() == 0:
        raise InputError("The offsets are all zero, so no curve has any moveout.")
    return np.asarray(shape / shape.max())


class LinearRadon(_ShiftRadon):
    """Events along ``t = τ + p x``, the slant stack: ground roll, direct and refracted waves.

    Parameters
    ----------
    times
        Regular time axis (s).
    offsets
        Signed offset x of each trace (m).
    slownesses
        Slowness p of each curve (s/m).

    Examples
    --------
    >>> import numpy as np
    >>> from unecho.transforms import LinearRadon
    >>> radon = LinearRadon(0.004 * np.arange(100), offsets=[0, 100, 200], slownesses=[4e-4])
    >>> panel = np.zeros(radon.panel_shape)
    >>> panel[0, 25] = 1  # A line that drops 10 samples in 100 m.
    >>> radon.forward(panel).argmax(axis=1).tolist()
    [25, 35, 45]
    """

    def __init__(self, times: ArrayLike, offsets: ArrayLike, slownesses: ArrayLike) -> None:
        self.slownesses = axis("slownesses", slownesses)
        super().__init__(times, offsets, self.slownesses.size)
        self._prepare(np.outer(self.slownesses, self.offsets))


class ParabolicRadon(_ShiftRadon):
    """Events along ``t = τ + q (x / x_max)²``: what NMO leaves of a reflection's moveout.

    It holds while the moveout left is small beside τ.

    Parameters
    ----------
    times
        Regular time axis (s).
    offsets
        Signed offset x of each trace (m).
    moveouts
        Delay q of each curve at the largest absolute offset x_max (s).

    References
    ----------
    Hampson (1986), Inverse velocity stacking for multiple elimination.

    Examples
    --------
    >>> import numpy as np
    >>> from unecho.transforms import ParabolicRadon
    >>> radon = ParabolicRadon(0.004 * np.arange(100), offsets=[0, 100, 200], moveouts=[0.08])
    >>> panel = np.zeros(radon.panel_shape)
    >>> panel[0, 25] = 1  # A parabola that drops 20 samples by the last trace.
    >>> radon.forward(panel).argmax(axis=1).tolist()
    [25, 30, 45]
    """

    def __init__(self, times: ArrayLike, offsets: ArrayLike, moveouts: ArrayLike) -> None:
        self.moveouts = axis("moveouts", moveouts)
        super().__init__(times, offsets, self.moveouts.size)
        self._prepare(np.outer(self.moveouts, _scaled_to_one(self.offsets**2)))


class QuickParabolicRadon(ParabolicRadon):
    """A third faster, for a fit: its delays are within 2% at half the Nyquist frequency."""

    _PHASES = 4


class PseudoHyperbolicRadon(_ShiftRadon):
    """Events along ``t = τ + q g(x) / g(x_max)``, where ``g(x) = sqrt(z² + x²) - z``.

    These are Foster and Mosher's curves: true hyperbolas for a reflection that has travelled the
    distance z, and parabolas where z is large.

    Parameters
    ----------
    times
        Regular time axis (s).
    offsets
        Signed offset x of each trace (m).
    moveouts
        Delay q of each curve at the largest absolute offset x_max (s).
    depth
        Reference depth z (m).

    References
    ----------
    Foster and Mosher (1992), Suppression of multiple reflections using the Radon transform.
    """

    def __init__(
        self, times: ArrayLike, offsets: ArrayLike, moveouts: ArrayLike, depth: float
    ) -> None:
        self.moveouts = axis("moveouts", moveouts)
        super().__init__(times, offsets, self.moveouts.size)
        shape = np.hypot(positive("reference depth", depth), self.offsets) - depth
        self._prepare(np.outer(self.moveouts, _scaled_to_one(shape)))


class HybridRadon(_ShiftRadon):
    """Lines and parabolas in one panel, so that ground roll and reflections both focus.

    The panel's rows are the lines of :class:`LinearRadon`, then the parabolas of
    :class:`ParabolicRadon`.

    Parameters
    ----------
    times
        Regular time axis (s).
    offsets
        Signed offset x of each trace (m).
    slownesses
        Slowness of each line (s/m).
    moveouts
        Delay of each parabola at the largest absolute offset (s).

    Attributes
    ----------
    linear, parabolic
        The slices that select each part of the panel's rows.

    References
    ----------
    Trad, Sacchi and Ulrych (2001), A hybrid linear-hyperbolic Radon transform.
    """

    def __init__(
        self, times: ArrayLike, offsets: ArrayLike, slownesses: ArrayLike, moveouts: ArrayLike
    ) -> None:
        self.slownesses = axis("slownesses", slownesses)
        self.moveouts = axis("moveouts", moveouts)
        super().__init__(times, offsets, self.slownesses.size + self.moveouts.size)
        self.linear = slice(0, self.slownesses.size)
        self.parabolic = slice(self.slownesses.size, self.panel_shape[0])
        lines = np.outer(self.slownesses, self.offsets)
        parabolas = np.outer(self.moveouts, _scaled_to_one(self.offsets**2))
        self._prepare(np.vstack([lines, parabolas]))
