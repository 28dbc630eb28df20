import numpy as np
import pytest

from unecho import InputError
from unecho.core.scores import snr
from unecho.methods import srme, surface_multiples
from unecho.modeling import LayeredEarth, reflectivity_wavefields, ricker


@pytest.fixture(scope="module")
def parts():
    vp = np.array([1500.0, 1900, 2300, 2700])
    earth = LayeredEarth(
        np.array([330.0, 310, 480]), vp, 0 * vp, np.array([1000.0, 1600, 1900, 2100])
    )
    return reflectivity_wavefields(
        earth, 12.5 * np.arange(90), 0.004 * np.arange(450), ricker(20, 0.004), source="line"
    )


@pytest.mark.parametrize("missing", [0, 10])
def test_it_finds_the_surface_multiples_of_the_reflectivity_method(parts, missing):
    recorded = np.arange(missing, 90)
    removed = srme(parts.total.select(recorded)).removed.samples
    assert snr(removed[:40], parts.surface_multiples.samples[recorded][:40]) > 12


def test_too_few_offsets_are_refused(parts):
    with pytest.raises(InputError, match="eight offsets"):
        surface_multiples(parts.total.select(np.arange(5)))
