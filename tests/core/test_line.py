import numpy as np
import pytest

from unecho import InputError, Line, Traces


def test_shots_sort_to_full_fold_cmps_whose_traces_share_a_midpoint():
    sources, offsets = 50.0 * np.arange(10), -25.0 * np.arange(1, 13)
    midpoints = sources[:, None] + offsets / 2
    cmps = Line(
        np.dstack([midpoints, offsets + 0 * midpoints]), 1, offsets, sources
    ).sorted_to_cmps(12.5)
    assert cmps.samples.shape == (32, 3, 2)
    assert (np.diff(cmps.positions) == 12.5).all()
    assert (cmps.samples[..., 0] == cmps.positions[:, None]).all()
    assert np.array_equal(cmps.samples[..., 1], cmps.offsets)
    assert (np.diff(np.abs(cmps.offsets)) == 100).all()


def test_small_gathers_are_filled_and_others_interpolated():
    line = Line.of([Traces([[2]], 1, [5]), Traces([[6], [4]], 1, [5, 9])], [0, 100])
    assert line.interpolated([-9, 25, 200]).samples[..., 0].tolist() == [[2, 0], [3, 1], [6, 4]]
    with pytest.raises(InputError, match="same time axis"):
        Line.of([line[0], Traces([[1]], 2, [5])], [0, 1])
