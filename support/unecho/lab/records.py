"""How a notebook's results reach the runner: as cell outputs of a type of their own."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

MIME_TYPE = "application/vnd.unecho.record+json"
NOTEBOOK_VARIABLE = "UNECHO_RUN_NOTEBOOK"
"""Set by the runner to the notebook's path."""
FIGURES_VARIABLE = "UNECHO_RUN_FIGURES"
"""Set by the runner to the folder for figures."""
WIDTH_VARIABLE = "UNECHO_RUN_WIDTH"
"""Set by the runner to a width for every figure (inches), or to nothing."""
STYLE_VARIABLE = "UNECHO_RUN_STYLE"
"""Set by the runner to the house style's settings, as JSON."""

Record = dict[str, Any]


def plain(value: Any) -> Any:
    """A value as strict JSON can hold it. NaN becomes null, and infinity a word."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if value is None or isinstance(value, bool | int | float | str) else str(value)


def records_of(cell: Mapping[str, Any]) -> Iterator[tuple[str, Record]]:
    """The kind and the content of each record among an executed cell's outputs."""
    for output in cell.get("outputs", ()):
        if record := output.get("data", {}).get(MIME_TYPE):
            yield record["kind"], dict(record["content"])


def number(value: object) -> str:
    """A table cell as text: three significant figures for a float, a dash for nothing."""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e3 <= abs(value) < 1e7 else f"{value:.3g}"
    return "–" if value is None else str(value)
