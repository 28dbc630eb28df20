"""The gathers and the scores of Lira Fontes's section 1.1."""

import numpy as np
import pytest

from unecho import transforms
from unecho.studies.fontes2024 import radon_examples, radon_scores
from unecho.transforms.solvers import Fit

OFFSETS = radon_examples.offsets(24)


@pytest.mark.parametrize(
    "draw",
    [
        lambda seed: radon_examples.random_reflections(OFFSETS, 25, seed),
        lambda seed: radon_examples.random_lines_and_parabolas(OFFSETS, 25, 0.15, seed),
    ],
)
def test_a_seed_fixes_a_gather_and_another_redraws_it(draw):
    assert np.array_equal(draw(0).samples, draw(0).samples)
    assert np.abs(draw(0).samples - draw(1).samples).max() > 0.4


def test_without_moveout_the_deepest_reflection_is_flat():
    gather = radon_examples.random_lines_and_parabolas(OFFSETS, 25, 0, seed=3)
    deep = gather.samples[OFFSETS < 600][:, gather.times > 1.15]
    assert np.abs(deep).max() > 0.4
    np.testing.assert_allclose(deep, np.broadcast_to(deep[0], deep.shape), atol=1e-4)


def test_the_strongest_samples_are_kept_whatever_their_sign():
    panel = np.array([[1.0, -5, 2], [4, 0, -3]])
    assert radon_scores.strongest(panel, 3).tolist() == [[0, -5, 0], [4, 0, -3]]


def test_a_panel_of_half_the_amplitude_scores_six_decibels_and_sees_no_missing_trace():
    operator = transforms.LinearRadon(radon_examples.TIMES, OFFSETS, np.linspace(0, 4e-4, 5))
    panel = np.zeros(operator.panel_shape, np.float32)
    panel[0, 100:104] = 1
    gather = radon_examples.reflections(OFFSETS, 25).with_samples(operator.forward(panel))
    kept = OFFSETS < 700

    def halved(_, samples):
        assert samples[kept].any()
        assert not samples[~kept].any()
        return Fit(panel / 2, 0.5)

    scores = radon_scores.scores(operator, halved, [gather], kept)
    assert scores.footprint.tolist() == [4]
    np.testing.assert_allclose(scores[1:], 20 * np.log10(2), atol=1e-3)


def test_a_table_gives_means_and_scores_missing_traces_only_where_there_are_some():
    gapped = radon_scores.Scores(*np.array([[10.0, 20], [1, 3], [2, 4], [5, 7]]))
    whole = gapped._replace(filled=np.full(2, np.nan))
    columns = radon_scores.table("Traces", {"Gap": gapped})
    assert list(columns.values()) == [["Gap"], [15], [2], [3], [6]]
    assert list(radon_scores.table("Traces", {"All": whole})) == list(columns)[:-1]
