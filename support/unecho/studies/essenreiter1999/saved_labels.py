"""A user's labels, with the picks on which they were made."""

import functools
from collections.abc import Callable

import numpy as np

from unecho.core.files import PathLike
from unecho.io.tables.labels import read_label_rows
from unecho.methods import Labels
from unecho.methods.events.labels import nearest_events
from unecho.studies.essenreiter1999.elastic_line import ElasticLine
from unecho.studies.essenreiter1999.event_lines import PickedLine
from unecho.studies.essenreiter1999.event_truth import Truth


def labelled_picks(
    path: PathLike, usual: Truth, *others: Callable[[], Truth]
) -> tuple[Truth, Labels]:
    """Read a labels file against the picks that match most of its rows.

    The `usual` picks win a tie, and the `others` are made only while some row is unmatched.
    """
    rows, _ = read_label_rows(path)

    def unmatched(truth: Truth) -> int:
        return int(np.sum(~nearest_events(rows, truth.events)[1]))

    best = usual
    for other in others:
        if unmatched(best):
            best = min(best, other(), key=unmatched)
    return best, Labels.read(path, best.events)


def labelled_line(
    path: PathLike, usual: ElasticLine, other: Callable[[], PickedLine]
) -> tuple[ElasticLine, Labels]:
    """The same for whole lines. If the `other` wins, its gathers, stack and picks are taken."""
    other = functools.cache(other)
    truth, given = labelled_picks(path, usual.truth, lambda: other().truth)
    if truth is usual.truth:
        return usual, given
    return usual._replace(line=other().line, stack=other().stack, truth=truth), given


def describe_labels(given: Labels) -> tuple[dict[str, list[int]], str]:
    """The columns and the caption of a table that says how much of a user's file was used."""
    unmatched = 0 if given.unmatched is None else given.unmatched.times.size
    columns = {"Labels used": [given.events.size], "Labels that match no pick": [unmatched]}
    caption = (
        "The rows of your file. If many match no pick, it was made with other data or parameters, "
        "and the rest may match only by chance."
    )
    return columns, caption
