"""PyLops's Radon operators, set up to follow the same curves as ours."""

import warnings
from typing import Any

import numpy as np
from numba import NumbaPerformanceWarning
from pylops.signalprocessing import FourierRadon2D, Radon2D

from unecho.core.scores import correlation
from unecho.transforms import HyperbolicRadon, ParabolicRadon

warnings.simplefilter("ignore", NumbaPerformanceWarning)


def pylops_operators(ours: HyperbolicRadon | ParabolicRadon) -> dict[str, Any]:
    """Every numba setting of PyLops for this operator, whose offsets must be regular."""
    times, offsets, spacing = ours.times, ours.offsets, ours.offsets[1] - ours.offsets[0]
    if isinstance(ours, HyperbolicRadon):
        kind, axis = "hyperbolic", ours.velocities * (ours.dt / spacing) ** 2
    else:
        kind, axis = "parabolic", ours.moveouts / offsets.max() ** 2 * spacing
    peers = {}
    for dtype in ("float32", "float64"):
        common = {"kind": kind, "engine": "numba", "dtype": dtype}
        for name, on_the_fly in (("table", False), ("on the fly", True)):
            peers[f"{name}, {dtype}"] = Radon2D(
                times, offsets, axis, centeredh=False, onthefly=on_the_fly, **common
            )
        if isinstance(ours, ParabolicRadon):
            length = times.size + int(np.abs(ours.moveouts).max() / ours.dt)
            peers[f"Fourier, {dtype}"] = FourierRadon2D(
                times, offsets, axis / spacing, length, **common
            )
    smooth = np.sin(40 * times + offsets[:, None] / 300)
    for name, peer in peers.items():
        if correlation(peer.H @ smooth.astype(peer.dtype), ours.adjoint(smooth)) < 0.99:
            raise RuntimeError(f"PyLops ({name}) does not follow the same curves.")
    return peers
