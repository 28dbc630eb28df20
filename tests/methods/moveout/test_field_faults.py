from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from unecho.core.scores import snr
from unecho.methods import MultipleModel, demultiple, plan_demultiple
from unecho.studies.field_checks import check_demultiple, public_gather
from unecho.studies.marine import marine_gather, with_field_faults
from unecho.training.field_files import MARINE, gathers_of


def test_planted_gains_and_statics_are_measured_and_a_clean_gather_gets_none(random):
    clean = marine_gather(901, traces=64).data
    gains, delays = 1 + 0.12 * random.normal(size=64), 0.0015 * random.normal(size=64)
    turn = np.exp(-2j * np.pi * np.outer(delays, np.fft.rfftfreq(4096, clean.dt)))
    shifted = np.fft.irfft(np.fft.rfft(clean.samples, 4096) * turn)[:, :1088]
    faulty = clean.with_samples(gains[:, None] * shifted * clean.live)
    model = MultipleModel(faulty, plan_demultiple(faulty))
    assert np.corrcoef(model.statics.gains, gains)[0, 1] > 0.8
    assert np.std(model.statics.delays * np.diff(model.times)[0] - delays) < 0.6 * delays.std()
    assert not MultipleModel(clean, plan_demultiple(clean)).statics.delays.any()


def test_gathers_with_field_faults_reach_eighteen_decibels_and_their_mutes_stay_clean():
    scores = []
    for seed in range(910, 915):
        case = marine_gather(seed)
        data, primaries = with_field_faults(case, seed)
        result = demultiple(data)
        scores.append(snr(result.kept.samples, primaries.samples))
        well_inside = np.abs(data.offsets)[:, None] > 1.3 * case.velocities * data.times
        assert np.sum(result.removed.samples[well_inside] ** 2) < 1e-4 * np.sum(data.samples**2)
    assert np.mean(scores) > 18


def test_shallow_water_reaches_twelve_decibels():
    depths = range(80, 190, 15)
    cases = [marine_gather(920 + depth, samples=800, water_depth=depth) for depth in depths]
    assert np.mean([snr(demultiple(c.data).kept.samples, c.primaries.samples) for c in cases]) > 12


@pytest.mark.parametrize(("seed", "depth"), [(6101, 64), (6105, 73)])
def test_a_deep_reflection_is_not_taken_for_a_sea_bed_that_the_mute_hides(seed, depth):
    gather = marine_gather(seed, water_depth=depth).data
    assert plan_demultiple(gather).start < 4 * depth / 1500


def test_moveout_is_judged_on_the_live_offsets():
    # Two periods of moveout at the end of the cable, but a third of one where it is live.
    case = marine_gather(901, traces=64)
    times, offsets = case.data.times, case.data.offsets[:, None]
    delay = times - 1 - 0.08 * (offsets / offsets.max()) ** 2
    event = np.exp(-((delay / 0.025) ** 2)) * np.cos(2 * np.pi * 25 * delay)
    gather = case.data.with_samples(event)
    short = replace(gather, mute=(offsets < 0.4 * offsets.max()) | (times > 2))
    whole = replace(gather, mute=np.ones(event.shape))
    for traces, least, most in ((short, 0, 0.05), (whole, 0.8, 1.1)):
        removed = demultiple(traces, "radon-sparse", start=0).removed.samples
        assert least <= np.sum(removed**2) / np.sum(event**2 * traces.live) < most


@pytest.mark.parametrize("name", MARINE)
def test_flat_events_survive_in_each_field_gather(field, name):
    field(name)
    gather = public_gather(name)
    check = check_demultiple(partial(demultiple), gather, range(3))
    assert np.mean(check.kept) > 0.95
    assert not np.mean(check.kept_at_few_offsets) < 0.95
    assert not check.result.removed.samples[~gather.live].any()


def test_the_sea_bed_of_a_raw_gather_is_found_whatever_the_table_says_of_it(field):
    field("marine/viking_small.segy")
    shot = gathers_of("marine/viking_small.segy")[0]
    removed = demultiple(shot, velocities=np.interp(shot.times, [0, 2.4], [1500, 2400])).removed
    assert 0.85 < shot.times[removed.samples.any(axis=0)][0] < 1
