import numpy as np
import pytest

from unecho import InputError, Traces
from unecho.core.traces import group, live_samples


def test_groups_keep_the_order_of_first_appearance():
    assert [g.tolist() for g in group(np.array([7, 2, 7, 5, 2]))] == [[0, 2], [1, 4], [3]]


def test_mutes_and_nan_are_not_live_but_a_zero_crossing_is():
    live = live_samples(np.array([[0, 1, 0, np.nan, -1, 0], [0, 0, 0, 0, 0, 0]]))
    assert live.astype(int).tolist() == [[0, 1, 1, 0, 1, 0], [0] * 6]


def test_sorting_carries_samples_with_offsets():
    traces = Traces([[1, 1], [2, 2], [3, 3]], 0.5, [30, -10, 20], t0=1).sorted_by_offset()
    assert traces.samples[:, 0].tolist() == [2, 3, 1]
    assert traces.times.tolist() == [1, 1.5]


def test_offsets_must_match_the_traces():
    with pytest.raises(InputError, match="a row for each"):
        Traces(np.zeros((3, 5)), 0.004, [0, 1])
