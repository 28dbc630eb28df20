"""Weights for an integral over the offsets of a flat earth."""

import numpy as np

from unecho.core.arrays import Floats, ramp


def tapered_widths(distances: Floats, far: float, taper: float) -> Floats:
    """The stretch from the shot outwards that each of the increasing `distances` stands for (m).

    The widths fade to zero at `far`, over the share `taper` of it.
    """
    widths = np.diff(np.concatenate([[0], (distances[1:] + distances[:-1]) / 2, distances[-1:]]))
    return widths * ramp((1 - distances / far) / taper)
