"""Applying a method to each spread of a gather, and to none of its auxiliary or dead traces."""

from collections.abc import Callable
from dataclasses import replace

from unecho.core.threads import small_matrices
from unecho.core.traces import Traces
from unecho.io.spreads import Spread, spreads
from unecho.methods.separation import Separation, gathered


def traces_of(gather: Traces, spread: Spread) -> Traces:
    """A spread as a gather of its own."""
    return replace(gather.select(spread.traces), offsets=spread.offsets)


@small_matrices()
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
    results = (method(*(traces_of(each, part) for each in (gather, *others))) for part in parts)
    return gathered(gather, [part.traces for part in parts], results)
