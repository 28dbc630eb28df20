"""Making room for text: wrapped titles, narrower legends, and fewer or turned tick labels.

Each repair acts on a figure that has been laid out, says whether it changed anything, and can be
undone.
"""

import math
import re
from contextlib import ExitStack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, Locator, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import Bbox

from unecho.plotting.finish.faults import (
    POINTS_AN_INCH,
    all_axes,
    lacks_a_scale,
    overlaps,
    place_texts,
    tick_labels,
    titles,
)
from unecho.plotting.style import MOVABLE, REPEATS_COLOUR

# A formula is not broken, nor a number parted from its unit.
_WORD = re.compile(r"(?:\$[^$]*\$|(?<=\d) (?=(?:dB|Hz|k?m|ms|s|m/s)\b)|\S)+")
_TITLE_GAP_POINTS = 5
_TICK_GAP_POINTS = 1.5  # Between neighbours on a horizontal axis.
_WORD_GAP_POINTS = 3


def _length(text: Text) -> float:
    box = text.get_window_extent()
    return box.height if text.get_rotation() % 180 == 90 else box.width


def _wrap(text: Text, room: float, undo: ExitStack) -> bool:
    """Break a text into lines of at most `room` pixels, as far as its words allow."""
    original = text.get_text()
    if not original or not text.get_visible() or _length(text) <= room:
        return False
    lines: list[str] = []
    for word in _WORD.findall(original):
        text.set_text(f"{lines[-1]} {word}" if lines else word)
        if lines and _length(text) <= room:
            lines[-1] = text.get_text()
        else:
            lines.append(word)
    text.set_text("\n".join(lines))
    undo.callback(text.set_text, original)
    return text.get_text() != original


def _in_line(one: Bbox, other: Bbox, along: int) -> bool:
    """Whether two panels are in one row (`along` 0) or in one column (1)."""
    low, high = one.get_points()[:, 1 - along]
    start, end = other.get_points()[:, 1 - along]
    return bool(low < end and start < high)


def _room_for_title(title: Text, axes: Axes, figure: Figure) -> float:
    """A title on the left may run on as far as the next panel; any other has its panel's width."""
    own = axes.bbox
    if title.get_horizontalalignment() != "left":
        return own.width
    with_title = Bbox.union([own, title.get_window_extent()])
    boxes = (other.bbox for other in figure.axes)
    ahead = [box.x0 for box in boxes if box.x0 >= own.x1 and _in_line(box, with_title, 0)]
    gap = _TITLE_GAP_POINTS * figure.dpi / POINTS_AN_INCH
    return min([figure.bbox.x1, *ahead]) - gap - own.x0


def _room_for_name(axis: Axis, figure: Figure) -> float:
    """An axis's name is centred on its panel, and may reach halfway to the next or to the edge."""
    along = 0 if axis is axis.axes.xaxis else 1
    low, high = axis.axes.bbox.get_points()[:, along]
    margins = [low, figure.bbox.size[along] - high]
    for other in figure.axes:
        start, end = other.bbox.get_points()[:, along]
        if _in_line(other.bbox, axis.axes.bbox, along) and (start >= high or end <= low):
            margins.append(max(start - high, low - end) / 2)
    return float(high - low + 2 * 0.8 * min(margins))


def wrap_texts(figure: Figure, undo: ExitStack) -> bool:
    """Wrap the titles and the names of axes that are too long for their panels."""
    changed = [_wrap(text, max(figure.bbox.width * 0.98, 1), undo) for text in _headings(figure)]
    for axes in figure.axes:
        changed += [_wrap(t, _room_for_title(t, axes, figure), undo) for t in titles(axes)]
        for axis in (axes.xaxis, axes.yaxis):
            changed.append(_wrap(axis.label, _room_for_name(axis, figure), undo))
    return any(changed)


def _headings(figure: Figure) -> list[Text]:
    return [text for text in figure.texts if text.get_rotation() == 0]


def _columns(legend: Legend) -> int:
    place_texts(legend)
    return len({round(text.get_window_extent().x0) for text in legend.get_texts()})


def narrow_legends(figure: Figure, undo: ExitStack) -> bool:
    """Replace each legend that is wider than its panel, or figure, by one of fewer columns."""
    changed = False
    for legend in list(figure.legends):
        box = legend.get_window_extent()
        beside = box.height > box.width or box.x0 > figure.bbox.width / 2
        crowds = box.width > figure.bbox.width * (0.25 if beside else 0.98)
        if crowds and (beside or _columns(legend) > 1):
            figure.legends.remove(legend)
            undo.callback(figure.legends.append, legend)
            undo.callback(_fitting_legend(legend, figure, "outside lower center").remove)
            changed = True
    for axes in figure.axes:
        inner = axes.get_legend()
        if inner and inner.get_window_extent().width > axes.bbox.width:
            undo.callback(setattr, axes, "legend_", inner)
            changed |= _columns(_fitting_legend(inner, axes, "best")) != _columns(inner)
    return changed


def _fitting_legend(like: Legend, parent: Figure | Axes, place: str) -> Legend:
    """A new legend with the entries of another, in as few rows as fit the parent's width."""
    texts = like.get_texts()
    for rows in range(1, len(texts) + 1):
        legend = parent.legend(  # type: ignore[call-overload]
            like.legend_handles,
            [text.get_text() for text in texts],
            title=like.get_title().get_text() or None,
            fontsize=texts[0].get_fontsize(),
            loc=place,
            ncols=math.ceil(len(texts) / rows),
            frameon=like.get_frame_on(),
            columnspacing=1.0,
            handlelength=1.5,
            handletextpad=0.5,
        )
        if legend.get_window_extent().width <= 0.98 * parent.bbox.width or rows == len(texts):
            break
        legend.remove()
    return legend


def drop_crowded_values(figure: Figure, undo: ExitStack) -> bool:
    """Hide the values that are written on an image, if they touch and its colour bar can do."""
    values = [t for axes in figure.axes for t in axes.texts if t.get_gid() == REPEATS_COLOUR]
    if not overlaps([text for text in values if text.get_visible()], 0):
        return False
    for text in values:
        undo.callback(text.set_visible, True)
        text.set_visible(False)
    return True


def part_marks(figure: Figure, undo: ExitStack) -> bool:
    """Move apart the marks on a map that overlap, each by half, the shorter way."""
    marks = [t for axes in figure.axes for t in axes.texts if t.get_gid() == MOVABLE]
    pairs = overlaps(marks)
    for pair in pairs:
        boxes = [text.get_window_extent().padded(1) for text in pair]
        if shared := Bbox.intersection(*boxes):
            along = int(shared.height < shared.width)
            away = 1 if boxes[0].p0[along] > boxes[1].p0[along] else -1
            for text, sign in zip(pair, (away, -away), strict=True):
                pixels = text.get_transform().transform(text.get_position())
                pixels[along] += sign * shared.size[along] / 2
                undo.callback(text.set_position, text.get_position())
                text.set_position(tuple(text.get_transform().inverted().transform(pixels)))
    return bool(pairs)


def _set_locator(axis: Axis, locator: Locator, undo: ExitStack) -> None:
    undo.callback(axis.set_major_locator, axis.get_major_locator())
    axis.set_major_locator(locator)


def _is_number(text: Text) -> bool:
    return bool(re.fullmatch(r"[−-]?[\d.]+|\$\\mathdefault.*", text.get_text()))


def _thin_or_turn(axis: Axis, labels: list[Text], undo: ExitStack) -> bool:
    """Part crowded labels: keep every second one if they are a scale, and else turn them."""
    horizontal = axis is axis.axes.xaxis
    chosen = isinstance(axis.get_major_locator(), FixedLocator) or axis.have_units()
    if not chosen and len(labels) > 2 and all(map(_is_number, labels)):
        places = [text.get_position()[0 if horizontal else 1] for text in labels]
        first = places.index(0) % 2 if 0 in places and len(places) > 3 else 0
        undo.callback(axis.set_minor_formatter, axis.get_minor_formatter())
        axis.set_minor_formatter(NullFormatter())
        _set_locator(axis, FixedLocator(places[first::2]), undo)
        return True
    if not horizontal or labels[0].get_rotation() == 90:
        return False
    formatter = axis.get_major_formatter()
    undo.callback(axis.set_major_formatter, formatter)
    if any("\n" in text.get_text() for text in labels):  # Upright, one line takes least room.
        axis.set_major_formatter(lambda *tick: formatter(*tick).replace("\n", " "))
    for text in labels:
        alignment = {"ha": text.get_horizontalalignment(), "mode": text.get_rotation_mode()}
        undo.callback(text.set, ha=alignment["ha"], rotation_mode=alignment["mode"])
        text.set(ha="center", rotation_mode="default")
    undo.callback(axis.set_tick_params, labelrotation=labels[0].get_rotation())
    axis.set_tick_params(labelrotation=90)
    return True


def _two_or_three_ticks(axis: Axis) -> Locator:
    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() == "log":
        ticks = np.array(LogLocator(subs=(1, 3)).tick_values(low, high))
    else:
        locator = MaxNLocator(2, steps=[1, 2, 5, 10], min_n_ticks=2)
        ticks = np.array(locator.tick_values(low, high))
    inside = ticks[(ticks >= low) & (ticks <= high)]
    return FixedLocator(inside.tolist()) if inside.size > 1 else MaxNLocator(3, min_n_ticks=2)


def space_ticks(figure: Figure, undo: ExitStack) -> bool:
    """Give every axis at least two numbers, and none that touch."""
    changed = False
    for axes in all_axes(figure):
        for axis, gap in ((axes.xaxis, _TICK_GAP_POINTS), (axes.yaxis, -_TICK_GAP_POINTS)):
            if lacks_a_scale(axis):
                _show_more_numbers(axis, undo)
                changed = True
                continue
            labels = tick_labels(axis)
            side_by_side = gap > 0 and all(
                t.get_rotation() == 0 and not _is_number(t) for t in labels
            )
            if overlaps(labels, _WORD_GAP_POINTS if side_by_side else gap):
                changed |= _thin_or_turn(axis, labels, undo)
    return _part_neighbours(figure, undo) or changed


def _show_more_numbers(axis: Axis, undo: ExitStack) -> None:
    _set_locator(axis, _two_or_three_ticks(axis), undo)
    if axis.get_scale() == "log":  # Its own formatter writes powers of ten alone.
        undo.callback(axis.set_major_formatter, axis.get_major_formatter())
        axis.set_major_formatter("{x:g}")


def _part_neighbours(figure: Figure, undo: ExitStack) -> bool:
    """Widen the gaps between panels, if the last number of one touches the next one's first."""
    ends = {
        text: axes
        for axes in figure.axes
        for labels in [tick_labels(axes.xaxis)]
        for text in (*labels[:1], *labels[-1:])
    }
    touching = any(ends[a] is not ends[b] for a, b in overlaps(list(ends), _TICK_GAP_POINTS))
    engine = figure.get_layout_engine()
    if not (touching and engine and figure.get_constrained_layout()):
        return False
    pad = engine.get()["w_pad"]
    undo.callback(engine.set, w_pad=pad)  # type: ignore[call-arg]
    engine.set(w_pad=pad + _TICK_GAP_POINTS / POINTS_AN_INCH)  # type: ignore[call-arg]
    return True
