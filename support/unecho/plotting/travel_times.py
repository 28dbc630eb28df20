"""The travel times of a refraction survey."""

import numpy as np
from matplotlib.figure import Figure

from unecho.core.arrays import Floats, Integers
from unecho.io.tables.picks import DOUBTFUL, SurveyPicks
from unecho.plotting.style import COLOURS, label, panels

_MOST_SHOTS = 24
_STRAIGHT = 0.1  # A line is at most this wide, for its length.
_GAP = 3  # A curve is broken at a step of so many usual ones.


def _abscissa(picks: SurveyPicks) -> tuple[Floats, str]:
    """Each trace's place along the line if there is one; else its offset, or else its number."""
    placed = np.isfinite(picks.receivers[:, 0])
    if placed.sum() > 2:
        places = picks.receivers[:, :2] - picks.receivers[placed, :2].mean(axis=0)
        _, sizes, directions = np.linalg.svd(places[placed], full_matrices=False)
        if not np.ptp(places[placed, 1]) and sizes[0]:
            return picks.receivers[:, 0], "Position (m)"
        if sizes[1] < _STRAIGHT * sizes[0]:
            along = places @ directions[0]
            return along - np.nanmin(along), "Distance along the line (m)"
    if picks.offsets.any():
        return picks.offsets, "Offset (m)"
    numbers = np.zeros(picks.shots.size)
    for rows in picks.by_shot():
        numbers[rows] = np.arange(1, rows.size + 1)
    return numbers, "Trace (number)"


def _runs(rows: Integers, places: Floats) -> list[Integers]:
    """A shot's rows in stretches that may be joined by a line: one for each cable."""
    steps = np.abs(np.diff(places[rows]))
    if not steps.size:
        return [rows]
    if np.median(steps) > _GAP * np.median(np.diff(np.sort(places[rows]))):  # Not in channel order.
        rows = rows[np.argsort(places[rows])]
        steps = np.diff(places[rows])
    return np.split(rows, np.flatnonzero(steps > _GAP * np.quantile(steps, 0.8)) + 1)


def travel_times(picks: SurveyPicks, misfits: Floats) -> Figure:
    """Some shots' picks, the doubtful ones crossed; and any reciprocal `misfits` (s)."""
    titles = ["Travel times", "Reciprocal misfit"] if misfits.size else [""]
    ratios = [3, 1][: len(titles)]
    figure, all_axes = panels(titles, height=3.6, width_ratios=ratios)
    places, meaning = _abscissa(picks)
    shots = picks.by_shot()
    shown = shots[:: -(-len(shots) // _MOST_SHOTS)]
    axes = all_axes[0]
    for number, rows in enumerate(shown):
        for run in _runs(rows[np.isfinite(picks.times[rows] + places[rows])], places):
            colour = COLOURS[number % len(COLOURS)]
            axes.plot(places[run], 1e3 * picks.times[run], ".-", color=colour, ms=2, linewidth=0.6)
    drawn = np.concatenate(shown)
    doubtful = drawn[(picks.quality[drawn] < DOUBTFUL) & np.isfinite(picks.times[drawn])]
    if doubtful.size:
        times = 1e3 * picks.times[doubtful]
        axes.plot(places[doubtful], times, "x", color="0.15", ms=3, mew=0.5, label="Doubtful")
        figure.legend(loc="outside lower center")
    axes.set_ylim(bottom=0)
    label(axes, meaning, "Time after the shot (ms)")
    if misfits.size:
        all_axes[1].hist(1e3 * np.abs(misfits), bins=15, color=COLOURS[0])
        all_axes[1].locator_params(axis="y", integer=True)
        label(all_axes[1], "Misfit (ms)", "Pairs of shots (number)")
    return figure
