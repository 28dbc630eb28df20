"""Methods that turn traces into a result."""

from unecho.methods.adaptive_subtraction import adaptive_subtraction
from unecho.methods.attribute_network import AttributeNetwork, compact_attributes, full_attributes
from unecho.methods.event_demultiple import EventPanel
from unecho.methods.event_labels import Labels
from unecho.methods.event_map import EventMap, velocity_rule
from unecho.methods.event_picking import pick_events
from unecho.methods.first_breaks import FirstBreaks, first_breaks
from unecho.methods.fk_demultiple import fk_demultiple
from unecho.methods.gapped_deconvolution import dix_arrivals, gapped_deconvolution
from unecho.methods.ground_roll import remove_ground_roll
from unecho.methods.inverse_scattering import internal_multiples, internal_multiples_1d
from unecho.methods.layer_stripping import LayerStripping
from unecho.methods.multiple_detector import MultipleDetector
from unecho.methods.offset_ensemble import OffsetEnsemble
from unecho.methods.picked_events import PickedEvents, attribute_correlations
from unecho.methods.predictive_deconvolution import predictive_deconvolution
from unecho.methods.radon_demultiple import MultipleModel, demultiple, plan_demultiple
from unecho.methods.radon_mutes import amplitude_mute, clustering_mute, line_mute
from unecho.methods.separation import Separation
from unecho.methods.surface_multiples import srme, surface_multiples

__all__ = [
    "AttributeNetwork",
    "EventMap",
    "EventPanel",
    "FirstBreaks",
    "Labels",
    "LayerStripping",
    "MultipleDetector",
    "MultipleModel",
    "OffsetEnsemble",
    "PickedEvents",
    "Separation",
    "adaptive_subtraction",
    "amplitude_mute",
    "attribute_correlations",
    "clustering_mute",
    "compact_attributes",
    "demultiple",
    "dix_arrivals",
    "first_breaks",
    "fk_demultiple",
    "full_attributes",
    "gapped_deconvolution",
    "internal_multiples",
    "internal_multiples_1d",
    "line_mute",
    "pick_events",
    "plan_demultiple",
    "predictive_deconvolution",
    "remove_ground_roll",
    "srme",
    "surface_multiples",
    "velocity_rule",
]
