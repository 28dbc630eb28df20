"""Methods that turn traces into a result."""

from unecho.methods.events.labels import Labels
from unecho.methods.events.layer_stripping import LayerStripping
from unecho.methods.events.map import EventMap, velocity_rule
from unecho.methods.events.picked import PickedEvents, attribute_correlations
from unecho.methods.events.picking import pick_events
from unecho.methods.events.removal import EventPanel
from unecho.methods.first_arrivals.breaks import FirstBreaks
from unecho.methods.first_arrivals.picking import first_breaks
from unecho.methods.first_arrivals.survey import pick_survey
from unecho.methods.ground_roll.removal import remove_ground_roll
from unecho.methods.moveout.fk import fk_demultiple
from unecho.methods.moveout.planning import plan_demultiple
from unecho.methods.moveout.radon import MultipleModel, demultiple
from unecho.methods.moveout.radon_mutes import amplitude_mute, clustering_mute, line_mute
from unecho.methods.prediction.inverse_scattering import internal_multiples, internal_multiples_1d
from unecho.methods.prediction.srme_1p5d import srme, surface_multiples
from unecho.methods.prediction.subtraction import adaptive_subtraction
from unecho.methods.prediction.surface.removal import predict_multiples, srme_2d
from unecho.methods.ringing.backus import dix_arrivals, gapped_deconvolution
from unecho.methods.ringing.detector import MultipleDetector
from unecho.methods.ringing.wiener import predictive_deconvolution
from unecho.methods.separation import Separation
from unecho.methods.supervised.attribute_network import (
    AttributeNetwork,
    compact_attributes,
    full_attributes,
)
from unecho.methods.supervised.offset_ensemble import OffsetEnsemble
from unecho.methods.velocity.along_line import line_velocities
from unecho.methods.velocity.picking import pick_velocities
from unecho.methods.velocity.stacking import stack_line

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
    "line_velocities",
    "pick_events",
    "pick_survey",
    "pick_velocities",
    "plan_demultiple",
    "predict_multiples",
    "predictive_deconvolution",
    "remove_ground_roll",
    "srme",
    "srme_2d",
    "stack_line",
    "surface_multiples",
    "velocity_rule",
]
