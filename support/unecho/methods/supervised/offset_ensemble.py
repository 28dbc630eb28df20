"""Essenreiter's ensemble: one network for each offset, from a whole trace to its primaries."""

from collections.abc import Callable

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.errors import InputError
from unecho.core.line import Line
from unecho.transforms.gain import running_mean

_WINDOW = 0.25  # Over which the gain is smoothed (s).
_FLOOR = 0.01  # Share of the highest level that is added to all, so that silence is not amplified.


def _level(line: Line) -> Floats:
    """The RMS at each offset and time. Undivided, the sea bed alone would fill the error."""
    power = np.mean(np.square(line.samples, dtype=np.float64), axis=0)
    level = np.sqrt(running_mean(power, _WINDOW, line.dt))
    return level + (_FLOOR * level.max() or 1)


class OffsetEnsemble:
    """Networks trained on CMP gathers whose primaries are known, as they are at wells.

    All the networks train at once, as one batched model. They learn the earth of their training
    gathers: a reflector that none of those holds will not be found.

    Parameters
    ----------
    gathers, primaries
        The full wavefield and the desired output, at the same offsets and times.
    hidden
        Neurons in each network's hidden layer.
    epochs
        Of training by Rprop.
    seed
        Of the random starting weights.
    progress
        Is called with the share of the epochs that are done.
    validation
        More gathers and their primaries, which take no part in the updates. Each network ends
        with the weights that did best on them.
    weight_range
        If given, the starting weights are uniform within ± this; see `Perceptron`.

    Attributes
    ----------
    errors
        Each network's share of the desired energy still missing before each epoch, ``(offsets,
        epochs)``.

    References
    ----------
    Essenreiter (1999), Identification and Attenuation of Multiple Reflections with Neural Networks.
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
        validation: tuple[Line, Line] | None = None,
        weight_range: float | None = None,
    ) -> None:
        from unecho.networks import Perceptron

        self._offsets, self._times = gathers.offsets[0], gathers.times
        for line in (gathers, primaries, *(validation or ())):
            self._check(line)
        sizes = [self._times.size, hidden, self._times.size]
        self._networks = Perceptron(
            sizes,
            seed=seed,
            members=self._offsets.size,
            like_inputs=True,
            weight_range=weight_range,
        )
        self._input_level = _level(gathers)
        self._output_level = _level(primaries)
        wanted = self._targets(primaries)
        held_out = None
        if validation is not None:
            held_out = (self._inputs(validation[0]), self._targets(validation[1]))
        errors = self._networks.train(
            self._inputs(gathers), wanted, epochs, progress=progress, validation=held_out
        )
        self.errors = errors / np.maximum(np.mean(wanted**2, axis=(1, 2)), 1e-30)[:, None]

    def _inputs(self, gathers: Line) -> Floats:
        return (gathers.samples / self._input_level).swapaxes(0, 1)

    def _targets(self, primaries: Line) -> Floats:
        return (primaries.samples / self._output_level).swapaxes(0, 1)

    def _check(self, line: Line) -> None:
        for name, own, given in (
            ("offsets", self._offsets, line.offsets),
            ("times", self._times, line.times),
        ):
            if given.shape[-1] != own.size or not np.allclose(given, own):
                raise InputError(f"Every gather must have the {name} of the first training gather.")

    def primaries(self, gathers: Line) -> Line:
        """The networks' estimate of the primaries of `gathers` at the trained offsets and times."""
        self._check(gathers)
        outputs = self._networks.predict(self._inputs(gathers)).swapaxes(0, 1)
        return gathers.with_samples(outputs * self._output_level)
