"""Seismic traces with their time axis, offsets and headers, and their sorting into gathers."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unecho.core.arrays import Floats, Integers, Mask, Samples, axis, positive
from unecho.core.errors import InputError, unknown_name


@dataclass(frozen=True)
class Origin:
    """What a writer needs, beside the trace headers, to give traces back as they came."""

    path: Path
    file_header: bytes
    """The textual and binary headers of a SEG-Y file; empty for SU."""
    samples: int
    """Samples in each stored trace."""
    metres_per_unit: float
    trailer: bytes = b""
    """What follows the last trace of a SEG-Y file of revision 2."""


@dataclass(frozen=True, eq=False)
class Traces:
    """Traces on one regular time axis.

    Parameters
    ----------
    samples
        Amplitudes, ``(traces, samples)``; stored as float32.
    dt
        Sample interval (s).
    offsets
        Signed source-receiver distance of each trace (m); all zero where they are unknown.
    t0
        Time of the first sample (s).
    headers
        A structured array with a record for each trace, indexed by header word
        (``headers["cdp"]``), for traces that came from a file.
    origin
        The file that the traces came from, and what :func:`unecho.write` needs to restore its
        headers. :func:`unecho.read` sets it.
    mute
        The factor, from 0 to 1, by which muting has scaled each sample, where that is known. See
        :func:`unecho.transforms.find_mute`.

    Examples
    --------
    >>> import numpy as np
    >>> from unecho import Traces
    >>> gather = Traces(np.ones((3, 500)), dt=0.004, offsets=[300, 100, 200])
    >>> len(gather), gather.times.size
    (3, 500)
    >>> gather.sorted_by_offset().offsets.tolist()
    [100.0, 200.0, 300.0]
    """

    samples: Samples
    dt: float
    offsets: Floats
    t0: float = 0.0
    headers: NDArray[Any] | None = field(default=None, repr=False)
    origin: Origin | None = field(default=None, repr=False)
    mute: Samples | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        samples = np.asarray(self.samples, dtype=np.float32)
        offsets = axis("offsets", self.offsets)
        if samples.ndim != 2 or len(samples) != offsets.size:
            raise InputError(
                f"The samples must have shape (traces, samples) with a row for each of the "
                f"{offsets.size} offsets, not {samples.shape}."
            )
        object.__setattr__(self, "samples", samples)
        object.__setattr__(self, "offsets", offsets)
        object.__setattr__(self, "dt", positive("sample interval", self.dt))
        if self.mute is not None:
            mute = np.asarray(self.mute, dtype=np.float32)
            if mute.shape != samples.shape or not ((mute >= 0) & (mute <= 1)).all():
                raise InputError(
                    f"The mute must have the samples' shape, {samples.shape}, and lie from 0 to 1."
                )
            object.__setattr__(self, "mute", mute)

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def times(self) -> Floats:
        """The time of each sample (s)."""
        return self.t0 + self.dt * np.arange(self.samples.shape[1], dtype=np.float64)

    @property
    def live(self) -> Mask:
        """Which samples are measurements: by the `mute`, or else by :func:`live_samples`."""
        if self.mute is None:
            return live_samples(self.samples)
        return (self.mute > 0) & np.isfinite(self.samples)

    def with_samples(self, samples: ArrayLike) -> Self:
        """The same traces, headers included, with other amplitudes, ``(traces, samples)``."""
        return replace(self, samples=np.asarray(samples, dtype=np.float32))

    def select(self, which: Integers | Mask | slice) -> Self:
        """Some of the traces, by index, mask or slice."""
        return replace(
            self,
            samples=self.samples[which],
            offsets=self.offsets[which],
            headers=None if self.headers is None else self.headers[which],
            mute=None if self.mute is None else self.mute[which],
        )

    def sorted_by_offset(self) -> Self:
        """The traces in order of signed offset."""
        return self.select(np.argsort(self.offsets, kind="stable"))

    def gathers(self, key: str = "cdp") -> Iterator[Self]:
        """Traces that share each value of the header word `key`, in order of first appearance."""
        if self.headers is None:
            raise InputError("These traces have no headers to group them by.")
        words = self.headers.dtype.names or ()
        if key not in words:
            raise unknown_name("header word", key, words)
        return (self.select(members) for members in group(self.headers[key]))


def group(values: NDArray[Any]) -> list[Integers]:
    """The indices that share each value, the groups in order of first appearance."""
    order = np.argsort(values, kind="stable")
    ordered = values[order]
    groups: list[Integers] = list(np.split(order, np.flatnonzero(ordered[1:] != ordered[:-1]) + 1))
    return sorted(groups, key=lambda members: int(members[0]))


def live_samples(samples: Floats) -> Mask:
    """Which samples are measurements: finite, and not in a trace's top or bottom mute.

    A mute is the run of exact zeros at either end of a trace, so a dead trace is all mute.
    """
    finite = np.isfinite(samples)
    signal = finite & (samples != 0)
    below_top = np.logical_or.accumulate(signal, axis=-1)
    above_bottom = np.logical_or.accumulate(signal[..., ::-1], axis=-1)[..., ::-1]
    live: Mask = finite & below_top & above_bottom
    return live


def finite_or_zero(samples: NDArray[Any]) -> NDArray[Any]:
    """A copy with zeros in place of NaN and infinity."""
    return np.where(np.isfinite(samples), samples, 0)


def nearest_live(gather: Traces) -> Integers:
    """The traces that are not dead, in order of distance."""
    order = np.argsort(np.abs(gather.offsets), kind="stable")
    return order[gather.live[order].any(axis=1)]


def spread_sides(offsets: Floats, usable: Mask) -> list[Integers]:
    """The `usable` traces of each side of a shot, in order of distance.

    Unsigned offsets that fall and then rise are a split spread too.
    """
    distances = np.abs(offsets)
    behind = offsets < 0
    turn = int(distances.argmin())
    steps = np.diff(distances)
    if (
        not behind.any()
        and turn < offsets.size - 1
        and (steps[:turn] < 0).all()
        and (steps[turn:] >= 0).all()
    ):
        # The nearest trace is a whole step from its own side, and less from the other.
        behind = np.arange(offsets.size) < turn + (turn > 0 and -steps[turn - 1] > steps[turn])
    order = np.argsort(distances, kind="stable")
    return [side for own in (behind, ~behind) if (side := order[(own & usable)[order]]).size]
