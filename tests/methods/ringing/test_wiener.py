import numpy as np
import pytest

from unecho import InputError, Traces
from unecho.methods import predictive_deconvolution


def test_first_order_ringing_collapses_to_its_primary():
    ringing = np.zeros((2, 600))
    ringing[0, 10::20] = (-0.6) ** np.arange(30)
    result = predictive_deconvolution(Traces(ringing, 0.004, [0, 0]), 0.06, 0.04, prewhitening=0)
    assert result.kept.samples == pytest.approx(ringing * (np.arange(600) == 10), abs=1e-6)


def test_a_filter_longer_than_the_trace_is_refused():
    with pytest.raises(InputError, match="fit in the trace"):
        predictive_deconvolution(Traces(np.ones((1, 50)), 0.004, [0]), 0.1, 0.2)
