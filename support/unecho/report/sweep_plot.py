"""The plot of a sweep: what each claim measures, against the parameter."""

import re
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from unecho.core.arrays import Floats
from unecho.plotting.style import panels

_PANELS_ACROSS = 2
_LOG_SPAN = 50  # Values that span this factor get a logarithmic axis.


class Series(NamedTuple):
    """A claim's statement, and its numbers at each value of the parameter."""

    statement: str
    measured: Floats
    spread: Floats
    baseline: Floats


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:] if words[:2].isascii() else words


def finding_and_quantity(statement: str) -> tuple[str, str]:
    """The two parts of a statement such as ``Stacking helps: gain (dB).``."""
    finding, colon, quantity = statement.rstrip(". ").rpartition(": ")
    if colon:
        return finding, _capital(quantity)
    unit = re.search(r"\(([^()]{1,12})\)$", quantity)
    return quantity, f"Measured value ({unit[1]})" if unit else "Measured value"


def parameter_axis(name: str, comment: str) -> str:
    """A parameter's name, its meaning and its unit, from the comment beside it in the notebook."""
    meaning = comment.partition(";")[0]
    unit = re.search(r"\([^()]{1,12}\)", comment)
    if unit and unit[0] not in meaning:
        meaning = f"{meaning} {unit[0]}"
    return f"{name}: {meaning}" if meaning else name


def _scale_axis(panel: Axes, values: Sequence[Any], places: Floats, numeric: bool) -> None:
    if not numeric:
        names = [textwrap.fill(str(value)[-36:], 12) for value in values]
        panel.set_xticks(places, names, parse_math=False)
    elif places.min() > 0 and places.max() >= _LOG_SPAN * places.min():
        panel.set_xscale("log")
    elif all(type(value) is int for value in values):
        panel.locator_params(axis="x", integer=True)


def plot(values: Sequence[Any], axis: str, claims: Sequence[Series], seconds: Floats) -> Figure:
    """A panel for each claim, or the run time of a notebook that makes none."""
    numeric = all(type(value) in (int, float) for value in values)
    places = np.array(values if numeric else range(len(values)), float)
    order = np.argsort(places)
    parts = [finding_and_quantity(claim.statement) for claim in claims]
    rows = -(-len(claims) // _PANELS_ACROSS) or 1
    figure, axes = panels(
        [textwrap.fill(finding, 44, max_lines=4) for finding, _ in parts]
        or ["The notebook records no claims"],
        rows=rows,
        columns=2 if len(claims) > 1 else 1,
        height=2.5 * rows + 0.2,
    )
    for claim, (_, quantity), panel in zip(claims, parts, axes, strict=False):
        measured, spread = claim.measured[order], claim.spread[order]
        panel.errorbar(places[order], measured, spread, fmt="o-", capsize=2, label="Ours")
        panel.plot(places[order], claim.baseline[order], "s--", color="0.5", label="Baseline")
        panel.set_ylabel(quantity, parse_math=False)
        panel.legend()
    if not claims:
        axes[0].plot(places[order], seconds[order], "o-")
        axes[0].set_ylabel("Run time (s)")
    for panel in axes:
        panel.set_xlabel(axis, parse_math=False)
        _scale_axis(panel, values, places, numeric)
    return figure
