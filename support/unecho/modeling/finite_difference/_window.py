"""The part of the earth that one shot needs, with its sponges, source and receivers."""

from dataclasses import dataclass

import numpy as np

from unecho.core import limits
from unecho.core.arrays import Floats, Integers, axis, positive
from unecho.core.errors import InputError
from unecho.modeling.curved_earth import GridEarth

HALO = 4
"""Rows above the surface that hold its mirror image: half the stencil's width."""
_SINC_REACH = 4  # Nodes to each side over which a source or a receiver is spread.
_SPONGE_WAVELENGTHS = 4.5  # The thickness of a sponge, in wavelengths at the central frequency.
_SPONGE_NEPERS = 2.8  # The absorption summed across a sponge, one way (Np).
_NODES = limits.Limit("grid nodes in a shot", 50_000_000, "Use a coarser grid or a shorter spread.")


@dataclass(frozen=True, eq=False)
class Survey:
    """Shots that carry their receivers along.

    Parameters
    ----------
    sources
        Position of each shot along the line (m).
    offsets
        Signed distance from the shot to each receiver (m).
    source_depth, receiver_depth
        Below the surface, each a whole number of grid spacings (m).
    aperture
        How far beyond the spread the earth is modelled (m). Steep dips need more.
    fastest
        A velocity (m/s) for which to make the time step and the sponges, if above the earth's own.
        Runs of two earths that share it differ only by the waves that the earths cause.
    """

    sources: Floats
    offsets: Floats
    source_depth: float
    receiver_depth: float
    aperture: float = 200.0
    fastest: float = 0.0

    def __post_init__(self) -> None:
        for name in ("sources", "offsets"):
            object.__setattr__(self, name, axis(name, getattr(self, name)))
        for name in ("source_depth", "receiver_depth", "aperture", "fastest"):
            positive(name.replace("_", " "), getattr(self, name), or_zero=True)


def _row(name: str, depth: float, earth: GridEarth) -> int:
    row = round(depth / earth.spacing)
    if abs(row * earth.spacing - depth) > 1e-6 or row >= earth.vp.shape[1]:
        raise InputError(
            f"The {name} depth, {depth:g} m, must be inside the grid and a multiple of its "
            "spacing, "
            f"{earth.spacing:g} m."
        )
    return row


class Window:
    """A grid of one shape for all shots. Indices are its own, and include the sponges."""

    def __init__(self, earth: GridEarth, survey: Survey, frequency: float, *, free: bool) -> None:
        self._earth = earth
        self._survey = survey
        spacing = earth.spacing
        self.source_row = _row("source", survey.source_depth, earth)
        self.receiver_row = _row("receiver", survey.receiver_depth, earth)

        def sponge(velocity: float) -> int:
            return int(_SPONGE_WAVELENGTHS * velocity / frequency / spacing) + _SINC_REACH

        self._side = sponge(max(float(earth.vp.max()), survey.fastest))
        bottom = sponge(max(float(earth.vp[:, -1].max()), survey.fastest))
        # Waves graze the top, where a sponge is at its worst, so it gets a thicker one.
        top = 0 if free else 2 * sponge(float(earth.vp[:, 0].max()))
        self.surface = HALO + (top + max(self.source_row, self.receiver_row) if top else 0)
        self._behind = int((survey.aperture - min(survey.offsets.min(), 0)) / spacing) + _SINC_REACH
        ahead = int((survey.aperture + max(survey.offsets.max(), 0)) / spacing) + _SINC_REACH + 2
        self.shape = (
            self._behind + ahead + 2 * self._side,
            self.surface + earth.vp.shape[1] + bottom,
        )
        _NODES.check(self.shape[0] * self.shape[1])

        def ramp(size: int, before: int, after: int) -> Floats:
            index = np.arange(size)
            into = np.maximum(
                (before - index) / max(before, 1), (index - (size - 1 - after)) / after
            )
            return 3 * np.maximum(into, 0) ** 2 / np.where(index < before, max(before, 1), after)

        profile = ramp(self.shape[0], self._side, self._side)[:, None] + ramp(
            self.shape[1], top, bottom
        )
        self.absorption = _SPONGE_NEPERS * profile / spacing
        """What the sponges take from a wave (1/m)."""
        reach = (self._side + self._behind) + survey.offsets / spacing
        self.receiver_columns = np.arange(
            int(reach.min()) - _SINC_REACH + 1, int(reach.max()) + _SINC_REACH + 2
        )
        self.source_columns = (
            self._side + self._behind + np.arange(1 - _SINC_REACH, _SINC_REACH + 1)
        )

    def _place(self, shot: int) -> tuple[int, float]:
        """The earth's column at the window's first, and the source's column in the window."""
        whole, fraction = divmod(
            (self._survey.sources[shot] - self._earth.start) / self._earth.spacing, 1
        )
        return int(whole) - self._side - self._behind, self._side + self._behind + fraction

    def cut(self, values: Floats, shot: int) -> Floats:
        """A property of the earth in the window of a shot; above the surface, its mirror image.

        The `values` may have more rows than the earth: as many above its top as beneath its bottom.
        """
        columns = np.clip(self._place(shot)[0] + np.arange(self.shape[0]), 0, values.shape[0] - 1)
        rows = np.arange(self.shape[1]) - self.surface
        if self.surface == HALO:
            rows = np.abs(rows)
        added_above = (values.shape[1] - self._earth.vp.shape[1]) // 2
        rows = np.clip(rows + added_above, 0, values.shape[1] - 1)
        return np.asarray(values[columns], np.float32)[:, rows]

    def source_weights(self, shot: int) -> Floats:
        """How the source is shared among `source_columns`."""
        return _sinc(self.source_columns - self._place(shot)[1])

    def receiver_weights(self, shot: int) -> Floats:
        """How each receiver reads `receiver_columns`."""
        places = self._place(shot)[1] + self._survey.offsets / self._earth.spacing
        return _sinc(self.receiver_columns - places[:, None])


def _sinc(distances: Floats | Integers) -> Floats:
    inside = np.clip(1 - (distances / _SINC_REACH) ** 2, 0, None)
    return np.sinc(distances) * np.i0(6 * np.sqrt(inside)) / np.i0(6) * (inside > 0)
