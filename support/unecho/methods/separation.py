"""What a method that removes something from a gather gives back."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.traces import Traces, finite_or_zero


@dataclass(frozen=True)
class Separation:
    """A gather as two that add up to it."""

    kept: Traces
    removed: Traces
    remarks: tuple[str, ...] = ()
    """What the user should know, each a phrase that can follow "3 of 10 gathers"."""

    @classmethod
    def subtracting(cls, gather: Traces, noise: Floats | float, *remarks: str) -> Self:
        """Take `noise` from the live samples. Mutes stay zero, and NaN becomes zero."""
        removed = np.where(gather.live, noise, 0).astype(np.float32)
        if not np.isfinite(gather.samples).all():
            remarks = (*remarks, "held NaN or infinite samples, which are now zero")
        kept = finite_or_zero(gather.samples) - removed
        return cls(gather.with_samples(kept), gather.with_samples(removed), remarks)
