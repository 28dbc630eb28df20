"""Figures in the journal style."""

from unecho.plotting.earths import earth_section, rays
from unecho.plotting.maps import map_cells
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
from unecho.plotting.style import COLOURS, DIVERGING, SEQUENTIAL, class_colours, label, panels, save

__all__ = [
    "COLOURS",
    "DIVERGING",
    "SEQUENTIAL",
    "attribute",
    "class_colours",
    "clip_of",
    "curve",
    "earth_section",
    "gather",
    "gathers",
    "label",
    "map_cells",
    "panels",
    "radon_panel",
    "rays",
    "save",
    "section",
    "sections",
    "spectrum",
    "wiggles",
]
