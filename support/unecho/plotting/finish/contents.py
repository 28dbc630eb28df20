"""What a figure shows, apart from its looks: its arrays, and the range of each image."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PathCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle, StepPatch
from numpy.typing import NDArray

from unecho.plotting.finish.faults import titles

_LETTER = re.compile(r"\((\w)\)")


def _panels(figure: Figure) -> dict[str, Axes]:
    """The panels by their letters, as :func:`~unecho.plotting.panels` gives them out."""
    panels = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
    return {chr(ord("a") + n) if n < 26 else f"panel{n + 1}": p for n, p in enumerate(panels)}


def _range(low: float, high: float) -> str:
    return f"±{high:.2g}" if low == -high else f"{low:.3g} to {high:.3g}"


def stated_clips(figure: Figure) -> str:
    """A sentence with the range of the images that no colour bar explains; empty if none."""
    ranges = {
        picture: (picture.get_cmap().name, picture.get_clim())
        for picture in figure.findobj(AxesImage)
        if np.asarray(picture.get_array()).ndim == 2
    }
    explained = [look for picture, look in ranges.items() if picture.colorbar]
    places: dict[str, list[str]] = {}
    for letter, panel in _panels(figure).items():
        for picture in panel.images:
            if picture in ranges and ranges[picture] not in explained:
                places.setdefault(_range(*picture.get_clim()), []).append(letter)
    if not places:
        return ""
    if len(places) == 1 and not explained:
        return f"Images are clipped at {next(iter(places))}."
    parts = (f"{limits} in ({', '.join(dict.fromkeys(at))})" for limits, at in places.items())
    return f"Images are clipped at {'; '.join(parts)}."


def _paths(paths: list[NDArray[Any]]) -> NDArray[Any]:
    """Several runs of points as one array, with a row of NaN after each."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([part for path in paths for part in (path, gap)] or [gap[:0]])


def _arrays_of(artist: Artist) -> tuple[str, dict[str, Any]]:
    """The kind of thing that an artist draws, and its arrays by the ending of their names."""
    if isinstance(artist, AxesImage):
        described = {".extent": artist.get_extent(), ".clip": artist.get_clim()}
        return "image", {"": artist.get_array(), **described}
    if isinstance(artist, Line2D):
        return "line", {"": artist.get_xydata()}
    if isinstance(artist, QuadMesh):
        return "mesh", {"": artist.get_array(), ".corners": artist.get_coordinates()}
    if isinstance(artist, PathCollection):
        return "points", {"": artist.get_offsets(), ".values": artist.get_array()}
    if isinstance(artist, Collection):
        outlines = _paths([np.asarray(path.vertices) for path in artist.get_paths()])
        kind = "segments" if isinstance(artist, LineCollection) else "areas"
        return kind, {"": outlines, ".values": artist.get_array()}
    if isinstance(artist, StepPatch):
        heights, edges, _ = artist.get_data()
        return "steps", {"": heights, ".edges": edges}
    if isinstance(artist, Rectangle):
        return "bar", {"": artist.get_bbox().bounds}
    return "outline", {"": artist.get_path().vertices}  # type: ignore[attr-defined]


def _panel_arrays(panel: Axes) -> Iterator[tuple[str, Any]]:
    title = " ".join(text.get_text() for text in titles(panel))
    yield "title", _LETTER.sub("", title, count=1).strip()
    yield "xlabel", panel.get_xlabel()
    yield "ylabel", panel.get_ylabel()
    numbers: Counter[str] = Counter()
    for artist in (*panel.images, *panel.lines, *panel.collections, *panel.patches):
        kind, arrays = _arrays_of(artist)
        numbers[kind] += 1
        name = str(artist.get_label() or "_")
        for ending, values in (arrays | {".label": None if name[0] == "_" else name}).items():
            if values is not None:
                yield f"{kind}{numbers[kind]}{ending}", values


def plotted_arrays(figure: Figure) -> dict[str, NDArray[Any]]:
    """All that a figure plots, under names such as ``a.image1`` and ``b.line2.label``."""
    arrays = {}
    for letter, panel in _panels(figure).items():
        for name, values in _panel_arrays(panel):
            if np.ma.is_masked(values):
                arrays[f"{letter}.{name}"] = values.astype(float).filled(np.nan)
            else:
                arrays[f"{letter}.{name}"] = np.asarray(values)
    return arrays
