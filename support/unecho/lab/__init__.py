"""What a notebook calls: its record, the rules of its claims, and its widgets."""

import importlib
from typing import TYPE_CHECKING, Any

from unecho.lab.claims import above_baseline, at_least, at_most, below_baseline, near_published

if TYPE_CHECKING:
    from unecho.lab.experiment import Experiment
    from unecho.lab.interpreter import interpret_layers, interpret_map
    from unecho.lab.pick_desk import review_picks
    from unecho.lab.widgets import (
        Choice,
        LogSlider,
        Slider,
        explore,
        explore_on_click,
        progress_bar,
    )

__all__ = [
    "Choice",
    "Experiment",
    "LogSlider",
    "Slider",
    "above_baseline",
    "at_least",
    "at_most",
    "below_baseline",
    "explore",
    "explore_on_click",
    "interpret_layers",
    "interpret_map",
    "near_published",
    "progress_bar",
    "review_picks",
]


_HOMES = {
    "Experiment": "experiment",
    "interpret_layers": "interpreter",
    "interpret_map": "interpreter",
    "review_picks": "pick_desk",
}


def __getattr__(name: str) -> Any:
    # The command line reads the catalogue, and should not wait for matplotlib and IPython.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = _HOMES.get(name, "widgets")
    return getattr(importlib.import_module(f"{__name__}.{module}"), name)
