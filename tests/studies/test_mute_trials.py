"""The mutes of Lira Fontes's section 2.1, on a hyperbolic panel."""

import numpy as np
import pytest

from unecho.core.errors import InputError
from unecho.studies.fontes2024 import mute_trials
from unecho.studies.fontes2024.marine_panels import Survey
from unecho.studies.fontes2024.mute_trials import Case, Setting
from unecho.studies.fontes2024.random_earths import Earth

SURVEY = Survey(50, 48, 1, 272, 64, 8.0, full_fold=True)


@pytest.fixture
def case():
    return Case(SURVEY, Earth(4, seed=0))


def test_residual_moveout_is_the_delay_at_the_end_of_the_cable():
    velocity = 1000 / np.sqrt(SURVEY.slownesses[20])
    residuals = mute_trials.residual_moveouts(SURVEY, np.full(SURVEY.samples, velocity))
    np.testing.assert_allclose(residuals[20], 0, atol=1e-12)
    direct_waves = 2.4 * np.sqrt(SURVEY.slownesses)
    np.testing.assert_allclose(residuals[:, 0], direct_waves - 2400 / velocity, atol=1e-12)


def test_the_water_bottom_is_aligned_at_no_moveout(case):
    near = np.abs(SURVEY.times - case.earth.model.two_way_times[0]) < 0.03
    strongest = np.abs(case.aligned[:, near]).max(axis=1).argmax()
    assert abs(SURVEY.moveouts[strongest]) < 0.03


def test_a_line_takes_all_beyond_its_ramp_and_nothing_before(case):
    taken = case.taken("Line", Setting(0.1, 0.02))
    beyond, before = case.residuals > 0.13, case.residuals < 0.07
    np.testing.assert_allclose(taken[beyond], case.panel[beyond])
    assert taken[beyond].any()
    assert not taken[before].any()


@pytest.mark.parametrize("mute", mute_trials.SOFTNESSES)
def test_tuning_finds_the_cut_between_primaries_and_multiples(case, mute):
    tuning = mute_trials.tune(mute, [case], (-0.1, 0.075, 0.55))
    assert tuning.best.cut == 0.075
    assert case.score(case.taken(mute, tuning.best))[0] == pytest.approx(tuning.by_cut[1])
    assert tuning.by_cut[1] > case.score(0 * case.panel)[0] + 2


def test_an_unknown_mute_is_refused(case):
    with pytest.raises(InputError, match="mute"):
        mute_trials.tune("Smart", [case])
    with pytest.raises(InputError, match="mute"):
        case.taken("Smart", Setting(0.1, 0.1))
