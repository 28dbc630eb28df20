"""Scores of many methods, and their answers beside the truth."""

import textwrap
from collections.abc import Mapping, Sequence
from string import ascii_lowercase

import numpy as np
from matplotlib.figure import Figure

from unecho.core.arrays import Floats, Mask
from unecho.core.scores import snr
from unecho.core.traces import Traces
from unecho.plotting.sections import gather
from unecho.plotting.style import SEQUENTIAL, label, panels

_BEST_SNR = 25.0  # The top of the colour scale (dB).


def scoreboard(
    decibels: Floats, methods: Sequence[str], cases: Sequence[str], working: Mask, ranked: Mask
) -> Figure:
    """A grid of SNR, ``(methods, cases)``, with the best of each column's `ranked` in bold.

    A method that is not `working` gets dashes. Other rows that are not ranked are italic.
    """
    figure, (axes,) = panels(["SNR (dB)"], height=1.0 + 0.26 * len(methods))
    colours = SEQUENTIAL.with_extremes(bad="0.88")
    shown = np.where(working[:, None], decibels, np.nan)
    axes.imshow(shown, cmap=colours, vmin=0, vmax=_BEST_SNR, aspect="auto")
    best = np.where(ranked[:, None], decibels, -np.inf).argmax(axis=0)
    for (row, column), value in np.ndenumerate(shown):
        axes.text(
            column,
            row,
            "\N{EN DASH}" if np.isnan(value) else f"{value:.1f}",
            ha="center",
            va="center",
            fontsize="small",
            weight="bold" if row == best[column] else "normal",
            color="white" if value < _BEST_SNR / 2 else "black",
        )
    axes.set_xticks(range(len(cases)), [textwrap.fill(name, 11) for name in cases])
    axes.set_yticks(range(len(methods)), [textwrap.fill(name, 22) for name in methods])
    for name, works, ranks in zip(axes.get_yticklabels(), working, ranked, strict=True):
        name.set_fontstyle("italic" if works and not ranks else "normal")
    label(axes, "Case", "")
    return figure


def answers_and_errors(
    given: Traces, truth: Traces, answers: Mapping[str, Floats], clip: float
) -> Figure:
    """The input and each answer over the `truth` and each answer's error, all at one `clip`."""
    above = {f"Input\n{snr(given.samples, truth.samples):.1f} dB": given.samples}
    for name, answer in answers.items():
        above[f"{name}\n{snr(answer, truth.samples):.1f} dB"] = answer
    errors = [answer - truth.samples for answer in answers.values()]
    titles = [
        *above,
        "Truth",
        *(f"Error of ({letter})" for letter in ascii_lowercase[1 : len(above)]),
    ]
    figure, axes = panels(titles, rows=2, height=5.6, sharex=True, sharey=True)
    pictures = [
        gather(panel, given.with_samples(samples), clip=clip)
        for panel, samples in zip(axes, [*above.values(), truth.samples, *errors], strict=True)
    ]
    figure.colorbar(pictures[0], ax=axes, label="Amplitude", shrink=0.4, pad=0.015)
    return figure
