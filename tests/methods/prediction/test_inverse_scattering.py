import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from unecho import InputError, Traces
from unecho.core.scores import correlation, snr
from unecho.methods import internal_multiples, internal_multiples_1d
from unecho.modeling import LayeredEarth, impulse_response, reflectivity_wavefields, ricker


def predicted(trace, epsilon):
    return internal_multiples_1d(Traces(trace[None], 0.004, np.zeros(1)), epsilon).samples[0]


@given(st.floats(0.05, 0.6), st.floats(-0.6, -0.05), st.integers(5, 30), st.integers(5, 30))
def test_the_first_multiple_is_on_time_and_lacks_two_transmissions(upper, lower, first, gap):
    reflectivity, time = np.zeros(100), first + 2 * gap
    reflectivity[[first, first + gap]] = upper, lower
    data = impulse_response(reflectivity, surface=0)
    prediction = predicted(data, 0.008)
    assert not prediction[:time].any()
    assert prediction[time] == pytest.approx(-(1 - upper**2) * data[time], rel=1e-5)


def test_running_sums_equal_the_triple_sum(random):
    trace, expected = random.normal(size=30), np.zeros(90)
    for a, b, c in itertools.product(range(30), repeat=3):
        if min(a, c) > b + 3:
            expected[a - b + c] += trace[a] * trace[b] * trace[c]
    np.testing.assert_allclose(predicted(trace, 0.012), expected[:30], atol=1e-4)


def test_a_gather_predicts_the_multiples_of_the_reflectivity_method():
    vp, wavelet = np.array([1500.0, 1900, 1600]), ricker(20, 0.004)
    earth = LayeredEarth(np.array([400.0, 300]), vp, 0 * vp, np.array([1000.0, 1500, 1000]))
    parts = reflectivity_wavefields(
        earth, 10.0 * np.arange(90), 0.004 * np.arange(350), wavelet, source="line"
    )
    true = parts.internal_multiples.samples
    data = parts.primaries.with_samples(parts.primaries.samples + true)
    near = internal_multiples(data, 0.08, wavelet=wavelet).samples[:40]
    assert correlation(-near, true[:40]) > 0.95
    lacking = 1 - earth.reflection_coefficients[0] ** 2
    assert near.std() / true[:40].std() == pytest.approx(lacking, rel=0.15)


def test_multiples_in_the_data_make_a_false_event_and_too_strong_a_second_order():
    reflectivity = np.zeros(120)
    reflectivity[[10, 23, 47]] = 0.3, -0.3, 0.3
    data = impulse_response(reflectivity, surface=0)
    prediction = predicted(data, 0.008)
    first_order, second_order = 23 - 10 + 23, 23 - 10 + 23 - 10 + 23
    false = 47 - first_order + 47
    assert data[false] == 0
    assert prediction[false] == pytest.approx(data[47] ** 2 * data[first_order], rel=1e-4)
    assert -prediction[second_order] / data[second_order] > 1.5


@pytest.fixture(scope="module")
def two_primaries():
    vp, wavelet = np.array([1500.0, 2200, 1700]), ricker(20, 0.004)
    earth = LayeredEarth(np.array([350.0, 330]), vp, 0 * vp, np.array([1000.0, 1800, 1200]))
    data = reflectivity_wavefields(
        earth, 10.0 * np.arange(60), 0.004 * np.arange(300), wavelet, source="line"
    ).primaries
    return data, wavelet


def test_the_taper_keeps_the_end_of_the_spread_from_predicting_false_events(two_primaries):
    data, wavelet = two_primaries
    before_the_multiple = data.times < 1.0

    def false_share(**options):
        samples = internal_multiples(data, 0.12, wavelet=wavelet, **options).samples
        return np.sum(samples[:, before_the_multiple] ** 2) / np.sum(samples**2)

    assert false_share(taper=0.4) < 0.05
    assert false_share(taper=0.4) < false_share() < false_share(taper=0.05)
    with pytest.raises(InputError, match="share of the spread"):
        false_share(taper=40)


def test_more_plane_waves_converge_on_one_prediction(two_primaries):
    data, wavelet = two_primaries
    coarse, fine, finest = (
        internal_multiples(data, 0.12, wavelet=wavelet, oversampling=n).samples
        for n in (1.5, 3, 12)
    )
    assert snr(fine, finest) > max(snr(coarse, finest) + 6, 30)


def test_a_search_limit_in_milliseconds_is_refused():
    with pytest.raises(InputError, match="in seconds"):
        predicted(np.ones(100), 60)
