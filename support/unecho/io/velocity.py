"""Reading stacking velocities: a function of time at each of some places."""

import itertools

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError
from unecho.core.files import PathLike, require_file
from unecho.core.traces import group
from unecho.core.velocity_field import VelocityField
from unecho.io.tables import velocity_columns
from unecho.io.tables.parsing import Table, read_table, read_text
from unecho.io.tables.velocity_cards import read_cards


def _places(table: Table, columns: dict[str, int]) -> tuple[str, Floats, Floats | None]:
    """The kind of place that the table gives, each row's, and each row's inline if they vary."""
    stated = {
        role: table.numbers(k) for role, k in columns.items() if role not in ("time", "velocity")
    }
    varied = [role for role, values in stated.items() if np.ptp(values) > 0]
    if "inline" in varied and "crossline" in varied:
        bins = np.unique(np.column_stack([stated["inline"], stated["crossline"]]), axis=0)
        # With one place on each inline, the CMPs run along a line that crosses the grid.
        if "cmp" in stated and len(bins) == len(set(bins[:, 0])) == len(set(stated["cmp"])):
            return "cmp", stated["cmp"], None
        return "crossline", stated["crossline"], stated["inline"]
    if "cmp" in stated and "inline" in varied and "crossline" not in stated:
        pairs = np.unique(np.column_stack([stated["cmp"], stated["inline"]]), axis=0)
        if len(pairs) > np.unique(stated["cmp"]).size:
            return "cmp", stated["cmp"], stated["inline"]
    if {"x", "y"} <= set(varied):  # Along a line, the one that changes most tells the place.
        varied.remove(min("x", "y", key=lambda axis: np.ptp(stated[axis])))
    preferred = ("cmp", "crossline", "inline", "shot point", "x", "y")
    kinds = [kind for kind in preferred if kind in varied] or [k for k in preferred if k in stated]
    if not kinds:
        return "cmp", np.zeros(len(table.rows)), None
    return kinds[0], stated[kinds[0]], None


def _overlap(times: Floats, parts: list[Integers]) -> bool:
    """Whether some runs of picks are functions in their own right, over the same times."""
    spans = sorted((times[part].min(), times[part].max()) for part in parts if part.size > 1)
    return any(later[0] < earlier[1] for earlier, later in itertools.pairwise(spans))


def _refuse_merging(table: Table, rows: Integers, times: Floats, unused: list[int]) -> None:
    """Refuse rows that are several functions, whose places are not known."""
    for column in unused:
        cells = np.array([table.rows[row][column] for row in rows])
        parts = [rows[part] for part in group(cells)]
        if min(map(len, parts)) > 1 and _overlap(times, parts):
            raise InputError(
                f"{table.path}: the column {table.names[column]!r} parts several functions "
                "at one place. Head it cmp, inline, crossline or sp if it is a location, and else "
                "keep one function."
            )
    restarts = np.flatnonzero(np.diff(times[rows]) < 0) + 1
    runs = np.split(rows, restarts)
    is_copy = len({tuple(map(tuple, (table.rows[row] for row in run))) for run in runs}) == 1
    if _overlap(times, runs) and not is_copy:
        raise table.error(
            rows[restarts[0]],
            "the times start again, as those of a second function would. Give each function its "
            "own CMP, or sort the picks by time.",
        )


def _function(table: Table, rows: Integers, times: Floats, speeds: Floats) -> tuple[Floats, Floats]:
    rows = rows[np.argsort(times[rows], kind="stable")]
    for row in rows[1:][(np.diff(times[rows]) == 0) & (np.diff(speeds[rows]) != 0)]:
        raise table.error(
            row, f"a second velocity at {times[row]:g} s. Keep one, or add a CMP column."
        )
    return times[rows], speeds[rows]


def read_velocities(
    path: PathLike, *, time_unit: str | None = None, velocity_unit: str | None = None
) -> VelocityField:
    """Read a table, a Seismic Unix parameter file, or ``HANDVEL`` or ``VFUNC`` cards.

    A table has columns ``time, velocity`` or ``cmp, time, velocity``. Under headings they may be in
    any order, and the place may be a shot point, an inline and a crossline, or coordinates.

    Parameters
    ----------
    time_unit, velocity_unit
        ``"s"`` or ``"ms"``, and ``"m/s"``, ``"km/s"`` or ``"ft/s"``, in place of the headings'.
    """
    path = require_file(path)
    cards = read_cards(path, read_text(path))
    table = cards or read_table(path, carry_down=True)
    columns = velocity_columns.columns(table)
    if min(columns["time"], columns["velocity"]) < table.carried:
        raise InputError(
            f"{path} has rows that lack a time or a velocity. Complete or remove them."
        )
    times = velocity_columns.two_way_times(table, columns["time"], time_unit)
    speeds = velocity_columns.velocities(
        table, columns["velocity"], velocity_unit, may_be_feet=cards is not None
    )
    kind, places, inlines = _places(table, columns)
    lines = np.zeros(places.size) if inlines is None else inlines
    distinct, numbers = np.unique(np.column_stack([lines, places]), axis=0, return_inverse=True)
    others = [k for k in range(table.width) if k not in (columns["time"], columns["velocity"])]
    functions = []
    for rows in sorted(group(numbers.ravel()), key=lambda rows: int(numbers.flat[rows[0]])):
        _refuse_merging(table, rows, times, others)
        functions.append(_function(table, rows, times, speeds))
    return VelocityField(
        distinct[:, 1], functions, kind, None if inlines is None else distinct[:, 0]
    )
