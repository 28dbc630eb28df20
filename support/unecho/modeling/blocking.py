"""Flat layers from a well log."""

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, axis, count, positive
from unecho.core.errors import InputError
from unecho.core.well_log import WellLog
from unecho.modeling.earth import (
    WATER_DENSITY,
    WATER_VELOCITY,
    LayeredEarth,
    gardner_density,
    mudrock_vs,
)


def _best_split(values: Floats, depths: Floats, thinnest: float) -> tuple[float, int]:
    """How much the best cut lowers the squared misfit of a constant, and where it is."""
    above = np.arange(1, values.size)
    gains = np.cumsum(values - values.mean())[:-1] ** 2 * values.size / (above * above[::-1])
    allowed = (depths[1:] - depths[0] >= thinnest) & (depths[-1] - depths[1:] >= thinnest)
    if not allowed.any():
        return -1.0, 0
    best = int(np.argmax(np.where(allowed, gains, -1)))
    return float(gains[best]), best + 1


def block_log(
    log: WellLog,
    layers: int,
    water_depth: float,
    *,
    thinnest: float = 10.0,
    quality: float = np.inf,
) -> LayeredEarth:
    """Water over a log that is cut into `layers` blocks where its impedance changes most.

    The top of the log becomes the sea bed, and the last block the half-space. Blocks keep the
    log's travel time and mass. Gaps in density are filled from Gardner's relation, and in shear
    velocity from the mudrock line. A log seldom starts at the sea bed, so this one is too hard:
    :func:`with_overburden` puts the missing sediment back.

    Parameters
    ----------
    log
        From :func:`unecho.read_well`.
    layers
        The number of blocks, the half-space included and the water not.
    water_depth, thinnest
        The depth of the water, and the least thickness of a block (m).
    quality
        The quality factor Q of the rock.

    Returns
    -------
    LayeredEarth
        The water and the blocks, with `layers` interfaces.

    References
    ----------
    Gardner, Gardner and Gregory (1974), Formation velocity and density: the diagnostic basics for
    stratigraphic traps.

    Castagna, Batzle and Eastwood (1985), Relationships between compressional-wave and shear-wave
    velocities in clastic silicate rocks.
    """
    densities = np.where(np.isfinite(log.densities), log.densities, gardner_density(log.vp))
    vs = np.where(log.vs < 0.75 * log.vp, log.vs, mudrock_vs(log.vp))
    impedance = np.log(log.vp * densities)
    tops = [0]
    positive("least thickness", thinnest)
    while len(tops) < count("number of layers", layers):
        blocks = zip(np.split(impedance, tops[1:]), np.split(log.depths, tops[1:]), strict=True)
        splits = [_best_split(*block, thinnest) for block in blocks]
        chosen = int(np.argmax([gain for gain, _ in splits]))
        if splits[chosen][0] < 0:
            raise InputError(
                f"A log of {np.ptp(log.depths):.0f} m gives only {len(tops)} layers of "
                f"{thinnest:g} m "
                f"or more, not {layers}."
            )
        tops.insert(chosen + 1, tops[chosen] + splits[chosen][1])
    lengths = np.diff(log.depths, append=2 * log.depths[-1] - log.depths[-2])

    def mean(values: Floats) -> Floats:
        return np.add.reduceat(values * lengths, tops) / np.add.reduceat(lengths, tops)

    return LayeredEarth(
        np.append(water_depth, np.diff(log.depths[tops])),
        np.append(WATER_VELOCITY, 1 / mean(1 / log.vp)),
        np.append(0, 1 / mean(1 / vs)),
        np.append(WATER_DENSITY, mean(densities)),
        quality,
    )


def with_overburden(earth: LayeredEarth, thicknesses: ArrayLike, sea_bed: float) -> LayeredEarth:
    """An earth with beds of compacting sediment put between its water and its first rock.

    Velocity and density grow by the same factor from each bed to the next, and on to the rock, so
    the sediment's base is no stronger a reflector than any other of its interfaces. (A single bed
    takes the whole step at its base.) The first bed's values lie between the water's and the
    rock's, where they give the sea bed its coefficient.

    Parameters
    ----------
    thicknesses
        Of each bed, from the top (m).
    sea_bed
        The reflection coefficient of the sea bed: about 0.15 for mud and 0.4 for sand.
    """
    beds = axis("thicknesses of the overburden", thicknesses)
    if not 0 < sea_bed < 1:
        raise InputError(f"The sea bed's coefficient must be between 0 and 1, not {sea_bed!r}.")
    on_rock = earth.reflection_coefficients[0]
    if on_rock <= 0:
        raise InputError("An overburden needs rock of a higher impedance than the water's.")
    # The logarithm of an impedance ratio is twice the arctanh of its coefficient.
    first_share = np.arctanh(sea_bed) / np.arctanh(on_rock)
    shares = np.linspace(first_share, 1, beds.size, endpoint=False)
    vp = earth.vp[0] * (earth.vp[1] / earth.vp[0]) ** shares
    densities = earth.densities[0] * (earth.densities[1] / earth.densities[0]) ** shares
    return LayeredEarth(
        np.insert(earth.thicknesses, 1, beds),
        np.insert(earth.vp, 1, vp),
        np.insert(earth.vs, 1, mudrock_vs(vp)),
        np.insert(earth.densities, 1, densities),
        earth.quality,
    )
