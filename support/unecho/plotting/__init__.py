"""Figures in the journal style."""

from unecho.plotting.earths import earth_section, rays
from unecho.plotting.events import (
    cluster_analysis,
    event_gather,
    event_section,
    event_wavefield,
    verdict_colours,
    verdict_legend,
)
from unecho.plotting.maps import map_cells
from unecho.plotting.picks import picked_shots
from unecho.plotting.saving import save
from unecho.plotting.sections import (
    attribute,
    clip_of,
    curve,
    gather,
    gathers,
    radon_panel,
    section,
    sections,
    spectrum,
    wiggles,
)
from unecho.plotting.style import COLOURS, DIVERGING, SEQUENTIAL, class_colours, label, panels
from unecho.plotting.workflows import (
    Panel,
    gathers_and_panels,
    losses,
    prediction_figure,
    window_pairs,
)

__all__ = [
    "COLOURS",
    "DIVERGING",
    "SEQUENTIAL",
    "Panel",
    "attribute",
    "class_colours",
    "clip_of",
    "cluster_analysis",
    "curve",
    "earth_section",
    "event_gather",
    "event_section",
    "event_wavefield",
    "gather",
    "gathers",
    "gathers_and_panels",
    "label",
    "losses",
    "map_cells",
    "panels",
    "picked_shots",
    "prediction_figure",
    "radon_panel",
    "rays",
    "save",
    "section",
    "sections",
    "spectrum",
    "verdict_colours",
    "verdict_legend",
    "wiggles",
    "window_pairs",
]
