"""Methods that turn traces into a result."""

from unecho.methods.attribute_network import AttributeNetwork, compact_attributes, full_attributes
from unecho.methods.fk_demultiple import fk_demultiple
from unecho.methods.offset_ensemble import OffsetEnsemble
from unecho.methods.predictive_deconvolution import predictive_deconvolution
from unecho.methods.radon_demultiple import MultipleModel, demultiple, plan_demultiple
from unecho.methods.separation import Separation

__all__ = [
    "AttributeNetwork",
    "MultipleModel",
    "OffsetEnsemble",
    "Separation",
    "compact_attributes",
    "demultiple",
    "fk_demultiple",
    "full_attributes",
    "plan_demultiple",
    "predictive_deconvolution",
]
