"""Moveout, gain, spectra, Radon operators and their solvers."""

from unecho.transforms.attributes import instantaneous_attributes, wavelet_attributes
from unecho.transforms.fk import fk_filter
from unecho.transforms.gain import agc, time_gain
from unecho.transforms.moveout import inverse_nmo, nmo, stack
from unecho.transforms.mutes import find_mute
from unecho.transforms.radon.hyperbolic import HyperbolicRadon
from unecho.transforms.radon.time_invariant import (
    HybridRadon,
    LinearRadon,
    ParabolicRadon,
    PseudoHyperbolicRadon,
)
from unecho.transforms.semblance import semblance
from unecho.transforms.solvers import Fit, least_squares, scaled_adjoint, sparse
from unecho.transforms.wavefront import Wavefronts, automatic_stack, wavefront_parameters

__all__ = [
    "Fit",
    "HybridRadon",
    "HyperbolicRadon",
    "LinearRadon",
    "ParabolicRadon",
    "PseudoHyperbolicRadon",
    "Wavefronts",
    "agc",
    "automatic_stack",
    "find_mute",
    "fk_filter",
    "instantaneous_attributes",
    "inverse_nmo",
    "least_squares",
    "nmo",
    "scaled_adjoint",
    "semblance",
    "sparse",
    "stack",
    "time_gain",
    "wavefront_parameters",
    "wavelet_attributes",
]
