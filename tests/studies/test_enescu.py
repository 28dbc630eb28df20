import numpy as np
import pytest

from unecho import InputError, Traces
from unecho.methods.first_arrivals import step_picker
from unecho.modeling import damped_sine
from unecho.modeling.events import draw
from unecho.studies.enescu import chain, field_picks, scores, soda_lakes


def test_a_shots_lag_is_measured_on_the_other_shots_alone():
    levelled = scores.without_lag([np.array([9.0, 9]), np.array([1.0, np.nan]), np.array([1.0])])
    np.testing.assert_array_equal(levelled[0], [8, 8])
    np.testing.assert_array_equal(scores.hit_rates(levelled, 8), [100, 50, 100])
    with pytest.raises(InputError, match="two or more"):
        scores.without_lag([np.zeros(3)])


def test_sta_lta_does_not_fire_on_the_noise_at_the_start_of_a_record(random):
    times = 0.00025 * np.arange(600)
    samples = draw(np.full(40, 0.06), 1, times, damped_sine(50, 0.00025))
    shot = Traces(samples + 0.08 * random.normal(size=samples.shape), 0.00025, np.arange(40.0))
    assert scores.hit_rate(field_picks.sta_lta_picks(shot, 0.02, 0.15) - 0.062, 0.002) > 90


def test_clustering_keeps_a_kind_of_trace_that_the_snr_alone_leaves_out(random):
    times, picks = np.arange(100.0), np.full(40, 40.0)
    low, high = (draw(picks[:10], 1, times, damped_sine(f, 1, decay=0.5)) for f in (0.07, 0.2))
    samples = np.vstack([low, 0.3 * high, np.zeros((20, 100))])
    traces = Traces(samples + 0.01 * random.normal(size=(40, 100)), 1, np.zeros(40))
    assert set(step_picker.clean_traces(step_picker.trace_snr(traces, picks)) // 10) == {0}
    assert set(step_picker.representative_traces(traces, picks) // 10) == {0, 1}


def test_a_burst_ends_a_period_before_the_first_break():
    survey = chain.crosshole(6000, 0.03, seed=0)
    changed = chain.with_bursts(survey, 6000, seed=0).samples != survey.traces.samples
    assert changed.any(axis=1).all()
    assert not (changed & (survey.traces.times > survey.published[:, None] - 1 / 6000)).any()


def test_the_soda_lakes_picks_come_later_with_the_offsets_that_we_give_them(field):
    gathers = soda_lakes.read_survey([*map(field, soda_lakes.file_names())])
    pairs = [(np.abs(t.offsets[np.isfinite(p)]), p[np.isfinite(p)]) for t, p in gathers]
    assert sum(times.size for _, times in pairs) == 1600
    # Gather by gather, since the picks' zero time differs between shots.
    assert np.median([np.corrcoef(*pair)[0, 1] for pair in pairs]) > 0.98
