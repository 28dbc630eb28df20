from dataclasses import replace

import numpy as np
import pytest
import scipy.signal

import unecho
from unecho import InputError
from unecho.core.scores import energy_ratio, flat_semblance, snr
from unecho.methods import demultiple, plan_demultiple
from unecho.studies.marine import marine_gather


@pytest.fixture(scope="module")
def case():
    return marine_gather(500, traces=48)


@pytest.fixture(scope="module")
def result(case):
    return demultiple(case.data)


def test_varied_gathers_reach_fourteen_decibels_and_sparse_beats_least_squares():
    cases = [marine_gather(seed) for seed in range(501, 507)]
    sparse, smooth = (
        np.mean([snr(demultiple(c.data, method).kept.samples, c.primaries.samples) for c in cases])
        for method in ("radon-sparse", "radon-ls")
    )
    assert sparse > max(14, smooth + 1)


def test_the_gulf_of_mexico_gather(field):
    gather = unecho.read(field("marine/gom_cdp_nmo.su"))
    result = demultiple(gather)
    assert flat_semblance(result.kept.samples[:, 950:1625]) >= 0.28
    assert energy_ratio(result.removed.samples[:, 475:850], gather.samples[:, 475:850]) < -20
    assert result.remarks == ()


def test_the_parts_add_up_and_mutes_and_the_shallow_zone_are_untouched(case, result):
    assert snr(result.kept.samples + result.removed.samples, case.data.samples) > 120
    assert not result.kept.samples[case.data.samples == 0].any()
    water = case.data.times[
        np.argmax(np.abs(case.data.samples[0]) > 0.3 * np.abs(case.data.samples[0]).max())
    ]
    assert plan_demultiple(case.data).start == pytest.approx(2 * water, abs=0.2)
    assert not result.removed.samples[:, case.data.times < 2 * water - 0.2].any()


@pytest.mark.parametrize(("gain", "length"), [(1e-9, 1), (-1e9, 1), (1, -3.281)])
def test_the_result_is_the_same_in_any_unit_sign_or_order(case, result, random, gain, length):
    order = random.permutation(48)
    other = replace(case.data, samples=gain * case.data.samples, offsets=length * case.data.offsets)
    assert snr(demultiple(other.select(order)).kept.samples / gain, result.kept.samples[order]) > 40


def test_dead_nan_noisy_and_duplicate_traces_do_not_spoil_the_rest(case, result, random):
    gather = case.data.select(np.append(np.arange(48), [5, 5]))
    gather.samples[1], gather.samples[10], gather.samples[20, 700:] = 0, np.nan, np.inf
    gather.samples[3] = 100 * random.standard_normal(1088)
    damaged, good = demultiple(gather), np.setdiff1d(np.arange(48), [1, 3, 10, 20])
    assert snr(damaged.kept.samples[good], result.kept.samples[good]) > 20
    assert np.isfinite(damaged.kept.samples).all()
    assert not damaged.kept.samples[[1, 10]].any()
    assert "NaN" in damaged.remarks[0]


def test_a_finely_sampled_gather_gives_the_same_result(case, result):
    fine = scipy.signal.resample(case.data.samples, 4 * 1088, axis=1)
    gather = replace(
        case.data, samples=fine * np.repeat(case.data.samples != 0, 4, axis=1), dt=0.001
    )
    assert snr(demultiple(gather).kept.samples[:, ::4], result.kept.samples) > 20


def test_a_record_that_starts_below_the_water_bottom_is_processed_from_its_top(case):
    first = int(np.abs(case.data.samples[0, 500:700]).argmax()) + 498
    gather = replace(case.data, samples=case.data.samples[:, first:], t0=first * 0.004)
    assert plan_demultiple(gather).start == gather.t0


def test_raw_gathers_need_velocities(case):
    assert "NMO" in demultiple(case.raw).remarks[0]
    result = demultiple(case.raw, velocities=case.velocities)
    before, after = (snr(t.samples, case.raw_primaries.samples) for t in (case.raw, result.kept))
    assert result.remarks == ()
    assert after > before + 10


@pytest.mark.parametrize("traces", [1, 2, 4])
def test_a_tiny_gather_passes_through(case, traces):
    gather = case.data.select(slice(traces))
    result = demultiple(gather)
    assert np.array_equal(result.kept.samples, gather.samples)
    assert "too small" in result.remarks[0]


def test_a_short_axis_is_remarked_on(case):
    assert "too short" in demultiple(case.data, max_moveout=0.08).remarks[0]


@pytest.mark.parametrize("option", [{"start": 3800}, {"cut": 40}, {"max_moveout": 900}])
def test_milliseconds_are_not_taken_for_seconds(case, option):
    with pytest.raises(InputError, match="seconds"):
        demultiple(case.data, **option)
