"""Methods that turn traces into a result."""

from unecho.methods.predictive_deconvolution import predictive_deconvolution
from unecho.methods.radon_demultiple import MultipleModel, demultiple, plan_demultiple
from unecho.methods.separation import Separation

__all__ = [
    "MultipleModel",
    "Separation",
    "demultiple",
    "plan_demultiple",
    "predictive_deconvolution",
]
