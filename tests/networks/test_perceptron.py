import numpy as np
import pytest

from unecho import InputError
from unecho.networks import Perceptron

CORNERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
XOR = np.array([[-3], [5], [5], [-3]])


def test_rprop_learns_xor_in_the_targets_units_and_faster_than_backpropagation():
    network, plain = (Perceptron([2, 6, 1], seed=0) for _ in range(2))
    errors = network.train(1e6 * CORNERS, XOR, 150)
    assert network.predict(1e6 * CORNERS) == pytest.approx(XOR, abs=0.1)
    assert errors[0] == pytest.approx(16, rel=0.3)
    assert errors[-1] < plain.train(CORNERS, XOR, 150, rule="backpropagation")[-1] / 100


def test_members_of_an_ensemble_do_not_see_each_other():
    def first_member(other_targets):
        ensemble = Perceptron([2, 6, 1], seed=1, members=2)
        ensemble.train([CORNERS] * 2, [XOR, other_targets], 40)
        return ensemble.predict([CORNERS] * 2)[0]

    assert np.array_equal(first_member(XOR), first_member(100 * CORNERS[:, :1]))


def test_the_seed_fixes_the_result():
    errors = [
        Perceptron([2, 3, 1], seed=seed).train(CORNERS, XOR, 5).tolist() for seed in (0, 0, 1)
    ]
    assert errors[0] == errors[1] != errors[2]


def test_refusals():
    network = Perceptron([2, 3, 1], seed=0)
    with pytest.raises(InputError, match="Train the network"):
        network.predict(CORNERS)
    with pytest.raises(InputError, match=r"shape \(patterns, 2\)"):
        network.train(XOR, XOR, 1)
    with pytest.raises(InputError, match="NaN"):
        network.train(CORNERS, XOR * np.nan, 1)


def test_a_member_answers_as_in_its_ensemble_and_pruned_weights_stay_at_zero(random):
    inputs = random.normal(size=(3, 40, 4))
    ensemble = Perceptron([4, 10, 1], seed=0, members=3)
    ensemble.train(inputs, inputs[..., :1], 20)
    together, one = ensemble.predict(inputs), ensemble.member(1)
    np.testing.assert_allclose(one.predict(inputs[1]), together[1], atol=1e-5)
    one.prune(0.5)
    one.train(inputs[1], inputs[1, :, :1], 20)
    assert [(weights == 0).float().mean() for weights, _ in one._layers] == [0.5, 0.5]
    np.testing.assert_array_equal(ensemble.predict(inputs), together)
