import numpy as np
import pytest

from unecho import InputError
from unecho.methods import AttributeNetwork


def test_validation_keeps_the_weights_from_before_the_noise_was_learned(random):
    attributes = random.normal(size=(9, 80, 6))
    rule = attributes[..., 0]
    desired = rule + random.normal(size=rule.shape)
    options = {"target": slice(40, None), "hidden": 12, "epochs": 150, "seed": 0}
    plain = AttributeNetwork(attributes[0], desired[0], **options)
    stopped = AttributeNetwork(
        attributes[0], desired[0], validation=(attributes[1:5], desired[1:5]), **options
    )

    def error(network, gathers, truth):
        return np.mean((network.predict(attributes[gathers]) - truth[gathers])[:, 40:] ** 2)

    assert plain.validation_errors is None
    assert error(stopped, np.s_[1:5], desired) == pytest.approx(
        stopped.validation_errors.min(), rel=1e-3
    )
    assert error(stopped, np.s_[5:], rule) < 0.5 * error(plain, np.s_[5:], rule)


def test_validation_gathers_must_fit_their_outputs(random):
    attributes = random.normal(size=(2, 30, 3))
    with pytest.raises(InputError, match="do not fit"):
        AttributeNetwork(
            attributes, attributes[..., 0], seed=0, validation=(attributes, np.zeros(30))
        )
