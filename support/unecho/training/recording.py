"""What the site, the geophones and the recorder add to a refraction shot.

Time is counted in periods of the first arrivals, whose amplitude is about one at mid-spread.
"""

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats, Mask, Samples, ramp
from unecho.transforms.spectrum import filtered

_FILTERED_SHARE = 0.12  # Of the shots.


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    """A number whose logarithm is spread evenly."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def coloured_noise(
    random: np.random.Generator, traces: int, times: Floats, frequency: float, width: float
) -> Samples:
    """Noise of unit size about a `frequency`, with a `width` in its natural logarithm."""
    length = scipy.fft.next_fast_len(times.size, real=True)
    frequencies = scipy.fft.rfftfreq(length, times[1] - times[0])
    frequencies[0] = frequencies[1] / 2
    exponent = (np.log(frequencies / frequency) / width) ** 2 / 2
    shape = np.exp(exponent.min() - exponent).astype(np.float32)
    spectra = random.standard_normal((traces, 2 * shape.size), np.float32).view(np.complex64)
    noise = scipy.fft.irfft(spectra * shape, length)[:, : times.size]
    return np.asarray(noise / noise.std())


def _unevenly(random: np.random.Generator, traces: int) -> Floats:
    """A column of levels: some channels are far noisier than others."""
    levels = random.lognormal(0, random.uniform(0.1, 0.9), traces)
    levels *= np.where(random.random(traces) < 0.05, log_uniform(random, 2, 15), 1)
    return levels[:, None]


def site_noise(random: np.random.Generator, traces: int, times: Floats) -> Samples:
    """Hiss, noise in the signal's band, swell, hum, bursts and the trigger's cross-talk."""
    noise = np.zeros((traces, times.size), np.float32)
    level = log_uniform(random, 0.003, 0.3)
    for low, high, most in ((3, 12, 2.0), (0.6, 2.5, 1.0), (0.1, 0.6, 1.5)):
        frequency = log_uniform(random, low, high)
        part = coloured_noise(random, traces, times, frequency, random.uniform(0.15, 0.8))
        if frequency < 2 and random.random() < 0.4:  # Traffic is alike on neighbours.
            part = (part + np.roll(part, (1, random.integers(-6, 7)), (0, 1))) / 1.4
        noise += level * most * log_uniform(random, 0.07, 1) * _unevenly(random, traces) * part
    if random.random() < 0.25:
        frequency = log_uniform(random, 0.4, 2.5)
        phases = random.uniform(0, 7, (traces, 1)) * (random.random() < 0.5)
        hum = np.sin(2 * np.pi * frequency * times + phases + random.uniform(0, 7))
        hum += random.uniform(0, 0.5) * np.sin(6 * np.pi * frequency * times + phases)
        noise += level * log_uniform(random, 0.2, 2) * _unevenly(random, traces) * hum
    if random.random() < 0.4:
        # Electrical, and so at the same time on every channel: mostly just after the shot.
        start = random.choice([0, random.uniform(0, 0.6), random.uniform(0, 4)], p=[0.6, 0.3, 0.1])
        ages = (times - start) / log_uniform(random, 0.03, 1.2)
        pulse = coloured_noise(random, 1, times, log_uniform(random, 2.5, 15), 0.6)
        pulse = pulse * (ages >= 0) * np.exp(-(ages**2))
        signs = random.choice([-1, 1], (traces, 1)) if random.random() < 0.5 else 1
        noise += log_uniform(random, 0.02, 1.5) * signs * _unevenly(random, traces) * pulse
    if random.random() < 0.2:  # Footsteps and rain.
        hit = random.random((traces, 1)) < 0.12
        ages = (times - random.uniform(times[0], times[-1], (traces, 1))) / random.uniform(0.1, 1)
        burst = coloured_noise(random, traces, times, log_uniform(random, 1, 6), 0.4)
        noise += log_uniform(random, 0.05, 1.5) * hit * np.exp(-(ages**2)) * burst
    return noise


def _band_passed(random: np.random.Generator, samples: Samples, times: Floats) -> Samples:
    """Through a steep zero-phase filter, or a sweep's correlation: both ring ahead of the onset."""
    length = 2 * scipy.fft.next_fast_len(times.size, real=True)
    frequencies = scipy.fft.rfftfreq(length, times[1] - times[0])
    edge = log_uniform(random, 0.08, 0.6)
    low, high = random.uniform(-0.2, 0.4), random.uniform(1.5, 3)
    response = ramp((frequencies - low) / edge + 0.5) * ramp((high - frequencies) / edge + 0.5)
    faded = samples * ramp((times[-1] - times) / 0.5)  # The record's end must not ring too.
    return np.asarray(filtered(faded, response), np.float32)


def as_recorded(
    random: np.random.Generator, signal: Samples, times: Floats
) -> tuple[Samples, Mask]:
    """A shot with noise, bad channels, bias and clipping; and which traces still hold it."""
    traces = len(signal)
    share_bad = random.choice([0, 0.04, 0.15], p=[0.45, 0.45, 0.1])
    has_arrival = random.random(traces) >= share_bad
    if random.random() < 0.04:  # A cable that is not plugged in, or a shot that did not fire.
        has_arrival &= np.arange(traces) < random.integers(-traces // 2, traces)
    share_reversed = random.choice([0, 0.04, 0.5], p=[0.62, 0.3, 0.08])
    signs = np.where(random.random(traces) < share_reversed, -1, 1) * random.choice([-1, 1])
    coupling = random.lognormal(0, 0.25, traces) * signs * has_arrival
    samples = signal * coupling[:, None].astype(np.float32)
    if random.random() < 0.95:
        samples += site_noise(random, traces, times)
    if random.random() < _FILTERED_SHARE:
        samples = _band_passed(random, samples, times)
    if random.random() < 0.35:
        limit = log_uniform(random, 3, 100)
        samples = np.clip(samples, -limit, limit)
    samples += random.normal(0, 0.1, (traces, 1)).astype(np.float32)
    samples[~has_arrival & (random.random(traces) < 0.4)] = 0
    return samples, has_arrival
