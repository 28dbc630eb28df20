import numpy as np

from unecho.studies.essenreiter1999 import trace_by_trace as study


def test_a_reflector_is_found_within_one_sample_and_by_its_sign():
    truth = study.make_patterns(20, 15, np.inf, 0)[1].reflectivity
    assert study.detection_rates(np.roll(truth, 1, axis=1), truth).tolist() == [100] * 4
    assert study.detection_rates(np.roll(truth, 2, axis=1), truth).tolist() == [0] * 4
    assert study.detection_rates(-truth, truth).tolist() == [0] * 4


def test_no_test_earth_is_a_training_earth():
    training, test = (half.reflectivity for half in study.make_patterns(50, 15, 2, 0))
    assert len(np.unique(np.vstack([training, test]), axis=0)) == 100
