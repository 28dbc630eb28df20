"""Gathers along a 2-D line, and their sorting from shots to common midpoints."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers, Mask, Samples, axis, positive
from unecho.core.errors import InputError
from unecho.core.traces import Traces, group


@dataclass(frozen=True, eq=False)
class Line:
    """Gathers of one size on one time axis. Index or iterate it for :class:`Traces`.

    Parameters
    ----------
    samples
        Amplitudes, ``(gathers, traces, samples)``.
    dt, t0
        Sample interval, and time of the first sample (s).
    offsets
        Of each trace (m): one row for all gathers, or a row for each.
    positions
        Of each gather's shot or midpoint along the line (m).
    """

    samples: Samples
    dt: float
    offsets: Floats
    positions: Floats
    t0: float = 0.0

    def __post_init__(self) -> None:
        samples = np.asarray(self.samples, np.float32)
        positions = axis("positions", self.positions)
        shapes = (samples.shape[:2], samples.shape[1:2])
        if (
            samples.ndim != 3
            or len(samples) != positions.size
            or np.shape(self.offsets) not in shapes
        ):
            raise InputError(
                f"Samples of shape {samples.shape} do not fit {positions.size} gathers with "
                "offsets "
                f"of shape {np.shape(self.offsets)}."
            )
        object.__setattr__(self, "samples", samples)
        object.__setattr__(self, "positions", positions)
        object.__setattr__(self, "dt", positive("sample interval", self.dt))
        object.__setattr__(
            self, "offsets", np.broadcast_to(np.asarray(self.offsets, float), shapes[0])
        )

    @classmethod
    def of(cls, gathers: Sequence[Traces], positions: ArrayLike) -> Self:
        """A line of gathers, the smaller ones filled up with dead traces.

        `positions` holds the shot or midpoint of each gather along the line (m).
        """
        if len({(g.dt, g.t0, g.samples.shape[1]) for g in gathers}) != 1:
            raise InputError("A line needs at least one gather, and all on the same time axis.")
        missing = [max(map(len, gathers)) - len(gather) for gather in gathers]
        pairs = list(zip(gathers, missing, strict=True))
        samples = np.stack([np.pad(g.samples, ((0, n), (0, 0))) for g, n in pairs])
        offsets = np.stack([np.pad(g.offsets, (0, n), "edge") for g, n in pairs])
        return cls(samples, gathers[0].dt, offsets, axis("positions", positions), gathers[0].t0)

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, index: int) -> Traces:
        return Traces(self.samples[index], self.dt, self.offsets[index], self.t0)

    def __iter__(self) -> Iterator[Traces]:
        return (self[index] for index in range(len(self)))

    @property
    def times(self) -> Floats:
        """The time of each sample (s)."""
        return self[0].times

    def with_samples(self, samples: ArrayLike) -> Self:
        """The same line with other amplitudes, ``(gathers, traces, samples)``."""
        return replace(self, samples=np.asarray(samples, np.float32))

    def select(self, which: Integers | Mask | slice) -> Self:
        """A line of some of the gathers, by index, mask or slice."""
        return replace(
            self,
            samples=self.samples[which],
            offsets=self.offsets[which],
            positions=self.positions[which],
        )

    def interpolated(self, positions: ArrayLike) -> Self:
        """Gathers at other `positions` (m): linear between these, and constant beyond them."""
        places = axis("positions", positions)
        index = np.interp(places, self.positions, np.arange(len(self)))
        before = np.floor(index).astype(int)
        after = np.ceil(index).astype(int)
        share = index % 1
        step = self.samples[after] - self.samples[before]
        samples = self.samples[before] + share[:, None, None].astype(np.float32) * step
        return replace(self, samples=samples, offsets=self.offsets[before], positions=places)

    def sorted_to_cmps(self, spacing: float) -> Self:
        """Shots sorted into midpoint bins `spacing` apart (m): the fullest, each by offset."""
        offsets = self.offsets.ravel()
        midpoints = (self.positions[:, None] + self.offsets / 2).ravel()
        bins = np.floor((midpoints - midpoints.min()) / positive("CMP spacing", spacing) + 0.499)
        groups = sorted(group(bins), key=lambda members: float(bins[members[0]]))
        fold = max(map(len, groups))
        full = np.array([g[np.argsort(np.abs(offsets[g]))] for g in groups if len(g) == fold])
        samples = self.samples.reshape(offsets.size, -1)[full]
        return replace(
            self, samples=samples, offsets=offsets[full], positions=midpoints[full].mean(axis=1)
        )
