"""Parabolic Radon demultiple (Hampson's method), with every setting taken from the gather.

After NMO, primaries are flat and multiples curve down. The gather is fitted by a panel of
parabolas; those that curve by more than a cut are modelled back and subtracted. What the panel
does not explain stays in the data.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from unecho.core import limits
from unecho.core.arrays import Floats, Samples, positive
from unecho.core.errors import InputError, unknown_name
from unecho.core.files import PathLike
from unecho.core.traces import Traces, live_samples
from unecho.methods.by_spread import separate_spreads
from unecho.methods.masking import Masking
from unecho.methods.moveout._workspace import Workspace
from unecho.methods.moveout.radon_features import radon_masking, with_the_obvious
from unecho.methods.moveout.radon_mutes import line_mute
from unecho.methods.moveout.water_bottom import water_bottom_time
from unecho.methods.separation import Separation
from unecho.transforms import ParabolicRadon, inverse_nmo, least_squares, nmo, sparse
from unecho.transforms.spectrum import Band, signal_band

METHODS = ("radon-ls", "radon-sparse", "radon-unet")
FEWEST_OFFSETS = 5
FEWEST_SAMPLES = 32

# In dominant periods: the default cut, the width of its ramp, how far primaries may curve up,
# and how much data above the first multiple is fitted with the rest.
_CUT, _RAMP, _OVERCORRECTION, _LEAD = 0.9, 0.6, 2.5, 6.0
# The moveout step, in periods of the highest frequency. At 1 the axis would begin to alias.
_STEP = 0.7
_MOST_CURVES = 600
_LEAST_FLAT_SHARE = 0.1


@dataclass(frozen=True)
class DemultiplePlan:
    """The settings for one gather. Moveouts are delays at the largest absolute offset."""

    start: float
    """Data above this time are left alone (s)."""
    cut: float
    """Events with more moveout than this are multiples (s)."""
    moveouts: Floats
    """The axis of the panel (s)."""
    band: Band
    flat_share: float
    """How much of the coherent energy is flat: near zero for a gather without NMO."""


def _too_small(gather: Traces) -> bool:
    offsets = np.unique(np.abs(gather.offsets[live_samples(gather.samples).any(axis=1)]))
    return offsets.size < FEWEST_OFFSETS or gather.samples.shape[1] < FEWEST_SAMPLES


def _axis(lowest: float, highest: float, step: float) -> Floats:
    """Moveouts in equal steps, one of them zero."""
    return step * np.arange(np.floor(lowest / step), np.ceil(highest / step) + 1)


def _survey(gather: Traces, band: Band) -> tuple[float, float]:
    """The largest moveout present, and the flat share, from a cheap fit of the lower band."""
    period, work = 1 / band.centre, Workspace(gather, 0, 0.6 * band.centre)
    longest = min(0.6 * float(np.ptp(gather.times)), _MOST_CURVES * _STEP / band.high)
    moveouts = _axis(-_OVERCORRECTION * period, max(longest, 4 * period), 0.6 * period)
    operator = ParabolicRadon(work.times, gather.offsets, moveouts)
    panel = sparse(
        operator, work.samples, iterations=6, rounds=3, live=work.live, check=False
    ).panel
    energy, curved = np.sum(panel.astype(float) ** 2, axis=1), moveouts > _CUT * period
    # Noise and aliases lay a floor along the whole axis; only what stands above it counts.
    beyond = np.cumsum(np.maximum(energy - 3 * np.median(energy[moveouts.size // 2 :]), 0) * curved)
    largest = moveouts[np.searchsorted(beyond, 0.98 * beyond[-1])]
    reach = min(1.25 * max(largest, 0) + 3 * period, moveouts[-1])
    return float(reach), float(energy[~curved].sum() / (energy.sum() or 1))


def plan_demultiple(
    gather: Traces,
    *,
    start: float | None = None,
    cut: float | None = None,
    max_moveout: float | None = None,
) -> DemultiplePlan:
    """Choose the settings that are not given, from an NMO-corrected gather.

    Parameters
    ----------
    start
        Time of the first multiple (s); by default just above twice the water-bottom time.
    cut
        Moveout that parts primaries from multiples (s); by default 0.9 dominant periods.
    max_moveout
        End of the moveout axis (s); by default a little beyond the most curved events.
    """
    if _too_small(gather):
        raise InputError(
            f"A Radon demultiple needs live traces at {FEWEST_OFFSETS} offsets or more, of at "
            f"least {FEWEST_SAMPLES} samples."
        )
    band = signal_band(Workspace(gather, 0, np.inf).samples, gather.dt)
    period = 1 / band.centre
    if start is None:
        water = water_bottom_time(gather, period)
        start = gather.t0 if water is None else 2 * water - 3 * period
    elif positive("start time", start, or_zero=True) > gather.times[-1]:
        raise InputError(
            f"The start time {start:g} s is after the record's end, {gather.times[-1]:g} s. "
            "Times are in seconds."
        )
    reach, flat_share = _survey(gather, band)
    cut = _CUT * period if cut is None else positive("moveout cut", cut)
    if max_moveout is None:
        max_moveout = max(reach, cut + 2 * period)
    if not cut < positive("largest moveout", max_moveout) <= 2 * np.ptp(gather.times) + 5 * period:
        raise InputError(
            f"The cut ({cut:g} s) must be below the largest moveout ({max_moveout:g} s), and "
            "that within twice the record's length. Both are in seconds."
        )
    limits.PANEL_CURVES.check(int(max_moveout * band.high / _STEP))
    moveouts = _axis(-max(_OVERCORRECTION * period, cut), max_moveout, _STEP / band.high)
    return DemultiplePlan(max(start, gather.t0), cut, moveouts, band, flat_share)


class MultipleModel:
    """The Radon panel of an NMO-corrected gather, from which multiples can be modelled.

    `panel` is ``(moveouts, times)``, after a smooth gain; `residual` is that of the fit.
    `workspace` and `fade`, which rises from 0 to 1 at the start time, serve the network's training.
    """

    def __init__(
        self,
        gather: Traces,
        plan: DemultiplePlan,
        method: str = "radon-sparse",
        model: PathLike | None = None,
    ) -> None:
        _check_method(method, model)
        self.plan, self._method, self._model = plan, method, model
        first = int((plan.start - _LEAD / plan.band.centre - gather.t0) / gather.dt)
        first = max(min(first, gather.samples.shape[1] - FEWEST_SAMPLES), 0)
        self.workspace = Workspace(gather, first, plan.band.high)
        faded_in = np.clip((gather.times - plan.start) * plan.band.centre, 0, 1)
        self.fade = np.where(plan.start > gather.t0, faded_in, 1).astype(np.float32)
        self._operator = ParabolicRadon(self.workspace.times, gather.offsets, plan.moveouts)
        distances = np.abs(gather.offsets)[:, None]
        self._reach = (self.workspace.live * distances).max(axis=0) / distances.max()
        solve = least_squares if method == "radon-ls" else sparse
        fit = solve(self._operator, self.workspace.samples, live=self.workspace.live, check=False)
        self.panel, self.residual, self.times = fit.panel, fit.residual, self.workspace.times

    def masking(self, cut: float) -> Masking:
        """What the network of ``radon-unet`` is shown, for a `cut` (s)."""
        work, frequency = self.workspace, self.plan.band.centre
        left = work.samples - self._operator.forward(self.panel)
        rest = least_squares(self._operator, left, iterations=8, live=work.live, check=False).panel
        age = self.times / (max(self.plan.start, 0) + 3 / frequency)
        step = float(self.times[1] - self.times[0]) * frequency
        return radon_masking(
            np.stack([self.panel, rest]),
            self.plan.moveouts * frequency,
            cut * frequency,
            step,
            self._reach,
            age,
        )

    def multiples(self, cut: float | None = None) -> Samples:
        """The events that curve by more than `cut` (s), or the plan's, from the start time down."""
        cut = self.plan.cut if cut is None else cut
        if self._method == "radon-unet":
            masking = self.masking(positive("moveout cut", cut))
            chosen = masking.apply(self._method, self._model)
            taken = with_the_obvious(chosen, masking.parts, self.plan.moveouts, cut, self._reach)
        else:
            taken = self.panel * line_mute(self.plan.moveouts, cut, _RAMP / self.plan.band.centre)
        return self.workspace.restore(self._operator.forward(taken)) * self.fade


def _check_method(method: str, model: PathLike | None) -> None:
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if model is not None and method != "radon-unet":
        raise InputError(f"Only radon-unet takes a model, and the method is {method}.")


def demultiple(
    gather: Traces,
    method: str = "radon-unet",
    *,
    velocities: ArrayLike | None = None,
    stretch: float = 0.6,
    start: float | None = None,
    cut: float | None = None,
    max_moveout: float | None = None,
    model: PathLike | None = None,
) -> Separation:
    """Model the multiples of one CMP gather and subtract them.

    Multiples must be slower than the primaries at their time, by about a period of moveout at the
    far offset. A gather that is too small passes through, with a remark. `start`, `cut` and
    `max_moveout` are those of :func:`plan_demultiple`. Components are processed apart, and
    auxiliary and dead traces are kept as they are.

    Parameters
    ----------
    method
        ``"radon-unet"``, in which a network shapes the mute; ``"radon-sparse"``, with a straight
        one; or ``"radon-ls"``, which is faster and smears more.
    model
        A file of weights for ``"radon-unet"``, in place of those shipped.
    velocities
        For a gather without NMO, the stacking velocity at each sample (m/s). Only the modelled
        multiples go through NMO and back; the result is again without NMO.
    stretch
        With `velocities`, the NMO stretch beyond which samples are left alone.
    """
    _check_method(method, model)
    limits = {"start": start, "cut": cut, "max_moveout": max_moveout}
    return separate_spreads(
        lambda spread: _demultiple(spread, method, model, velocities, stretch, **limits), gather
    )


def _demultiple(
    gather: Traces,
    method: str,
    model: PathLike | None,
    velocities: ArrayLike | None,
    stretch: float,
    *,
    start: float | None,
    cut: float | None,
    max_moveout: float | None,
) -> Separation:
    flat = gather if velocities is None else nmo(gather, velocities, stretch=stretch)
    if _too_small(flat):
        return Separation.subtracting(gather, 0, "were too small to process, and passed through")
    plan = plan_demultiple(flat, start=start, cut=cut, max_moveout=max_moveout)
    remarks = []
    if plan.flat_share < _LEAST_FLAT_SHARE:
        remedy = "give --velocity" if velocities is None else "check the velocities and their units"
        remarks.append(f"do not look NMO-corrected, so primaries may have been removed: {remedy}")
    if plan.start > gather.times[-1]:
        remarks.append("end before the first surface multiple, and passed through: see --start")
        return Separation.subtracting(gather, 0, *remarks)
    if max_moveout is not None and max_moveout < 0.7 * _survey(flat, plan.band)[0]:
        remarks.append("hold events beyond the moveout axis, which is too short: see --max-moveout")
    multiples = MultipleModel(flat, plan, method, model).multiples()
    if velocities is not None:
        corrected = flat.with_samples(multiples * live_samples(flat.samples))
        multiples = inverse_nmo(corrected, velocities).samples
    return Separation.subtracting(gather, multiples, *remarks)
