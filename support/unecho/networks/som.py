"""Kohonen's self-organizing map, on MiniSom, and the ways of reading one."""

from typing import Literal

import numpy as np
import scipy.spatial.distance
from minisom import MiniSom
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers, Mask, count
from unecho.core.errors import InputError, unknown_name

_TOPOLOGIES = ("rectangular", "hexagonal")
_LAST_RADIUS, _FIRST_RATE = 0.7, 0.5
_OUTLIER = 4.0


class SelfOrganizingMap:
    """A grid of neurons whose weights are drawn to the patterns, neighbours together.

    Each step moves every weight by ``α h (x - w)``, where h is a Gaussian of its distance on the
    grid from the neuron nearest to the pattern x. The rate α falls linearly to zero, and the
    Gaussian's width from half the map to under one neuron. Components are standardised, and
    clipped at four standard deviations. Neurons are numbered in one sequence, column by column.

    Parameters
    ----------
    patterns
        What to train on, ``(patterns, components)``.
    shape
        Neurons across and up.
    steps
        Patterns presented, in random order.
    emphasis
        A factor for each standardised component.
    """

    def __init__(
        self,
        patterns: ArrayLike,
        shape: tuple[int, int],
        *,
        seed: int,
        steps: int = 5000,
        topology: Literal["rectangular", "hexagonal"] = "rectangular",
        emphasis: ArrayLike = 1.0,
    ) -> None:
        if topology not in _TOPOLOGIES:
            raise unknown_name("topology", topology, _TOPOLOGIES)
        given = np.asarray(patterns, float)
        if given.ndim != 2 or given.size == 0 or not np.isfinite(given).all():
            raise InputError(
                "The patterns must be a finite, non-empty array (patterns, components)."
            )
        across, up = (count("number of neurons on a side", side, least=2) for side in shape)
        self.shape = (across, up)
        self.hexagonal, self._emphasis = topology == "hexagonal", np.asarray(emphasis, float)
        self._mean, self._spread = (
            given.mean(axis=0),
            np.where(np.ptp(given, axis=0) > 0, given.std(axis=0), 1),
        )
        scaled, steps = self._scaled(given), count("number of steps", steps)
        som = MiniSom(
            across, up, given.shape[1], max(across, up) / 2, _FIRST_RATE, "linear_decay_to_zero",
            topology=topology, random_seed=count("seed", seed, least=0),
        )  # fmt: skip
        # MiniSom's own schedules end at a width of one neuron at least, which blurs cluster edges.
        som._sigma_decay_function = lambda first, step, last: (
            first + (_LAST_RADIUS - first) * step / last
        )
        som.random_weights_init(scaled)
        chosen = np.random.default_rng(seed).permutation(
            np.resize(np.arange(len(scaled)), max(steps, len(scaled)))
        )
        som.train(scaled[chosen[:steps]], steps)
        self._weights: Floats = som.get_weights().reshape(across * up, -1)
        self.places: Floats = np.column_stack([c.ravel() for c in som.get_euclidean_coordinates()])
        """Each neuron's place on the map, one unit from its neighbours."""
        if self.hexagonal:
            self.places[:, 1] *= np.sqrt(0.75) / np.diff(np.unique(self.places[:, 1]))[0]
        apart = scipy.spatial.distance.cdist(self.places, self.places)
        self.neighbours: Mask = (apart > 0) & (apart < 1.01)
        """Whether each pair of neurons are next to each other."""

    def _scaled(self, patterns: Floats) -> Floats:
        return np.clip((patterns - self._mean) / self._spread, -_OUTLIER, _OUTLIER) * self._emphasis

    @property
    def weights(self) -> Floats:
        """``(neurons, components)`` in the patterns' own units. A column is a component plane."""
        return self._weights / self._emphasis * self._spread + self._mean

    def distances(self, patterns: ArrayLike) -> Floats:
        """The squared distance from each pattern to each neuron's weights."""
        given = np.asarray(patterns, float)
        if given.ndim != 2 or given.shape[1] != self._mean.size:
            raise InputError(
                f"The patterns must have shape (patterns, {self._mean.size}), not {given.shape}."
            )
        return scipy.spatial.distance.cdist(self._scaled(given), self._weights, "sqeuclidean")

    def winners(self, patterns: ArrayLike) -> Integers:
        """The neuron nearest to each pattern."""
        return self.distances(patterns).argmin(axis=1)

    def hits(self, patterns: ArrayLike) -> Integers:
        """How many of the patterns each neuron wins."""
        return np.bincount(self.winners(patterns), minlength=len(self.places))

    def gaps(self) -> Floats:
        """The distance between the weights of each pair of neurons."""
        return scipy.spatial.distance.cdist(self._weights, self._weights)

    def u_matrix(self) -> Floats:
        """Each neuron's mean distance to its neighbours' weights: high between clusters."""
        return np.sum(self.gaps() * self.neighbours, axis=1) / self.neighbours.sum(axis=1)

    def clusters(self, most: int | None = None) -> Integers:
        """The basin of the U-matrix that each neuron lies in, numbered from zero.

        Basins fill from their floors. Where there are more than `most`, those that the lowest
        ridges part are joined.
        """
        heights = self.u_matrix()
        order, basin = np.argsort(heights, kind="stable"), np.arange(heights.size)
        gaps = self.gaps()
        for rank, neuron in enumerate(order):
            lower = order[:rank][self.neighbours[neuron, order[:rank]]]
            if lower.size:
                basin[neuron] = basin[lower[gaps[neuron, lower].argmin()]]
        one, other = np.nonzero(np.triu(self.neighbours))
        while most is not None and np.unique(basin).size > count("number of clusters", most):
            # A basin is named for its floor; a ridge is as high as it stands above the higher
            # floor.
            floors = np.maximum(heights[basin[one]], heights[basin[other]])
            ridges = np.where(
                basin[one] != basin[other],
                np.maximum(heights[one], heights[other]) - floors,
                np.inf,
            )
            deep, shallow = sorted(
                basin[[one[ridges.argmin()], other[ridges.argmin()]]], key=heights.__getitem__
            )
            basin[basin == shallow] = deep
        return np.unique(basin, return_inverse=True)[1]

    def projection(self) -> Floats:
        """The weights on their first two principal axes: an even net if the map has unfolded."""
        centred = self._weights - self._weights.mean(axis=0)
        return centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
