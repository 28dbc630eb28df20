"""Figures of a Radon workflow: gathers beside their panels, and losses."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from unecho.core.arrays import Floats
from unecho.core.traces import Traces
from unecho.plotting.sections import clip_of, gather, image
from unecho.plotting.style import DIVERGING, label, panels


class Panel(NamedTuple):
    """A Radon panel, with its two axes and the name of the first.

    Parameters
    ----------
    values
        Radon amplitudes, ``(curves, samples)``.
    curves
        The parameter of each curve, such as its moveout (s) or its velocity (m/s).
    times
        The intercept time of each sample (s).
    name
        The label of the curves' axis, with its unit.
    """

    values: Floats
    curves: Floats
    times: Floats
    name: str


def gathers_and_panels(
    items: Mapping[str, Traces | Panel],
    *,
    rows: int = 2,
    height: float = 5.2,
    percentile: float = 98.0,
) -> Figure:
    """Gathers and panels in reading order. Each has the clip of the first of its kind.

    Panels are of one kind if their axes have one name. Spaces after a title are dropped, so that
    two items can show the same one.

    Parameters
    ----------
    items
        The gathers and the Radon panels, by their titles.
    rows
        Rows of pictures.
    height
        The figure's height (inches).
    percentile
        Of the first gather's amplitudes, at which gathers are clipped. Radon panels are clipped at
        the 99.7th.

    Returns
    -------
    Figure
        A picture for each item, all on one time axis.
    """
    figure, axes = panels(
        [title.rstrip() for title in items], rows=rows, height=height, sharey=True
    )
    clips: dict[str | None, float] = {}
    for panel, item in zip(axes, items.values(), strict=True):
        if isinstance(item, Traces):
            gather(panel, item, clip=clips.setdefault(None, clip_of(item.samples, percentile)))
        else:
            clip = clips.setdefault(item.name, clip_of(item.values, 99.7))
            image(panel, *item, (-clip, clip), DIVERGING, gaps=False)
    return figure


def prediction_figure(
    prediction: tuple[Traces, Traces, Traces, Floats, Floats, Floats],
    axes: tuple[Floats, Floats, str],
) -> Figure:
    """A shot, its multiples and their prediction, above an input, its label and the output.

    Parameters
    ----------
    prediction
        Three gathers: the shot, its true multiples and the predicted ones. Then three Radon arrays:
        the network's inputs, ``(channels, curves, samples)``, of which the last is drawn; its
        label; and its output, both ``(curves, samples)``.
    axes
        The `curves`, `times` (s) and `name` of the Radon panels, as in :class:`Panel`.

    Returns
    -------
    Figure
        The three gathers above the three Radon panels.
    """
    shot, multiples, predicted, inputs, wanted, output = prediction
    items: dict[str, Traces | Panel] = {
        "Shot": shot,
        "True multiples": multiples,
        "Predicted": predicted,
    }
    images = {"Input": inputs[-1], "Label": wanted, "Output": output}
    return gathers_and_panels(
        items | {name: Panel(values, *axes) for name, values in images.items()}
    )


def window_pairs(inputs: Floats, labels: Floats, *, clip: float = 0.25) -> Figure:
    """Some scaled windows of a network's input, above the same windows of its label.

    Parameters
    ----------
    inputs, labels
        Scaled windows of Radon panels, both ``(windows, curves, samples)``.
    clip
        The scaled amplitude at which the colours saturate.

    Returns
    -------
    Figure
        A column for each window, and one colour bar.
    """
    titles = [f"{kind} {k + 1}" for kind in ("Input", "Label") for k in range(len(inputs))]
    figure, axes = panels(titles, rows=2, height=4.3, sharex=True, sharey=True)
    for panel, window in zip(axes, [*inputs, *labels], strict=True):
        picture = panel.imshow(window.T, DIVERGING, vmin=-clip, vmax=clip)
        label(panel, "Curve (samples)", "τ (samples)")
    figure.colorbar(picture, ax=axes, label="Scaled amplitude", shrink=0.6)
    return figure


def losses(axes: Axes, training: Floats, validation: Floats) -> None:
    """Draw the loss of each epoch, on a logarithmic axis.

    Parameters
    ----------
    axes
        The panel to draw in.
    training, validation
        The mean squared error of each epoch, on the training and on the validation examples.
    """
    for name, values in (("Training", training), ("Validation", validation)):
        axes.semilogy(np.arange(1, len(values) + 1), values, "o-", markersize=2.5, label=name)
    axes.locator_params(axis="x", integer=True)
    label(axes, "Epoch", "Mean squared error")
    axes.legend()
