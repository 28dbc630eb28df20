"""How first-break pickers compare."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from unecho.core.arrays import Floats, Mask
from unecho.plotting.style import COLOURS, label, panels

_QUALITIES = (0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 1.001)  # The edges of the classes.


def shares_right(
    rates: Mapping[str, Mapping[str, Sequence[float]]], surveys: Sequence[str], tolerance: float
) -> Figure:
    """In each titled panel, a bar for each picker and survey (%), within a `tolerance` (s)."""
    figure, all_axes = panels(list(rates), height=4.2, sharey=True)
    places = np.arange(len(surveys))
    for axes, by_picker in zip(all_axes, rates.values(), strict=True):
        width = 0.8 / len(by_picker)
        for number, (name, shares) in enumerate(by_picker.items()):
            middles = places - 0.4 + (number + 0.5) * width
            axes.barh(middles, shares, width, color=COLOURS[number], label=name)
        axes.set(xlim=(0, 100), ylim=(places.size - 0.5, -0.5))
        axes.set_yticks(places, surveys)
        label(axes, f"Picks within {1e3 * tolerance:g} ms (%)", "Survey")
    figure.legend(*all_axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def calibration(quality: Floats, is_right: Mask) -> Figure:
    """The share of right picks in each class of `quality`."""
    figure, (axes,) = panels([""], columns=1, height=3.0)
    classes = np.digitize(quality, _QUALITIES)
    members = [classes == number for number in np.unique(classes)]
    means = [quality[own].mean() for own in members]
    shares = [100 * is_right[own].mean() for own in members]
    axes.plot([0, 1], [0, 100], color="0.7", linewidth=0.6)
    axes.plot(means, shares, "o-", color=COLOURS[0], markersize=3)
    axes.set(xlim=(0, 1), ylim=(0, 100))
    label(axes, "Quality (probability)", "Right picks (%)")
    return figure
