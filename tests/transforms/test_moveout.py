import numpy as np
import pytest

from unecho import Traces
from unecho import transforms as tr
from unecho.core.scores import snr
from unecho.transforms.gain import running_mean
from unecho.transforms.spectrum import signal_band

TIMES, OFFSETS = 0.1 + 0.004 * np.arange(500), np.linspace(-500, 1500, 41)
VELOCITIES = 1600 + 400 * TIMES


def reflection(times):
    """A 25 Hz event at 1 s and 2000 m/s, at the given recording times of each trace."""
    a = (np.pi * 25 * (times - np.hypot(1, OFFSETS[:, None] / 2000))) ** 2
    return (1 - 2 * a) * np.exp(-a)


@pytest.fixture
def gather():
    return Traces(reflection(TIMES) + 1e-7, 0.004, OFFSETS, t0=0.1)


def test_nmo_matches_the_analytic_stretched_event_and_inverts(gather):
    flat = tr.nmo(gather, VELOCITIES)
    assert snr(flat.samples, reflection(np.hypot(TIMES, OFFSETS[:, None] / VELOCITIES))) > 45
    assert (flat.samples.argmax(axis=1) == 225).all()
    assert snr(tr.inverse_nmo(flat, VELOCITIES).samples, gather.samples) > 40


def test_the_stretch_mute_falls_where_the_formula_puts_it(gather):
    first_live = TIMES[np.argmax(tr.nmo(gather, 2000, stretch=0.25).samples != 0, axis=1)]
    assert first_live == pytest.approx(np.maximum(np.abs(OFFSETS) / 2000 / 0.75, 0.1), abs=0.0041)


def test_the_stack_divides_by_the_live_fold():
    assert tr.stack(Traces([[2, 2, 2], [0, 4, np.nan]], 1, [0, 1])).tolist() == [2, 3, 2]


def test_semblance_peaks_at_one_on_the_event_and_is_one_over_fold_on_noise(gather, random):
    velocities = np.arange(1500, 2600, 50)
    spectrum = tr.semblance(gather, velocities)
    assert velocities[spectrum[:, 225].argmax()] == 2000
    assert 0.9 < spectrum[:, 225].max() <= 1
    assert spectrum[:, :100].max() < 0.01
    noise = tr.semblance(gather.with_samples(random.standard_normal((41, 500))), velocities)
    assert 0.5 / 41 < noise[:, :300].mean() < 1.1 / 41


def test_agc_levels_a_decay_of_120_decibels_and_keeps_the_mute():
    trace = np.sin(2 * np.pi * 25 * TIMES + 1) * 10 ** (-3 * TIMES) * (TIMES > 0.3)
    levelled = tr.agc(Traces([trace, 0 * trace], 0.004, [0, 1]), 0.08).samples
    assert np.sqrt(np.mean(levelled[0, TIMES > 0.3] ** 2)) == pytest.approx(1, abs=0.05)
    assert not levelled[0, TIMES <= 0.3].any()
    assert not levelled[1].any()


@pytest.mark.parametrize("length", [3, 61, 125, 499, 1201])
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_running_mean_is_exact_far_below_earlier_samples(random, length, kind):
    power = (random.random((2, 500)) * 10 ** (-12 * TIMES)).astype(kind)
    sums = [np.convolve(row.astype(float), np.ones(length))[length // 2 :][:500] for row in power]
    means = running_mean(power, (length - 1) * 0.004, 0.004)
    assert means.dtype == kind
    np.testing.assert_allclose(means, np.array(sums) / length, rtol=1e-6)


def test_the_band_of_a_ricker_is_found_under_white_noise(gather, random):
    # The energy spectrum f⁴ exp(-2f²/25²) has its 1%, 50% and 99% points here.
    band = signal_band(gather.samples + 0.1 * random.standard_normal((41, 500)), 0.004)
    assert band == pytest.approx((9.3, 26.1, 48.6), rel=0.2)
