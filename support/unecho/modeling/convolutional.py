"""Ray-traced P-wave events of flat layers, for convolutional gathers."""

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, axis
from unecho.modeling.earth import LayeredEarth
from unecho.modeling.events import Code, Event, legs, ray_codes

# Tangents of the angle in a path's fastest layer, from vertical to nearly grazing.
_TANGENTS = np.append(0, np.geomspace(0.01, 300, 240))
_WIDEST_SINE = np.sin(np.radians(45))


def _trace(earth: LayeredEarth, code: Code, distances: Floats) -> tuple[Floats, Floats]:
    """The time (s) and the ray parameter (s/m) at each distance."""
    crossings = np.bincount([min(leg) for leg in legs(code)])
    paths = crossings * earth.thicknesses[: crossings.size]
    speeds = earth.vp[: crossings.size]

    def vertical_slownesses(slownesses: Floats) -> Floats:
        return np.asarray(np.sqrt(speeds**-2 - slownesses[:, None] ** 2))

    fan = _TANGENTS / np.hypot(1, _TANGENTS) / speeds.max()
    slownesses = np.interp(distances, fan * ((1 / vertical_slownesses(fan)) @ paths), fan)
    # t = p x + τ(p) is stationary in p, so the error of the interpolation hardly reaches it.
    return slownesses * distances + vertical_slownesses(slownesses) @ paths, slownesses


def _avo_gradients(earth: LayeredEarth) -> Floats:
    """Shuey's gradient B of each interface, in ``R = A + B sin²θ``; zero under a fluid."""
    means = [(v[1:] + v[:-1]) / 2 for v in (earth.vp, earth.vs, earth.densities)]
    vp, vs, density = means
    shear = vs**2 * np.diff(earth.densities) / density + 2 * vs * np.diff(earth.vs)
    return np.where(earth.vs[:-1] > 0, np.diff(earth.vp) / (2 * vp) - 2 * shear / vp**2, 0)


def flat_layer_events(
    earth: LayeredEarth,
    offsets: ArrayLike,
    duration: float,
    *,
    order: int = 3,
    weakest: float = 0.002,
    avo: bool = True,
) -> list[Event]:
    """The primaries and multiples of flat layers under a free surface, primaries first.

    Times follow Snell's law. Amplitudes are those of plane waves, with transmission losses at
    normal incidence and no spreading: the data after an ideal gain. There are no conversions,
    head waves or phase changes. Draw the events with :func:`synthesise`.

    Parameters
    ----------
    earth
        The layers to trace through.
    offsets
        Of each trace (m).
    duration
        The latest zero-offset time to keep (s).
    order
        The most times that a wave is turned back down.
    weakest
        Multiples weaker than this share of the strongest primary are left out.
    avo
        Whether reflections follow Shuey's two terms, held constant beyond 45°.

    Returns
    -------
    list of Event
        Each with a time (s) and an amplitude at every offset.

    References
    ----------
    Shuey (1985), A simplification of the Zoeppritz equations.

    Examples
    --------
    >>> from unecho.modeling import LayeredEarth, flat_layer_events
    >>> earth = LayeredEarth.marine(thicknesses=[300], vp=[1500, 2000])
    >>> for event in flat_layer_events(earth, offsets=[0, 500], duration=1.0):
    ...     print(event.code, event.kind, f"{event.times[0]:.1f} s")
    (1,) primary 0.4 s
    (1, 0, 1) surface 0.8 s
    """
    distances = np.abs(axis("offsets", offsets))
    coefficients = earth.reflection_coefficients
    codes = ray_codes(
        earth.two_way_times, coefficients, order=order, latest=duration, weakest=weakest
    )
    gradients = _avo_gradients(earth) / np.where(coefficients == 0, np.inf, coefficients) * avo
    events = []
    for code in sorted(codes, key=len):
        times, slownesses = _trace(earth, code, distances)
        layers = np.array([turn - 1 for turn in code if turn])
        sines = np.minimum(slownesses[:, None] * earth.vp[layers], _WIDEST_SINE)
        events.append(
            Event(code, times, codes[code] * np.prod(1 + gradients[layers] * sines**2, 1))
        )
    return events
