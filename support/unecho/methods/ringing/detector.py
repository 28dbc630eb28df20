"""A small network that says whether a window of a trace begins with a multiple."""

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Mask, count, positive
from unecho.core.errors import InputError
from unecho.core.traces import Traces
from unecho.transforms.windows import windows_at

SEARCH_STEP = 0.25  # Between the trial times of a search (samples).


class MultipleDetector:
    """A perceptron taught +0.5 for a multiple and -0.5 for anything else.

    Parameters
    ----------
    multiples, others
        Windows of traces that are examples of each, ``(examples, samples)``.
    hidden, outputs
        Neurons in the hidden and in the output layer. With two outputs, the second is taught the
        opposite of the first.
    epochs
        Of training by Rprop.
    seed
        Of the random starting weights.

    Attributes
    ----------
    length
        Samples in a window.
    """

    def __init__(
        self,
        multiples: ArrayLike,
        others: ArrayLike,
        *,
        hidden: int = 20,
        outputs: int = 2,
        epochs: int = 200,
        seed: int,
    ) -> None:
        from unecho.networks import Perceptron

        yes, no = np.asarray(multiples, float), np.asarray(others, float)
        if yes.ndim != 2 or no.shape[1:] != yes.shape[1:] or not (yes.size and no.size):
            raise InputError("Give examples of multiples and of others, as rows of one length.")
        self.length = yes.shape[1]
        self._signs = np.resize([1, -1], count("number of outputs", outputs))
        self._network = Perceptron([self.length, hidden, outputs], seed=seed, like_inputs=True)
        targets = np.outer(np.repeat([0.5, -0.5], [len(yes), len(no)]), self._signs)
        self._network.train(np.vstack([yes, no]), targets, epochs)

    def score(self, windows: ArrayLike) -> Floats:
        """About +0.5 for each window that is a multiple, and -0.5 for each that is not.

        The last axis of `windows` holds the `length` samples of each.
        """
        given = np.asarray(windows, float)
        outputs = self._network.predict(given.reshape(-1, given.shape[-1]))
        return np.mean(outputs * self._signs, axis=1).reshape(given.shape[:-1])

    def detect(self, windows: ArrayLike) -> Mask:
        """Whether each window is a multiple."""
        return self.score(windows) > 0

    def refine(self, traces: Traces, estimates: ArrayLike, reach: float = 0.03) -> Floats:
        """Each trace's estimated time (s), moved by up to `reach` (s) to where the detector fires.

        That is the centre of the run of positive scores around the best. With none, it stays.
        """
        shifts = np.arange(-positive("reach", reach), reach, SEARCH_STEP * traces.dt)[:, None]
        scores = self.score(windows_at(traces, np.asarray(estimates) + shifts, self.length))
        runs = np.cumsum(scores <= 0, axis=0)
        best_run = runs[scores.argmax(axis=0), np.arange(len(traces))]
        weights = np.maximum(scores, 0) * (runs == best_run)
        centres = np.sum(weights * shifts, axis=0) / np.maximum(weights.sum(axis=0), 1e-9)
        return np.asarray(estimates) + centres
