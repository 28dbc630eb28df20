"""The stack of a line: one trace for each midpoint."""

from dataclasses import replace
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError
from unecho.core.line import Line
from unecho.core.traces import Traces
from unecho.io import headers
from unecho.io.held import HeldTraces, Source
from unecho.io.line_layout import BINNED, Gathers, cmp_gathers, main_component
from unecho.methods.velocity.along_line import file_lacks_nmo, pick_line
from unecho.transforms import nmo, stack

STRETCH = 0.4
"""The NMO stretch beyond which samples are left out of a stack."""


class Velocities(Protocol):
    """A velocity field that can find a gather's place in itself."""

    def of(self, gather: Traces) -> Floats:
        """The velocity at each sample (m/s)."""


def _header_of_stack(gather: Traces, cmp: int | None) -> np.ndarray | None:
    """That of the first trace, with its source and receiver at the mean midpoint."""
    own = gather.headers
    if own is None:
        return None
    header = own[:1].copy()
    for axis in "xy":
        twice = headers.scaled(own[f"s{axis}"].astype(float) + own[f"g{axis}"], own["scalco"])
        unit = headers.scaled(np.ones(1), header["scalco"])
        header[f"s{axis}"] = header[f"g{axis}"] = np.rint(twice.mean() / 2 / unit)
    header["offset"] = 0
    header["nhs"] = min(int(gather.live.any(axis=1).sum()), np.iinfo(np.int16).max)
    if cmp is not None:
        header["cdp"] = cmp
    return header


def stacked_gather(
    velocities: Velocities | None, stretch: float, gather: Traces, cmp: int | None
) -> Traces:
    """One trace, with a header that has the new `cmp` number if one is given."""
    flat = gather if velocities is None else nmo(gather, velocities.of(gather), stretch=stretch)
    header = _header_of_stack(gather, cmp)
    return replace(
        gather, samples=stack(flat)[None], offsets=np.zeros(1), headers=header, mute=None
    )


def gathers_to_stack(source: Source, gathers: Gathers) -> list[tuple[Integers, int | None]]:
    """The traces of each, in order along the line; and its number, if the headers have none."""
    wanted = np.zeros(len(source), bool)
    wanted[main_component(source)] = True
    if not wanted.any():
        raise InputError("There is nothing to stack: every trace is marked as dead or auxiliary.")
    order = np.argsort(gathers.numbers, kind="stable")
    chosen = (
        (gathers.groups[k][wanted[gathers.groups[k]]], int(gathers.numbers[k])) for k in order
    )
    return [(own, number if gathers.key == BINNED else None) for own, number in chosen if own.size]


class _Everywhere:
    """One velocity function for all gathers."""

    def __init__(self, velocities: ArrayLike) -> None:
        self._velocities = np.asarray(velocities, float)

    def of(self, gather: Traces) -> Floats:
        return self._velocities


def stack_line(
    traces: Traces | Line,
    velocities: Velocities | ArrayLike | None = None,
    *,
    stretch: float = STRETCH,
) -> Traces:
    """Sort a line to midpoints, correct its moveout and stack it, as ``unecho stack`` does.

    Parameters
    ----------
    traces
        Those of a file, or a line of shots. Shots with positions but no CMP numbers are binned.
    velocities
        From :func:`line_velocities`, or one for each sample (m/s). Without any, they are picked if
        the traces plainly lack NMO.
    stretch
        The NMO stretch beyond which samples are left out.

    Returns
    -------
    Traces
        The mean of the live samples at each midpoint. The headers give its number (``cdp``), its
        position (``sx``) and its fold (``nhs``).

    Examples
    --------
    One gather stacks to one trace, which peaks at the sea bed's zero-offset time:

    >>> import numpy as np
    >>> from unecho import methods, modeling
    >>> earth = modeling.LayeredEarth([300], vp=[1500, 2000], vs=[0, 0], densities=[1000, 2000])
    >>> offsets, times = np.arange(0, 600, 12.5), np.arange(300) * 0.004
    >>> events = modeling.flat_layer_events(earth, offsets, times[-1])
    >>> gather = modeling.synthesise(events, times, offsets, modeling.ricker(25, 0.004)).total
    >>> section = methods.stack_line(gather, np.full(times.size, 1500))
    >>> print(len(section), f"{times[section.samples[0].argmax()]:.1f}")
    1 0.4
    """
    held = HeldTraces(traces)
    field: Velocities | None = None
    if hasattr(velocities, "of"):
        field = velocities  # type: ignore[assignment]
    elif velocities is not None:
        field = _Everywhere(velocities)
    elif file_lacks_nmo(held, analysed := cmp_gathers(held)):
        field = pick_line(held, analysed)
    parts = [
        stacked_gather(field, stretch, held.read(members), cmp)
        for members, cmp in gathers_to_stack(held, cmp_gathers(held, any_fold=True))
    ]
    stated = [part.headers for part in parts if part.headers is not None]
    return replace(
        parts[0],
        samples=np.vstack([part.samples for part in parts]),
        offsets=np.zeros(len(parts)),
        headers=np.concatenate(stated, dtype=stated[0].dtype) if stated else None,
    )
