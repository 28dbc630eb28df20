"""Section 4.1: random four-reflector earths at normal incidence."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Samples, count
from unecho.core.traces import Traces
from unecho.modeling import add_noise, convolve, impulse_response, ricker

DT = 0.01
TIMES = DT * np.arange(100)
REFLECTORS = ("Water bottom", "Reflector 1", "Reflector 2", "Reflector 3")
SIGNAL_TO_NOISE = (np.inf, 2.0, 1.0, 0.6)
NOISE_NAMES = ("no noise", "S/N 2", "S/N 1", "S/N 0.6")
PUBLISHED = {"network": (0.67, 0.36, 0.28, 0.27), "wiener": (0.49, 0.35, 0.28, 0.25)}
"""Table 2: the mean correlation with the true reflectivity, at each noise level."""

# Table 1: the range of each reflector's sample of two-way time, and of its coefficient.
_SAMPLES = np.array([(9, 9), (22, 42), (55, 75), (76, 96)])
_COEFFICIENTS = np.array([(-0.5, -0.3), (0.6, 0.8), (-0.6, -0.4), (0.7, 0.9)])
_SEARCH_SAMPLES = 5


class Patterns(NamedTuple):
    """Seismic traces, and the reflectivity that each should be turned into."""

    traces: Traces
    reflectivity: Samples


def make_patterns(
    size: int, frequency: float, ratio: float, seed: int
) -> tuple[Patterns, Patterns]:
    """A training and a test set of `size` traces each. A seed fixes the earths, at any noise.

    Parameters
    ----------
    frequency
        Peak frequency of the Ricker wavelet (Hz).
    ratio
        RMS amplitude of the signal over that of white noise.
    """
    random = np.random.default_rng(count("seed", seed, least=0))
    shape = (2 * count("number of patterns", size, least=2), len(REFLECTORS))
    places = random.integers(_SAMPLES[:, 0], _SAMPLES[:, 1], shape, endpoint=True)
    reflectivity = np.zeros((shape[0], TIMES.size), np.float32)
    np.put_along_axis(
        reflectivity,
        places,
        random.uniform(_COEFFICIENTS[:, 0], _COEFFICIENTS[:, 1], shape),
        axis=1,
    )
    samples = add_noise(
        convolve(impulse_response(reflectivity), ricker(frequency, DT)), ratio, random
    )
    training, test = (
        Patterns(Traces(samples[half], DT, np.zeros(size)), reflectivity[half])
        for half in (slice(size), slice(size, None))
    )
    return training, test


def detection_rates(estimate: Floats, reflectivity: Samples) -> Floats:
    """For each reflector, the percentage of traces on which it is found to within a sample.

    It is found where the largest output of its own sign lies, within 50 ms of its true time.
    """
    rows, places = (index.reshape(len(reflectivity), -1, 1) for index in np.nonzero(reflectivity))
    shifts = np.arange(-_SEARCH_SAMPLES, _SEARCH_SAMPLES + 1)
    windows = estimate[rows, np.clip(places + shifts, 0, TIMES.size - 1)]
    errors = shifts[np.argmax(windows * np.sign(reflectivity[rows, places]), axis=-1)]
    return np.asarray(100 * np.mean(np.abs(errors) <= 1, axis=0))
