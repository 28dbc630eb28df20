import numpy as np
import pytest
import scipy.linalg
import scipy.optimize

from unecho import InputError, Traces
from unecho.core.scores import snr
from unecho.methods import adaptive_subtraction
from unecho.methods.prediction.subtraction import matched_prediction
from unecho.studies.keating2015.drifting import drifting_gather, filter_at_every_sample


def trace(samples):
    return Traces(samples[None], 0.004, np.zeros(1))


@pytest.mark.parametrize("norm", ["l2", "hybrid"])
def test_the_fit_is_the_minimum_that_scipy_finds(random, norm):
    predicted = random.normal(size=200)
    matrix = scipy.linalg.convolution_matrix(predicted, 5, "same")
    data = matrix @ [0.3, -0.2, 1, 0, 0.5] + 0.05 * random.normal(size=200)
    data[::20] += 8
    sigma = 0.01 * np.abs(data).max()
    cost = {"l2": np.square, "hybrid": lambda r: np.hypot(1, r / sigma) - 1}[norm]
    best = scipy.optimize.minimize(lambda f: cost(data - matrix @ f).sum(), np.zeros(5)).x
    options = {"length": 0.016, "window": np.inf, "sigma": 0.01, "iterations": 50, "damping": 1e-9}
    ours = adaptive_subtraction(trace(data), trace(predicted), norm=norm, **options)
    np.testing.assert_allclose(ours.removed.samples[0], matrix @ best, atol=1e-3)


def test_the_grid_of_filters_agrees_with_a_filter_at_every_sample(random):
    case = drifting_gather(1, 48, 512)
    data, predicted = (x.samples.astype(float) for x in (case.data, case.prediction))
    places = random.choice(np.argwhere(np.abs(predicted) > 0.05), 60)
    exact = filter_at_every_sample(data, predicted, 9, (3, 50), 0.01, 15, places)
    fast = matched_prediction(data, predicted, 9, (3, 50), 0.01, 15, 1e-4)
    assert snr(fast[tuple(places.T)], exact) > 20


@pytest.mark.parametrize("seed", [100, 101, 102])
def test_the_defaults_follow_a_drifting_prediction(seed):
    data, wanted, prediction = drifting_gather(seed)
    assert snr(adaptive_subtraction(data, prediction).kept.samples, wanted.samples) > 16


def test_the_order_and_the_units_of_the_traces_do_not_matter(random):
    data, _, prediction = drifting_gather(2, 24, 300)
    order = random.permutation(24)
    mixed = adaptive_subtraction(
        data.with_samples(1e9 * data.samples).select(order),
        prediction.with_samples(-1e-9 * prediction.samples).select(order),
    )
    assert (
        snr(mixed.kept.samples / 1e9, adaptive_subtraction(data, prediction).kept.samples[order])
        > 60
    )


def test_nothing_is_taken_where_the_prediction_is_empty():
    data, _, prediction = drifting_gather(3, 24, 600)
    partial = prediction.samples * (prediction.times > 1.6)
    removed = adaptive_subtraction(data, prediction.with_samples(partial)).removed.samples
    assert removed.any()
    assert not removed[:, data.times < 1.5].any()
    assert not adaptive_subtraction(
        data, prediction.with_samples(0 * partial)
    ).removed.samples.any()


def test_another_geometry_is_refused():
    with pytest.raises(InputError, match="number of samples: 5 in the data and 6"):
        adaptive_subtraction(trace(np.ones(5)), trace(np.ones(6)))
