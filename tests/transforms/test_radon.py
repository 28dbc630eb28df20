import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from unecho import InputError
from unecho import transforms as tr
from unecho.core.scores import snr

MOVEOUTS, SLOWNESSES = np.linspace(-0.1, 0.5, 13), np.linspace(-4e-4, 4e-4, 11)
VELOCITIES = np.linspace(1500, 3500, 9)
OPERATORS = {
    "linear": lambda t, x: tr.LinearRadon(t, x, SLOWNESSES),
    "parabolic": lambda t, x: tr.ParabolicRadon(t, x, MOVEOUTS),
    "pseudo": lambda t, x: tr.PseudoHyperbolicRadon(t, x, MOVEOUTS, 700),
    "hybrid": lambda t, x: tr.HybridRadon(t, x, SLOWNESSES, MOVEOUTS),
    "hyperbolic": lambda t, x: tr.HyperbolicRadon(t, x, VELOCITIES),
}
OFFSETS = np.array([310.0, -1000, -420, 15, 15, 770, 0, 640, -93])
TIMES = 0.2 + 0.004 * np.arange(400)
# Each operator's curve number 7 through τ = 0.6 s, from its equation.
CURVES = {
    "linear": 0.6 + SLOWNESSES[7] * OFFSETS,
    "parabolic": 0.6 + MOVEOUTS[7] * (OFFSETS / 1000) ** 2,
    "pseudo": 0.6 + MOVEOUTS[7] * (np.hypot(700, OFFSETS) - 700) / (np.hypot(700, 1000) - 700),
    "hybrid": 0.6 + SLOWNESSES[7] * OFFSETS,
    "hyperbolic": np.hypot(0.6, OFFSETS / VELOCITIES[7]),
}
each_operator = pytest.mark.parametrize("kind", OPERATORS)


def pulse(times, frequency=20):
    a = (np.pi * frequency * times) ** 2
    return (1 - 2 * a) * np.exp(-a)


@each_operator
@given(
    seed=st.integers(0, 999),
    traces=st.integers(1, 21),
    samples=st.integers(2, 150),
    stack=st.sampled_from([(), (1,), (3,), (7,), (35,)]),
    t0=st.sampled_from([-0.05, 0, 0.7]),
)
def test_dot_product_on_irregular_offsets(kind, seed, traces, samples, stack, t0):
    random = np.random.default_rng(seed)
    operator = OPERATORS[kind](t0 + 0.004 * np.arange(samples), random.uniform(-900, 900, traces))
    panel = random.standard_normal(stack + operator.panel_shape)
    gather = random.standard_normal(stack + operator.gather_shape)
    spread, summed = operator.forward(panel), operator.adjoint(gather)
    assert (spread.shape, summed.shape) == (gather.shape, panel.shape)
    assert spread.dtype == summed.dtype == np.float32
    size = np.linalg.norm(spread) * np.linalg.norm(gather)
    assert abs(np.vdot(spread, gather) - np.vdot(panel, summed)) <= 1e-6 * size


@each_operator
def test_an_event_on_a_curve_sums_to_its_point(kind):
    panel = OPERATORS[kind](TIMES, OFFSETS).adjoint(pulse(TIMES - CURVES[kind][:, None]))
    assert np.unravel_index(panel.argmax(), panel.shape) == (7, 100)
    assert panel.max() == pytest.approx(len(OFFSETS), rel=0.04)


@pytest.mark.parametrize("kind", ["linear", "parabolic", "pseudo", "hybrid"])
@pytest.mark.parametrize(("frequency", "decibels"), [(20, 50), (45, 40)])
def test_a_point_spreads_to_the_analytic_event(kind, frequency, decibels):
    operator = OPERATORS[kind](TIMES, OFFSETS)
    panel = np.zeros(operator.panel_shape)
    panel[7] = pulse(TIMES - 0.6, frequency)
    assert snr(operator.forward(panel), pulse(TIMES - CURVES[kind][:, None], frequency)) > decibels


def test_delays_are_within_one_percent_up_to_half_nyquist(random):
    offsets, times = random.uniform(0, 1, 200), np.arange(100.0)
    wave = tr.LinearRadon(times, offsets, [1]).forward(np.cos(np.pi / 2 * times)[None])
    assert np.abs(wave - np.cos(np.pi / 2 * (times - offsets[:, None])))[:, 10:-10].max() < 0.01


def test_hyperbolic_agrees_with_pylops(random):
    from pylops.signalprocessing import Radon2D

    times, offsets = 0.004 * np.arange(120), 20.0 * np.arange(12)
    scaled = VELOCITIES * (0.004 / 20) ** 2
    oracle = Radon2D(times, offsets, scaled, kind="hyperbolic", centeredh=False, engine="numpy")
    gather = random.standard_normal((12, 120)) * (times < 0.46)
    assert (
        snr(tr.HyperbolicRadon(times, offsets, VELOCITIES).adjoint(gather), oracle.H @ gather) > 80
    )


@each_operator
def test_a_stack_equals_its_gathers_and_parallel_equals_serial(kind, random):
    operator = OPERATORS[kind](TIMES, OFFSETS)
    for apply, shape in (
        (operator.adjoint, operator.gather_shape),
        (operator.forward, operator.panel_shape),
    ):
        inputs = random.standard_normal((35, *shape))
        together = apply(inputs)
        assert snr(together, [apply(single) for single in inputs]) > 100
        threads = numba.get_num_threads()
        numba.set_num_threads(1)
        try:
            assert np.array_equal(apply(inputs), together)
        finally:
            numba.set_num_threads(threads)


@pytest.mark.parametrize("moveout", [0.5, 30.0])
def test_nothing_wraps_round(moveout):
    gather = tr.ParabolicRadon(TIMES, OFFSETS, [moveout]).forward(pulse(TIMES - 1.7)[None])
    assert np.abs(gather[:, TIMES < 1.5]).max() < 1e-6


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: tr.HyperbolicRadon(TIMES, OFFSETS, [0, 1500]), "positive"),
        (lambda: tr.HyperbolicRadon(TIMES**2, OFFSETS, [1500]), "equal steps"),
        (lambda: tr.ParabolicRadon(TIMES, [0, 0], [0.1]), "all zero"),
        (lambda: tr.ParabolicRadon(TIMES, [0, np.nan], [0.1]), "finite"),
        (lambda: tr.ParabolicRadon(TIMES, OFFSETS, np.zeros(5000)), "limit"),
        (lambda: tr.ParabolicRadon(np.arange(1e5), OFFSETS, np.zeros(600)), "limit"),
        (lambda: OPERATORS["linear"](TIMES, OFFSETS).adjoint(np.ones((400, 9))), r"\(9, 400\)"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
