import numpy as np
import pytest

from unecho import InputError
from unecho.core import scores


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20])
def test_a_tenth_in_amplitude_is_twenty_decibels(random, scale):
    truth = np.float32(scale * random.standard_normal((4, 50)))
    assert scores.snr(1.1 * truth, truth) == pytest.approx(20, abs=1e-3)


def test_correlations_agree_with_numpy(random):
    one, other = random.standard_normal((2, 3, 40)) + 2
    expected = [np.corrcoef(a, b)[0, 1] for a, b in zip(one, other, strict=True)]
    assert scores.trace_correlations(one, other) == pytest.approx(expected)
    assert scores.correlation(np.ones(5), np.arange(5)) == 0


def test_flat_semblance_is_one_for_a_muted_flat_event_and_one_over_fold_for_noise(random):
    flat = np.triu(np.ones((20, 50))) * random.standard_normal(50)
    assert scores.flat_semblance(flat) == pytest.approx(1)
    assert scores.flat_semblance(random.standard_normal((20, 5000))) == pytest.approx(0.05, rel=0.1)


def test_footprint_counts_the_samples_that_hold_the_energy():
    assert scores.footprint(np.eye(25)) == 23


def test_unlike_shapes_are_not_broadcast():
    with pytest.raises(InputError, match="shapes"):
        scores.snr(np.ones((3, 4)), np.ones(4))


def test_balanced_accuracy_gives_the_majority_class_no_credit():
    assert scores.balanced_accuracy([0, 0, 0, 0], [0, 0, 0, 1]) == 0.5
    assert scores.balanced_accuracy([0, 1, 1, 1], [0, 0, 0, 1]) == pytest.approx(2 / 3)


def test_detections_count_hits_misses_and_false_alarms():
    curve = [0, 0.6, 0.9, 0.6, 0, 0, 1, 0, 0.4, 0]
    result = scores.detections([curve], np.arange(10.0), [np.array([2, 8])], 0.5, tolerance=0.5)
    assert result == (0.5, 1, 0.5)
