import numpy as np
import pytest

from unecho.lab.interpreter import StrippingDesk
from unecho.methods import Labels, LayerStripping, PickedEvents
from unecho.methods.events.layer_stripping import follow_horizon

GATHERS = 12
# Time, velocity and attribute of two primaries and two multiples. The deep primary's attribute
# is that of the multiples.
PLANTED = np.array([(0.5, 1500, 1), (1.0, 1500, -1), (1.4, 2300, -1), (1.8, 1500, -1)])
SHALLOW = Labels().adding(np.arange(4 * GATHERS).reshape(-1, 4)[:, :2], [True, False] * GATHERS)
DEEP_PRIMARY = np.arange(2, 4 * GATHERS, 4)


@pytest.fixture
def events(random):
    gathers = np.repeat(np.arange(GATHERS), 4)
    times, velocities, attribute = np.tile(PLANTED, (GATHERS, 1)).T
    cube = attribute[:, None, None] + 0.05 * random.normal(size=(gathers.size, 10, 6))
    wavefront = np.zeros((gathers.size, 3))
    times = times + 0.005 * gathers
    return PickedEvents(
        gathers, 25.0 * gathers, times, velocities, times * 0 + 1, cube[:, :7], cube, wavefront
    )


def test_in_the_thesis_order_mistakes_like_a_corrected_one_are_still_taken_as_sure(events):
    corrected, others = DEEP_PRIMARY[::2], DEEP_PRIMARY[1::2]
    labels = SHALLOW.adding(corrected, True, round=2)
    taught_as_multiples = {}
    for refit in (False, True):
        stripping = LayerStripping(events, refit=refit, seed=0)
        assert (stripping.step(labels).outputs[DEEP_PRIMARY] < 0.2).all()
        second = stripping.step(labels, until=2)
        assert second.desired[corrected].all()
        taught_as_multiples[refit] = np.mean((second.taught & ~second.desired)[others])
    assert taught_as_multiples[False] == 1
    assert taught_as_multiples[True] < 0.5


def test_it_settles_only_with_a_full_window_and_unchanged_classes(events):
    stripping = LayerStripping(events, refit=False, seed=0)
    labels = SHALLOW.adding(DEEP_PRIMARY, True, round=4)
    settled = []
    for until in (0, 1.5, 2, 2, 2):
        stripping.step(labels, until)
        settled.append(stripping.settled())
    assert settled == [False, False, True, False, True]


def test_each_rounds_network_answers_for_other_events(events):
    stripping = LayerStripping(events.select(events.gathers < 6), refit=False, seed=0)
    labels = Labels().adding([0, 1], [True, False]).adding(DEEP_PRIMARY[:6], True, round=2)
    stripping.step(labels)
    stripping.step(labels, until=2)
    first, second = stripping.outputs_for(events.select(events.gathers == 8)) > 0.5
    assert first.tolist() == [True, False, False, False]
    assert second.tolist() == [True, False, True, False]


def test_a_horizon_is_followed_over_a_short_gap_but_not_a_long_one(events):
    assert follow_horizon(events, 22).tolist() == DEEP_PRIMARY.tolist()
    for missing, found in ((2, GATHERS - 2), (4, 3)):
        broken = events.select(np.setdiff1d(np.arange(len(events)), DEEP_PRIMARY[3 : 3 + missing]))
        assert follow_horizon(broken, 2).size == found


def test_the_desk_overrules_a_whole_horizon(events):
    desk = StrippingDesk(lambda: LayerStripping(events, epochs=5, seed=0), SHALLOW, [0, 2])
    desk.overrule(0.1, 1.42, "primary", "horizon")
    assert desk.labels.events[desk.labels.rounds == 2].tolist() == DEEP_PRIMARY.tolist()
