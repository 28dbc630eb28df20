import numpy as np

from unecho.core.line import Line
from unecho.methods import OffsetEnsemble


def test_validation_keeps_the_networks_from_learning_noise_by_heart(random):
    def noise():
        return Line(random.normal(size=(20, 2, 12)), 0.016, [100, 200], np.arange(20))

    training, validation, test = ((noise(), noise()) for _ in range(3))
    errors = []
    for held_out in (None, validation):
        ensemble = OffsetEnsemble(*training, seed=0, validation=held_out)
        errors.append(np.mean((ensemble.primaries(test[0]).samples - test[1].samples) ** 2))
    assert errors[1] < 0.7 * errors[0]
