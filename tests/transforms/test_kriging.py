import numpy as np

from unecho.core.scores import snr
from unecho.modeling import convolve, ricker
from unecho.modeling.events import draw
from unecho.transforms.kriging import kriged_reflections

OFFSETS, TIMES = 10.0 * np.arange(1, 61), 0.004 * np.arange(400)


def test_reflections_are_carried_through_traces_that_are_40_decibels_louder(random):
    intercepts = np.linspace(0.5, 1.4, 7)[:, None]
    wavelet = ricker(25, 0.004)
    signal = draw(np.hypot(intercepts, OFFSETS / 2500), random.normal(size=(7, 1)), TIMES, wavelet)
    noise = convolve(random.normal(size=signal.shape), wavelet)
    loud = (OFFSETS > 200) & (OFFSETS <= 280)
    noise *= signal.std() / noise.std() * np.where(loud, 100, 0.05)[:, None]
    found = kriged_reflections(signal + noise, 0 * noise, OFFSETS, TIMES, 0 * OFFSETS, 1500, 0.08)
    assert snr(found[loud], signal[loud]) > 10
    assert snr(found[~loud], signal[~loud]) > 20
