"""Finding text that a reader could not read: overprinted, cut off or too small."""

import itertools
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Affine2D, Bbox

SMALLEST_POINTS = 6.0
POINTS_AN_INCH = 72

_SLACK_POINTS = 0.6  # A text's box is a little larger than its ink.
_SMALLEST_PANEL = 0.2  # Inches, either way.


def all_axes(figure: Figure) -> list[Axes]:
    """The visible panels and colour bars, and their insets and secondary axes."""
    every = (axes for parent in figure.axes for axes in (parent, *parent.child_axes))
    return [axes for axes in every if axes.get_visible()]  # type: ignore[misc]


def _is_shown(text: Text) -> bool:
    return text.get_visible() and bool(text.get_text().strip())


def _is_drawn(axis: Axis) -> bool:
    return axis.get_visible() and axis.axes.axison


def tick_labels(axis: Axis) -> list[Text]:
    """The labels that are drawn along an axis. matplotlib also keeps some beyond its ends."""
    if not _is_drawn(axis):
        return []
    low, high = sorted(axis.get_view_interval())
    margin = 1e-9 * (high - low)
    along = 0 if axis is axis.axes.xaxis else 1
    return [
        text
        for text in axis.get_ticklabels(which="both")
        if _is_shown(text) and low - margin <= text.get_position()[along] <= high + margin
    ]


def titles(axes: Axes) -> list[Text]:
    """The titles that a panel shows, of the three that it can have."""
    notes = set(axes.texts)
    children = (child for child in axes.get_children() if isinstance(child, Text))
    return [text for text in children if text not in notes and _is_shown(text)]


def place_texts(legend: Legend) -> None:
    """Put a legend's texts in their places, which they learn only by being drawn."""
    legend.draw(legend.figure.canvas.get_renderer())  # type: ignore[attr-defined]


def _legend_texts(legend: Legend | None) -> list[Text]:
    return [*legend.get_texts(), legend.get_title()] if legend and legend.get_visible() else []


def _texts_of(axes: Axes) -> Iterator[Text]:
    yield from titles(axes)
    yield from _legend_texts(axes.get_legend())
    for axis in filter(_is_drawn, (axes.xaxis, axes.yaxis)):
        yield from (*tick_labels(axis), axis.label, axis.get_offset_text())
    for note in axes.texts:
        # A note that lies wholly off its panel, as after a zoom, is not drawn.
        if not note.get_clip_on() or _box(note).overlaps(axes.bbox):
            yield note


def _box(text: Text) -> Bbox:
    return Text.get_window_extent(text)  # That of an annotation would take in its arrow.


def _outline(text: Text, slack: float) -> Path:
    """The rectangle round a text, turned as the text is, and smaller by `slack` pixels."""
    box = _box(text)
    angle = text.get_rotation()
    if angle % 90 == 0:
        return Path(box.padded(-slack).corners()[[0, 1, 3, 2, 0]], closed=True)
    text.set_rotation(0)
    width, height = _box(text).size
    text.set_rotation(angle)
    upright = Bbox.from_bounds(-width / 2, -height / 2, width, height).padded(-slack)
    turn = Affine2D().rotate_deg(angle).translate(*box.corners().mean(axis=0))
    return Path(turn.transform(upright.corners()[[0, 1, 3, 2, 0]]), closed=True)


def overlaps(texts: list[Text], gap_points: float = -2 * _SLACK_POINTS) -> list[tuple[Text, Text]]:
    """The pairs of texts that come closer than a gap; by default, those that overprint."""
    if not texts:
        return []
    pixels_a_point = texts[0].figure.dpi / POINTS_AN_INCH
    outlines = {text: _outline(text, -gap_points / 2 * pixels_a_point) for text in texts}
    corners = {
        text: (np.min(outline.vertices, axis=0), np.max(outline.vertices, axis=0))
        for text, outline in outlines.items()
    }
    return [
        (one, other)
        for one, other in itertools.combinations(texts, 2)
        if np.all(corners[one][0] < corners[other][1])
        and np.all(corners[other][0] < corners[one][1])
        and outlines[one].intersects_path(outlines[other])
    ]


def lacks_a_scale(axis: Axis) -> bool:
    """Whether an axis of numbers shows just one, from which no other value can be read."""
    named = isinstance(axis.get_major_locator(), FixedLocator) or axis.have_units()
    return not named and len(tick_labels(axis)) == 1


def _quoted(text: Text) -> str:
    return repr(" ".join(text.get_text().split()))


def _text_faults(figure: Figure) -> Iterator[str]:
    slack = _SLACK_POINTS * figure.dpi / POINTS_AN_INCH
    owners: dict[Text, Axes | None] = dict.fromkeys(figure.texts)
    owners |= {text: None for legend in figure.legends for text in _legend_texts(legend)}
    owners |= {text: axes for axes in all_axes(figure) for text in _texts_of(axes)}
    texts = list(filter(_is_shown, owners))
    for one, other in overlaps(texts):
        yield f"{_quoted(one)} overlaps {_quoted(other)}"
    for text in texts:
        box, owner = _box(text).padded(-slack), owners[text]
        if text.get_fontproperties().get_size_in_points() < SMALLEST_POINTS:
            yield f"{_quoted(text)} is under {SMALLEST_POINTS:g} pt"
        frame = owner.bbox if owner and text in owner.texts and text.get_clip_on() else figure.bbox
        if frame.count_contains(box.corners()) < 4:
            yield f"{_quoted(text)} is cut off"
        # Twin axes and insets lie over their own panel; the rest are other panels.
        others = (a for a in figure.axes if owner and not a.bbox.fully_overlaps(owner.bbox))
        is_secondary = owner not in figure.axes
        if not is_secondary and any(a.axison and box.overlaps(a.bbox) for a in others):
            yield f"{_quoted(text)} runs into another panel"


def faults(figure: Figure) -> list[str]:
    """What is wrong with a figure that has been laid out, each in a few words."""
    found = list(_text_faults(figure))
    for axes in all_axes(figure):
        if any(map(lacks_a_scale, (axes.xaxis, axes.yaxis))):
            found.append("an axis has only one number")
        is_panel = axes.get_subplotspec() is not None and axes.get_label() != "<colorbar>"
        if is_panel and min(axes.bbox.size) < _SMALLEST_PANEL * figure.dpi:
            found.append("a panel has no room")
    return list(dict.fromkeys(found))
