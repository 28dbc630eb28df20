"""What every Radon operator shares: its axes, its checks and the handling of stacks."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from unecho.core import limits
from unecho.core.arrays import Floats, Samples, as_stack, axis, time_step


class RadonOperator(ABC):
    """A linear map from a panel ``(curves, samples)`` to a gather ``(traces, samples)``.

    Both share the time axis `times` (s), which on the panel is the intercept τ. The `offsets` (m)
    are used as given: in any order, irregular, negative or repeated.
    """

    def __init__(self, times: ArrayLike, offsets: ArrayLike, curves: int) -> None:
        self.times = axis("times", times)
        self.offsets = axis("offsets", offsets)
        self.dt = time_step(self.times)
        self.gather_shape = (self.offsets.size, self.times.size)
        self.panel_shape = (curves, self.times.size)
        limits.TRACE_SAMPLES.check(self.times.size)
        limits.GATHER_TRACES.check(self.offsets.size)
        limits.GATHER_SAMPLES.check(self.offsets.size * self.times.size)
        limits.PANEL_CURVES.check(curves)
        limits.PANEL_SAMPLES.check(curves * self.times.size)

    def forward(self, panel: ArrayLike) -> Samples:
        """Spread each sample of a panel, or of a stack of panels, along its curve.

        A panel is ``(curves, samples)``, and gives a gather ``(traces, samples)``.
        """
        gathers = self._forward(as_stack("panel", panel, self.panel_shape))
        return gathers if np.ndim(panel) == 3 else gathers[0]

    def adjoint(self, gather: ArrayLike) -> Samples:
        """Sum a gather, or a stack of gathers, along each curve.

        A gather is ``(traces, samples)``, and gives a panel ``(curves, samples)``.
        """
        panels = self._adjoint(as_stack("gather", gather, self.gather_shape))
        return panels if np.ndim(gather) == 3 else panels[0]

    @abstractmethod
    def delays(self, intercept: float) -> Floats:
        """How long after `intercept` each curve crosses each trace, ``(curves, traces)`` (s)."""

    @abstractmethod
    def _forward(self, panels: Samples) -> Samples: ...

    @abstractmethod
    def _adjoint(self, gathers: Samples) -> Samples: ...
