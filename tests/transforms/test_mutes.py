from dataclasses import replace

import numpy as np
import pytest
import scipy.signal

from unecho import InputError, Traces
from unecho.modeling import convolve, ricker
from unecho.transforms import find_mute, nmo, stack

OFFSETS, TIMES = 100 + 50.0 * np.arange(60), 0.004 * np.arange(700)
DEPTH = TIMES - OFFSETS[:, None] / 2500  # Below the mute's edge (s).


def muted(random, mute):
    trace = convolve(random.normal(size=TIMES.size), ricker(25, 0.004))
    return Traces((trace + 0.1 * random.normal(size=DEPTH.shape)) * mute, 0.004, OFFSETS)


def test_exact_zeros_are_the_mute_and_nothing_else_is(random):
    assert np.array_equal(find_mute(muted(random, DEPTH > 0)).mute, DEPTH > 0)
    assert find_mute(muted(random, 1)).mute.min() == 1
    outside_a_strip = np.abs(DEPTH - 1) > 0.05
    assert np.array_equal(find_mute(muted(random, outside_a_strip)).mute, outside_a_strip)


@pytest.mark.parametrize("flipped", [False, True])
def test_a_mute_is_found_after_a_filter_has_filled_it(random, flipped):
    sections = scipy.signal.butter(4, (6, 60), "band", fs=250, output="sos")
    depth = DEPTH[:, ::-1] if flipped else DEPTH
    gather = muted(random, depth > 0)
    filtered = gather.with_samples(scipy.signal.sosfiltfilt(sections, gather.samples))
    assert filtered.live.all()
    live = find_mute(filtered).live
    assert live[depth < -0.08].mean() < 0.02
    assert live[depth > 0.06].mean() > 0.995


def test_a_taper_is_measured(random):
    taper = np.clip(DEPTH / 0.16, 0, 1)
    assert np.abs(find_mute(muted(random, taper)).mute - taper).max() < 0.2


def test_a_weak_trace_is_not_a_muted_one(random):
    gather = muted(random, np.where(np.arange(60) % 5, 1, 0.12)[:, None])
    assert find_mute(gather).live.all()


def test_a_wide_angle_wave_does_not_make_the_nearer_traces_look_muted(random):
    gather = muted(random, DEPTH > 0)
    wave = 100 * (OFFSETS[:, None] > 1500) * (np.abs(DEPTH - 0.1) < 0.1) * np.sin(150 * DEPTH)
    gain = np.where(TIMES < 1.5, 1, 100)
    loud = gather.with_samples(gather.samples * gain + wave * np.abs(gather.samples).max())
    assert find_mute(loud).live[DEPTH > 0].all()


def test_the_mute_goes_with_the_gather(random):
    gather = replace(muted(random, 1), mute=DEPTH > 0)
    assert find_mute(gather) is gather
    assert np.array_equal(gather.select([5, 2]).live, (DEPTH > 0)[[5, 2]])
    assert not stack(gather)[TIMES <= 0.04].any()
    corrected = nmo(gather, 2000, stretch=0.3)
    assert np.array_equal(corrected.live, corrected.samples != 0)
    with pytest.raises(InputError, match="mute must have"):
        replace(gather, mute=np.ones(3))
