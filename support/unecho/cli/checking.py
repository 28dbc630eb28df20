"""``--check``: what a method does to weak events that are planted in the user's own gathers."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from unecho.core.arrays import Integers
from unecho.core.errors import warn
from unecho.core.traces import Traces
from unecho.io.reader import SeismicFile

if TYPE_CHECKING:
    from unecho.methods import Separation
    from unecho.methods.survival import Survival

_GATHERS = 3
_TIME_ZONES = 4
_OFFSET_ZONES = 3
_WORRYING = 0.85  # A zone that keeps less of the amplitude gets a warning.


def _well_filled(groups: list[Integers]) -> list[Integers]:
    """A few of the fuller gathers, spread along the file."""
    fold = max(map(len, groups))
    full = [members for members in groups if len(members) >= 0.8 * fold]
    places = ((np.arange(_GATHERS) + 0.5) / _GATHERS * len(full)).astype(int)
    return [full[place] for place in np.unique(places)]


def _print_zones(found: "Survival") -> float:
    """Print the shares by time and offset, and give the least."""
    distances = np.abs(found.offsets)
    times = np.linspace(found.times[0], found.times[-1], _TIME_ZONES + 1)
    offsets = np.linspace(distances.min(), distances.max(), _OFFSET_ZONES + 1)
    shares = found.by_zone(times, offsets)
    headings = [f"{offsets[k]:.0f}-{offsets[k + 1]:.0f} m" for k in range(_OFFSET_ZONES)]
    print(f"  {'Time (s)':<12}" + "".join(f"{heading:>16}" for heading in headings))
    for k, row in enumerate(shares):
        cells = ["-" if np.isnan(share) else f"{share:.0%}" for share in row]
        window = f"{times[k]:.2f}-{times[k + 1]:.2f}"
        print(f"  {window:<12}" + "".join(f"{cell:>16}" for cell in cells))
    return float(np.nanmin(shares))


def check(
    file: SeismicFile,
    groups: list[Integers],
    method: Callable[[Traces], "Separation"],
    plant: Callable[[Traces, int], Traces],
    remedy: str,
) -> None:
    """Run the `method` with the events that `plant` gives for a gather and a seed, and report."""
    from unecho.io.spreads import spreads
    from unecho.methods.by_spread import traces_of
    from unecho.methods.survival import Survival, survival

    results: list[Any] = []
    for seed, members in enumerate(_well_filled(groups)):
        whole = file.read(members)
        for spread in spreads(whole, by_line=True)[:1]:
            gather = traces_of(whole, spread)
            planted = plant(gather, seed)
            same_axis = not results or np.array_equal(results[0].times, gather.times)
            if same_axis and planted.samples.any():
                results.append(survival(method, gather, planted))
    if not results:
        warn("The check found no live gather in which to plant events.")
        return
    found = functools.reduce(Survival.joined, results)
    number = f"{len(results)} gather{'s' * (len(results) > 1)}"
    print(f"Check: weak events planted in {number} keep {found.share():.0%} of their amplitude.")
    least = _print_zones(found)
    if least < _WORRYING:
        warn(f"In one zone the planted events keep only {least:.0%}. {remedy}")
