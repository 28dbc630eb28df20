"""Examples for ``groundroll-unet``: synthetic shots, and known reflections in field shots."""

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.cache import Arrays, cached
from unecho.core.traces import Traces
from unecho.methods.ground_roll.cone import find_cone
from unecho.methods.ground_roll.features import columns_of, ground_roll_masking, quiet_power
from unecho.methods.ground_roll.side import Side, sides
from unecho.modeling import ricker
from unecho.modeling.events import draw
from unecho.training import field_files, land, raw_land
from unecho.transforms.spectrum import signal_band

_PLANTED = 10  # Reflections in an example.
_LOUDEST_COUNTED = 3000.0  # Under ground roll of more times the signal's power, errors count less.
_FIELD_EXCESS = 2.5  # What has more times the quiet traces' power, in its band, is ground roll.
_MOST_TRACES = 96  # Of a field example.


def _planted(side: Side, wanted: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
    """More reflections like the `wanted` ones; and the level of those at each time."""
    traces = side.traces
    level = np.sqrt(quiet_power(side, wanted**2, traces.times))
    level = np.maximum(level, 0.3 * np.sqrt(np.median(np.mean(wanted**2, axis=0))))
    balanced = wanted / (np.abs(wanted).max(axis=1, keepdims=True) + 1e-30)
    frequency = signal_band(balanced, traces.dt).centre * random.uniform(0.8, 1.2)
    intercepts = random.uniform(0.1, 0.95, (_PLANTED, 1)) * traces.times[-1]
    velocities = side.cone.velocity * random.uniform(1.3, 3, (_PLANTED, 1))
    arrivals = np.hypot(intercepts, traces.offsets / velocities)
    wavelet = ricker(min(frequency, 0.2 / traces.dt), traces.dt)
    events = draw(arrivals, random.choice([-1, 1], (_PLANTED, 1)), traces.times, wavelet)
    return events * level * random.uniform(1, 3), level


def _example(side: Side, roll: Floats, random: np.random.Generator, *, plant: bool) -> Arrays:
    """A side's masking, its ground `roll`, and what each mask would take of planted reflections."""
    samples = side.traces.samples
    opening = side.cone.opening(side.traces.times).astype(np.float32)
    wanted = samples - roll
    planted, level = _planted(side, wanted, random)
    planted *= plant
    parts = side.parts(samples + planted)
    masking = ground_roll_masking(side, parts)
    stakes: Floats = np.zeros((len(parts), 1, 1), np.float32)
    if plant:
        hidden = opening * (0.2 + (side.power(roll) > level**2)) / level**2
        shares = (parts - side.parts(samples)) * planted * hidden
        stakes = np.add.reduceat(shares, columns_of(side), -1) / np.sum(planted**2 * hidden)
    # Errors are weighed against the signal, whose decay the side's scale has undone.
    weights = 1 / np.sqrt(1 + side.power(roll) / (_LOUDEST_COUNTED * np.mean(wanted**2)))
    size = np.linalg.norm(wanted + planted)
    as_recorded = side.scale / np.linalg.norm((wanted + planted) * side.scale)
    return masking._asdict() | {
        "features": masking.features.astype(np.float16),
        "parts": parts * opening,
        "target": (roll * opening).astype(np.float32),
        "weights": (weights / size).astype(np.float32),
        "as_recorded": as_recorded.astype(np.float32),
        "stakes": stakes.astype(np.float32),
    }


def _one_side(shot: Traces, random: np.random.Generator) -> tuple[Side, np.ndarray]:
    both = sides(shot)
    members = both[random.integers(len(both))][:_MOST_TRACES]
    return Side(shot, members, find_cone(shot)), members


@cached
def synthetic_example(seed: int) -> Arrays:
    """The example of a random shot: raw for an odd seed, and of the tamer family otherwise."""
    random = np.random.default_rng([seed, 4])
    if seed % 2:
        shot, roll = raw_land.random_raw_shot(seed)
    else:
        shot, roll = land.random_shot(seed, decay=random.uniform(0, 2) * (random.random() < 0.4))
    side, members = _one_side(shot, random)
    return _example(side, roll.samples[members] / side.scale, random, plant=seed % 4 > 0)


@cached
def field_example(name: str, seed: int) -> Arrays:
    """The example of known reflections in a public shot.

    Its ground roll is not known. It is taken to be what an f-k fan rejects; and of the rest,
    inside the cone and in each band, what stands above the quieter traces at the same time.
    """
    random = np.random.default_rng([seed, 11])
    side, _ = _one_side(field_files.land_shot(name, random), random)
    traces = side.traces
    roll = side.by_fan()
    for band in side.bands(traces.samples - roll):
        power = side.power(band) + 1e-30
        quiet = quiet_power(side, power, traces.times)
        roll += band * np.clip(1 - np.sqrt(_FIELD_EXCESS * quiet / power), 0, 1)
    inside = traces.times > traces.offsets[:, None] / side.cone.velocity
    return _example(side, roll * inside, random, plant=True)
