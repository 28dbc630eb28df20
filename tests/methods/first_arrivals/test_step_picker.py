import numpy as np

from unecho.studies.enescu import chain


def test_the_chain_picks_a_crosshole_survey_and_survives_pruning():
    survey, true = chain.crosshole(6000, 0.03, seed=5)
    result = chain.run_chain([survey], 1 / 6000, (4400, 5800), runs=2, epochs=60, seed=0)
    before = result.picks()
    result.network.prune(0.5)
    assert not np.array_equal(before, result.picks())
    for picks in (before, result.picks()):
        assert np.median(np.abs(picks - true)) < 2 * result.traces.dt
