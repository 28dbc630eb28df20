import numpy as np
import pytest

from unecho import Traces
from unecho import transforms as tr
from unecho.transforms.attributes import WAVELET_ATTRIBUTES

DT, WIDTH, SWEEP = 0.002, 0.1, 40.0
LAG = DT * np.arange(1000) - 1
ENVELOPE, PHASE = (
    3 * np.exp(-(LAG**2) / (2 * WIDTH**2)),
    2 * np.pi * (50 * LAG + SWEEP * LAG**2 / 2) + 0.5,
)
FREQUENCY = 50 + SWEEP * LAG


def trace(samples):
    return Traces([samples], DT, [0])


def test_all_fifteen_attributes_of_a_gaussian_chirp():
    found = tr.instantaneous_attributes(trace(ENVELOPE * np.cos(PHASE)))
    wrapped, bandwidth = np.angle(np.exp(1j * PHASE)), np.abs(LAG) / (2 * np.pi * WIDTH**2)
    expected = {
        "real": ENVELOPE * np.cos(PHASE),
        "imaginary": ENVELOPE * np.sin(PHASE),
        "envelope": ENVELOPE,
        "envelope_slope": -LAG / WIDTH**2 * ENVELOPE,
        "envelope_curvature": (LAG**2 / WIDTH**4 - 1 / WIDTH**2) * ENVELOPE,
        "phase": wrapped,
        "frequency": FREQUENCY,
        "weighted_frequency": FREQUENCY,
        "phase_acceleration": SWEEP + 0 * LAG,
        "dominant_frequency": FREQUENCY,
        "bandwidth": bandwidth,
        "quality": np.minimum(FREQUENCY / (2 * bandwidth + 1e-9), 100),
        "normalised_amplitude": np.cos(PHASE),
        "modulated_phase": ENVELOPE * wrapped,
        "impedance": ENVELOPE * np.sin(PHASE) / (2 * np.pi * FREQUENCY),
    }
    assert list(found) == list(expected)
    middle = np.abs(LAG) < 0.15
    for name, values in expected.items():
        tolerance = (0.08 if name == "impedance" else 0.005) * np.abs(values[middle]).max()
        assert found[name][0, middle] == pytest.approx(values[middle], abs=tolerance), name


def test_the_quality_of_a_decaying_sinusoid_is_its_q():
    ringing = np.exp(-np.pi * 40 * (LAG + 1) / 60) * np.sin(2 * np.pi * 40 * (LAG + 1))
    assert np.median(
        tr.instantaneous_attributes(trace(ringing))["quality"][0, 100:600]
    ) == pytest.approx(60, rel=0.1)


def test_each_wavelet_keeps_its_own_values():
    def wavelet(time, size, width, frequency, phase):
        return (
            size
            * np.exp(-((LAG - time) ** 2) / (2 * width**2))
            * np.cos(2 * np.pi * frequency * (LAG - time) + phase)
        )

    both = [(-0.1, 2, 0.03, 40, 1), (0.1, 1, 0.02, 60, -2)]
    found = tr.wavelet_attributes(trace(sum(wavelet(*one) for one in both)))
    assert tuple(found) == WAVELET_ATTRIBUTES
    for time, size, width, frequency, phase in both:
        bandwidth = 1 / (2 * np.sqrt(2) * np.pi * width)
        expected = [
            size,
            size / width / np.sqrt(np.e),
            -size / width**2,
            phase,
            frequency,
            frequency,
            0,
            frequency,
            bandwidth,
            frequency / bandwidth / 2,
        ]
        for name, value in zip(found, expected, strict=True):
            assert found[name][0, np.abs(LAG - time) < 0.05] == pytest.approx(
                value, rel=0.02, abs=0 if value else 1
            ), name


@pytest.mark.parametrize("scale", [0, 1e-20, 1e20])
def test_dead_tiny_and_huge_traces_give_finite_attributes(scale):
    found = tr.wavelet_attributes(trace(scale * ENVELOPE * np.cos(PHASE)))
    assert all(np.isfinite(values).all() for values in found.values())
    assert found["frequency"][0, 500] == pytest.approx(50 if scale else 0, abs=0.1)
