"""Moveout, gain, spectra, Radon operators and their solvers."""

from unecho.transforms.gain import agc
from unecho.transforms.moveout import inverse_nmo, nmo, stack
from unecho.transforms.radon.hyperbolic import HyperbolicRadon
from unecho.transforms.radon.time_invariant import (
    HybridRadon,
    LinearRadon,
    ParabolicRadon,
    PseudoHyperbolicRadon,
)
from unecho.transforms.semblance import semblance
from unecho.transforms.solvers import Fit, least_squares, scaled_adjoint, sparse

__all__ = [
    "Fit",
    "HybridRadon",
    "HyperbolicRadon",
    "LinearRadon",
    "ParabolicRadon",
    "PseudoHyperbolicRadon",
    "agc",
    "inverse_nmo",
    "least_squares",
    "nmo",
    "scaled_adjoint",
    "semblance",
    "sparse",
    "stack",
]
