"""What a method that removes something from a gather gives back."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.traces import Traces, finite_or_zero


@dataclass(frozen=True)
class Separation:
    """A gather as two that add up to it.

    Parameters
    ----------
    kept
        What is left of the gather: the primaries, after a demultiple.
    removed
        What was taken from it, such as multiples or ground roll.
    remarks
        What the user should know, each a phrase that can follow "3 of 10 gathers".
    """

    kept: Traces
    removed: Traces
    remarks: tuple[str, ...] = ()

    @classmethod
    def subtracting(cls, gather: Traces, noise: Floats | float, *remarks: str) -> Self:
        """The separation that takes `noise` from the live samples of a `gather`.

        `noise` is one amplitude, or one for each sample. Mutes stay zero, and NaN becomes zero,
        which adds to the `remarks`.
        """
        removed = np.where(gather.live, noise, 0).astype(np.float32)
        if not np.isfinite(gather.samples).all():
            remarks = (*remarks, "held NaN or infinite samples, which are now zero")
        kept = finite_or_zero(gather.samples) - removed
        return cls(gather.with_samples(kept), gather.with_samples(removed), remarks)


def gathered(whole: Traces, groups: Iterable[Integers], parts: Iterable[Separation]) -> Separation:
    """One separation, from those of some `groups` of the `whole`'s traces. The rest are kept."""
    kept = whole.samples.copy()
    removed = np.zeros_like(kept)
    remarks: list[str] = []
    for members, part in zip(groups, parts, strict=True):
        kept[members] = part.kept.samples
        removed[members] = part.removed.samples
        remarks += part.remarks
    return Separation(
        whole.with_samples(kept), whole.with_samples(removed), tuple(dict.fromkeys(remarks))
    )
