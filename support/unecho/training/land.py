"""A wide family of land shots with dispersive, aliased ground roll."""

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats
from unecho.core.traces import Traces
from unecho.modeling import add_noise, ricker
from unecho.modeling.events import draw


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
    f, distances = scipy.fft.rfftfreq(length, times[1]), np.abs(offsets)[:, None]
    spacing, paths = np.median(np.diff(offsets)), distances
    if rough:
        wander = np.sin(offsets / np.ptp(offsets) * random.uniform(4, 20) + random.uniform(0, 6))[
            :, None
        ]
        paths = distances * (1 + 0.03 * wander) + 0.015 * speed / peak * random.normal(
            size=wander.shape
        )
    spectra, decay, quality = (
        0,
        random.uniform(0, 0.7),
        np.exp(random.uniform(np.log(20), np.log(600))),
    )
    for mode in range(random.integers(1, 4)):
        scaled = f / (peak * random.uniform(0.85, 1.15) * (1 + 0.15 * mode))
        ratio = f / (peak * random.uniform(0.5, 1.5))
        fall = np.exp(-ratio) if random.random() < 0.5 else 1 / (1 + ratio**2)
        velocity = (
            speed * (1 + mode * random.uniform(0.25, 0.6)) * (1 + random.uniform(0.1, 1.3) * fall)
        )
        source = (scaled**2 * np.exp(1 - scaled**2)) ** random.uniform(0.8, 2.5) * np.exp(
            1j * random.uniform(0, 2 * np.pi)
        )
        delay = paths / velocity * (1 - 0.5j / quality) + random.uniform(0, 1) / peak
        arrives = np.gradient(f / velocity, f) * paths < 3 * times[-1]
        spectra = spectra + random.uniform(0.3, 1) ** mode * source * arrives * np.exp(
            -2j * np.pi * f * delay
        )
    coupling = 1 + 0.08 * rough * random.normal(size=distances.shape)
    return np.asarray(
        scipy.fft.irfft(spectra, length)[:, : times.size]
        * coupling
        / (distances + spacing * random.uniform(0.5, 6)) ** decay
    )


def scattered_waves(
    random: np.random.Generator, offsets: Floats, times: Floats, peak: float, speed: float
) -> Floats:
    """Ground roll that scatterers beside the line send on, and back."""
    far = np.abs(offsets).max()
    along, aside = (
        random.uniform(-0.6, 1, (60, 1)) * offsets[np.abs(offsets).argmax()],
        random.uniform(0, 0.3 * far, (60, 1)),
    )
    there, back = np.hypot(along, aside), np.hypot(offsets - along, aside)
    arrivals = 1 / peak + (there + back) / (speed * random.uniform(0.6, 1.8, (60, 1)))
    sizes = random.normal(size=(60, 1)) / np.sqrt((there + 0.05 * far) * (back + 0.05 * far))
    return draw(arrivals, sizes, times, ricker(peak, times[1]))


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
    split, rough = (
        random.random() < share if given is None else given
        for given, share in ((split, 0.45), (rough, 0.55))
    )
    peak, speed, dt = random.uniform(7, 18), np.exp(random.uniform(np.log(180), np.log(750))), 0.004
    spacing = np.clip(
        speed / (2 * peak * np.exp(random.uniform(np.log(0.5), np.log(10 if rough else 3)))), 4, 70
    )
    side = spacing * (
        random.uniform(0.5, 4)
        + np.arange(random.integers(12 if rough else 24, 64) if split else random.integers(40, 120))
    )
    offsets, times = (
        np.append(-side[::-1], side) if split else side,
        dt * np.arange(random.integers(350, 700)),
    )
    intercepts = random.uniform(
        0.1,
        0.95 * times[-1],
        (int(np.exp(random.uniform(*np.log([20, 400] if rough else [4, 80])))), 1),
    )
    velocities = random.uniform(1400, 2400) + random.uniform(200, 900) * intercepts
    arrivals = np.hypot(intercepts, offsets / velocities) + offsets * random.normal(
        size=intercepts.shape
    ) * random.choice([0, 3e-5])
    sizes = (
        random.normal(size=intercepts.shape)
        * (intercepts / arrivals) ** random.uniform(0, 1.5)
        / intercepts ** random.uniform(0, 1.6 if rough else 0.7)
    )
    if random.random() < (0.7 if rough else 0.25):  # A refraction, which is to be kept.
        arrivals = np.vstack([arrivals, 0.03 + np.abs(offsets) / random.uniform(1600, 3000)])
        sizes = np.vstack(
            [sizes, random.uniform(0.5, 3) * sizes.std() * 2 / np.sqrt(1 + np.abs(offsets) / 200)]
        )
    wavelet = ricker(
        random.uniform(max(18, 1.4 * peak), 45), dt, phase=random.uniform(-np.pi, np.pi)
    )
    signal = draw(
        arrivals + 0.0015 * rough * random.normal(size=offsets.size), sizes, times, wavelet
    )
    roll = surface_waves(random, offsets, times, peak, speed, rough)
    if rough:
        coda = scattered_waves(random, offsets, times, peak, speed)
        roll = roll + coda * np.exp(random.uniform(-2.5, 1)) * np.linalg.norm(roll) / (
            np.linalg.norm(coda) or 1
        )
    level = (
        random.choice([-60, random.uniform(-10 if rough else 0, 18)], p=[0.07, 0.93])
        if level is None
        else level
    )
    roll = (roll * 10 ** (level / 20) * np.linalg.norm(signal) / np.linalg.norm(roll)).astype(
        np.float32
    )
    noisy = add_noise(
        signal,
        np.exp(random.uniform(np.log(5), np.log(200))),
        random,
        wavelet=wavelet if random.random() < 0.5 else None,
    )
    fade = ((times / times[-1] + 0.05) ** -decay).astype(np.float32)
    return Traces((noisy + roll) * fade, dt, offsets), Traces(roll * fade, dt, offsets)
