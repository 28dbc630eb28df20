"""F-k demultiple: primaries overcorrected and multiples undercorrected, so that they dip apart."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.errors import InputError
from unecho.core.traces import Traces
from unecho.methods.separation import Separation
from unecho.transforms import fk_filter, inverse_nmo, nmo


def fk_demultiple(
    gather: Traces, velocities: ArrayLike, *, slower: float = 0.05, stretch: float = 0.6
) -> Separation:
    """Remove what still dips down with offset after NMO at a velocity below the primaries'.

    Near offsets, where nothing dips, cannot be separated.

    Parameters
    ----------
    gather
        A CMP gather without NMO.
    velocities
        The primaries' stacking velocity at each sample (m/s).
    slower
        The share by which the NMO velocity is below it.
    stretch
        The NMO stretch beyond which samples are left alone.

    Returns
    -------
    Separation
        The primaries in `kept` and the multiples in `removed`, both without NMO.
    """
    if not 0 < slower < 1:
        raise InputError(
            f"The share by which NMO is slower must be between 0 and 1, not {slower!r}."
        )
    between = np.asarray(velocities, float) * (1 - slower)
    corrected = nmo(replace(gather, offsets=np.abs(gather.offsets)), between, stretch=stretch)
    taper = 0.04 / float(between.mean())
    multiples = fk_filter(corrected, taper / 2, np.inf, taper=taper)
    return Separation.subtracting(gather, inverse_nmo(multiples, between).samples)
