"""The rivals and the scores of the contests, against answers that are known another way."""

import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d

from unecho import InputError, Traces
from unecho.core.scores import flat_semblance, snr
from unecho.modeling import LayeredEarth, reflectivity_wavefields, ricker
from unecho.modeling.events import draw
from unecho.studies.contest import cases, land_entrants
from unecho.studies.contest.land_cases import LandShot
from unecho.studies.contest.standings import SNR, Standings
from unecho.studies.contest.surface_removal import SPACING, interpolated, predicted_with_wavelet
from unecho.studies.marine import with_moveout

DT = 0.004
TIMES = DT * np.arange(300)
WAVELET = ricker(15, DT)


@pytest.fixture(scope="module")
def fields():
    earth = LayeredEarth.marine([220.0, 300], [1500.0, 1900, 2400])
    offsets = SPACING * np.arange(81)
    return reflectivity_wavefields(earth, offsets, TIMES, WAVELET, source="line")


def test_the_prediction_with_the_wavelet_needs_no_matching(fields):
    multiples = fields.surface_multiples.samples
    primaries = fields.total.with_samples(fields.total.samples - multiples)
    predicted = predicted_with_wavelet(fields.total, primaries, WAVELET).samples
    assert snr(predicted[:50], multiples[:50]) > 20


def test_interpolation_restores_the_traces_that_were_left_out(fields):
    dense = interpolated(fields.total.select(np.arange(8, 81, 4)))
    np.testing.assert_array_equal(dense.offsets, fields.total.offsets)
    np.testing.assert_array_equal(dense.samples[8::4], fields.total.samples[8::4])
    assert snr(dense.samples[10::4], fields.total.samples[10::4]) > 15


def test_offsets_off_the_grid_are_refused():
    with pytest.raises(InputError, match="multiples of"):
        interpolated(Traces(np.ones((8, 64)), DT, 30.0 * np.arange(8)))


def test_each_seed_draws_another_earth_and_nearly_right_velocities():
    first, second = (cases.case("Deep water", 0, 8, 8.0, seed, drawn=True) for seed in (0, 1))
    assert not np.allclose(first.earths[0].vp, second.earths[0].vp)
    errors = first.velocities / first.earths[0].rms_velocities(first.line.times) - 1
    assert 0 < np.abs(errors).max() <= 0.01
    truth = first.primaries.samples[0]
    assert snr(first.surface_free.samples, truth) > snr(first.line.samples[0], truth) + 3


def land_shot(roll_frequency):
    offsets = 5.0 * np.arange(4, 100)
    flat = draw(np.array([[0.4], [0.8]]) + 0 * offsets, 1, TIMES, ricker(30, DT))
    roll = draw(0.1 + offsets / 450, 4, TIMES, ricker(roll_frequency, DT))
    return LandShot(Traces(flat + roll, DT, offsets), Traces(roll, DT, offsets))


def test_a_low_cut_parts_two_bands_and_only_the_fan_parts_one():
    def score(method, case):
        return land_entrants.scores(case, method(case))[SNR]

    apart, together = land_shot(5), land_shot(30)
    assert score(land_entrants.best_low_cut, apart) > 8
    assert score(land_entrants.best_low_cut, together) < 3  # All it can do is mute the cone.
    assert score(land_entrants.best_fan, together) > 8


def test_a_mute_of_the_cone_loses_all_that_the_ground_roll_hides():
    case = land_shot(30)
    cone = maximum_filter1d(np.abs(case.roll.samples), 31) > 1e-3 * np.abs(case.roll.samples).max()
    muted = land_entrants.scores(case, np.where(cone, 0, case.shot.samples))
    assert muted[land_entrants.HIDDEN_LOST] > 95
    assert muted[land_entrants.LOST] < 80


def test_standings_pair_the_methods_gather_by_gather():
    standings = Standings(
        {"a": [3.0, 1.0, 2.0], "b": [0.0, 0.0, 9.0]},
        {"same": lambda gather: gather, "constant": lambda _: 1.5},
        lambda _, answer: {SNR: answer},
    )
    np.testing.assert_allclose(standings.means(), [[2, 3], [1.5, 1.5]])
    assert standings.typical("a", "same") == 2
    assert standings.table("b")["Worst SNR (dB)"] == [0, 1.5]
    assert standings.margins("same", ["constant"])["constant"] == ["+0.5 (2 of 3)", "+1.5 (1 of 3)"]


def test_added_moveout_follows_a_parabola():
    offsets = 100.0 * np.arange(21)
    flat = Traces(draw(0.4 + 0 * offsets, 1, TIMES, WAVELET), DT, offsets)
    bent = with_moveout(flat, 0.2)
    np.testing.assert_allclose(TIMES[bent.samples.argmax(axis=1)[::10]], [0.4, 0.45, 0.6], atol=DT)
    assert flat_semblance(bent.samples) < 0.5 * flat_semblance(flat.samples)
