"""A wide family of land shots with dispersive, aliased ground roll."""

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats
from unecho.core.traces import Traces
from unecho.modeling import add_noise, ricker
from unecho.modeling.events import draw

_SCATTERERS = 60  # Beside the line of one shot.
_DT = 0.004  # The sample interval (s).


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    """A number from `low` to `high` whose logarithm is uniform."""
    return np.exp(random.uniform(np.log(low), np.log(high)))


def _phase_velocity(
    random: np.random.Generator, frequencies: Floats, peak: float, speed: float, mode: int
) -> Floats:
    """The dispersion curve of one mode (m/s). Mode 0 falls towards `speed`."""
    ratio = frequencies / (peak * random.uniform(0.5, 1.5))
    fall = np.exp(-ratio) if random.random() < 0.5 else 1 / (1 + ratio**2)
    slowest = speed * (1 + mode * random.uniform(0.25, 0.6))
    return slowest * (1 + random.uniform(0.1, 1.3) * fall)


def _source_spectrum(random: np.random.Generator, frequencies: Floats, peak: float) -> np.ndarray:
    """A power of Ricker's spectrum about `peak` (Hz), with a random constant phase."""
    scaled = frequencies / peak
    amplitude = (scaled**2 * np.exp(1 - scaled**2)) ** random.uniform(0.8, 2.5)
    return amplitude * np.exp(1j * random.uniform(0, 2 * np.pi))


def surface_waves(
    random: np.random.Generator,
    offsets: Floats,
    times: Floats,
    peak: float,
    speed: float,
    rough: bool,
) -> Floats:
    """One to three modes whose phase velocity falls with frequency towards `speed` or more."""
    length = 4 * times.size
    frequencies = scipy.fft.rfftfreq(length, times[1])
    distances = np.abs(offsets)[:, None]
    spacing = np.median(np.diff(offsets))
    paths = distances
    if rough:
        # A lateral change of velocity and statics, both as changes in the length of the path.
        angles = offsets / np.ptp(offsets) * random.uniform(4, 20) + random.uniform(0, 6)
        wander = np.sin(angles)[:, None]
        statics = 0.015 * speed / peak * random.normal(size=wander.shape)
        paths = distances * (1 + 0.03 * wander) + statics
    decay = random.uniform(0, 0.7)
    quality = _log_uniform(random, 20, 600)

    spectra = 0
    for mode in range(random.integers(1, 4)):
        mode_peak = peak * random.uniform(0.85, 1.15) * (1 + 0.15 * mode)
        velocity = _phase_velocity(random, frequencies, peak, speed, mode)
        source = _source_spectrum(random, frequencies, mode_peak)
        # The imaginary part of the time is the absorption.
        traveltime = paths / velocity * (1 - 0.5j / quality)
        delay = traveltime + random.uniform(0, 1) / peak
        propagator = np.exp(-2j * np.pi * frequencies * delay)
        # What comes much later than the record's end would wrap around into it.
        group_slowness = np.gradient(frequencies / velocity, frequencies)
        arrives = group_slowness * paths < 3 * times[-1]
        strength = random.uniform(0.3, 1) ** mode
        spectra = spectra + strength * source * arrives * propagator

    waves = scipy.fft.irfft(spectra, length)[:, : times.size]
    coupling = 1 + 0.08 * rough * random.normal(size=distances.shape)
    spreading = (distances + spacing * random.uniform(0.5, 6)) ** decay
    return np.asarray(waves * coupling / spreading)


def scattered_waves(
    random: np.random.Generator, offsets: Floats, times: Floats, peak: float, speed: float
) -> Floats:
    """Ground roll that scatterers beside the line send on, and back."""
    far = np.abs(offsets).max()
    shape = (_SCATTERERS, 1)
    along = random.uniform(-0.6, 1, shape) * offsets[np.abs(offsets).argmax()]
    aside = random.uniform(0, 0.3 * far, shape)
    there = np.hypot(along, aside)
    back = np.hypot(offsets - along, aside)
    velocities = speed * random.uniform(0.6, 1.8, shape)
    arrivals = 1 / peak + (there + back) / velocities
    spreading = np.sqrt((there + 0.05 * far) * (back + 0.05 * far))
    sizes = random.normal(size=shape) / spreading
    return draw(arrivals, sizes, times, ricker(peak, times[1]))


def _spread(
    random: np.random.Generator, peak: float, speed: float, split: bool, rough: bool
) -> Floats:
    """Offsets (m), at a spacing that aliases a wave of this `speed` (m/s) near its `peak` (Hz)."""
    aliasing_ratio = _log_uniform(random, 0.5, 10 if rough else 3)
    spacing = np.clip(speed / (2 * peak * aliasing_ratio), 4, 70)
    nearest = random.uniform(0.5, 4)  # In spacings.
    receivers = random.integers(12 if rough else 24, 64) if split else random.integers(40, 120)
    side = spacing * (nearest + np.arange(receivers))
    return np.append(-side[::-1], side) if split else side


def _reflections(
    random: np.random.Generator, offsets: Floats, times: Floats, rough: bool
) -> tuple[Floats, Floats]:
    """Their times (s) and amplitudes, each ``(events, traces)``."""
    count = int(_log_uniform(random, 20, 400) if rough else _log_uniform(random, 4, 80))
    intercepts = random.uniform(0.1, 0.95 * times[-1], (count, 1))
    velocities = random.uniform(1400, 2400) + random.uniform(200, 900) * intercepts
    dip_moveout = offsets * random.normal(size=intercepts.shape) * random.choice([0, 3e-5])
    arrivals = np.hypot(intercepts, offsets / velocities) + dip_moveout

    reflectivity = random.normal(size=intercepts.shape)
    fall_with_offset = (intercepts / arrivals) ** random.uniform(0, 1.5)
    spreading = intercepts ** random.uniform(0, 1.6 if rough else 0.7)
    return arrivals, reflectivity * fall_with_offset / spreading


def _with_refraction(
    random: np.random.Generator, offsets: Floats, arrivals: Floats, sizes: Floats
) -> tuple[Floats, Floats]:
    """The times (s) and amplitudes of some events, with a refraction as one more row."""
    distances = np.abs(offsets)
    arrival = 0.03 + distances / random.uniform(1600, 3000)
    size = random.uniform(0.5, 3) * sizes.std() * 2 / np.sqrt(1 + distances / 200)
    return np.vstack([arrivals, arrival]), np.vstack([sizes, size])


def random_shot(
    seed: int,
    *,
    level: float | None = None,
    split: bool | None = None,
    rough: bool | None = None,
    decay: float = 0.0,
) -> tuple[Traces, Traces]:
    """A shot, and its ground roll, `level` dB above the reflections. What is not given is random.

    The ground roll begins to alias between half its peak frequency and three times it, or ten on
    `rough` ground. That adds statics, uneven coupling, lateral change and scattering, over denser
    reflections. The whole record fades as time to the power `decay`.
    """
    random = np.random.default_rng([seed, 2])
    if split is None:
        split = random.random() < 0.45
    if rough is None:
        rough = random.random() < 0.55
    peak = random.uniform(7, 18)  # The ground roll's frequency (Hz).
    speed = _log_uniform(random, 180, 750)  # Its least phase velocity (m/s).
    offsets = _spread(random, peak, speed, split, rough)
    times = _DT * np.arange(random.integers(350, 700))

    arrivals, sizes = _reflections(random, offsets, times, rough)
    if random.random() < (0.7 if rough else 0.25):  # A refraction, which is to be kept.
        arrivals, sizes = _with_refraction(random, offsets, arrivals, sizes)
    frequency = random.uniform(max(18, 1.4 * peak), 45)
    wavelet = ricker(frequency, _DT, phase=random.uniform(-np.pi, np.pi))
    statics = 0.0015 * rough * random.normal(size=offsets.size)
    signal = draw(arrivals + statics, sizes, times, wavelet)

    roll = surface_waves(random, offsets, times, peak, speed, rough)
    if rough:
        coda = scattered_waves(random, offsets, times, peak, speed)
        coda_ratio = np.exp(random.uniform(-2.5, 1))
        roll = roll + coda * coda_ratio * np.linalg.norm(roll) / (np.linalg.norm(coda) or 1)
    if level is None:
        usual_level = random.uniform(-10 if rough else 0, 18)
        level = random.choice([-60, usual_level], p=[0.07, 0.93])  # A few have next to none.
    roll = roll * 10 ** (level / 20) * np.linalg.norm(signal) / np.linalg.norm(roll)
    roll = roll.astype(np.float32)

    signal_to_noise = _log_uniform(random, 5, 200)
    noise_wavelet = wavelet if random.random() < 0.5 else None
    noisy = add_noise(signal, signal_to_noise, random, wavelet=noise_wavelet)
    fade = ((times / times[-1] + 0.05) ** -decay).astype(np.float32)
    return Traces((noisy + roll) * fade, _DT, offsets), Traces(roll * fade, _DT, offsets)
