import numpy as np
import pytest

from unecho import UnechoWarning
from unecho import transforms as tr
from unecho.core.scores import footprint, snr
from unecho.modeling import ricker
from unecho.modeling.events import draw

TIMES, OFFSETS = 0.004 * np.arange(250), np.linspace(-300, 1000, 40)
MOVEOUTS = np.linspace(-0.1, 0.3, 41)


def parabolas(*events):
    arrivals = [tau + moveout * (OFFSETS / 1000) ** 2 for tau, moveout in events]
    return draw(arrivals, 1, TIMES, ricker(25, 0.004))


@pytest.fixture
def operator():
    return tr.ParabolicRadon(TIMES, OFFSETS, MOVEOUTS)


def test_least_squares_equals_the_dense_solution_on_the_live_samples(random):
    operator = tr.LinearRadon(TIMES[:20], [0, 40, 90, 100], [-1e-4, 0, 2e-4])
    gather, live = random.standard_normal((4, 20)), random.random((4, 20)) > 0.3
    matrix = operator.forward(np.eye(60).reshape(60, 3, 20)).reshape(60, 80).T[live.ravel()]
    exact = np.linalg.solve(matrix.T @ matrix + 0.4 * np.eye(60), matrix.T @ gather[live])
    fit = tr.least_squares(operator, gather, damping=0.1, iterations=60, live=live, check=False)
    assert snr(fit.panel.ravel(), exact) > 70
    misfit = np.linalg.norm(matrix @ exact - gather[live]) / np.linalg.norm(gather[live])
    assert fit.residual == pytest.approx(misfit, rel=1e-3)


def test_sparse_recovers_planted_events(operator):
    gather = parabolas((0.3, 0.0), (0.32, 0.1))
    fit = tr.sparse(operator, gather)
    energies = np.sum(fit.panel**2, axis=1)
    assert sorted(np.argsort(energies)[-2:]) == [10, 20]
    assert fit.residual < 0.05
    assert footprint(fit.panel) < footprint(tr.least_squares(operator, gather).panel) / 3


def test_muted_and_dead_samples_are_left_out_and_not_fitted_as_zeros(operator):
    gather = parabolas((0.3, 0.2)) + 1e-6
    damaged = gather * (0.5 * np.abs(OFFSETS[:, None]) / 1000 + 0.05 < TIMES)
    damaged[20:24], damaged[3] = 0, np.nan
    left_out, as_zeros = (
        snr(operator.forward(tr.sparse(operator, damaged, live=live, check=False).panel), gather)
        for live in (None, np.ones(gather.shape, bool))
    )
    assert left_out > as_zeros + 6


@pytest.mark.parametrize("solve", [tr.least_squares, tr.sparse, tr.scaled_adjoint])
def test_each_gather_of_a_stack_is_solved_on_its_own_at_any_scale(operator, solve):
    one, other = parabolas((0.3, 0.1)), parabolas((0.6, 0.2), (0.2, 0))
    panels = solve(operator, [1e-12 * one, 0 * one, -1e12 * other]).panel
    assert snr(1e12 * panels[0], solve(operator, one).panel) > 30
    assert not panels[1].any()
    assert snr(-1e-12 * panels[2], solve(operator, other).panel) > 30


def test_an_aliased_axis_is_named():
    with pytest.warns(UnechoWarning, match="aliased"):
        tr.least_squares(tr.ParabolicRadon(TIMES, OFFSETS, MOVEOUTS[::5]), parabolas((0.3, 0.1)))


def test_a_short_axis_is_named(operator):
    with pytest.warns(UnechoWarning, match="too short.*end"):
        tr.least_squares(operator, parabolas((0.2, 0), (0.3, 0.55)))
