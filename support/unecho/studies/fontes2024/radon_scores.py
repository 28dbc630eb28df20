"""Section 1.1: how sharp a Radon panel is, and how well it gives its gather back."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Mask, count
from unecho.core.scores import footprint, snr
from unecho.core.traces import Traces
from unecho.transforms.radon.operator import RadonOperator
from unecho.transforms.solvers import Fit

STRONGEST = 200
"""Samples that a panel may keep: for each of five events, a wavelet of ten on four curves."""


class Scores(NamedTuple):
    """The scores of one way to make a panel, each with a value for each gather."""

    footprint: Floats
    """Samples that hold 90% of the panel's energy."""
    restored: Floats
    """SNR of the whole gather that the panel gives back (dB)."""
    compact: Floats
    """The same from the panel's strongest samples alone (dB)."""
    filled: Floats
    """SNR on the traces that were left out of the fit (dB), or NaN if there are none."""


def strongest(panel: Floats, samples: int = STRONGEST) -> Floats:
    """The panel with all but its strongest `samples` set to zero."""
    kept = np.argsort(-np.abs(panel), axis=None)[: count("number of samples", samples)]
    pruned = np.zeros_like(panel)
    pruned.flat[kept] = panel.flat[kept]
    return pruned


def scores(
    operator: RadonOperator,
    solve: Callable[..., Fit],
    gathers: Sequence[Traces],
    kept: Mask | None = None,
) -> Scores:
    """Fit a panel to each of the `gathers`, or to its `kept` traces only, and score it."""
    missing = np.zeros(operator.gather_shape[0], bool) if kept is None else ~kept
    rows = []
    for gather in gathers:
        truth = gather.samples
        panel = solve(operator, truth * ~missing[:, None]).panel
        restored = operator.forward(panel)
        compact = operator.forward(strongest(panel))
        filled = snr(restored[missing], truth[missing]) if missing.any() else np.nan
        rows.append((footprint(panel), snr(restored, truth), snr(compact, truth), filled))
    return Scores(*np.array(rows).T)


def table(heading: str, named: Mapping[str, Scores]) -> dict[str, list[str | float]]:
    """Columns of the mean scores, with the names under a `heading`.

    The SNR on the traces that were left out has a column if every row has one.
    """
    means = [Scores(*np.mean(row, axis=1)) for row in named.values()]
    columns: dict[str, list[str | float]] = {
        heading: list(named),
        "Footprint": [round(float(row.footprint)) for row in means],
        "Round trip (dB)": [float(row.restored) for row in means],
        f"From {STRONGEST} samples (dB)": [float(row.compact) for row in means],
    }
    if not any(np.isnan(row.filled) for row in means):
        columns["Traces left out (dB)"] = [float(row.filled) for row in means]
    return columns
