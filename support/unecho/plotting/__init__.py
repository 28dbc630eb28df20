"""Figures in the journal style."""

from unecho.plotting.sections import clip_of, gather, gathers, radon_panel, spectrum, wiggles
from unecho.plotting.style import label, panels, save

__all__ = [
    "clip_of",
    "gather",
    "gathers",
    "label",
    "panels",
    "radon_panel",
    "save",
    "spectrum",
    "wiggles",
]
