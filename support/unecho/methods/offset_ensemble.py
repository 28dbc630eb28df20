"""Essenreiter's ensemble: one network for each offset, from a whole trace to its primaries."""

from collections.abc import Callable

import numpy as np

from unecho.core.errors import InputError
from unecho.core.line import Line


class OffsetEnsemble:
    """Networks trained on CMP gathers whose primaries are known, as they are at wells.

    All the networks train at once, as one batched model. They learn the earth of their training
    gathers: a reflector that none of those holds will not be found. `errors` is each network's
    mean squared error before each epoch, ``(offsets, epochs)``.

    Parameters
    ----------
    gathers, primaries
        The full wavefield and the desired output, at the same offsets and times.
    hidden
        Neurons in each network's hidden layer.
    """

    def __init__(
        self,
        gathers: Line,
        primaries: Line,
        *,
        hidden: int = 20,
        epochs: int = 100,
        seed: int,
        progress: Callable[[float], None] | None = None,
    ) -> None:
        from unecho.networks import Perceptron

        self._offsets, self._times = gathers.offsets[0], gathers.times
        self._check(gathers)
        self._check(primaries)
        sizes = [self._times.size, hidden, self._times.size]
        self._networks = Perceptron(sizes, seed=seed, members=self._offsets.size, like_inputs=True)
        sections = (line.samples.swapaxes(0, 1) for line in (gathers, primaries))
        self.errors = self._networks.train(
            next(sections), next(sections), epochs, progress=progress
        )

    def _check(self, line: Line) -> None:
        for name, own, given in (
            ("offsets", self._offsets, line.offsets),
            ("times", self._times, line.times),
        ):
            if given.shape[-1] != own.size or not np.allclose(given, own):
                raise InputError(f"Every gather must have the {name} of the first training gather.")

    def primaries(self, gathers: Line) -> Line:
        """The networks' estimate of each gather's primaries."""
        self._check(gathers)
        return gathers.with_samples(
            self._networks.predict(gathers.samples.swapaxes(0, 1)).swapaxes(0, 1)
        )
