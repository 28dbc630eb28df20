import numpy as np
import pytest

from unecho import InputError, Line, Traces, methods, transforms
from unecho.methods.events.map import nearest_label
from unecho.methods.events.picking import ClipPicker, StrengthPicker, pick_with
from unecho.methods.events.removal import event_stack
from unecho.modeling import ricker
from unecho.modeling.events import draw

TIMES = 0.004 * np.arange(500)
OFFSETS = 50.0 * np.arange(1, 37)
VELOCITIES = np.arange(1400, 2800, 20)
# Time, velocity and amplitude at the near offset. The last two share their time.
PLANTED = np.array([(0.6, 1500, 1), (1.3, 1600, -0.2), (1.3, 2400, 0.2)])
FADING = np.linspace(1, 0.5, OFFSETS.size)


@pytest.fixture(scope="module")
def line():
    times, velocities, sizes = PLANTED.T[..., None]
    gather = draw(np.hypot(times, OFFSETS / velocities), sizes * FADING, TIMES, ricker(30, 0.004))
    noise = 0.01 * np.random.default_rng(0).standard_normal((3, *gather.shape))
    return Line(gather + noise, 0.004, OFFSETS, [0, 25, 50])


def nearest(events, time, velocity):
    return np.hypot((events.times - time) / 0.02, (events.velocities - velocity) / 50).argmin()


def test_the_clip_picker_finds_the_planted_events_and_a_lower_clip_adds_false_ones(line):
    (high, low), _ = pick_with([ClipPicker(4), ClipPicker(2)], line, VELOCITIES)
    for time, velocity, _ in PLANTED:
        found = nearest(high, time, velocity)
        assert high.times[found] == pytest.approx(time, abs=0.03)
        assert high.velocities[found] == pytest.approx(velocity, rel=0.03)
    assert set(high.times) < set(low.times)
    assert len(low) > 3 * len(PLANTED) * len(line)


def test_the_clip_picker_reads_one_trace_of_each_group_and_ours_the_median(line):
    (clipped, ours), _ = pick_with([ClipPicker(4), StrengthPicker(0.25)], line, VELOCITIES)
    groups = FADING.reshape(6, 6)
    assert clipped.wavelet[nearest(clipped, 0.6, 1500), 0] == pytest.approx(groups[:, 0], abs=0.04)
    assert ours.wavelet[0, 0] == pytest.approx(np.median(groups, axis=1), abs=0.03)
    assert np.array_equal(methods.pick_events(line, VELOCITIES, clip=4)[0].times, clipped.times)


def test_the_stack_is_the_mean_of_the_traces_that_the_mute_leaves():
    samples = draw(np.hypot(0.6, OFFSETS / 1500), 1, TIMES, ricker(20, 0.004)) + 1e-6
    muted = Traces(samples * (OFFSETS[:, None] <= 1118 * TIMES), 0.004, OFFSETS)
    assert transforms.automatic_stack(muted, [1500]).samples[150] == pytest.approx(1, abs=0.1)


def test_an_event_is_stacked_without_another_at_its_time(line):
    events, _ = methods.pick_events(line, VELOCITIES)
    for time, velocity, size in PLANTED[1:]:
        one = events.select([nearest(events, time, velocity)])
        section = event_stack(line, one)
        peak = section[one.gathers[0], round(time / 0.004)] / one.semblances[0]
        assert peak == pytest.approx(size * FADING.mean(), rel=0.3)
        assert not section[:, :250].any()


def test_the_nearest_label_follows_time_and_velocity(line):
    events, _ = methods.pick_events(line, VELOCITIES)
    primary = np.abs(events.velocities - 1600) > 50
    labels = methods.Labels().adding(np.arange(3), primary[:3])
    assert primary.sum() == 6
    assert np.array_equal(nearest_label(events, labels), primary)


def test_refusals(line):
    with pytest.raises(InputError, match="clip value"):
        methods.pick_events(line, VELOCITIES, clip=0)
    with pytest.raises(InputError, match=r"No event was picked.*500 times the RMS"):
        methods.pick_events(line, VELOCITIES, clip=500)
    with pytest.raises(InputError, match="mute"):
        pick_with([ClipPicker(4)], line, VELOCITIES, mute=0)
    with pytest.raises(InputError, match="training"):
        methods.EventMap(methods.pick_events(line, VELOCITIES)[0], seed=0, training="fast")
