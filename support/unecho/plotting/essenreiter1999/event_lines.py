"""Sections 6.1 to 6.2.1: the line, its picks and the correlations of their attributes.

Blue and red are kept for primaries and multiples, so that quantities are green, purple or grey.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.traces import Traces
from unecho.methods import PickedEvents
from unecho.modeling import CurvedEarth
from unecho.plotting.earths import earth_section
from unecho.plotting.events import CLASSES, class_legend, truth_colours
from unecho.plotting.sections import gather, image
from unecho.plotting.style import REPEATS_COLOUR, fine_type, label, panels
from unecho.transforms.attributes import title_of

SIZES = "YlGn"  # The colours of a quantity with one sign.
SIGNS = "PRGn"  # The colours of a quantity with both.
_OPAQUE_PERCENTILE = 90  # Of the envelope: weaker samples of an attribute fade in proportion.
_DARK = 0.7  # A correlation's cell needs white type beyond this size.


def spectrum_with_picks(
    axes: Axes,
    values: Floats,
    velocities: Floats,
    times: Floats,
    top: float,
    picks: tuple[PickedEvents, Floats] | None = None,
) -> AxesImage:
    """Draw a velocity spectrum in grey from 0 to `top`, and ring any `picks` in their colours."""
    picture = image(
        axes, values, velocities, times, "Velocity (m/s)", (0, top), "Greys", gaps=False
    )
    if picks is not None:
        events, colours = picks
        rings = axes.scatter(events.velocities, events.times, 30, "none", linewidths=0.9)
        rings.set_edgecolor(colours.tolist())
    return picture


def picking(
    traces: Traces,
    clip: float,
    spectra: tuple[Floats, Floats],
    velocities: Floats,
    picks: PickedEvents,
    classes: Integers,
) -> Figure:
    """A gather, its semblance before and after the AGC, and the picks in their true `classes`."""
    titles = ["Gather, muted", "Velocity spectrum", "After the AGC, with picks"]
    figure, axes = panels(titles, height=4.6, sharey=True, width_ratios=[2, 3, 3])
    semblance, balanced = spectra
    pictures = {
        "Amplitude": gather(axes[0], traces, clip=clip),
        "Semblance": spectrum_with_picks(axes[1], semblance, velocities, traces.times, 0.5),
        "Semblance over its RMS": spectrum_with_picks(
            axes[2], balanced, velocities, traces.times, 8, (picks, truth_colours(classes))
        ),
    }
    for name, picture in pictures.items():
        figure.colorbar(picture, location="bottom", label=name, ticks=picture.get_clim())
    class_legend(axes[2], CLASSES)
    return figure


def compared_pickers(
    semblance: Floats,
    velocities: Floats,
    times: Floats,
    picks: Mapping[str, tuple[PickedEvents, Integers]],
) -> Figure:
    """One gather's spectrum under each of some `picks` and their true classes, by title."""
    figure, axes = panels(list(picks), height=3.8, sharey=True)
    for panel, (events, classes) in zip(axes, picks.values(), strict=True):
        spectrum_with_picks(
            panel, semblance, velocities, times, 0.5, (events, truth_colours(classes))
        )
        class_legend(panel, CLASSES)
    return figure


def earth_and_gather(earth: CurvedEarth, traces: Traces, title: str, clip: float) -> Figure:
    """The layers by their P velocity, and a gather under its `title`."""
    figure, axes = panels(["The earth", title], height=3.6, width_ratios=[4, 3])
    scale = earth_section(axes[0], earth)
    scale.set_cmap(SIZES)
    for layer, colour in zip(axes[0].collections, scale.to_rgba(earth.layers.vp), strict=True):
        layer.set_facecolor(colour)
    figure.colorbar(scale, ax=axes[0], label="P velocity (m/s)")
    figure.colorbar(gather(axes[1], traces, clip=clip), label="Amplitude")
    return figure


def attribute_gathers(
    attributes: Mapping[str, Samples], names: Sequence[str], like: Traces, latest: float
) -> Figure:
    """Some `attributes` of a gather down to a time (s), faded where the envelope is weak."""
    titles = [name.replace("_", " ").capitalize() for name in names]
    figure, axes = panels(titles, height=4.8, sharey=True)
    envelope = attributes["envelope"]
    opacity = np.minimum(envelope / np.percentile(envelope, _OPAQUE_PERCENTILE), 1) ** 2
    for panel, name in zip(axes, names, strict=True):
        strong = attributes[name][opacity == 1]
        low, high = np.percentile(strong, [5, 98])
        size = np.pi if name == "phase" else float(np.median(np.abs(strong)))
        limits, colours = ((-size, size), SIGNS) if low < 0 else ((low, high), SIZES)
        picture = image(
            panel, attributes[name], like.offsets, like.times, "Offset (m)", limits, colours
        )
        figure.colorbar(picture, location="bottom", label=title_of(name), aspect=12)
        picture.set(alpha=opacity.T, interpolation="nearest")
        panel.set(facecolor="0.75", ylim=(latest, 0))
    return figure


def correlation_matrices(
    matrices: Mapping[str, Floats], names: Sequence[str], *, height: float
) -> Figure:
    """Matrices of the correlations between the attributes of these `names`, values written in."""
    figure, axes = panels(list(matrices), height=height, sharey=True)
    words = [name.replace("_", " ") for name in names]
    for panel, matrix in zip(axes, matrices.values(), strict=True):
        picture = panel.imshow(matrix, SIGNS, vmin=-1, vmax=1, aspect="auto")
        for (row, column), value in np.ndenumerate(matrix):
            text = f"{round(value, 2) + 0:.2f}" if len(axes) == 1 else f"{round(value, 1) + 0:.1f}"
            colour = "white" if abs(value) > _DARK else "black"
            panel.text(
                column,
                row,
                text,
                ha="center",
                va="center",
                fontsize=fine_type(),
                color=colour,
                gid=REPEATS_COLOUR,
            )
        panel.set_xticks(range(len(words)), words, rotation=40, ha="right")
        panel.set_yticks(range(len(words)), words)
        label(panel, "Attribute", "Attribute")
    figure.colorbar(picture, ax=axes, label="Correlation", pad=0.02)
    return figure
