"""Parabolic Radon demultiple (Hampson's method), with every setting taken from the gather.

After NMO, primaries are flat and multiples curve down. The gather is fitted by a panel of
parabolas; those that curve by more than a cut are modelled back and subtracted. What the panel
does not explain stays in the data.
"""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, positive
from unecho.core.errors import InputError, unknown_name
from unecho.core.files import PathLike
from unecho.core.traces import Traces
from unecho.methods.by_spread import separate_spreads
from unecho.methods.masking import Masking
from unecho.methods.moveout._workspace import Workspace
from unecho.methods.moveout.panel_fit import live_aperture, smooth_fit, sparse_fit
from unecho.methods.moveout.planning import (
    FEWEST_SAMPLES,
    DemultiplePlan,
    first_multiple_time,
    plan_demultiple,
    survey_curvatures,
    too_small,
)
from unecho.methods.moveout.radon_features import (
    PanelSetting,
    add_high_moveout_energy,
    emboldened,
    radon_masking,
)
from unecho.methods.moveout.radon_mutes import line_mute
from unecho.methods.separation import Separation
from unecho.methods.velocity.picking import lacks_nmo, picks_if_any
from unecho.modeling.earth import WATER_VELOCITY
from unecho.transforms import find_mute, inverse_nmo, least_squares, nmo
from unecho.transforms.radon.time_invariant import QuickParabolicRadon

METHODS = ("radon-ls", "radon-sparse", "radon-unet")

_VELOCITY_CHOICES = ("auto", "none")
_RAMP = 0.6  # The width of the straight mute's edge (dominant periods).
_LEAD = 6.0  # How much above the first multiple is fitted with the rest (dominant periods).
_LEAST_FLAT_SHARE = 0.1  # Of the coherent energy, in a gather that has had NMO.


class MultipleModel:
    """The Radon panel of an NMO-corrected gather, from which multiples can be modelled.

    Parameters
    ----------
    gather
        One CMP gather, after NMO.
    plan
        Its settings, from :func:`plan_demultiple`.
    method, model
        As for :func:`demultiple`.

    Attributes
    ----------
    panel
        ``(moveouts, times)``, after a smooth gain.
    residual
        That of the fit: 0 if it is perfect, and 1 if it explains nothing.
    statics
        The gain and the delay of each trace, where the gather needed them.

    References
    ----------
    Hampson (1986), Inverse velocity stacking for multiple elimination.
    """

    def __init__(
        self,
        gather: Traces,
        plan: DemultiplePlan,
        method: str = "radon-sparse",
        model: PathLike | None = None,
    ) -> None:
        _check_method(method, model)
        gather = find_mute(gather)
        self.plan = plan
        self._method = method
        self._model = model
        first = int((plan.start - _LEAD / plan.band.centre - gather.t0) / gather.dt)
        first = max(min(first, gather.samples.shape[1] - FEWEST_SAMPLES), 0)
        self.workspace = Workspace(gather, first, plan.band.high)
        self.times = self.workspace.times
        # What is subtracted fades in below the start time, and is muted as the data were.
        faded_in = np.clip((gather.times - plan.start) * plan.band.centre, 0, 1)
        self.fade = np.where(plan.start > gather.t0, faded_in, 1).astype(np.float32)
        self._mute = np.asarray(gather.mute)
        self._operator = QuickParabolicRadon(self.times, gather.offsets, plan.moveouts)
        solve = smooth_fit if method == "radon-ls" else sparse_fit
        self.panel, fitted, self.statics, self._caution = solve(self._operator, self.workspace)
        mute = self.workspace.mute
        self._misfit = (fitted - mute * self._operator.forward(self.panel)) * (mute > 0)
        self.residual = float(np.linalg.norm(self._misfit) / (np.linalg.norm(fitted) or 1))
        self._aperture = live_aperture(self._operator, mute)

    def unexplained(self) -> Samples:
        """What the panel leaves of the gather, from a little above the start time: mostly noise."""
        return self.workspace.restore(self.statics.put_on(self._misfit)) * (self._mute > 0)

    def _setting(self, cut: float) -> PanelSetting:
        frequency = self.plan.band.centre
        distances = np.abs(self._operator.offsets)[:, None]
        return PanelSetting(
            moveouts=self.plan.moveouts * frequency,
            cut=positive("moveout cut", cut) * frequency,
            step=float(self.times[1] - self.times[0]) * frequency,
            reach=((self.workspace.mute > 0) * distances).max(axis=0) / distances.max(),
            aperture=self._aperture,
            age=self.times / (max(self.plan.start, 0) + 3 / frequency),
            caution=self._caution,
        )

    def masking(self, cut: float) -> Masking:
        """What the network of ``radon-unet`` is shown, for a `cut` (s)."""
        mute = self.workspace.mute
        rest = least_squares(self._operator, self._misfit, iterations=4, live=mute, check=False)
        return radon_masking(np.stack([self.panel, rest.panel]), self._setting(cut))

    def _by_network(self, cut: float) -> Floats:
        masking = self.masking(cut)
        if masking.network(self._method, self._model).format == 1:
            taken = masking.apply(self._method, self._model)
            return add_high_moveout_energy(taken, masking.parts, self._setting(cut)).sum(axis=0)
        return emboldened(masking, self._caution).apply(self._method, self._model).sum(axis=0)

    def multiples(self, cut: float | None = None) -> Samples:
        """The events that curve by more than `cut` (s), or the plan's, from the start time down.

        They have the gather's shape, ``(traces, samples)``. An event is judged by the moveout that
        it has on the live traces.
        """
        cut = self.plan.cut if cut is None else cut
        if self._method == "radon-unet":
            taken = self._by_network(cut)
        else:
            # A sparse panel of resolved events is sharp enough with half of the moveout.
            sharpness = 2 - self._caution if self._method == "radon-sparse" else 1
            seen = self.plan.moveouts[:, None] * np.minimum(sharpness * self._aperture, 1)
            taken = self.panel * line_mute(seen, cut, _RAMP / self.plan.band.centre)
        recorded = self.statics.put_on(self._operator.forward(taken))
        return self.workspace.restore(recorded) * self.fade * self._mute


def _check_method(method: str, model: PathLike | None) -> None:
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if model is not None and method != "radon-unet":
        raise InputError(f"Only radon-unet takes a model, and the method is {method}.")


def demultiple(
    gather: Traces,
    method: str = "radon-unet",
    *,
    velocities: ArrayLike | Literal["auto", "none"] | None = None,
    stretch: float = 0.6,
    start: float | None = None,
    cut: float | None = None,
    max_moveout: float | None = None,
    model: PathLike | None = None,
) -> Separation:
    """Model the multiples of one CMP gather and subtract them.

    Multiples must be slower than the primaries at their time, by about a period of moveout at the
    far offset. A gather that is too small passes through, with a remark. Components are processed
    apart, and auxiliary and dead traces are kept as they are.

    Parameters
    ----------
    gather
        One CMP gather, after NMO or without it: see `velocities`.
    method
        ``"radon-unet"``, in which a network shapes the mute; ``"radon-sparse"``, with a straight
        one; or ``"radon-ls"``, which is faster and smears more.
    velocities
        For a gather without NMO, the stacking velocity at each sample (m/s). Only the modelled
        multiples go through NMO and back; the result is again without NMO. ``"auto"`` picks them,
        and so does the default if the gather plainly lacks NMO; ``"none"`` never does.
    stretch
        With `velocities`, the NMO stretch beyond which samples are left alone.
    start
        Data above this time are left alone (s); by default just above twice the water-bottom time.
    cut
        The moveout at the far offset that parts primaries from multiples (s); by default 0.9
        dominant periods.
    max_moveout
        End of the moveout axis (s); by default a little beyond the most curved events.
    model
        A file of weights for ``"radon-unet"``, in place of those shipped.

    Returns
    -------
    Separation
        The primaries in `kept`, and the multiples in `removed`.

    References
    ----------
    Hampson (1986), Inverse velocity stacking for multiple elimination.

    Lira Fontes (2024), Machine Learning alternative to sparseness: a Radon transform application
    for multiple and ground roll attenuation.

    Examples
    --------
    After NMO, a flat primary and a multiple that curves down by 0.15 s:

    >>> import numpy as np
    >>> from unecho import Traces, methods, modeling
    >>> offsets, times = np.arange(0, 1500, 50), np.arange(250) * 0.004
    >>> def event(arrivals):
    ...     spikes = np.sinc((times - arrivals[:, None]) / 0.004)
    ...     return modeling.convolve(spikes, modeling.ricker(25, 0.004))
    >>> primary = event(np.full(offsets.size, 0.55))
    >>> multiple = event(0.5 + 0.15 * (offsets / offsets.max()) ** 2)
    >>> gather = Traces(primary + multiple, 0.004, offsets)
    >>> result = methods.demultiple(gather, "radon-sparse", velocities="none", start=0.2)
    >>> print(np.std(result.kept.samples - primary) < 0.3 * np.std(multiple))
    True
    """
    _check_method(method, model)
    limits = {"start": start, "cut": cut, "max_moveout": max_moveout}
    if isinstance(velocities, str) and velocities not in _VELOCITY_CHOICES:
        raise unknown_name("choice of velocities", velocities, _VELOCITY_CHOICES)

    def separate(spread: Traces) -> Separation:
        own, remarks = _velocities_for(spread, velocities)
        result = _demultiple(spread, method, model, own, stretch, **limits)
        return replace(result, remarks=(*remarks, *result.remarks))

    return separate_spreads(separate, gather)


def _velocities_for(gather: Traces, given: ArrayLike | None) -> tuple[ArrayLike | None, list[str]]:
    """The velocities to correct a gather with, if any; and a remark if nobody asked for them."""
    if given is not None and not isinstance(given, str):
        return given, []
    wanted = lacks_nmo(gather) if given is None else given == "auto"
    if not wanted or (picks := picks_if_any(gather)) is None:
        return None, []
    remarks = [] if given else ["had no NMO, so their velocities were picked: see --velocity"]
    return picks.at(gather.times), remarks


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
    flat = find_mute(flat)
    if too_small(flat):
        return Separation.subtracting(gather, 0, "were too small to process, and passed through")
    if start is None and velocities is not None:
        # The sea bed is flat at the water's velocity, whatever the table says up there.
        start = first_multiple_time(nmo(gather, WATER_VELOCITY, stretch=None))
        start = start if start and 0 < start <= gather.times[-1] else None
    plan = plan_demultiple(flat, start=start, cut=cut, max_moveout=max_moveout)
    remarks = []
    if plan.flat_share < _LEAST_FLAT_SHARE:
        remedy = "give --velocity" if velocities is None else "check the velocities and their units"
        remarks.append(f"do not look NMO-corrected, so primaries may have been removed: {remedy}")
    if plan.start > gather.times[-1]:
        remarks.append("end before the first surface multiple, and passed through: see --start")
        return Separation.subtracting(gather, 0, *remarks)
    if max_moveout is not None and max_moveout < 0.7 * survey_curvatures(flat, plan.band).largest:
        remarks.append("hold events beyond the moveout axis, which is too short: see --max-moveout")
    multiples = MultipleModel(flat, plan, method, model).multiples()
    if velocities is not None:
        multiples = inverse_nmo(flat.with_samples(multiples), velocities).samples
    return Separation.subtracting(gather, multiples, *remarks)
