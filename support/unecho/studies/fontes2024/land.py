"""Chapter 5: land shots, modelled with their reflections or read from a file."""

from dataclasses import replace

import numpy as np
import scipy.signal

from unecho.core.arrays import count
from unecho.core.errors import InputError
from unecho.core.files import PathLike
from unecho.core.line import Line
from unecho.core.traces import Traces
from unecho.modeling import CurvedEarth, LayeredEarth, Survey, add_noise, elastic_shots, ricker
from unecho.modeling.events import draw
from unecho.studies.shots import first_shots
from unecho.transforms.spectrum import signal_band

_FASTEST = 3300.0


def land_earth() -> CurvedEarth:
    """8 km of prairie: slow ground that thickens and thins, over four gently folded reflectors."""
    x = np.linspace(-1500, 9500, 45)
    depths = [
        32 + 7 * np.sin(x / 900),
        230 + 35 * np.sin(x / 1300 + 1),
        470 + 55 * np.cos(x / 1100),
        760 + 0.012 * x - 45 * np.sin(x / 1500),
        1050 + 60 * np.sin(x / 1200 + 2),
    ]
    vp, vs = (
        np.array([1500, 1900, 2400, 2100, 2900, _FASTEST]),
        np.array([720, 1000, 1300, 1100, 1600, 1850]),
    )
    layers = LayeredEarth(np.ones(5), vp, vs, np.array([1800, 2000, 2250, 2050, 2400, 2550]))
    return CurvedEarth(layers, x, np.array(depths))


def land_shots(
    shots: int, frequency: float, spread: float = 800.0, spacing: float = 20.0
) -> tuple[Line, Line]:
    """Split-spread shots of a vertical force, gained with time; and their reflections alone.

    The reflections are the record less that of the same earth without its deep interfaces, so
    they have passed the same free surface as the ground roll.
    """
    earth, dt = land_earth(), 0.008
    shallow = LayeredEarth(
        np.ones(1), earth.layers.vp[:2], earth.layers.vs[:2], earth.layers.densities[:2]
    )
    side = np.arange(spacing, spread + 1, spacing)
    sources = np.linspace(500, 7500, count("number of shots", shots, least=2))
    survey = Survey(
        sources, np.concatenate([-side[::-1], side]), 0, 0, aperture=60, fastest=_FASTEST
    )
    times, step = dt * np.arange(192), 58 / frequency
    shallow_earth = CurvedEarth(shallow, earth.positions, earth.depths[:1])
    total = elastic_shots(earth.grid(step, 1160), survey, times, ricker(frequency, dt))
    surface = elastic_shots(shallow_earth.grid(step, 1160), survey, times, ricker(frequency, dt))
    gain = (times + dt) / np.abs(total.samples * times).max()
    return total.with_samples(total.samples * gain), total.with_samples(
        (total.samples - surface.samples) * gain
    )


def stand_in_shots(shots: int, seed: int) -> list[Traces]:
    """Random hyperbolas under a fan of slow lines, for when no field shots can be had."""
    random, times, offsets = (
        np.random.default_rng(seed),
        0.004 * np.arange(500),
        25.0 * np.arange(-24, 25),
    )

    def shot() -> Traces:
        intercepts, speeds = random.uniform(0.2, 1.9, (12, 1)), random.uniform(550, 900, (4, 1))
        arrivals = np.hypot(intercepts, offsets / (2000 + 800 * intercepts))
        samples = draw(arrivals, random.normal(size=(12, 1)), times, ricker(28, 0.004))
        samples += draw(np.abs(offsets) / speeds, 3, times, ricker(10, 0.004))
        return Traces(add_noise(samples, 10, random), 0.004, offsets)

    return [shot() for _ in range(count("number of shots", shots, least=2))]


def read_shots(
    path: PathLike, most: int, *, dt: float | None = None, units: str | None = None
) -> list[Traces]:
    """The shots of a SEG-Y, SU or Mousa and Al-Shuhail's MAT file, resampled to their band."""
    shots = first_shots(path, most, dt=dt, units=units)
    if len(shots) < 2:
        raise InputError(f"{path} has one shot. Training and testing need at least two.")
    factor = max(
        int(
            0.33 / (signal_band(shots[0].samples * shots[0].times, shots[0].dt).high * shots[0].dt)
        ),
        1,
    )
    return [
        replace(
            s, samples=scipy.signal.resample_poly(s.samples, 1, factor, axis=1), dt=s.dt * factor
        )
        for s in shots
    ]
