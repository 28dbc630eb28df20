"""Applying a method to each spread of a gather, and to none of its auxiliary or dead traces."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from unecho.core.traces import Traces
from unecho.io.spreads import Spread, spreads
from unecho.methods.separation import Separation


def traces_of(gather: Traces, spread: Spread) -> Traces:
    """A spread as a gather of its own."""
    return replace(gather.select(spread.traces), offsets=spread.offsets)


def separate_spreads(
    method: Callable[..., Separation], gather: Traces, *others: Traces, by_line: bool = False
) -> Separation:
    """Separate each component, and if `by_line` each receiver line, apart from the rest.

    The `method` also gets the same traces of each of the `others`. Traces that are not seismic
    are kept as they are.
    """
    parts = spreads(gather, by_line=by_line)
    if len(parts) == 1 and parts[0].traces.size == len(gather):
        return method(gather, *others)
    kept = gather.samples.copy()
    removed = np.zeros_like(kept)
    remarks: list[str] = []
    for part in parts:
        result = method(*(traces_of(traces, part) for traces in (gather, *others)))
        kept[part.traces] = result.kept.samples
        removed[part.traces] = result.removed.samples
        remarks += result.remarks
    return Separation(
        gather.with_samples(kept), gather.with_samples(removed), tuple(dict.fromkeys(remarks))
    )
