"""Chapter 2: the small examples that show how Rprop and the self-organizing map work."""

import numpy as np

from unecho.core.arrays import Floats, Integers, Mask

CUBE = np.array(
    [
        (1, -1, 1),
        (1, 1, 1),
        (-1, -1, 1),
        (1, -1, -1),
        (-1, 1, 1),
        (1, 1, -1),
        (-1, -1, -1),
        (-1, 1, -1),
    ],
    float,
)
"""Vertices 1 to 8: 1, 2, 3 and 5 are on top, 1, 2, 4 and 6 on the right, 1, 3, 4 and 7 in front."""
_CENTRES = np.array([(0.0, 0.0, 0.0), (2.0, 1.5, 0.3), (0.4, 2.0, 2.0)])


def error_curve(weights: Floats) -> Floats:
    """The error of a single weight: a smooth valley with its floor at 1."""
    return np.log(np.cosh(2 * (weights - 1)))


def rprop_walk(start: float, step: float, moves: int) -> Floats:
    """The weights that Rprop visits on :func:`error_curve`."""
    weights, last_sign = [start], 0.0
    for _ in range(moves):
        sign = float(np.sign(weights[-1] - 1))
        step *= {1: 1.2, 0: 1.0, -1: 0.5}[int(sign * last_sign)]
        weights.append(weights[-1] - sign * step)
        last_sign = sign
    return np.array(weights)


def three_clusters(points: int, seed: int, side: float = 1.0) -> tuple[Floats, Integers]:
    """Random points in three cubes of this `side`, and the cube of each."""
    cubes = np.arange(points) % len(_CENTRES)
    return _CENTRES[cubes] + side * np.random.default_rng(seed).uniform(
        -0.5, 0.5, (points, 3)
    ), cubes


def cube_edges() -> Mask:
    """Which pairs of vertices share an edge."""
    return np.sum(CUBE[:, None] != CUBE, axis=-1) == 1


def edge_length_ratio(places: Floats) -> float:
    """The mean distance between vertices that share an edge, over that between the others."""
    apart = np.linalg.norm(places[:, None] - places, axis=-1)
    return float(apart[cube_edges()].mean() / apart[~cube_edges() & ~np.eye(8, dtype=bool)].mean())


def purity(groups: Integers, classes: Integers) -> float:
    """The share of items that belong to the commonest class of their group."""
    return (
        sum(int(np.bincount(classes[groups == g]).max()) for g in np.unique(groups)) / classes.size
    )
