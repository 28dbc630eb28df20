"""Choosing between the offset word and the coordinates, by each other and by physics."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unecho.core.arrays import Floats
from unecho.io.coordinates import Positions
from unecho.io.formats import samples as encodings

# Where a file's offsets come from, as it is told to the user.
WORD = "offset word"  # The trace header states them.
COORDINATES = "coordinates"  # They follow from the positions of source and receiver.
NONE = "none"  # Neither gives them.

_FASTEST = 9000.0  # No wave in the crust is faster (m/s).
_ALWAYS_POSSIBLE = 10_000.0  # Offsets under this are not doubted, however short the record (m).
_FINEST = 150.0  # No spread has receivers closer than this speed covers in a sample (m/s).
_COARSE_ROUNDING = 0.05  # A share of the receivers' spacing.
_AGREEMENT = 0.1  # A share of the offsets.
_FEWEST = 6  # Traces, for a pattern in their offsets to mean anything.
_SCALARS = (1e-4, 1e-3, 1e-2, 1e-1, 1e1, 1e2, 1e3, 1e4)
_SHORTEST = 0.05  # A spread shorter than this has angles for its lengths (m).
_OTHERWISE = "--offsets word or coordinates overrules this."


class Choice(NamedTuple):
    """Offsets (m), where they are from, and why."""

    offsets: Floats
    source: str
    evidence: str
    surprising: bool = False
    """Whether the headers get something wrong, so that the user should be told unasked."""


def _span(offsets: Floats) -> str:
    return f"{offsets.min():.6g} to {offsets.max():.6g} m"


def _spacing(offsets: Floats) -> float:
    """The usual step between distances: from trace to trace, or in order of size if that is more.

    In order of size alone, the surveyed distances of many shots lie far closer than any receivers.
    """
    distances = np.abs(offsets).round(6)
    steps = (np.abs(np.diff(distances)), np.diff(np.unique(distances)))
    return max((float(np.median(step)) for step in steps if step.size), default=0.0)


def _possible(offsets: Floats, latest: float) -> bool:
    """Whether any wave could reach half of the receivers before the record ends."""
    distances = np.abs(offsets)
    if not np.isfinite(distances).all():
        return False
    return bool(distances.max() <= _ALWAYS_POSSIBLE or np.median(distances) <= _FASTEST * latest)


def _as_floats(word: NDArray[Any], unit: float, latest: float) -> Choice | None:
    """The word's bits as IEEE or IBM floats, if one of those gives a regular spread."""
    bits = word.astype(np.int64).astype(np.uint32)
    irregularity = {}
    readings = {"IEEE": bits.view(np.float32), "IBM": encodings.decode(bits, encodings.IBM)}
    for name, values in readings.items():
        sizes = np.unique(np.abs(values[np.isfinite(values)]))
        if sizes.size >= _FEWEST and sizes[-1] > 0.1 and _possible(values, latest):
            steps = np.diff(sizes.astype(float))
            irregularity[name] = np.mean(np.abs(steps / np.median(steps) - 1))
    if not irregularity or len(set(np.round(list(irregularity.values()), 3))) < len(irregularity):
        return None
    name = min(irregularity, key=irregularity.__getitem__)
    offsets = readings[name].astype(float) * unit
    reason = f"The offset word holds {name} floats, not integers: using {_span(offsets)}."
    return Choice(offsets, WORD, reason, surprising=True)


def _ratio(word: Floats, measured: Floats) -> float | None:
    """The one factor by which the word's distances exceed the coordinates', if there is one."""
    apart = np.abs(measured) > 0
    ratios = np.abs(word[apart] / measured[apart])
    ratio = float(np.median(ratios))
    return ratio if np.median(np.abs(ratios - ratio)) <= 0.02 * ratio and ratio else None


def _between(word: Floats, places: Positions, unit: float, dt: float) -> Choice:
    """Choose, where both the word's offsets and the coordinates' are possible."""
    measured = places.offsets()

    def from_coordinates(fault: str, offsets: Floats = measured) -> Choice:
        reason = f"The offset word {fault}: using the coordinates' {_span(offsets)}. {_OTHERWISE}"
        return Choice(offsets, COORDINATES, reason, surprising=True)

    errors = np.abs(np.abs(word) - np.abs(measured))
    signed = np.copysign(measured, np.where(word == 0, measured, word))
    apart = (places.receivers - places.sources)[:, :2] / unit
    finer = np.abs(apart - np.rint(apart)).max() > 1e-4  # Whole coordinates are rounded too.
    if finer and unit > errors.max() > _COARSE_ROUNDING * _spacing(measured) > 0:
        reason = "The offset word agrees with the coordinates, which are more exact."
        # Flooring or rounding may hide the sign of a small offset, but not of the others.
        return Choice(signed if (word < 0).any() else np.abs(measured), COORDINATES, reason)
    tolerance = unit + _AGREEMENT * np.median(np.abs(measured))
    if np.median(errors) <= tolerance and (
        np.ptp(word) > 0 or errors.max() < 2 * unit or word.size < _FEWEST
    ):
        if differing := np.sum(errors > 2 * tolerance + _AGREEMENT * np.abs(measured)):
            reason = (
                f"The offset word and the coordinates differ on {differing} of {word.size} traces, "
                f"by up to {errors.max():.6g} m: using the word. {_OTHERWISE}"
            )
            return Choice(word, WORD, reason, surprising=True)
        return Choice(word, WORD, "The coordinates agree with it.")
    if word.size < _FEWEST:
        return Choice(word, WORD, f"The coordinates give {_span(measured)} instead.")
    if np.ptp(word) == 0 and np.ptp(measured) > 0:
        return from_coordinates(f"is {word[0] / unit:g} on every trace")

    ratio = _ratio(word, measured)
    too_fine = _spacing(measured) < _FINEST * dt
    wrong_scalar = bool(ratio and np.isclose(ratio, _SCALARS, rtol=0.02, atol=0).any())
    values = np.unique(word) / unit
    unit_steps = np.isclose(_spacing(measured), unit, rtol=_AGREEMENT)
    counts = values[0] <= 1 and np.allclose(np.diff(values), 1) and not unit_steps
    # Receivers a metre apart, whose coordinates lack their scalar, look like such a count.
    unscaled = bool(ratio and wrong_scalar and ratio < 0.05)
    if counts and not too_fine and not unscaled:
        return from_coordinates("only counts the channels")
    if ratio and not too_fine and np.isclose(ratio, [10, 100, 1000, 10000], rtol=0.02).any():
        return from_coordinates(f"is {ratio:.0f} times the distance", signed)
    if ratio and wrong_scalar and not (counts and unscaled):
        reason = f"The coordinates are off by a factor of {1 / ratio:.3g}, as with a wrong scalar."
        return Choice(word, WORD, reason)
    reason = (
        f"The offset word gives {_span(word)}, and the coordinates {_span(measured)}: using the "
        f"word. {_OTHERWISE}"
    )
    return Choice(word, WORD, reason, surprising=True)


def choose(
    stored: NDArray[Any], places: Positions, unit: float, dt: float, latest: float
) -> Choice:
    """The offsets of some seismic traces.

    Parameters
    ----------
    stored
        Their offset words.
    unit
        Of the headers' lengths (m).
    dt, latest
        The sample interval, and the time of the last sample (s).
    """
    word = stored.astype(float) * unit
    measured = places.offsets()
    has_word = word.any() and _possible(word, latest)
    has_coordinates = places.stated and _possible(measured, latest)
    if has_word and has_coordinates and not places.in_a_borehole:
        return _between(word, places, unit, dt)
    if has_word:
        return Choice(word, WORD, "There are no usable coordinates to check it by.")

    impossible = f"The offset word gives {_span(word)}, which no wave could cover in the record"
    if has_coordinates and word.any():
        reason = f"{impossible}: using the coordinates' {_span(measured)}."
        return Choice(measured, COORDINATES, reason, surprising=True)
    if has_coordinates and np.abs(measured).max() < _SHORTEST:
        reason = (
            f"The coordinates give only {_span(measured)}. If they are degrees, the word counit "
            "should be 3; else check their scalar, or give --geometry."
        )
        return Choice(measured, COORDINATES, reason, surprising=True)
    if has_coordinates:
        kind = "longitudes and latitudes" if places.geographic else "lengths"
        reach = ", with depths" if places.in_a_borehole else ""
        return Choice(
            measured, COORDINATES, f"They are {kind}{reach}, and the offset word is empty."
        )

    unknown = np.zeros(word.size)
    if word.any():
        doubt = Choice(unknown, NONE, f"{impossible}. --offsets word takes it anyway.", True)
        return _as_floats(stored, unit, latest) or doubt
    if places.sources[:, :2].any() and places.receivers[:, :2].any() and places.stated:
        reason = f"The coordinates give {_span(measured)}, which no wave could cover in the record."
        return Choice(unknown, NONE, reason, surprising=True)
    return Choice(unknown, NONE, "The headers hold no offsets, and no pair of positions.")
