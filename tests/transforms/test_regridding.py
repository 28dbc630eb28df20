import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from unecho.transforms.regridding import regridding


@given(st.integers(0, 1000))
def test_a_smooth_wave_is_carried_from_jittered_places(seed):
    random = np.random.default_rng(seed)
    known = 25 * (np.arange(30) + random.uniform(-0.2, 0.2, 30))
    wanted = random.uniform(60, 660, 20)
    assert regridding(known, wanted) @ np.sin(known / 40) == pytest.approx(
        np.sin(wanted / 40), abs=0.02
    )


def test_known_places_and_the_ends_are_copied():
    weights = regridding(np.array([0.0, 10, 10, 30]), np.array([-5.0, 10, 99]))
    assert (weights @ np.array([1.0, 2, 4, 8])).tolist() == [1, 3, 8]
