import numpy as np
import pytest
import scipy.signal

from unecho import InputError, Traces
from unecho.core.scores import energy_ratio
from unecho.methods import dix_arrivals, gapped_deconvolution
from unecho.studies.multiple_detector import records


@pytest.mark.parametrize("gaps", [1, 2])
def test_the_operator_inverts_the_recursion_of_the_water_layer(random, gaps):
    ringing = primaries = random.normal(size=(2, 300))
    for _ in range(gaps):
        ringing = scipy.signal.lfilter([1], [1, *np.zeros(24), 0.6], ringing)
    result = gapped_deconvolution(Traces(ringing, 0.004, np.zeros(2)), 0.6, 0.1, gaps=gaps)
    np.testing.assert_allclose(result.kept.samples, primaries, atol=1e-4)


def test_dix_times_are_near_the_rays_and_the_detector_brings_them_nearer():
    offsets, codes = np.linspace(0, 3000, 25), [(2,) + (0, 1) * k for k in range(4)]
    shot = records.record([0.3, 1], [1500, 2000], codes, records.ringing(0.4, 2, 4), offsets, 30)
    dix = dix_arrivals(offsets, 1, np.sqrt(0.3 * 1500**2 + 0.7 * 2000**2), 0.3, 3)
    np.testing.assert_allclose(dix[:, :5], shot.arrivals[:, :5], atol=3e-4)
    refined = records.detector_times(shot.traces, dix, 0.03, seed=0)
    assert np.abs(refined - shot.arrivals).max() < 0.003 < 0.01 < np.abs(dix - shot.arrivals).max()
    kept = gapped_deconvolution(shot.traces, 0.4, shot.arrivals).kept.samples
    assert energy_ratio(kept - shot.only(slice(1)), shot.only(slice(1, None))) < -15


def test_times_that_run_backwards_are_refused():
    with pytest.raises(InputError, match="increase"):
        gapped_deconvolution(Traces(np.ones((1, 99)), 0.004, np.zeros(1)), 0.5, [[0.2], [0.1]])
