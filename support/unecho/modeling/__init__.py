"""Wavelets, earth models and synthetic seismograms. Devito loads only when a shot must be run."""

from unecho.modeling.blocking import block_log
from unecho.modeling.convolutional import flat_layer_events
from unecho.modeling.curved_earth import CurvedEarth, GridEarth
from unecho.modeling.earth import LayeredEarth
from unecho.modeling.events import Event, synthesise
from unecho.modeling.finite_difference._window import Survey
from unecho.modeling.finite_difference.shots import acoustic_shots, elastic_shots, marine_shots
from unecho.modeling.noise import add_noise
from unecho.modeling.normal_incidence import impulse_response
from unecho.modeling.rays import curved_layer_events, trace_rays
from unecho.modeling.reflectivity import (
    plane_wave_response,
    reflectivity_gather,
    reflectivity_wavefields,
)
from unecho.modeling.wavefields import Wavefields
from unecho.modeling.wavelets import convolve, damped_sine, ricker

__all__ = [
    "CurvedEarth",
    "Event",
    "GridEarth",
    "LayeredEarth",
    "Survey",
    "Wavefields",
    "acoustic_shots",
    "add_noise",
    "block_log",
    "convolve",
    "curved_layer_events",
    "damped_sine",
    "elastic_shots",
    "flat_layer_events",
    "impulse_response",
    "marine_shots",
    "plane_wave_response",
    "reflectivity_gather",
    "reflectivity_wavefields",
    "ricker",
    "synthesise",
    "trace_rays",
]
