"""Fitting a figure to a width: trying its layouts, and repairing each, until one has no fault."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from unecho.plotting.finish import flow, repairs
from unecho.plotting.finish.faults import faults, place_texts

_REPAIRS = (
    repairs.narrow_legends,
    repairs.wrap_texts,
    repairs.space_ticks,
    repairs.drop_crowded_values,
    repairs.part_marks,
)
_MOST_ROUNDS = 4  # A repair changes the panels' sizes, which may call for another.


def _lay_out(figure: Figure) -> None:
    """Put every panel and text in its place, which costs far less than a drawing."""
    if engine := figure.get_layout_engine():
        with warnings.catch_warnings():
            # The faults say more of a layout that has failed.
            warnings.filterwarnings("ignore", "constrained_layout not applied")
            engine.execute(figure)
    figure.get_tightbbox()  # Texts learn their places when they are measured.
    for legend in (*figure.legends, *filter(None, (axes.get_legend() for axes in figure.axes))):
        place_texts(legend)


def _try(figure: Figure, plan: flow.Plan, undo: ExitStack) -> list[str]:
    flow.apply(figure, plan, undo)
    _lay_out(figure)
    for _ in range(_MOST_ROUNDS):
        changes = [repair(figure, undo) for repair in _REPAIRS]
        if not any(changes):
            break
        _lay_out(figure)
    if not faults(figure):
        return []
    _lay_out(figure)  # Colour bars may take the layout engine more than one call to settle.
    return faults(figure)


@contextmanager
def _settled(figure: Figure) -> Iterator[None]:
    """Keep the drawing of a figure from laying it out once more."""
    engine = figure.get_layout_engine()
    figure.set_layout_engine("none")
    try:
        yield
    finally:
        figure.set_layout_engine(engine or "none")


@contextmanager
def fitted(figure: Figure, dpi: float, width: float | None = None) -> Iterator[list[str]]:
    """Within the block, the figure is laid out for a `width` (inches), by default its own.

    The block is given the faults that no layout could avoid. Afterwards the figure is as it was.
    """
    if not hasattr(figure.canvas, "get_renderer"):
        FigureCanvasAgg(figure)
    with ExitStack() as restore:
        restore.callback(figure.set_dpi, figure.dpi)
        figure.set_dpi(dpi)
        plans = flow.plans(figure, width or figure.get_figwidth())
        counts: dict[flow.Plan, int] = {}
        for plan in plans:
            with ExitStack() as undo:
                found = _try(figure, plan, undo)
                counts[plan] = len(found)
                if not found or len(plans) == 1:
                    restore.push(undo.pop_all())
                    break
        else:
            found = _try(figure, min(counts, key=counts.__getitem__), restore)
        with _settled(figure):
            yield found
