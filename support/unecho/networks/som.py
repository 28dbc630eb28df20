"""Kohonen's self-organizing map, on MiniSom, and the ways of reading one."""

from typing import Literal

import numpy as np
import scipy.spatial.distance
from minisom import MiniSom
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers, Mask, count, positive
from unecho.core.compiled import kernel
from unecho.core.errors import InputError, unknown_name

_TOPOLOGIES = ("rectangular", "hexagonal")
_LAST_RADIUS = 0.7  # In neurons. A width of one neuron or more would blur the clusters' edges.


@kernel
def _train(
    weights: Floats,
    apart: Floats,
    pairs: Integers,
    patterns: Floats,
    order: Integers,
    rates: Floats,
    radii: Floats,
) -> None:
    """Kohonen's rule, a pattern at a time: the steps of ``MiniSom.train``, compiled.

    `apart` lists the squared distances that occur on the grid, and `pairs` says which of them lies
    between each two neurons.
    """
    neurons, components = weights.shape
    pulls = np.empty(apart.size)
    for step in range(order.size):
        pattern = patterns[order[step]]
        winner, least = 0, np.inf
        for neuron in range(neurons):
            distance = 0.0
            for k in range(components):
                distance += (pattern[k] - weights[neuron, k]) ** 2
            if distance < least:
                winner, least = neuron, distance
        for k in range(apart.size):
            pulls[k] = rates[step] * np.exp(-apart[k] / (2 * radii[step] ** 2))
        for neuron in range(neurons):
            pull = pulls[pairs[winner, neuron]]
            for k in range(components):
                weights[neuron, k] += pull * (pattern[k] - weights[neuron, k])


class SelfOrganizingMap:
    """A grid of neurons whose weights are drawn to the patterns, neighbours together.

    Each step moves every weight by ``α h (x - w)``, where h is a Gaussian of its distance on the
    grid from the neuron nearest to the pattern x. The rate α falls linearly to zero, and the
    Gaussian's width from half the map to under one neuron. Components are standardised. Neurons
    are numbered in one sequence, column by column. MiniSom lays out the grid and draws the first
    weights.

    Parameters
    ----------
    patterns
        What to train on, ``(patterns, components)``.
    shape
        Neurons across and up.
    seed
        For the first weights and the order of the patterns.
    steps
        Patterns presented, in random order.
    topology
        The grid: ``"rectangular"`` gives a neuron up to four neighbours, and ``"hexagonal"`` six.
    emphasis
        A factor for each standardised component.
    rate
        α at the first step.
    outlier
        Standardised components are clipped at this size; infinity clips none.

    References
    ----------
    Kohonen (1982), Self-organized formation of topologically correct feature maps.

    Examples
    --------
    >>> from unecho.networks import SelfOrganizingMap
    >>> patterns = [[0, 0], [0, 1], [9, 8], [9, 9]]
    >>> som = SelfOrganizingMap(patterns, shape=(3, 2), seed=0, steps=200)
    >>> som.weights.shape, int(som.hits(patterns).sum())
    ((6, 2), 4)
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
        rate: float = 0.5,
        outlier: float = 4.0,
    ) -> None:
        if topology not in _TOPOLOGIES:
            raise unknown_name("topology", topology, _TOPOLOGIES)
        given = np.asarray(patterns, float)
        if given.ndim != 2 or given.size == 0 or not np.isfinite(given).all():
            raise InputError(
                "The patterns must be a finite, non-empty array (patterns, components)."
            )
        across, up = shape
        across = count("number of neurons on a side", across, least=2)
        up = count("number of neurons on a side", up, least=2)
        self.shape = (across, up)
        if not outlier > 0:
            raise InputError(f"The size at which to clip must be positive, not {outlier!r}.")
        self.hexagonal = topology == "hexagonal"
        self._emphasis = np.asarray(emphasis, float)
        self._outlier = outlier
        self._mean = given.mean(axis=0)
        self._spread = np.where(np.ptp(given, axis=0) > 0, given.std(axis=0), 1)
        scaled = np.ascontiguousarray(self._scaled(given))

        seed = count("seed", seed, least=0)
        som = MiniSom(across, up, given.shape[1], topology=topology, random_seed=seed)
        som.random_weights_init(scaled)
        self._weights: Floats = som.get_weights().reshape(across * up, -1)
        self.places: Floats = np.column_stack([c.ravel() for c in som.get_euclidean_coordinates()])
        """Each neuron's place on the map, one unit from its neighbours."""
        self._learn(scaled, count("number of steps", steps), positive("learning rate", rate), seed)
        if self.hexagonal:
            self.places[:, 1] *= np.sqrt(0.75) / np.diff(np.unique(self.places[:, 1]))[0]
        apart = scipy.spatial.distance.cdist(self.places, self.places)
        self.neighbours: Mask = (apart > 0) & (apart < 1.01)
        """Whether each pair of neurons are next to each other."""

    def _learn(self, scaled: Floats, steps: int, rate: float, seed: int) -> None:
        """Present the patterns equally often in random order, as the rate and the radius fall."""
        repeated = np.resize(np.arange(len(scaled)), max(steps, len(scaled)))
        order = np.random.default_rng(seed).permutation(repeated)[:steps]
        rates = np.linspace(rate, 0, steps, endpoint=False)
        radii = np.linspace(max(self.shape) / 2, _LAST_RADIUS, steps, endpoint=False)
        squares = scipy.spatial.distance.cdist(self.places, self.places, "sqeuclidean")
        apart, pairs = np.unique(squares.round(9), return_inverse=True)
        _train(self._weights, apart, pairs.reshape(squares.shape), scaled, order, rates, radii)

    def _scaled(self, patterns: Floats) -> Floats:
        standard = (patterns - self._mean) / self._spread
        return np.clip(standard, -self._outlier, self._outlier) * self._emphasis

    @property
    def weights(self) -> Floats:
        """``(neurons, components)`` in the patterns' own units. A column is a component plane."""
        return self._weights / self._emphasis * self._spread + self._mean

    def distances(self, patterns: ArrayLike) -> Floats:
        """The squared distance from each pattern to each neuron's weights.

        `patterns` is ``(patterns, components)``, in the units of the training. The result is
        ``(patterns, neurons)``, measured after standardising, clipping and emphasis.
        """
        given = np.asarray(patterns, float)
        if given.ndim != 2 or given.shape[1] != self._mean.size:
            raise InputError(
                f"The patterns must have shape (patterns, {self._mean.size}), not {given.shape}."
            )
        return scipy.spatial.distance.cdist(self._scaled(given), self._weights, "sqeuclidean")

    def winners(self, patterns: ArrayLike) -> Integers:
        """The number of the neuron nearest to each of the `patterns`, ``(patterns,)``."""
        return self.distances(patterns).argmin(axis=1)

    def hits(self, patterns: ArrayLike) -> Integers:
        """How many of the patterns each neuron wins."""
        return np.bincount(self.winners(patterns), minlength=len(self.places))

    def topographic_error(self, patterns: ArrayLike) -> float:
        """The share of the patterns whose two nearest neurons are not neighbours: 0 if unfolded."""
        first, second = np.argsort(self.distances(patterns), axis=1)[:, :2].T
        return float(np.mean(~self.neighbours[first, second]))

    def gaps(self) -> Floats:
        """The distance between the scaled weights of each pair, ``(neurons, neurons)``."""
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
        order = np.argsort(heights, kind="stable")
        basin = np.arange(heights.size)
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
