"""pyGIMLi's unified data format for travel times: a list of places, and picks between them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError
from unecho.core.files import PathLike, require_file, write_text
from unecho.io.tables.parsing import read_text

SIGNATURE = "picked by unecho"
_SECONDS = {"t": 1.0, "t/s": 1.0, "t/ms": 1e-3, "t/us": 1e-6}
_DECIMALS = 3  # Places that agree to a millimetre are one.


class TravelTimes(NamedTuple):
    """Picks (s), each from one of the `places` to another."""

    places: Floats
    """East, north and height (m). A profile's second coordinate is its height."""
    sources: Integers
    """Counted from zero, as are the `receivers`."""
    receivers: Integers
    times: Floats


class _Lines:
    """The lines of such a file, to be taken in turn."""

    def __init__(self, path: Path) -> None:
        self._path = path
        lines = enumerate(read_text(path).splitlines(), 1)
        self._left = [(number, line.strip()) for number, line in lines if line.strip()][::-1]

    def _error(self, number: int, cause: str) -> InputError:
        return InputError(f"{self._path}, line {number}: {cause}")

    def _row(self, what: str) -> tuple[int, list[float]]:
        while self._left:
            number, line = self._left.pop()
            if words := line.partition("#")[0].split():
                try:
                    return number, [float(word.replace(",", ".")) for word in words]
                except ValueError:
                    raise self._error(number, f"expected {what}, as numbers.") from None
        raise InputError(f"{self._path} ends before {what}.")

    def block(self, what: str, fewest: int) -> tuple[list[str], Floats]:
        """A count, any names of the columns, and so many rows of at least `fewest` values."""
        number, count = self._row(f"the number of {what}")
        if len(count) != 1 or not count[0].is_integer() or count[0] < 1:
            raise self._error(number, f"expected the number of {what}, alone on its line.")
        names = []
        while self._left and self._left[-1][1].startswith("#"):
            names = self._left.pop()[1].lstrip("#").lower().split()
        rows: list[list[float]] = []
        for _ in range(int(count[0])):
            number, row = self._row(f"all {count[0]:.0f} {what}")
            if len(row) < fewest or (rows and len(row) != len(rows[0])):
                raise self._error(number, f"{len(row)} values do not make one of the {what}.")
            rows.append(row)
        return names if len(names) == len(rows[0]) else [], np.array(rows)


def read_sgt(path: PathLike) -> TravelTimes:
    """Read the valid picks of a ``.sgt`` file."""
    lines = _Lines(require_file(path))
    axes, stated = lines.block("places", 1)
    axes = axes if "x" in axes else ["x", "y", "z"][: stated.shape[1]]
    places = np.column_stack(
        [stated[:, axes.index(axis)] if axis in axes else np.zeros(len(stated)) for axis in "xyz"]
    )
    if "z" not in axes:
        places = places[:, [0, 2, 1]]
    names, rows = lines.block("picks", 3)
    columns = dict(zip(names if {"s", "g"} <= set(names) else "sgt", rows.T, strict=False))
    heading = next((name for name in _SECONDS if name in columns), None)
    if heading is None:
        raise InputError(f"{path} has no column t, for the times.")
    times = columns[heading] * _SECONDS[heading]
    valid = (columns.get("valid", np.ones(len(rows))) != 0) & np.isfinite(times)
    ends = np.array([columns["s"], columns["g"]])[:, valid]
    if not (np.isin(ends, np.arange(1, len(places) + 1)).all() and np.isfinite(places).all()):
        raise InputError(f"{path} has picks whose s or g is none of its {len(places)} places.")
    sources, receivers = ends.astype(int) - 1
    return TravelTimes(places, sources, receivers, times[valid])


def write_sgt(
    path: PathLike, sources: Floats, receivers: Floats, times: Floats, errors: Floats
) -> None:
    """Write picks and their `errors` (s), from `sources` to `receivers` given as ``(picks, 3)``.

    A line that runs due east is written as a profile, with x and height; any other with x, y, z.
    """
    ends = np.round(np.vstack([sources, receivers]), _DECIMALS) + 0.0
    places, numbers = np.unique(ends, axis=0, return_inverse=True)
    is_profile = not np.ptp(places[:, 1])
    rows = [
        f"{len(places)} # shot/geophone points, {SIGNATURE}",
        "#x y" if is_profile else "#x y z",
    ]
    for place in places[:, [0, 2]] if is_profile else places:
        rows.append(" ".join(f"{value:.3f}" for value in place))
    rows += [f"{times.size} # measurements", "#s g t err"]
    picks = zip(*(numbers.reshape(2, -1) + 1), times, errors, strict=True)
    rows += [
        f"{source} {receiver} {time:.7f} {error:.7f}" for source, receiver, time, error in picks
    ]
    write_text(path, "\n".join(rows) + "\n")
