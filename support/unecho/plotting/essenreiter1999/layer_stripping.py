"""Chapter 7: what each round of layer stripping was taught, and what it answered."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from unecho.core.arrays import Floats, Mask
from unecho.core.traces import group
from unecho.methods import Labels, PickedEvents
from unecho.plotting.events import class_legend, event_section, verdict_colours
from unecho.plotting.style import COLOURS, fine_type, label, panels

_BACKGROUND = "0.87"  # Of the picks that a panel is not about.
_RUN_STYLES = (("black", "o"), (COLOURS[2], "s"), ("#7B3294", "^"))  # Never blue or red.
_END_OF_LINE = 10  # A horizon's name stands at the median time of its last so many picks.


def one_gather(
    primary: Mask, outputs: Mapping[int, Floats], names: Sequence[str], confidence: float
) -> Figure:
    """The events of one gather, and the `outputs` after training on the first so many of them."""
    titles = ["The start", *(f"Trained on {labelled} events" for labelled in outputs)]
    figure, axes = panels(titles, rows=2, height=4.2, sharex=True, sharey=True)
    numbers = np.arange(1, primary.size + 1)
    rings = verdict_colours(primary).tolist()
    for panel, labelled in zip(axes, [min(outputs), *outputs], strict=True):
        panel.axvspan(0.5, labelled + 0.5, color=_BACKGROUND, linewidth=0)
        for level in (1 - confidence, confidence):
            panel.axhline(level, color="0.5", linestyle=":", linewidth=0.6)
        panel.scatter(numbers, primary, s=50, c="none", edgecolors=rings)
        panel.set_xticks(numbers, names, rotation=90)
        panel.set(xlim=(0.5, primary.size + 0.5), ylim=(-0.1, 1.1))
        label(panel, "Event, in order of time", "Output")
    for panel, answers in zip(axes[1:], outputs.values(), strict=True):
        panel.plot(numbers, answers, "k.")
    key = {
        "True primary": Line2D([], [], color=COLOURS[0], marker="o", fillstyle="none", ls=""),
        "True multiple": Line2D([], [], color=COLOURS[1], marker="o", fillstyle="none", ls=""),
        "Output": Line2D([], [], color="black", marker=".", ls=""),
        "Limit of a sure answer": Line2D([], [], color="0.5", ls=":"),
        "Training set": Patch(color=_BACKGROUND),
    }
    figure.legend(list(key.values()), list(key), loc="outside lower center", ncols=len(key))
    return figure


def _name_horizons(axes: Axes, events: PickedEvents, horizons: Mapping[str, Mask]) -> None:
    """Write each horizon's name in the right margin."""
    times = [np.median(events.times[picks][-_END_OF_LINE:]) for picks in horizons.values()]
    margin = axes.secondary_yaxis("right")
    margin.set_yticks(times, list(horizons), color=COLOURS[0])


def two_classes(
    events: PickedEvents, primaries: Mask, multiples: Mask, true_primaries: Mapping[str, Mask]
) -> Figure:
    """Two sets of picks side by side, over all the picks in grey, with the true primaries named."""
    figure, axes = panels(["As primaries", "As multiples"], height=3.4, sharey=True)
    for panel, which, colour in zip(axes, (primaries, multiples), COLOURS, strict=False):
        event_section(panel, events, _BACKGROUND)
        event_section(panel, events, colour, which)
        _name_horizons(panel, events, true_primaries)
    return figure


def corrections(
    events: PickedEvents, labels: Labels, primary: Mask, true_primaries: Mapping[str, Mask]
) -> Figure:
    """The labels given after the first round, marked with their round; and the last classes."""
    titles = ["Corrections, and the round that first learns each", "Classes after the last round"]
    figure, axes = panels(titles, height=3.6, sharey=True)
    known, told = labels.known(len(events))
    event_section(axes[0], events, _BACKGROUND)
    event_section(axes[0], events, verdict_colours(told), known & ~labels.known(len(events), 1)[0])
    later = [members for members in group(labels.rounds) if labels.rounds[members[0]] > 1]
    for place, members in enumerate(later, 1):
        # Each round's mark has a stretch of the line to itself, so that none covers another.
        marked = labels.events[members[place * members.size // (len(later) + 1)]]
        axes[0].text(
            events.positions[marked] / 1000,
            events.times[marked],
            str(labels.rounds[members[0]]),
            ha="center",
            va="center",
            fontsize=fine_type(),
            bbox={"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.5},
        )
    event_section(axes[1], events, verdict_colours(primary))
    for panel in axes:
        class_legend(panel)
        _name_horizons(panel, events, true_primaries)
    return figure


def accuracy_by_round(scores: Mapping[str, Floats], by_rule: float) -> Figure:
    """The mean and the standard deviation of some runs' `scores`, each ``(seeds, rounds)``."""
    figure, (panel,) = panels(["Accuracy by round"], columns=1, height=3.2)
    for k, (name, rows) in enumerate(scores.items()):
        colour, marker = _RUN_STYLES[k]
        numbers = np.arange(1, rows.shape[1] + 1) + 0.15 * (k - 1)
        panel.errorbar(
            numbers, rows.mean(axis=0), rows.std(axis=0), color=colour, marker=marker,
            markersize=3, elinewidth=0.5, label=name,
        )  # fmt: skip
    panel.axhline(by_rule, color="0.4", linestyle="--", label="Velocity rule")
    panel.axhline(0.5, color="0.6", linestyle=":", label="Majority class")
    panel.locator_params(axis="x", integer=True)
    label(panel, "Round", "Balanced accuracy")
    figure.legend(loc="outside lower center", ncols=2)
    return figure
