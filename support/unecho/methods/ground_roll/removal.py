"""Removing ground roll from a shot, with every setting taken from the shot."""

import numpy as np

from unecho.core.arrays import Floats, positive
from unecho.core.errors import InputError, unknown_name
from unecho.core.files import PathLike
from unecho.core.traces import Traces, finite_or_zero
from unecho.methods.by_spread import separate_spreads
from unecho.methods.ground_roll.cone import find_cone
from unecho.methods.ground_roll.features import ground_roll_masking
from unecho.methods.ground_roll.side import Side, sides
from unecho.methods.separation import Separation

METHODS = ("fk", "hybrid-radon", "unet")
NETWORK = "groundroll-unet"


def remove_ground_roll(
    shot: Traces,
    method: str = "unet",
    *,
    velocity: float | None = None,
    highest: float | None = None,
    model: PathLike | None = None,
) -> Separation:
    """Model the ground roll of a one-sided or split-spread shot, and subtract it.

    Each side of each receiver line and component is processed on its own. Auxiliary and dead
    traces are kept as they are, and so are the first arrivals.

    Parameters
    ----------
    shot
        Raw traces with their offsets.
    method
        ``"fk"``, ``"hybrid-radon"``, or ``"unet"``, in which a network chooses from both.
    velocity
        Ground roll is slower than this, and reflections are faster (m/s). By default 1200, or more
        on hard rock, where it follows the first arrivals' velocity.
    highest
        The ground roll's highest frequency (Hz); by default measured.
    model
        A file of weights for ``"unet"``, in place of those shipped.

    Returns
    -------
    Separation
        The shot without its ground roll in `kept`, and the ground roll in `removed`.

    References
    ----------
    Lira Fontes (2024), Machine Learning alternative to sparseness: a Radon transform application
    for multiple and ground roll attenuation.

    Examples
    --------
    A reflection under a stronger wave of 10 Hz that travels at 400 m/s:

    >>> import numpy as np
    >>> from unecho import Traces, methods, modeling
    >>> offsets, times = np.arange(10, 330, 8), np.arange(300) * 0.004
    >>> def event(arrivals, frequency):
    ...     spikes = np.sinc((times - arrivals[:, None]) / 0.004)
    ...     return modeling.convolve(spikes, modeling.ricker(frequency, 0.004))
    >>> reflection = event(np.hypot(0.5, offsets / 2500), 30)
    >>> roll = 3 * event(0.1 + offsets / 400, 10)
    >>> shot = Traces(reflection + roll, 0.004, offsets)
    >>> result = methods.remove_ground_roll(shot, "fk", velocity=1000)
    >>> print(np.std(result.kept.samples - reflection) < 0.5 * np.std(roll))
    True
    """
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if model is not None and method != "unet":
        raise InputError(f"Only unet takes a model, and the method is {method}.")
    if velocity is not None and positive("velocity", velocity) < 30:
        raise InputError(f"A velocity of {velocity:g} is too low. It is in m/s.")
    highest = None if highest is None else positive("highest frequency", highest)
    return separate_spreads(
        lambda line: _from_one_line(line, method, velocity, highest, model), shot, by_line=True
    )


def _by_network(side: Side, model: PathLike | None) -> Floats:
    parts = side.parts(side.traces.samples)
    masking = ground_roll_masking(side, parts)
    if masking.network(NETWORK, model).format == 1:
        masking = ground_roll_masking(side, parts, weights_format=1)
    return np.asarray(masking.apply(NETWORK, model).sum(axis=0))


def _from_one_line(
    shot: Traces, method: str, velocity: float | None, highest: float | None, model: PathLike | None
) -> Separation:
    roll = np.zeros(shot.samples.shape)
    # A channel that is stuck at one value is as dead as one of zeros.
    moves = np.ptp(finite_or_zero(shot.samples), axis=1, keepdims=True) > 0
    heard = shot.with_samples(np.where(moves, shot.samples, 0))
    usable = sides(heard)
    cone = find_cone(heard, velocity)
    for members in usable:
        side = Side(heard, members, cone, highest)
        if method == "fk":
            found = side.by_fan()
        elif method == "hybrid-radon":
            found = side.by_lines()
        else:
            found = _by_network(side, model)
        roll[members] = side.scale * found * side.cone.opening(shot.times)
    if usable and sum(map(len, usable)) == heard.live.any(axis=1).sum():
        return Separation.subtracting(shot, roll)
    return Separation.subtracting(
        shot, roll, "had a side too small to process, which passed through"
    )
