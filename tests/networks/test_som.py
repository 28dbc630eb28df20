import numpy as np
import pytest

from unecho import InputError
from unecho.networks import SelfOrganizingMap
from unecho.studies.essenreiter1999.toy_problems import purity, three_clusters


@pytest.mark.parametrize(("topology", "neighbours"), [("rectangular", 4), ("hexagonal", 6)])
def test_the_u_matrix_parts_three_clusters_in_any_units(topology, neighbours):
    points, cubes = three_clusters(300, 1)
    points = points * [1, 1e6, 1e-6]
    som = SelfOrganizingMap(points, (8, 9), seed=0, steps=2000, topology=topology)
    assert som.neighbours.sum(axis=1).max() == neighbours
    assert purity(som.clusters(3)[som.winners(points)], cubes) == 1
    assert som.clusters(3).max() == 2
    assert (
        som.u_matrix()[som.hits(points) == 0].mean()
        > 1.5 * som.u_matrix()[som.hits(points) > 0].mean()
    )
    assert np.abs((som.weights[som.winners(points)] - points) / [1, 1e6, 1e-6]).mean() < 0.2


def test_a_square_unfolds_so_that_map_distance_follows_true_distance(random):
    som = SelfOrganizingMap(random.random((500, 2)), (7, 7), seed=0, steps=2000)
    apart = [
        np.linalg.norm(p[:, None] - p, axis=-1).ravel()
        for p in (som.places, som.weights, som.projection())
    ]
    assert np.corrcoef(apart).min() > 0.95


def test_the_seed_fixes_the_map(random):
    points = random.random((50, 3))
    first, again, other = (
        SelfOrganizingMap(points, (3, 3), seed=s, steps=99).weights for s in (0, 0, 1)
    )
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)
    with pytest.raises(InputError, match="finite"):
        SelfOrganizingMap(points * np.nan, (3, 3), seed=0)
