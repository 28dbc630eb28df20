import pickle

import numpy as np
import pytest

from unecho import InputError, Traces
from unecho.io.picked_surveys import file_names, read_survey
from unecho.methods import first_breaks, pick_survey
from unecho.methods.first_arrivals.cables import cables
from unecho.modeling import damped_sine
from unecho.modeling.events import draw
from unecho.studies.enescu import refrapy
from unecho.transforms.onsets import plain_aic


def shot(random, scale=1.0, noise=0.05, t0=0.0):
    """A split spread whose first arrival is a tenth of the ground roll; `scale` stretches time."""
    offsets, times = np.arange(-47.0, 48, 2), t0 + 0.00025 * np.arange(1600)
    true = np.minimum(np.abs(offsets) / 500, 0.018 + np.abs(offsets) / 2000)
    samples = draw(true, random.choice([-1, 1], 48), times, damped_sine(60, 0.00025))
    samples += draw(0.01 + np.abs(offsets) / 180, 10, times, damped_sine(25, 0.00025))
    samples += noise * random.normal(size=samples.shape)
    return Traces(samples, 0.00025 * scale, offsets, t0 * scale), true * scale


each_method = pytest.mark.parametrize("method", ["unet", "path"])


@each_method
@pytest.mark.parametrize(
    ("scale", "noise", "t0"), [(1, 0.05, 0), (1, 0, 0), (8, 0.1, 0), (0.01, 0.05, -0.05)]
)
def test_weak_onsets_are_found_at_any_scale_and_count_from_the_shot(
    random, method, scale, noise, t0
):
    traces, true = shot(random, scale, noise, t0)
    assert np.mean(np.abs(first_breaks(traces, method).times - true) < 0.002 * scale) > 0.9


@each_method
def test_a_dead_trace_has_no_time_and_a_noisy_one_a_low_quality(random, method):
    traces, true = shot(random)
    samples = traces.samples.copy()
    samples[3], samples[4], samples[9] = 0, np.nan, random.normal(size=1600)
    times, quality = first_breaks(traces.with_samples(samples), method)
    assert np.flatnonzero(np.isnan(times)).tolist() == [3, 4]
    assert quality[[3, 4, 9]].max() < 0.2 < 0.6 < np.median(quality)
    assert times[9] == pytest.approx(true[9], abs=0.004)


def test_the_path_is_nearer_than_plain_aic_to_the_picks_that_it_was_tuned_on(field):
    shots = [
        s
        for name in refrapy.SURVEYS
        for s in refrapy.read_survey([*map(field, refrapy.file_names(name))])
    ]
    ours = sum(np.sum(np.abs(first_breaks(t, "path").times - p) <= 0.002) for t, p in shots)
    aic = sum(
        np.sum(np.abs(t.times[plain_aic(t.samples[:, t.times < 0.15])] - p) <= 0.002)
        for t, p in shots
    )
    assert sum(np.isfinite(p).sum() for _, p in shots) == 327
    assert aic < 0.7 * 327 <= ours


def test_a_loud_trace_of_noise_moves_no_neighbour(random):
    traces, _ = shot(random)
    samples = traces.samples.copy()
    samples[[9, 30, 31]] = 50 * random.normal(size=(3, 1600))
    moved = first_breaks(traces.with_samples(samples)).times - first_breaks(traces).times
    assert np.abs(np.delete(moved, [9, 30, 31])).max() < 0.0005


def test_a_shot_of_pure_noise_is_not_trusted(random):
    noise = Traces(random.normal(size=(24, 1000)), 0.00025, 2.0 * np.arange(1, 25))
    assert first_breaks(noise).quality.max() < 0.2


def test_the_order_and_the_scale_of_the_traces_do_not_matter(random):
    traces, _ = shot(random)
    order, gains = random.permutation(48), 10 ** random.uniform(-20, 20, (48, 1))
    changed = traces.with_samples(traces.samples * gains).select(order)
    assert first_breaks(changed).times == pytest.approx(first_breaks(traces).times[order], abs=2e-5)


@pytest.mark.parametrize("size", [(1, 400), (3, 16), (700, 1200)])
def test_a_shot_of_any_size_is_picked(size):
    times, offsets = 0.001 * np.arange(size[1]), 2.0 * np.arange(1, size[0] + 1)
    true = 0.004 + offsets / 1500
    traces = Traces(draw(true, 1, times, damped_sine(80, 0.001)), 0.001, offsets)
    assert first_breaks(traces).times == pytest.approx(true, abs=0.003)


def test_the_uncertainty_grows_with_the_noise_and_travels_with_the_picks(random):
    quiet, noisy = (first_breaks(shot(random, noise=noise)[0]) for noise in (0.02, 1))
    assert np.median(noisy.uncertainty) > 1.3 * np.median(quiet.uncertainty)
    assert pickle.loads(pickle.dumps(noisy)).uncertainty.tolist() == noisy.uncertainty.tolist()


@pytest.mark.parametrize("survey", ["refrapy_01", "daloro", "collio"])
def test_clean_surveys_are_picked_as_their_authors_did(field, survey):
    list(map(field, file_names(survey)))
    errors = np.concatenate([first_breaks(t).times - p for t, p in read_survey(survey)])
    assert np.mean(np.abs(errors) <= 0.002) >= 0.8


def test_a_person_who_picks_the_shear_wave_is_followed(random):
    offsets, times = 2.0 * np.arange(3, 27), 0.00025 * np.arange(1600)
    shots, shear = [], [offsets / speed for speed in (200, 210, 190)]
    for arrivals in shear:
        samples = draw(offsets / 900, 0.5, times, damped_sine(70, 0.00025))
        samples += draw(arrivals, 1, times, damped_sine(35, 0.00025))
        shots.append(Traces(samples + 0.01 * random.normal(size=samples.shape), 0.00025, offsets))
    assert np.median(np.abs(pick_survey(shots).picks.times[48:] - shear[2])) > 0.02
    result = pick_survey(shots, like={0: shear[0], 1: shear[1]})
    assert result.follows_another_wave
    assert np.mean(np.abs(result.picks.times[48:] - shear[2]) < 0.002) > 0.8
    with pytest.raises(InputError, match="for each trace"):
        pick_survey(shots, like={0: shear[0][:5]})


def test_two_crossing_cables_are_not_shuffled_together(random):
    along, across = np.arange(1.0, 49, 2), np.hypot(20, np.arange(-23.0, 24, 2))
    offsets = np.concatenate([along, across])
    assert [run.tolist() for run in cables(offsets)] == [[*range(24)], [*range(24, 48)]]
    order = random.permutation(24)
    (run,) = cables(along[order] - 20)
    assert along[order][run].tolist() == along.tolist()
