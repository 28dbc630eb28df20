"""What a picker gives for a shot."""

from typing import NamedTuple, Self

import numpy as np

from unecho.core.arrays import Floats


class _Pair(NamedTuple):
    times: Floats
    quality: Floats


class FirstBreaks(_Pair):
    """The first break of each trace. It unpacks as ``times, quality``.

    Attributes
    ----------
    times
        After the shot (s); NaN for an auxiliary, dead or constant trace.
    quality
        From 0 to 1. For the default picker, the probability that a person's pick lies within a
        fifth of a period.
    uncertainty
        The standard error of each time (s).
    """

    uncertainty: Floats

    def __new__(cls, times: Floats, quality: Floats, uncertainty: Floats | None = None) -> Self:
        """The `uncertainty` is NaN if it is not given."""
        breaks = super().__new__(cls, times, quality)
        unknown = np.full(np.shape(times), np.nan)
        breaks.uncertainty = unknown if uncertainty is None else uncertainty
        return breaks
