import numpy as np
import pytest

from unecho import InputError, Traces
from unecho.core.scores import snr
from unecho.modeling import ricker
from unecho.modeling.events import draw
from unecho.studies.fontes2024 import field_scores, land_field, land_scores
from unecho.studies.fontes2024.hybrid import ChannelScaling, Hybrid, agc
from unecho.studies.fontes2024.land_line import ShotParts

DT = 0.006
TIMES, OFFSETS = DT * np.arange(192), 12.0 * (np.arange(64) - 31.5)
HYBRID = Hybrid(1 / 400, 0.2, OFFSETS.max())


def record(arrivals, frequency):
    samples = draw(arrivals, 1, TIMES, ricker(frequency, DT))
    return Traces(samples / samples.std(), DT, OFFSETS)


@pytest.fixture(scope="module")
def parts():
    hyperbolas = np.hypot(np.linspace(0.25, 1.05, 6)[:, None], OFFSETS / 2500)
    return ShotParts(record(hyperbolas, 22), record(0.1 + np.abs(OFFSETS) / 600, 10))


def test_the_score_ignores_scale_and_gives_zeros_nothing(parts):
    truth = parts.reflections
    assert land_scores.score(truth.with_samples(0 * truth.samples), truth) == 0
    assert land_scores.score(truth.with_samples(7 * truth.samples), truth) > 60
    assert land_scores.score(parts.roll, truth) < 0


def test_agc_levels_a_fading_record():
    noise = np.random.default_rng(0).normal(size=(64, 192))
    gained = agc(Traces(noise * np.exp(-2 * TIMES), DT, OFFSETS)).samples
    assert gained[:, 40:80].std() == pytest.approx(gained[:, 110:150].std(), rel=0.1)


def test_a_line_focuses_at_its_slowness_and_the_mute_takes_it():
    line = record(0.6 + OFFSETS / 800, 15)
    panel = HYBRID.panel(line)
    row = np.abs(panel).max(axis=1).argmax()
    assert np.concatenate(HYBRID.axes)[row] == pytest.approx(1 / 800, abs=4e-5)
    assert snr(HYBRID.shot(panel, line).samples, line.samples) > 15
    assert HYBRID.shot(panel * HYBRID.faster_than(1500), line).samples.std() < 0.2


def test_each_channel_is_scaled_by_itself_and_comes_back():
    panel = np.random.default_rng(0).normal(size=(96, 200)) * np.repeat([1, 10, 100], 32)[:, None]
    scaling = ChannelScaling.of([panel], 3)
    image = scaling.apply(panel)
    np.testing.assert_allclose(np.mean(np.abs(image) == 1, axis=(1, 2)), 0.01, atol=0.001)
    unclipped = np.abs(image.reshape(panel.shape)) < 1
    np.testing.assert_allclose(scaling.undo(image)[unclipped], panel[unclipped], atol=1e-3)


def test_the_tuned_fan_beats_a_plain_one_and_the_input(parts):
    shot, fan = parts.shot(12), land_scores.best_fan([parts], 12, 10)
    tuned, plain, untouched = (
        land_scores.score(estimate, parts.reflections)
        for estimate in (fan(shot), land_scores.Fan(1500)(shot), shot)
    )
    assert tuned > plain > untouched


@pytest.mark.parametrize("seed", [0, 1])
def test_the_held_out_side_has_no_part_in_the_training_shots(parts, seed):
    shot = parts.shot(6)
    first = land_field.split([shot], 2, seed)
    held_out = first.held_out[0]
    assert (held_out == (OFFSETS < 0 if seed else OFFSETS > 0)).all()
    # Louder traces must not even move the AGC's water level.
    other = shot.with_samples(np.where(held_out[:, None], 50 * shot.samples[:, ::-1], shot.samples))
    for one, two in zip(first.training, land_field.split([other], 2, seed).training, strict=True):
        np.testing.assert_array_equal(one.samples, two.samples)


def test_every_fourth_of_several_shots_is_held_out(parts):
    shots = [parts.shot(0).select(slice(20 + k)) for k in range(6)]
    split = land_field.split(shots, 1, 0)
    assert [len(shot) for shot in split.test] == [21, 25]
    assert [len(shot) for shot in split.training] == [20, 22, 23, 24]


def test_a_single_one_sided_shot_is_refused(parts):
    with pytest.raises(InputError, match="each side"):
        land_field.split([parts.shot(0).select(OFFSETS > 0)], 1, 0)


def test_halving_a_shot_loses_three_quarters_of_what_was_planted(parts):
    shot = agc(parts.shot(6))
    planted = field_scores.planted_reflections(shot, 2500, 0)
    without, with_planted = (shot.with_samples((shot.samples + s) / 2) for s in (0, planted))
    lost = field_scores.percent_lost(without, with_planted, planted, OFFSETS > 0)
    assert lost == pytest.approx(75, abs=0.01)


def test_only_a_symmetric_shot_has_mirrored_linear_panels():
    noise = Traces(np.random.default_rng(0).normal(size=(64, 192)), DT, OFFSETS)
    symmetric = land_field.mirrored(noise, OFFSETS > 0)
    assert field_scores.mirror_likeness(HYBRID.panel(symmetric)) > 0.99
    assert field_scores.mirror_likeness(HYBRID.panel(noise)) < 0.2


def test_a_restricted_axis_keeps_what_is_inside_it_and_drops_the_rest(parts):
    kept = field_scores.linear_fit(parts.reflections, 1500).shot
    assert snr(kept.samples, parts.reflections.samples) > 20
    assert field_scores.linear_fit(parts.roll, 1500).shot.samples.std() < 0.4


def test_the_slow_share_is_that_of_a_slow_line_beside_a_flat_one():
    times, offsets = 0.004 * np.arange(400), 10.0 * np.arange(80)
    arrivals = np.stack([np.full(80, 0.2), 0.4 + offsets / 1000])
    shot = Traces(draw(arrivals, 1, times, ricker(15, 0.004)), 0.004, offsets)
    inner = (offsets > 200) & (offsets < 600)
    assert field_scores.percent_slow(shot, 2500, inner) == pytest.approx(50, abs=5)


def test_statics_shift_the_planted_reflections_by_their_rms():
    noise = np.random.default_rng(0).normal(size=(200, 500))
    shot = Traces(noise, 0.002, 5.0 * np.arange(200))
    smooth, rough = (field_scores.planted_reflections(shot, 2500, 0, ms) for ms in (0, 4))
    lags = [np.correlate(a, b, "full").argmax() - 499 for a, b in zip(rough, smooth, strict=True)]
    assert 1e3 * shot.dt * np.std(lags) == pytest.approx(4, rel=0.15)
