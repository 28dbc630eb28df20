import numpy as np
import pytest

from unecho import Traces
from unecho.methods import first_breaks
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


@pytest.mark.parametrize(
    ("scale", "noise", "t0"), [(1, 0.05, 0), (1, 0, 0), (8, 0.1, 0), (0.01, 0.05, -0.05)]
)
def test_weak_onsets_are_found_at_any_scale_and_count_from_the_shot(random, scale, noise, t0):
    traces, true = shot(random, scale, noise, t0)
    assert np.mean(np.abs(first_breaks(traces).times - true) < 0.002 * scale) > 0.9


def test_a_dead_trace_has_no_time_and_a_noisy_one_a_low_quality(random):
    traces, true = shot(random)
    samples = traces.samples.copy()
    samples[3], samples[4], samples[9] = 0, np.nan, random.normal(size=1600)
    times, quality = first_breaks(traces.with_samples(samples))
    assert np.flatnonzero(np.isnan(times)).tolist() == [3, 4]
    assert quality[[3, 4, 9]].max() < 0.2 < 0.6 < np.median(quality)
    assert times[9] == pytest.approx(true[9], abs=0.004)


def test_it_is_nearer_than_plain_aic_to_the_picks_that_it_was_tuned_on(field):
    shots = [
        s
        for name in refrapy.SURVEYS
        for s in refrapy.read_survey([*map(field, refrapy.file_names(name))])
    ]
    ours = sum(np.sum(np.abs(first_breaks(t).times - p) <= 0.002) for t, p in shots)
    aic = sum(
        np.sum(np.abs(t.times[plain_aic(t.samples[:, t.times < 0.15])] - p) <= 0.002)
        for t, p in shots
    )
    assert sum(np.isfinite(p).sum() for _, p in shots) == 327
    assert aic < 0.7 * 327 <= ours
