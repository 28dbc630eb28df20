"""Flowing a figure's panels into more rows, in reading order, to suit another width."""

from contextlib import ExitStack
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from unecho.plotting.style import TYPE_POINTS

# Lengths are in inches, at the journal style's size of type.
_PAGE_HEIGHT = 9.2
_SIDE_MARGIN = 0.5  # For the labels of the vertical axis.
_FOOT_MARGIN = 0.4  # For those of the horizontal one.
_LOWEST_ROW = 1.0
_NARROW_GATHER = 1.3  # Tall panels with one time axis read well side by side at this width.
_MILD_SHRINK = 0.8  # Any other panel should keep this share of its width.

Cell = tuple[int, int]
"""A row and a column."""


class Plan(NamedTuple):
    """A figure's size (inches), and the panels `across` it; None leaves them where they are."""

    width: float
    height: float
    across: int | None = None


def _grid(figure: Figure) -> dict[Cell, Axes]:
    """The panels in reading order; none, unless they fill single cells of one managed grid."""
    specs = {axes: spec for axes in figure.axes if (spec := axes.get_subplotspec())}
    cells = {(spec.rowspan.start, spec.colspan.start): axes for axes, spec in specs.items()}
    simple = (
        figure.get_constrained_layout()
        and len({spec.get_gridspec() for spec in specs.values()}) == 1
        and all(spec.num1 == spec.num2 for spec in specs.values())
        and len(cells) == len(specs)
    )
    return dict(sorted(cells.items())) if simple else {}


def _colour_bars(figure: Figure) -> list[dict[str, Any]]:
    """The layout engine's record of each colour bar, to which it has no public door."""
    return [info for axes in figure.axes if (info := getattr(axes, "_colorbar_info", None))]


def _flowed(figure: Figure, across: int) -> dict[Cell, Axes]:
    """The panels in rows of so many. Those that share a colour bar have rows to themselves."""
    shared = [info["parents"] for info in _colour_bars(figure) if len(info["parents"]) > 1]
    rows: list[list[Axes]] = []
    last_bars = None
    for panel in _grid(figure).values():
        bars = [panel in parents for parents in shared]
        if bars != last_bars or len(rows[-1]) == across:
            rows.append([])
        rows[-1].append(panel)
        last_bars = bars
    return {(r, c): panel for r, row in enumerate(rows) for c, panel in enumerate(row)}


def _shape(cells: dict[Cell, Axes]) -> tuple[int, int]:
    rows, columns = zip(*cells, strict=True)
    return max(rows) + 1, max(columns) + 1


def plans(figure: Figure, width: float) -> list[Plan]:
    """The ways to lay a figure out at a `width` (inches), the most promising first."""
    type_scale = mpl.rcParams["font.size"] / TYPE_POINTS
    own_width, own_height = figure.get_size_inches()
    room = width / type_scale
    # Labels keep their size, so the height follows the width only in part.
    in_place = Plan(width, type_scale * own_height * (room / own_width) ** 0.5)
    if not (cells := _grid(figure)):
        return [in_place]

    own_rows, own_columns = _shape(cells)
    own_panel = (own_width - _SIDE_MARGIN) / own_columns
    own_row = (own_height - _FOOT_MARGIN) / own_rows
    first, *others = cells.values()
    shares_time = all(first.get_shared_y_axes().joined(first, panel) for panel in others)
    narrowest = _MILD_SHRINK * own_panel
    if shares_time and own_panel < 1.2 * own_row:
        narrowest = min(narrowest, _NARROW_GATHER)

    roomy: list[Plan] = []
    cramped: list[Plan] = []
    for across in range(own_columns, 0, -1):
        panel = (room - _SIDE_MARGIN) / across
        rows = _shape(_flowed(figure, across))[0]
        row = max(own_row * min(panel / own_panel, 1) ** 0.5, _LOWEST_ROW)
        row = min(row, (_PAGE_HEIGHT - _FOOT_MARGIN) / rows)
        if across == own_columns:
            plan = in_place
        elif row >= _LOWEST_ROW:
            plan = Plan(width, type_scale * (rows * row + _FOOT_MARGIN), across)
        else:
            continue
        (roomy if panel >= narrowest else cramped).append(plan)
    # The panels as they are and at their full height, which suits a long table.
    tall = in_place._replace(height=type_scale * own_height)
    if tall.height <= 1.1 * in_place.height:
        return [*roomy, *cramped[::-1]]
    if own_columns == 1 and own_rows > 1:  # A stack of traces would be pressed flat.
        return [tall]
    return [*roomy, *cramped[::-1], tall]


def _show_numbers(axis: Axis, side: str, shown: bool, name: str, undo: ExitStack) -> None:
    """Show or hide an axis's numbers, on the ``"left"`` or the ``"bottom"``, and its name."""
    key = f"label{side}"
    undo.callback(axis.set_tick_params, which="both", **{key: _has_numbers(axis, side)})
    undo.callback(axis.set_label_text, axis.get_label_text())
    undo.callback(axis.get_offset_text().set_visible, axis.get_offset_text().get_visible())
    axis.set_tick_params(which="both", **{key: shown})
    axis.set_label_text(name if shown else "")
    axis.get_offset_text().set_visible(shown)


def _has_numbers(axis: Axis, side: str) -> bool:
    return bool(axis.get_tick_params().get(f"label{side}", True))


def _names(cells: dict[Cell, Axes], which: str) -> dict[Axes, str]:
    """The name of each panel's ``"x"`` or ``"y"`` axis, though only a neighbour may show it."""
    names: dict[Axes, str] = {}
    # A name is shown at the left of a row, and at the foot of a column.
    for (row, column), panel in sorted(cells.items(), reverse=which == "x"):
        outer = cells.get((row + 1, column) if which == "x" else (row, column - 1))
        own = getattr(panel, f"{which}axis").get_label_text()
        names[panel] = own or (names[outer] if outer and _share(panel, outer, which) else "")
    return names


def _share(one: Axes, other: Axes, which: str) -> bool:
    return bool(getattr(one, f"get_shared_{which}_axes")().joined(one, other))


def _label_outer_panels(old: dict[Cell, Axes], new: dict[Cell, Axes], undo: ExitStack) -> None:
    """Give a shared axis its numbers and its name wherever no neighbour now shows them."""
    for which, side, (down, right) in (("x", "bottom", (1, 0)), ("y", "left", (0, -1))):
        names = _names(old, which)
        for (row, column), panel in new.items():
            axis = getattr(panel, f"{which}axis")
            siblings = [other for other in old.values() if _share(panel, other, which)]
            had_numbers = [_has_numbers(getattr(s, f"{which}axis"), side) for s in siblings]
            if len(siblings) > 1 and not all(had_numbers):
                outer = new.get((row + down, column + right))
                repeated = outer in siblings and outer is not None and names[outer] == names[panel]
                _show_numbers(axis, side, not repeated, names[panel], undo)


def apply(figure: Figure, plan: Plan, undo: ExitStack) -> None:
    """Give a figure a plan's size and rows, until `undo` is closed."""
    own_height = figure.get_figheight()
    undo.callback(figure.set_size_inches, figure.get_figwidth(), own_height)
    figure.set_size_inches(plan.width, plan.height)
    if plan.across is None:
        return
    old, new = _grid(figure), _flowed(figure, plan.across)
    grid = figure.add_gridspec(*_shape(new))
    for cell, panel in new.items():
        undo.callback(panel.set_subplotspec, panel.get_subplotspec())  # type: ignore[arg-type]
        panel.set_subplotspec(grid[cell])
        # A colour bar draws a square panel towards itself, and so out of its column.
        undo.callback(panel.set_anchor, panel.get_anchor())
        panel.set_anchor("C")
    _label_outer_panels(old, new, undo)
    for info in _colour_bars(figure):
        if len(info["parents"]) == len(new):  # It would grow as tall as all the rows.
            undo.callback(info.update, shrink=info["shrink"])
            info["shrink"] *= min(own_height / plan.height, 1)
