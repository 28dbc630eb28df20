import numpy as np
import pytest

from unecho import InputError
from unecho.modeling import add_noise, convolve, impulse_response, ricker


def series(length, **spikes):
    values = np.zeros(length)
    for name, value in spikes.items():
        values[int(name[1:])] = value
    return values


def test_a_water_layer_rings_with_alternating_signs():
    assert impulse_response(series(13, t4=0.5)) == pytest.approx(
        series(13, t4=0.5, t8=-0.25, t12=0.125)
    )


def test_two_interfaces_give_transmission_loss_and_an_internal_multiple():
    earth, loss = series(12, t3=0.4, t7=0.5), 1 - 0.4**2
    primaries = series(12, t3=0.4, t7=loss * 0.5)
    assert impulse_response(earth, surface=0, internal_multiples=False) == pytest.approx(primaries)
    multiple = series(12, t11=-loss * 0.5**2 * 0.4)
    assert impulse_response(earth, surface=0) == pytest.approx(primaries + multiple)


def test_a_random_earth_agrees_with_the_frequency_domain_recursion(random):
    earth = np.append(0, random.uniform(-0.4, 0.4, 39))
    delay, below = 0.95 * np.exp(-2j * np.pi * np.arange(1024) / 1024), 0
    for r in earth[:0:-1]:
        below = delay * (r + below) / (1 + r * below)
    expected = np.fft.ifft(below / (1 + below)).real[:40] / 0.95 ** np.arange(40)
    assert impulse_response([earth, earth])[1] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("phase", [0, 1, np.pi / 2])
def test_a_ricker_has_its_peak_frequency_and_phase(phase):
    spectrum = np.fft.rfft(convolve(series(1000, t500=1), ricker(20, 0.002, phase=phase)))
    assert np.abs(spectrum).argmax() == 40
    assert np.angle(spectrum[40]) == pytest.approx(phase, abs=0.01)


def test_noise_has_the_stated_ratio(random):
    signal = np.sin(np.arange(500.0))
    noise = add_noise(signal, 4, random) - signal
    assert np.linalg.norm(signal) / np.linalg.norm(noise) == pytest.approx(4, rel=1e-4)


def test_an_aliased_wavelet_is_refused():
    with pytest.raises(InputError, match="aliased"):
        ricker(80, 0.004)
