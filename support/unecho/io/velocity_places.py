"""Finding a file's gathers among the places of a velocity field."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError
from unecho.core.trace_kinds import is_seismic
from unecho.core.traces import Traces, group
from unecho.core.velocity_field import VelocityField
from unecho.io.headers import Words, scaled
from unecho.io.held import Source
from unecho.io.line_layout import BINNED
from unecho.io.reader import SeismicFile

# What may hold each kind of place, the likeliest first. On a line, CMPs have many names.
_WORDS = {
    "cmp": ("cdp", "xline"),
    "crossline": ("xline", "cdp"),
    "inline": ("iline", "cdp"),
    "shot point": ("sp", "ep", "fldr", "cdp"),
    "x": ("cdpx", "midpoint x"),
    "y": ("cdpy", "midpoint y"),
}
_NOT_IN_SU = ("xline", "iline", "sp", "cdpx", "cdpy")
_READ = ("cdp", "ep", "fldr", "sx", "sy", "gx", "gy", "scalco", "scalsp", *_NOT_IN_SU)


def _places(words: Words, name: str) -> Floats:
    if name.startswith("midpoint"):
        twice = words[f"s{name[-1]}"].astype(float) + words[f"g{name[-1]}"]
        return scaled(twice / 2, words["scalco"])
    scalar = {"sp": "scalsp", "cdpx": "scalco", "cdpy": "scalco"}.get(name)
    values = words[name].astype(float)
    return scaled(values, words[scalar]) if scalar else values


@dataclass(frozen=True)
class PlacedField:
    """A velocity field, and the header `word` that holds a gather's place in it."""

    field: VelocityField
    word: str

    def of(self, gather: Traces) -> Floats:
        """The velocity at each time of a gather from the file (m/s)."""
        if gather.headers is None or not (seismic := is_seismic(gather.headers["trid"])).any():
            return self.field.at(gather.times, 0, 0)
        own = gather.headers[seismic]
        return self.field.at(gather.times, _places(own, self.word).mean(), own["iline"].mean())


def _span(values: Floats) -> str:
    return f"{values.min():.10g} to {values.max():.10g}"


def placed(field: VelocityField, file: SeismicFile, key: str) -> PlacedField:
    """Choose the header word that locates the gathers by `key`. Doubts go to the file's notes."""
    if field.cmps.size == 1:
        return PlacedField(field, "cdp")
    words = {name: file.word(name)[file.seismic] for name in _READ}
    kind = field.places_are
    if field.inlines is not None and not (file.has_bins and words["iline"].any()):
        raise InputError(
            f"The velocities are by inline and {kind}, but {file.path} has no inline numbers. Say "
            "where they are, as in --header iline=9:i4, or give the velocities of one line."
        )
    gather = np.arange(file.seismic.sum())  # A bin's shots differ, as the whole file's do.
    if key != BINNED:
        gather = max(group(file.word(key)[file.seismic]), key=len, default=gather)
    stated = {
        name: values
        for name in _WORDS[kind]
        if (file.has_bins or name not in _NOT_IN_SU)
        and (values := _places(words, name)).any()
        # The shots of a CMP gather differ, and so do not say where it is.
        and not (name in ("ep", "fldr") and np.ptp(values[gather]) > 0)
    }
    if not stated:
        raise InputError(
            f"The velocities are by {kind}, but {file.path} has no {kind} numbers. Give a single "
            f"function, or say where they are, as in --header {_WORDS[kind][0]}=233:i4."
        )
    meeting = [
        name
        for name, values in stated.items()
        if values.min() <= field.cmps.max() and field.cmps.min() <= values.max()
    ]
    name = (meeting or list(stated))[0]
    if not meeting:
        file.notes.append(
            f"The velocities are at {kind} {_span(field.cmps)}, but the file's {name} runs from "
            f"{_span(stated[name])}: every gather gets the nearest function. Check the numbering."
        )
    elif name in ("cdp", "xline") and name != _WORDS[kind][0]:
        file.notes.append(f"The velocities' {kind} numbers are taken for the file's {name}.")
    if field.inlines is not None and not (
        words["iline"].min() <= field.inlines.max() and field.inlines.min() <= words["iline"].max()
    ):
        file.notes.append(
            f"The velocities are on inlines {_span(field.inlines)}, but the file's run from "
            f"{_span(words['iline'])}. Check the numbering."
        )
    return PlacedField(field, name)


@dataclass(frozen=True)
class GatherPlaces:
    """Where some gathers are, in the terms of a velocity table."""

    kind: str
    """As a field's `places_are`."""
    word: str
    """The header word that holds it."""
    along: Floats
    inlines: Floats | None = None

    def select(self, which: Integers) -> "GatherPlaces":
        """Those of some of the gathers."""
        inlines = None if self.inlines is None else self.inlines[which]
        return replace(self, along=self.along[which], inlines=inlines)

    def by_line(self) -> list[Integers]:
        """The numbers of the gathers on each inline, in rising order of place."""
        lines = np.zeros(self.along.size) if self.inlines is None else self.inlines
        order = np.lexsort([self.along, lines])
        return [order[own] for own in group(lines[order])]


def places_of_gathers(source: Source, groups: Sequence[Integers]) -> GatherPlaces:
    """By the first kind of place that tells all the gathers apart."""
    words = {name: source.word(name) for name in _READ}
    seismic = [own[source.seismic[own]] if source.seismic[own].any() else own for own in groups]

    def means(name: str) -> Floats:
        values = _places(words, name)
        return np.array([values[own].mean() for own in seismic])

    def differ(*columns: Floats) -> bool:
        return len(np.unique(np.column_stack(columns), axis=0)) == len(groups)

    if source.has_bins and np.ptp(inlines := means("iline")) > 0 and not differ(inlines):
        for kind, word in (("crossline", "xline"), ("cmp", "cdp")):
            if differ(inlines, means(word)):
                return GatherPlaces(kind, word, means(word), inlines)
    axis = max("xy", key=lambda name: float(np.ptp(means(f"midpoint {name}"))))
    candidates = [("cmp", "cdp"), (axis, f"midpoint {axis}")]
    candidates += [("crossline", "xline"), ("inline", "iline")] * source.has_bins
    for kind, word in (*candidates, ("shot point", "ep"), ("shot point", "fldr")):
        if differ(means(word)):
            return GatherPlaces(kind, word, means(word))
    raise InputError(
        "The gathers have no CMP numbers, positions or shot numbers by which to keep their "
        "velocities apart. Say where their numbers are, as in --header cdp=233:i4."
    )
