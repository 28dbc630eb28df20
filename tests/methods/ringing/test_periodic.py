import numpy as np
import pytest

from unecho import InputError, Traces
from unecho.core.scores import energy_ratio, share_of
from unecho.methods import predictive_deconvolution
from unecho.methods.ringing.periodic import radial_deconvolution, tau_p_deconvolution

TIMES, OFFSETS, PERIOD = 0.004 * np.arange(600), 12.5 * np.arange(1, 121), 0.3
each_method = pytest.mark.parametrize("deconvolve", [radial_deconvolution, tau_p_deconvolution])


def bounce(number):
    """From the image source of a sea bed of 0.5, after a gain that undoes the spreading."""
    arrivals = np.hypot(number * PERIOD, OFFSETS / 1500)[:, None]
    argument = (np.pi * 20 * (TIMES - arrivals)) ** 2
    return -((-0.5) ** number) * (1 - 2 * argument) * np.exp(-argument)


@each_method
def test_far_bounces_that_plain_deconvolution_cannot_predict_are_removed(deconvolve):
    primary, multiples = bounce(1), sum(bounce(number) for number in range(2, 9))
    gather = Traces(primary + multiples, 0.004, OFFSETS)
    far = (OFFSETS >= 500) & (OFFSETS <= 900)

    def kept_by(method):
        return method(gather, 0.85 * PERIOD, 0.3 * PERIOD).kept.samples[far]

    assert energy_ratio(kept_by(predictive_deconvolution) - primary[far], multiples[far]) > -2
    assert energy_ratio(kept_by(deconvolve) - primary[far], multiples[far]) < -10
    assert share_of(primary[far], kept_by(deconvolve), multiples[far]) == pytest.approx(1, abs=0.05)


@each_method
def test_unsorted_offsets_are_refused(deconvolve):
    with pytest.raises(InputError, match="offsets that rise"):
        deconvolve(Traces(bounce(1), 0.004, OFFSETS[::-1]), 0.2, 0.1)
