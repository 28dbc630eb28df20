"""Essenreiter's attribute method: a small network that sees a few attributes of each time sample.

What it gives depends on what it is taught: a near trace's primaries (attenuation), its multiples
(prediction), or whether a primary is there at all.
"""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, axis
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero, nearest_live
from unecho.transforms import instantaneous_attributes, semblance

NEAR_TRACES = 5  # Traces whose amplitudes are among the full attributes.
WAVELET_SAMPLES = 5  # Samples of the nearest trace that are among the compact ones.


def _nearest(gather: Traces, traces: int) -> Traces:
    order = nearest_live(gather)
    if order.size < NEAR_TRACES:
        raise InputError(
            f"Attributes need {NEAR_TRACES} live traces, and a gather has {order.size}."
        )
    near = gather.select(order[:traces])
    return near.with_samples(finite_or_zero(near.samples))


def _spectrum_attributes(gather: Traces, velocities: ArrayLike) -> list[Floats]:
    """The spectrum's peak and its velocity at each time, and then the spectrum's own rows."""
    trials = axis("velocities", velocities)
    spectrum = semblance(gather, trials)
    return [spectrum.max(axis=0), trials[spectrum.argmax(axis=0)], *spectrum]


def full_attributes(gather: Traces, velocities: ArrayLike) -> Samples:
    """The full set of attributes of each time sample, for an :class:`AttributeNetwork`.

    They are the five nearest traces; time; the nearest trace's envelope, phase and frequency; the
    velocity spectrum's peak and its velocity; and the spectrum at each velocity.

    Parameters
    ----------
    gather
        A CMP gather without NMO, with five live traces or more.
    velocities
        The trial velocities of the spectrum (m/s).

    Returns
    -------
    Samples
        ``(samples, 11 + velocities)``: 58 attributes with 47 trial velocities.

    References
    ----------
    Essenreiter (1999), Identification and Attenuation of Multiple Reflections with Neural Networks.
    """
    near = _nearest(gather, NEAR_TRACES)
    own = instantaneous_attributes(near.select(slice(1)))
    complex_trace = [own[name][0] for name in ("envelope", "phase", "frequency")]
    rows = [*near.samples, gather.times, *complex_trace, *_spectrum_attributes(gather, velocities)]
    return np.array(rows, np.float32).T


def compact_attributes(gather: Traces, velocities: ArrayLike) -> Samples:
    """Eight attributes of each time sample, for an :class:`AttributeNetwork`.

    They are five samples of the nearest trace around each time, its envelope, and the velocity
    spectrum's peak and its velocity.

    Parameters
    ----------
    gather
        A CMP gather without NMO, with five live traces or more.
    velocities
        The trial velocities of the spectrum (m/s).

    Returns
    -------
    Samples
        ``(samples, 8)``.

    References
    ----------
    Essenreiter (1999), Identification and Attenuation of Multiple Reflections with Neural Networks.
    """
    near = _nearest(gather, 1)
    wavelet = sliding_window_view(np.pad(near.samples[0], WAVELET_SAMPLES // 2), near.times.size)
    envelope = instantaneous_attributes(near)["envelope"][0]
    return np.array(
        [*wavelet, envelope, *_spectrum_attributes(gather, velocities)[:2]], np.float32
    ).T


def _matching(attributes: ArrayLike, desired: ArrayLike) -> tuple[Floats, Floats]:
    given, wanted = np.asarray(attributes), np.asarray(desired)
    if given.ndim < 2 or given.shape[:-1] != wanted.shape:
        raise InputError(
            f"Attributes of shape {given.shape} do not fit outputs of shape {wanted.shape}."
        )
    return given, wanted


class AttributeNetwork:
    """A network with one output, trained on every sample of some gathers.

    Parameters
    ----------
    attributes
        ``(samples, attributes)``, with an optional leading axis of gathers.
    desired
        The output wanted at each of those samples.
    target
        Which samples to learn from, as a mask or slice, for a target-oriented network; by default
        all. Outside it the output is zero.
    hidden
        Neurons in the hidden layer.
    epochs
        Of training by Rprop.
    seed
        Of the random starting weights.
    progress
        Is called with the share of the epochs that are done.
    validation
        The attributes and the desired output of other gathers, which are not learned from. The
        network ends with the weights that gave the least error on them, within the target.
    patience
        With `validation`: stop once that least error is this many epochs old.

    Attributes
    ----------
    errors
        The mean squared error of the training samples before each epoch.
    validation_errors
        That of the validation samples after 0, 1, 2, ... epochs; None without them.

    References
    ----------
    Essenreiter (1999), Identification and Attenuation of Multiple Reflections with Neural Networks.
    """

    def __init__(
        self,
        attributes: ArrayLike,
        desired: ArrayLike,
        *,
        target: ArrayLike | slice = slice(None),
        hidden: int = 4,
        epochs: int = 300,
        seed: int,
        progress: Callable[[float], None] | None = None,
        validation: tuple[ArrayLike, ArrayLike] | None = None,
        patience: int | None = None,
    ) -> None:
        from unecho.networks import Perceptron

        given, wanted = _matching(attributes, desired)
        self._shape = given.shape[-2:]
        self._target = np.arange(self._shape[0])[
            target if isinstance(target, slice) else np.asarray(target)
        ]
        if self._target.size == 0:
            raise InputError("The target zone holds no sample.")
        self._network = Perceptron([self._shape[1], hidden, 1], seed=seed)
        self.errors = self._network.train(
            *self._examples(given, wanted),
            epochs,
            progress=progress,
            validation=None if validation is None else self._examples(*_matching(*validation)),
            patience=patience,
        )
        self.validation_errors = self._network.validation_errors

    def _examples(self, attributes: Floats, desired: Floats) -> tuple[Floats, Floats]:
        """A row of inputs and a row of output for each sample in the target."""
        return self._patterns(attributes), desired[..., self._target].reshape(-1, 1)

    def _patterns(self, attributes: Floats) -> Floats:
        if attributes.shape[-2:] != self._shape:
            raise InputError(
                f"The attributes must end in the shape {self._shape}, not {attributes.shape}."
            )
        return attributes[..., self._target, :].reshape(-1, self._shape[1])

    def predict(self, attributes: ArrayLike) -> Samples:
        """The output at each sample of one gather or of several.

        Each gather's `attributes` are ``(samples, attributes)``, as in training. The result lacks
        their last axis.
        """
        given = np.asarray(attributes)
        outputs = np.zeros(given.shape[:-1], np.float32)
        predicted = self._network.predict(self._patterns(given))
        outputs[..., self._target] = predicted.reshape(*given.shape[:-2], -1)
        return outputs
