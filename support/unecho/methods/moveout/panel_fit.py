"""Fitting a gather with parabolas, in a way that spares flat events and allows for statics."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Mask, Samples, ramp
from unecho.methods.moveout._workspace import Workspace
from unecho.methods.moveout.trace_statics import TraceStatics, measure_statics
from unecho.transforms import ParabolicRadon, least_squares, sparse
from unecho.transforms.radon.time_invariant import QuickParabolicRadon

# These were chosen on ray-traced gathers, and on flat events planted in the public field gathers.
_WORTH_CORRECTING = 0.001  # The share of the energy that gains and statics must explain.
_FIRST_ROUNDS = (2, 4, 10)  # The iterations of each reweighting, before statics are looked for.
_STATICS_ROUNDS = 4  # At most. Each measures them again, and repeats the last of those.
_LAST_ROUNDS = (4, 20)
_CAUTIOUS_ROUNDS = (8, 14)  # With more, such a fit begins to take flat events at few offsets.
_RESOLVED = 0.14  # A misfit, beside all that is not flat, up to which the events are resolved.
_UNRESOLVED = 0.21  # And one from which they are not.


class PanelFit(NamedTuple):
    """A panel, and the `samples` that it models: the workspace's, without their `statics`."""

    panel: Samples
    samples: Samples
    statics: TraceStatics
    caution: float
    """From 0, for a plain fit, to 1, for one that gives every flat event to the flat curve."""


class _BlindToFlat(QuickParabolicRadon):
    """The parabolic transform, muted, and less whatever is the same on all live traces."""

    def __init__(self, operator: ParabolicRadon, mute: Samples) -> None:
        super().__init__(operator.times, operator.offsets, operator.moveouts)
        self._mute = mute
        self._fold = np.sum(mute**2, axis=0) + np.float32(1e-6)

    def stack(self, gathers: Samples) -> Samples:
        """The one trace that, once muted, best fits all traces."""
        return np.asarray(np.sum(self._mute * gathers, axis=-2, keepdims=True) / self._fold)

    def without_flat(self, gathers: Samples) -> Samples:
        """What that trace leaves."""
        return gathers - self._mute * self.stack(gathers)

    def _forward(self, panels: Samples) -> Samples:
        return self.without_flat(self._mute * super()._forward(panels))

    def _adjoint(self, gathers: Samples) -> Samples:
        return super()._adjoint(self._mute * self.without_flat(gathers))


def live_aperture(operator: ParabolicRadon, mute: Samples) -> Samples:
    """For each sample of the panel, the share of its curve's moveout that the live traces show.

    It is the spread of x² along the live part of the curve, over that of the whole gather.
    """
    squares = (operator.offsets / np.abs(operator.offsets).max())[:, None] ** 2
    fold, first, second = operator.adjoint([mute * squares**power for power in range(3)])
    fold = np.maximum(fold, 0) + 1e-2
    variance = np.maximum(second / fold - (first / fold) ** 2, 0) * np.clip(fold - 1, 0, 1)
    return np.asarray(np.minimum(np.sqrt(variance) / squares.std(), 1), np.float32)


def smooth_fit(operator: ParabolicRadon, work: Workspace) -> PanelFit:
    """The least-squares panel."""
    panel = least_squares(operator, work.samples, live=work.mute, check=False).panel
    return PanelFit(panel, work.samples, TraceStatics.none(len(work.samples)), 0)


def _sparse_panel(
    operator: ParabolicRadon,
    samples: Samples,
    live: Samples | Mask,
    iterations: tuple[int, ...],
    start: Samples | None = None,
) -> Samples:
    fit = sparse(operator, samples, iterations=iterations, live=live, check=False, start=start)
    return fit.panel


def _fit_with_statics(operator: ParabolicRadon, work: Workspace) -> PanelFit:
    """The first rounds of a sparse fit, and more for as long as gains and statics explain much."""
    samples = work.samples
    statics = TraceStatics.none(len(samples))
    panel = _sparse_panel(operator, samples, work.mute, _FIRST_ROUNDS)
    for _ in range(_STATICS_ROUNDS):
        pilot = operator.forward(panel) * work.mute
        more, explained = measure_statics(samples, pilot, operator.offsets)
        if explained < _WORTH_CORRECTING:
            break
        statics = statics.then(more)
        samples = statics.take_off(work.samples)
        panel = _sparse_panel(operator, samples, work.mute, _FIRST_ROUNDS[-1:], panel)
    return PanelFit(panel, samples * (work.mute > 0), statics, 0)


def sparse_fit(operator: ParabolicRadon, work: Workspace) -> PanelFit:
    """The sparse panel, made cautious where the gather is too dense or noisy to be resolved.

    There, plain sparseness shares a weak flat event out among the multiples that cross it, and it
    is subtracted with them. A cautious fit sees only what is not flat, and the flat curve gets the
    stack of the rest. That has a price where events are resolved: the nearly flat part of a gently
    curved multiple is left in.
    """
    first, samples, statics, _ = _fit_with_statics(operator, work)
    blind = _BlindToFlat(operator, work.mute)
    not_flat = blind.without_flat(samples)
    misfit = samples - work.mute * operator.forward(first)
    unexplained = np.linalg.norm(misfit) / (np.linalg.norm(not_flat) or 1)
    caution = float(ramp((unexplained - _RESOLVED) / (_UNRESOLVED - _RESOLVED)))

    panel = np.zeros_like(first)
    if caution < 1:
        panel += (1 - caution) * _sparse_panel(operator, samples, work.mute, _LAST_ROUNDS, first)
    if caution > 0:
        cautious = _sparse_panel(blind, not_flat, work.mute > 0, _CAUTIOUS_ROUNDS, first)
        flat = blind.stack(samples - work.mute * operator.forward(cautious))
        cautious[np.abs(operator.moveouts).argmin()] += flat[0]
        panel += caution * cautious
    return PanelFit(panel, samples, statics, caution)
