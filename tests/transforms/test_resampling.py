import numpy as np
import pytest
import scipy.signal

from unecho.transforms.resampling import decimated, refined
from unecho.transforms.spectrum import analytic


@pytest.mark.parametrize("factor", [1, 2, 5])
def test_both_ways_agree_with_scipy(random, factor):
    x = random.normal(size=(3, 203))
    assert decimated(x, factor) == pytest.approx(
        scipy.signal.resample_poly(x, 1, factor, 1), abs=1e-6
    )
    assert refined(x, factor) == pytest.approx(
        scipy.signal.resample_poly(x, factor, 1, 1), abs=1e-6
    )


@pytest.mark.parametrize(("size", "padded"), [(112, 128), (109, 125)])
def test_the_analytic_signal_agrees_with_scipy(random, size, padded):
    x = random.normal(size=(2, size))
    np.testing.assert_allclose(analytic(x), scipy.signal.hilbert(x, padded)[:, :size], atol=1e-12)
