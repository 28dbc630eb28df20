import numpy as np
import pytest

from unecho.io.tables.picks import SurveyPicks
from unecho.methods.first_arrivals.agreement import reciprocity, reconciled


def survey(sources):
    """Exact picks of a head wave, under a weathering that varies along a line at 45 degrees."""
    stations = 2.0 * np.arange(30)
    source, receiver = (x.ravel() for x in np.meshgrid(sources, stations, indexing="ij"))
    places = [np.outer(x, [0.5**0.5, 0.5**0.5, 0]) for x in (source, receiver)]
    shots = np.repeat(np.arange(1, len(sources) + 1), stations.size)
    times = 0.02 + np.abs(receiver - source) / 2000 + 1e-4 * (source + receiver)
    picks = SurveyPicks.unpicked(shots, receiver - source, *places)
    return picks.changed(np.arange(shots.size), times, 0.95, 0.0005)


def test_a_late_trigger_shows_as_the_reciprocal_misfit_also_between_receivers():
    picks = survey([1.0, 21.0, 40.0, 90.0])
    assert reciprocity(picks).misfits == pytest.approx([0, 0, 0], abs=1e-9)
    late = picks.changed(np.arange(30), picks.times[:30] + 0.003, 0.95, 0.0005)
    assert reciprocity(late).misfits == pytest.approx([0.003, 0.003, 0], abs=1e-9)
    assert "median 3 ms" in str(reciprocity(late))


def test_an_unsure_pick_is_mended_by_other_shots_and_a_sure_one_stands():
    true = survey([0.0, 4.0, 8.0, 50.0])
    wrong = np.array([25, 50])
    picks = true.changed(wrong, true.times[wrong] + 0.02, [0.2, 0.95], [0.01, 0.0005])
    errors = reconciled(picks).times - true.times
    assert errors[wrong] == pytest.approx([0, 0.02], abs=0.0005)
    assert not np.delete(errors, wrong).any()


def test_a_shot_that_disagrees_with_all_others_is_named():
    picks = survey([0.0, 10.0, 20.0, 30.0, 40.0, 50.0])
    assert reciprocity(picks).suspects() == []
    late = picks.changed(np.arange(60, 90), picks.times[60:90] + 0.01, 0.95, 0.0005)
    assert reciprocity(late).suspects() == [3]
