"""Where sources and receivers are, from the coordinates in trace headers."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats
from unecho.io.headers import Words, scaled

# The codes of the word ``counit``.
_SECONDS = 2  # Seconds of arc.
_DEGREES = 3  # Decimal degrees.
_SEXAGESIMAL = 4  # Degrees, minutes and seconds.

_STEEP = 3  # A borehole's extent in depth, over that along the ground.
# The WGS 84 ellipsoid.
_EQUATOR_RADIUS = 6_378_137.0
_ECCENTRICITY_SQUARED = 6.694_379_990_14e-3


class Positions(NamedTuple):
    """East, north and height of each trace's source and receiver (m), ``(traces, 3)``."""

    sources: Floats
    receivers: Floats
    geographic: bool
    """Whether they were angles. Then they count from the first source."""

    @property
    def stated(self) -> bool:
        """Whether any receiver is apart from its source."""
        return bool((self.receivers - self.sources)[:, :2].any() or self.in_a_borehole)

    @property
    def in_a_borehole(self) -> bool:
        """Whether the receivers are spread far more in depth than along the ground.

        Heights alone, in headers that hold no other coordinates, are those of a surface line,
        unless they run steadily away from a source at zero.
        """
        *along_ground, in_depth = np.ptp(self.receivers, axis=0)
        steps = np.sign(np.diff(self.receivers[:, 2]))
        placed = self.sources[:, :2].any() or self.receivers[:, :2].any()
        steady = not self.sources.any() and abs(steps.sum()) == steps.size
        from_zero = np.abs(self.receivers[:, 2]).min() <= in_depth
        return bool((placed or (steady and from_zero)) and in_depth > _STEEP * max(along_ground))

    def offsets(self) -> Floats:
        """Distances, signed along the axis, east or north, that the line follows most closely.

        They are horizontal, except in a borehole.
        """
        east, north, up = (self.receivers - self.sources).T
        if self.in_a_borehole:
            return np.sqrt(east**2 + north**2 + up**2)
        along = east if np.abs(east).sum() >= np.abs(north).sum() else north
        return np.copysign(np.hypot(east, north), along)


def _degrees(values: Floats, unit: int) -> Floats:
    if unit == _SEXAGESIMAL:  # The digits are DDDMMSS.ss.
        sizes = np.abs(values)
        return np.sign(values) * (sizes // 1e4 + sizes // 100 % 100 / 60 + sizes % 100 / 3600)
    return values / 3600 if unit == _SECONDS else values


def _projected(degrees: Floats, origin: Floats) -> Floats:
    """Longitudes and latitudes as metres east and north of an origin that is near them."""
    turned = degrees - origin
    turned[:, 0] = (turned[:, 0] + 180) % 360 - 180
    latitudes = np.radians((degrees[:, 1] + origin[1]) / 2)
    flattening = 1 - _ECCENTRICITY_SQUARED * np.sin(latitudes) ** 2
    east_radius = _EQUATOR_RADIUS / np.sqrt(flattening) * np.cos(latitudes)
    north_radius = _EQUATOR_RADIUS * (1 - _ECCENTRICITY_SQUARED) / flattening**1.5
    return np.radians(turned) * np.column_stack([east_radius, north_radius])


def positions(words: Words, metres_per_unit: float = 1.0) -> Positions:
    """The positions that some trace headers state. Angles that no place has count as lengths."""

    def column(name: str, scalar: str) -> Floats:
        return scaled(words[name].astype(np.float64), words[scalar])

    ends = [np.column_stack([column(f"{end}{a}", "scalco") for a in "xy"]) for end in "sg"]
    unit = int(np.median(words["counit"]))
    angles = [_degrees(end, unit) for end in ends]
    geographic = unit in (_SECONDS, _DEGREES, _SEXAGESIMAL) and all(
        (np.abs(end) <= [360, 90]).all() for end in angles
    )
    if geographic:
        ends = [_projected(end, angles[0][0]) for end in angles]
    else:
        ends = [end * metres_per_unit for end in ends]
    source_height = column("selev", "scalel") - column("sdepth", "scalel")
    return Positions(
        np.column_stack([ends[0], source_height * metres_per_unit]),
        np.column_stack([ends[1], column("gelev", "scalel") * metres_per_unit]),
        geographic,
    )
