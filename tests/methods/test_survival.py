import numpy as np
import pytest

from unecho.methods import Separation
from unecho.methods.survival import flat_events, reflections, survival
from unecho.studies.marine import marine_gather
from unecho.training.raw_land import random_raw_shot
from unecho.transforms import nmo


def test_a_known_loss_is_measured_in_its_zone():
    gather = marine_gather(3, traces=40, samples=600).data
    late_and_near = (gather.times > 1.2) & (gather.offsets[:, None] < 1000)

    def method(traces):
        return Separation.subtracting(traces, 0.3 * traces.samples * late_and_near)

    found = survival(method, gather, flat_events(gather))
    shares = found.by_zone(np.array([0, 1.2, 2.4]), np.array([0, 1000, 5000]))
    assert shares == pytest.approx(np.array([[1, 1], [0.7, 1]]), abs=1e-3)
    assert np.isnan(found.share(gather.times < 0))


def test_events_for_a_raw_gather_are_flat_after_nmo():
    case = marine_gather(3, traces=40, samples=600)
    flat = nmo(flat_events(case.raw, 0, case.velocities), case.velocities, stretch=0.3).samples
    both = (flat[0] != 0) & (flat[20] != 0)
    assert np.corrcoef(flat[0, both], flat[20, both])[0, 1] > 0.99


def test_reflections_follow_the_far_traces_and_not_the_ground_roll():
    shot, _ = random_raw_shot(7)
    louder = shot.with_samples(shot.samples * np.where(np.arange(len(shot)) < 6, 30, 1)[:, None])
    one, other = (np.linalg.norm(reflections(traces).samples) for traces in (shot, louder))
    assert other == pytest.approx(one, rel=0.1)
