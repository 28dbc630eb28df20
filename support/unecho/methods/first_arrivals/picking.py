"""The first breaks of a shot, by either picker."""

import numpy as np

from unecho.core.arrays import positive
from unecho.core.errors import InputError, unknown_name
from unecho.core.files import PathLike
from unecho.core.threads import small_matrices
from unecho.core.traces import Traces, finite_or_zero
from unecho.io.spreads import spreads
from unecho.methods.by_spread import traces_of
from unecho.methods.first_arrivals.breaks import FirstBreaks
from unecho.methods.first_arrivals.learned import Gate, learned_breaks
from unecho.methods.first_arrivals.path_picker import path_breaks

METHODS = ("unet", "path")
_FASTEST = 8500.0  # (m/s)
_FEWEST_SAMPLES = 16  # After the shot.


def check_method(method: str, model: PathLike | None) -> None:
    """Refuse a method that does not exist, or that takes no `model`."""
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if model is not None and method != "unet":
        raise InputError(f"Only unet takes a model, and the method is {method}.")


@small_matrices()
def gated_breaks(
    shot: Traces, gate: Gate | None, method: str, period: float | None, model: PathLike | None
) -> FirstBreaks:
    """As :func:`first_breaks`. The network seeks each onset within the `gate`, if there is one."""
    check_method(method, model)
    period = None if period is None else positive("period", period)
    if period is not None and period > shot.dt * shot.times.size:
        raise InputError(f"A period of {period:g} s is longer than the record. It is in seconds.")
    times, uncertainty = np.full((2, len(shot)), np.nan)
    quality = np.zeros(len(shot))
    if np.sum(shot.times >= 0) < _FEWEST_SAMPLES:
        return FirstBreaks(times, quality, uncertainty)
    for spread in spreads(shot, by_line=True):
        line = traces_of(shot, spread)
        line = line.with_samples(finite_or_zero(line.samples))
        alive = line.samples.max(axis=1) > line.samples.min(axis=1)
        if not alive.any():
            continue
        if method == "path":
            found = path_breaks(line, alive, period)
        else:
            own = gate and Gate(gate.times[spread.traces], gate.scatters[spread.traces])
            found = learned_breaks(line, period, model, own)
        picked = spread.traces[alive]
        times[picked] = np.clip(found.times[alive], max(shot.t0, 0), shot.times[-1])
        # No rock is this fast: the pick is on a precursor, or the offset or the trigger is wrong.
        is_early = np.abs(line.offsets) > _FASTEST * (found.times + found.uncertainty)
        quality[picked] = np.where(is_early & (method == "unet"), 0, found.quality)[alive]
        uncertainty[picked] = found.uncertainty[alive]
    return FirstBreaks(times, quality, uncertainty)


def first_breaks(
    shot: Traces,
    method: str = "unet",
    *,
    period: float | None = None,
    model: PathLike | None = None,
) -> FirstBreaks:
    """Pick the onset of the first arrival on each trace of one shot.

    Receiver lines and components are picked apart. For many shots, see :func:`pick_survey`.

    Parameters
    ----------
    shot
        Its traces in any order if they have offsets, and else in their order on the ground.
    method
        ``"unet"``, a network that sees the traces together; or ``"path"``, which has no training:
        dynamic programming on an energy ratio, and then Akaike's criterion.
    period
        The dominant period of the first arrivals (s); by default measured from them.
    model
        A file of weights for ``"unet"``, in place of those shipped.

    Returns
    -------
    FirstBreaks
        A time (s), a quality and an uncertainty (s) for each trace. An auxiliary, dead or constant
        trace has no time, and a quality of zero.

    References
    ----------
    Maeda (1985), A method for reading and checking phase times in auto-processing system of
    seismic wave data.

    Examples
    --------
    An arrival at 2000 m/s, in a little noise:

    >>> import numpy as np
    >>> from unecho import Traces, methods, modeling
    >>> offsets, times = np.arange(10, 250, 10), np.arange(300) * 0.001
    >>> onsets = 0.02 + offsets / 2000
    >>> spikes = np.abs(times - onsets[:, None]) < 0.0005
    >>> samples = modeling.convolve(spikes, modeling.damped_sine(40, 0.001))
    >>> shot = Traces(modeling.add_noise(samples, 50, np.random.default_rng(0)), 0.001, offsets)
    >>> picks = methods.first_breaks(shot)
    >>> print(np.median(np.abs(picks.times - onsets)) < 0.01)
    True
    """
    return gated_breaks(shot, None, method, period, model)
