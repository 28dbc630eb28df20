"""Wavelets, earth models and synthetic seismograms."""

from unecho.modeling.convolutional import flat_layer_events
from unecho.modeling.earth import LayeredEarth
from unecho.modeling.events import Event, synthesise
from unecho.modeling.noise import add_noise
from unecho.modeling.normal_incidence import impulse_response
from unecho.modeling.wavefields import Wavefields
from unecho.modeling.wavelets import convolve, ricker

__all__ = [
    "Event",
    "LayeredEarth",
    "Wavefields",
    "add_noise",
    "convolve",
    "flat_layer_events",
    "impulse_response",
    "ricker",
    "synthesise",
]
