"""The response of flat layers to a plane wave at normal incidence."""

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats
from unecho.core.errors import InputError


def impulse_response(
    reflectivity: ArrayLike, *, surface: float = -1.0, internal_multiples: bool = True
) -> Floats:
    """The up-going wave at the surface after a unit down-going spike, without the spike itself.

    This is Goupillaud's medium: an interface at each sample of two-way time, where a wave from
    above is reflected by r and transmitted by 1 + r, and one from below by -r and 1 - r. The waves
    are stepped through it, so the result is exact, with all transmission losses and multiples.

    Parameters
    ----------
    reflectivity
        Coefficient r at each sample of two-way time, on the last axis. The first must be zero.
    surface
        Coefficient of the surface from below: -1 for the sea surface, 0 for no surface multiples.
    internal_multiples
        Whether interfaces turn up-going waves back down.

    Returns
    -------
    Floats
        The amplitude at each sample of two-way time, shaped like `reflectivity`.

    References
    ----------
    Goupillaud (1961), An approach to inverse filtering of near-surface layer effects from seismic
    records.

    Examples
    --------
    >>> from unecho.modeling import impulse_response
    >>> impulse_response([0, 0.5, 0, 0]).tolist()  # A sea bed and two of its multiples.
    [0.0, 0.5, -0.25, 0.125]
    """
    coefficients = np.asarray(reflectivity, np.float64)
    if not (np.abs(coefficients) < 1).all():
        raise InputError("Reflection coefficients must lie strictly between -1 and 1.")
    if coefficients[..., 0].any():
        raise InputError("The coefficient at time zero must be 0: the surface is given apart.")
    # The waves that arrive at each interface, from above and from below.
    down = np.zeros_like(coefficients)
    up = np.zeros_like(coefficients)
    response = np.zeros_like(coefficients)
    for step in range(2 * coefficients.shape[-1] - 1):
        if step % 2 == 0:
            response[..., step // 2] = up[..., 0]
        leaving_up = coefficients * down + (1 - coefficients) * up
        leaving_down = (1 + coefficients) * down - internal_multiples * coefficients * up
        leaving_down[..., 0] = (step == 0) + surface * up[..., 0]
        down[..., 1:] = leaving_down[..., :-1]
        up[..., :-1] = leaving_up[..., 1:]
    return response
