"""The hyperbolic Radon transform, or velocity stack, in the time domain."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, axis
from unecho.core.errors import InputError
from unecho.transforms.radon import _hyperbolic_kernels as kernels
from unecho.transforms.radon._hyperbolic_kernels import LANES
from unecho.transforms.radon._vectors import aligned_zeros
from unecho.transforms.radon.operator import RadonOperator

_Kernel = Callable[[Samples, Samples, Samples, np.float32, Samples], None]
# Below this many gathers, filling all the lanes costs more than one pass for each.
_SMALLEST_STACK = 6


class HyperbolicRadon(RadonOperator):
    """Events along ``t = sqrt(τ² + x²/v²)``: reflections in a CMP gather before NMO.

    It holds for flat layers, at offsets up to about the reflector's depth. Samples are
    interpolated linearly, which is accurate well below the Nyquist frequency. Curves are computed
    as they are used, so there is no look-up table. Negative intercepts hold nothing.

    Parameters
    ----------
    times
        Regular time axis (s).
    offsets
        Offset x of each trace (m).
    velocities
        Stacking velocity v of each curve (m/s).

    References
    ----------
    Thorson and Claerbout (1985), Velocity-stack and slant-stack stochastic inversion.

    Examples
    --------
    >>> import numpy as np
    >>> from unecho.transforms import HyperbolicRadon
    >>> radon = HyperbolicRadon(0.004 * np.arange(200), offsets=[0, 600], velocities=[2000])
    >>> panel = np.zeros(radon.panel_shape)
    >>> panel[0, 100] = 1  # At 0.4 s, which becomes 0.5 s at 600 m.
    >>> radon.forward(panel).argmax(axis=1).tolist()
    [100, 125]
    """

    def __init__(self, times: ArrayLike, offsets: ArrayLike, velocities: ArrayLike) -> None:
        self.velocities = axis("velocities", velocities)
        if self.velocities.min() <= 0:
            raise InputError(f"The velocities must be positive, not {self.velocities.min():g} m/s.")
        super().__init__(times, offsets, self.velocities.size)
        origin = self.times[0] / self.dt
        intercepts = origin + np.arange(self.times.size)
        # An infinite square sends a curve out of the record.
        self._squares = np.where(intercepts > -1e-6, intercepts**2, np.inf).astype(np.float32)
        self._moveouts = ((self.offsets / self.velocities[:, None] / self.dt) ** 2).astype("f4")
        self._origin = np.float32(origin)

    def delays(self, intercept: float) -> Floats:
        """How long after `intercept` each curve crosses each trace, ``(curves, traces)`` (s)."""
        return np.asarray(np.hypot(intercept, self.offsets / self.velocities[:, None]) - intercept)

    def _forward(self, panels: Samples) -> Samples:
        spare = (0, kernels.SPARE)
        return self._apply(
            panels, self.offsets.size, spare, kernels.spread_one, kernels.spread_stack
        )

    def _adjoint(self, gathers: Samples) -> Samples:
        spare = (kernels.SPARE, 0)
        return self._apply(gathers, self.velocities.size, spare, kernels.sum_one, kernels.sum_stack)

    def _apply(
        self, inputs: Samples, rows: int, spare: tuple[int, int], one: _Kernel, many: _Kernel
    ) -> Samples:
        """Run a kernel over a stack, with `spare` samples after its input and its output."""
        length = self.times.size
        source_shape = (inputs.shape[1], length + spare[0])
        target_shape = (rows, length + spare[1])
        outputs = np.empty((len(inputs), rows, length), np.float32)
        for first in range(0, len(inputs), LANES):
            batch = inputs[first : first + LANES]
            results = outputs[first : first + LANES]
            if len(batch) >= _SMALLEST_STACK:
                source = aligned_zeros((*source_shape, LANES))
                target = aligned_zeros((*target_shape, LANES))
                kernels.transpose(batch.transpose(1, 0, 2), source[:, :length, : len(batch)])
                many(source, self._squares, self._moveouts, self._origin, target)
                kernels.transpose(target[:, :length, : len(batch)], results.transpose(1, 0, 2))
                continue
            for single, result in zip(batch, results, strict=True):
                source = np.zeros(source_shape, np.float32)
                target = np.zeros(target_shape, np.float32)
                source[:, :length] = single
                one(source, self._squares, self._moveouts, self._origin, target)
                result[:] = target[:, :length]
        return outputs
