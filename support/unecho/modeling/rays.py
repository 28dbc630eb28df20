"""Two-point ray tracing through curved layers, by ray code.

A ray is the path of least time among those that meet the interfaces in its code's order, and is
found by Newton's method on the points where it meets them. Where a syncline folds the wavefront,
this gives one branch of the several; there are no diffractions.
"""

import itertools
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers, axis
from unecho.core.compiled import kernel
from unecho.core.errors import InputError
from unecho.modeling.curved_earth import CurvedEarth
from unecho.modeling.events import Code, Event, legs

_TOLERANCE = 1e-3  # A ray is found when no point of it moves further in a step (m).
_MOST_STEPS = 60  # Of Newton's method.


@kernel
def _time(
    knots: Floats, cubics: Floats, visited: Integers, slownesses: Floats, x: Floats, shape: Floats
) -> float:
    """The time along the points at `x`, leaving their depth, slope and curvature in `shape`."""
    time = 0.0
    for i in range(1, x.size):
        if visited[i]:
            place = min(max(x[i], knots[0]), knots[-1])
            piece = int((place - knots[0]) / (knots[-1] - knots[0]) * (knots.size - 2))
            while place < knots[piece]:
                piece -= 1
            while place > knots[piece + 1]:
                piece += 1
            u = place - knots[piece]
            a, b, c, d = cubics[visited[i] - 1, piece]
            shape[i, 0] = ((a * u + b) * u + c) * u + d
            shape[i, 1] = (3 * a * u + 2 * b) * u + c
            shape[i, 2] = 6 * a * u + 2 * b if place == x[i] else 0
        time += slownesses[i - 1] * np.sqrt(
            (x[i] - x[i - 1]) ** 2 + (shape[i, 0] - shape[i - 1, 0]) ** 2
        )
    return time


@kernel
def _newton_step(slownesses: Floats, x: Floats, shape: Floats, work: Floats) -> float:
    """Put in ``work[0]`` the step of each point, from the tridiagonal Hessian; give the longest."""
    work.fill(0)
    step = work[0]
    diagonal = work[1]
    beside = work[2]
    bending = work[3]
    for i in range(x.size - 1):
        across = x[i + 1] - x[i]
        down = shape[i + 1, 0] - shape[i, 0]
        length = np.sqrt(across**2 + down**2)
        sine = across / length
        cosine = down / length
        slowness = slownesses[i]
        # Each end's tangent, along the leg and normal to it.
        step[i] += slowness * (sine + cosine * shape[i, 1])
        step[i + 1] -= slowness * (sine + cosine * shape[i + 1, 1])
        start = cosine - sine * shape[i, 1]
        end = cosine - sine * shape[i + 1, 1]
        diagonal[i] += slowness * start**2 / length
        diagonal[i + 1] += slowness * end**2 / length
        beside[i] = -slowness * start * end / length
        bending[i] -= slowness * cosine * shape[i, 2]
        bending[i + 1] += slowness * cosine * shape[i + 1, 2]
    step[0] = step[-1] = 0
    for i in range(1, x.size - 1):
        factor = beside[i - 1] / diagonal[i - 1] if i > 1 else 0.0
        straight = diagonal[i] - factor * beside[i - 1]
        # Pivots stay positive near a caustic, so that the step still goes downhill.
        diagonal[i] = max(straight + bending[i], 0.05 * abs(straight), 1e-14)
        step[i] -= factor * step[i - 1]
    longest = 0.0
    for i in range(x.size - 2, 0, -1):
        step[i] = (step[i] - beside[i] * step[i + 1]) / diagonal[i]
        longest = max(longest, abs(step[i]))
    return longest


@kernel
def _bend(
    knots: Floats,
    cubics: Floats,
    visited: Integers,
    slownesses: Floats,
    paths: Floats,
    times: Floats,
) -> None:
    """Bend each of the `paths`, ``(rays, x or z, points)``, into a ray, and give its time."""
    shape = np.zeros((visited.size, 3))
    work = np.zeros((4, visited.size))
    for ray in range(len(paths)):
        x = paths[ray, 0]
        time = _time(knots, cubics, visited, slownesses, x, shape)
        for _ in range(_MOST_STEPS):
            if _newton_step(slownesses, x, shape, work) < _TOLERANCE:
                times[ray] = time
                break
            share = 1.0
            for halvings in range(20):  # Go the whole step, then back by halves until it helps.
                for i in range(x.size):
                    x[i] += (-share if halvings else share) * work[0, i]
                trial = _time(knots, cubics, visited, slownesses, x, shape)
                share = share / 2
                if trial <= time + 1e-14:
                    break
            time = trial
        for i in range(x.size):
            paths[ray, 1, i] = shape[i, 0]


def _check_code(code: Code, interfaces: int) -> None:
    turns = np.sign(np.diff([0, *code, 0]))
    alternating = len(code) % 2 == 1 and np.array_equal(turns, (-1) ** np.arange(turns.size))
    if not alternating or not 0 <= min(code) <= max(code) <= interfaces:
        raise InputError(
            f"The ray code {code} must name interfaces from 0 to {interfaces}, deeper and "
            "shallower "
            "in turn, like (3,) or (3, 0, 1)."
        )


def trace_rays(
    earth: CurvedEarth, code: Code, sources: ArrayLike, receivers: ArrayLike
) -> tuple[Floats, Floats]:
    """The times and paths of the P rays of one `code`, between positions on the surface.

    Parameters
    ----------
    earth
        The layers to trace through.
    code
        The interfaces at which the ray turns, in order, as in :class:`Event`.
    sources, receivers
        Positions along the line (m), broadcast against each other.

    Returns
    -------
    times
        The travel time of each ray (s); NaN where no ray is found.
    paths
        Where each ray meets the surface and the interfaces, ``(..., x or z, points)`` (m).
    """
    _check_code(code, len(earth.depths))
    starts, ends = np.broadcast_arrays(np.asarray(sources, float), np.asarray(receivers, float))
    visited = np.array([0] + [end for _, end in legs(code)])
    layers = [min(leg) for leg in legs(code)]
    # The first guess is the paraxial ray of flat layers.
    shares = np.append(0, np.cumsum((earth.layers.thicknesses * earth.layers.vp[:-1])[layers]))
    paths = np.zeros((starts.size, 2, visited.size))
    paths[:, 0] = starts.reshape(-1, 1) + np.outer(ends - starts, shares / shares[-1])
    cubics = np.ascontiguousarray(earth.spline.c.transpose(2, 1, 0))
    times = np.full(starts.size, np.nan)
    _bend(earth.positions, cubics, visited, 1 / earth.layers.vp[layers], paths, times)
    return times.reshape(starts.shape), paths.reshape(*starts.shape, 2, -1)


def _amplitude(coefficients: Floats, code: Code) -> float:
    """The product of the coefficients along a path, at normal incidence."""
    path = list(legs(code))
    amplitude = 1.0
    for (start, here), (_, following) in itertools.pairwise(path):
        reflection = (coefficients[here - 1] if here else 1.0) * (1 if here > start else -1)
        amplitude *= reflection if following == start else 1 + reflection
    return amplitude


def curved_layer_events(
    earth: CurvedEarth, codes: Iterable[Code], midpoints: ArrayLike, offsets: ArrayLike
) -> list[list[Event]]:
    """For each CMP gather, the event of each code. Draw them with :func:`synthesise`.

    Amplitudes are those of plane waves at normal incidence, with transmission losses and no
    spreading: the data after an ideal gain.

    Parameters
    ----------
    earth
        The layers to trace through.
    codes
        The ray code of each event, as in :class:`Event`.
    midpoints
        Of the gathers, along the line (m).
    offsets
        Of the traces (m): one row for all gathers, or a row for each.

    Returns
    -------
    list of list of Event
        By gather, then by code.
    """
    centres = axis("midpoints", midpoints)[:, None]
    halves = axis("offsets", np.ravel(offsets)).reshape(-1, np.shape(offsets)[-1]) / 2
    gathers: list[list[Event]] = [[] for _ in centres]
    for code in codes:
        times, _ = trace_rays(earth, code, centres - halves, centres + halves)
        amplitudes = np.full(
            halves.shape[1], _amplitude(earth.layers.reflection_coefficients, code)
        )
        for events, row in zip(gathers, times, strict=True):
            events.append(Event(code, row, amplitudes))
    return gathers
