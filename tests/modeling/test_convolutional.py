import numpy as np
import pytest
import scipy.optimize

from unecho import InputError
from unecho.core.scores import snr
from unecho.modeling import (
    LayeredEarth,
    convolve,
    flat_layer_events,
    impulse_response,
    ricker,
    synthesise,
)

# Interfaces at 0.2, 0.36 and 0.6 s.
EARTH = LayeredEarth.marine([150, 200, 240], [1500, 2500, 2000, 3200])


def test_zero_offset_equals_the_normal_incidence_recursion_part_by_part():
    times, wavelet = 0.004 * np.arange(300), ricker(25, 0.004)
    events = flat_layer_events(EARTH, [0], 1.3, order=7, weakest=0)
    fields = synthesise(events, times, [0], wavelet)
    reflectivity = np.zeros(330)
    reflectivity[[50, 90, 150]] = EARTH.reflection_coefficients

    def exact(**switches):
        return convolve(impulse_response(reflectivity, **switches), wavelet)[None, :300]

    primaries = exact(surface=0, internal_multiples=False)
    assert snr(fields.primaries.samples, primaries) > 60
    assert snr(fields.internal_multiples.samples, exact(surface=0) - primaries) > 60
    assert snr(fields.total.samples, exact()) > 60


def test_times_obey_fermat():
    events = {event.code: event for event in flat_layer_events(EARTH, [-900], 2)}
    heights, speeds = np.array([150] * 4 + [200] * 2), np.array([1500] * 4 + [2500] * 2)

    def time(steps):
        return np.sum(np.hypot(np.append(steps, 900 - steps.sum()), heights) / speeds)

    fastest = scipy.optimize.minimize(time, np.full(5, 150.0), tol=1e-12).fun
    assert events[2, 0, 1].times[0] == pytest.approx(fastest, abs=2e-5)
    assert [events[code].kind for code in ((2,), (2, 0, 1), (2, 1, 2))] == [
        "primary",
        "surface",
        "internal",
    ]


@pytest.mark.parametrize(
    ("layers", "cause"),
    [
        (([-5], [1500, 2000], [0, 900], [1000, 2000]), "Layer 1 has a thickness of -5"),
        (([5], [1500, 2000], [0, 2100], [1000, 2000]), "Layer 2 has Vs 2100"),
        (([5], [1500], [0, 900], [1000, 2000]), "2 values of Vp"),
    ],
)
def test_a_nonsensical_earth_is_refused_by_name(layers, cause):
    with pytest.raises(InputError, match=cause):
        LayeredEarth(*layers)
