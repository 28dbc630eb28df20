"""NMO-corrected marine gathers: random ones whose primaries are known, and a file's own."""

from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, positive
from unecho.core.errors import InputError
from unecho.core.files import PathLike
from unecho.core.traces import Traces, live_samples
from unecho.io.reader import SeismicFile
from unecho.io.velocity import read_velocities
from unecho.io.velocity_places import placed
from unecho.modeling import LayeredEarth, add_noise, flat_layer_events, ricker, synthesise
from unecho.modeling.earth import WATER_VELOCITY
from unecho.training.faults import Faults
from unecho.transforms import nmo


class MarineGather(NamedTuple):
    """A CMP gather and its primaries after NMO, and both before it."""

    data: Traces
    primaries: Traces
    raw: Traces
    raw_primaries: Traces
    velocities: Floats
    """The imperfect stacking velocity used at each sample (m/s)."""


def _earth(random: np.random.Generator, water_time: float, duration: float) -> LayeredEarth:
    """Sediments that grow faster with depth, in layers of random time and contrast."""
    layers = int(random.integers(8, 18))
    shares = random.uniform(0.3, 1.7, layers)
    intervals = np.append(water_time, shares / shares.sum() * (0.95 * duration - water_time))
    below_sea_bed = np.cumsum(intervals) - water_time
    trend = random.uniform(1650, 1950) + random.uniform(300, 700) * below_sea_bed
    vp = np.append(WATER_VELOCITY, trend * (1 + 0.07 * random.uniform(-1, 1, layers + 1)))
    earth = LayeredEarth.marine(intervals * vp[:-1] / 2, vp)
    densities = earth.densities * np.append(1, random.uniform(0.8, 1.05, layers + 1))
    return LayeredEarth(earth.thicknesses, vp, earth.vs, densities)


def _drawn_earth(
    random: np.random.Generator, duration: float, water_depth: float | None
) -> LayeredEarth:
    water_time = random.uniform(0.08, 0.35) * duration
    if water_depth is not None:
        water_time = 2 * positive("water depth", water_depth) / WATER_VELOCITY
    return _earth(random, water_time, duration)


def earth_of(seed: int, *, samples: int = 1088, water_depth: float | None = None) -> LayeredEarth:
    """That under the :func:`marine_gather` of the same arguments."""
    return _drawn_earth(np.random.default_rng(seed), 0.004 * (samples - 1), water_depth)


def marine_gather(
    seed: int, *, traces: int | None = None, samples: int = 1088, water_depth: float | None = None
) -> MarineGather:
    """A gather at 4 ms with water-bottom multiples, peg-legs, internal multiples and AVO.

    The layers, the cable, the wavelet (18-40 Hz, any phase), the stretch mute (30-60%) and, unless
    it is given, the `water_depth` (m) are drawn from `seed`. Amplitudes are gained with time, the
    velocities are off by up to 1%, and noise lies 30 dB below the data.
    """
    random, dt = np.random.default_rng(seed), 0.004
    times = dt * np.arange(samples)
    earth = _drawn_earth(random, times[-1], water_depth)
    fold = traces or int(random.integers(48, 121))
    offsets = np.linspace(random.uniform(50, 250), random.uniform(2200, 4000), fold)
    wavelet = ricker(random.uniform(18, 40), dt, phase=random.uniform(-np.pi, np.pi))
    fields = synthesise(flat_layer_events(earth, offsets, times[-1]), times, offsets, wavelet)

    gain = (times + dt) ** random.uniform(0.5, 1.5)
    raw = fields.total.with_samples(
        add_noise(fields.total.samples * gain, 10**1.5, random, wavelet=wavelet)
    )
    raw_primaries = raw.with_samples(fields.primaries.samples * gain)
    error = np.interp(times, np.linspace(0, times[-1], 5), random.uniform(-0.01, 0.01, 5))
    velocities = earth.rms_velocities(times) * (1 + error)
    data = nmo(raw, velocities, stretch=random.uniform(0.3, 0.6))
    primaries = nmo(raw_primaries, velocities, stretch=None).samples * live_samples(data.samples)
    return MarineGather(data, data.with_samples(primaries), raw, raw_primaries, velocities)


def with_field_faults(case: MarineGather, seed: int) -> tuple[Traces, Traces]:
    """A gather and its primaries after NMO, with uneven gains, statics and a filtered mute."""
    faults = Faults(gain_scatter=0.12, static_scatter=0.0015, band=(5, 70))
    random = np.random.default_rng([seed, 14])
    data, primaries = faults.process([case.raw, case.raw_primaries], case.velocities, 0.45, random)
    return data, primaries


def with_moveout(gather: Traces, moveout: float) -> Traces:
    """A gather delayed along a parabola, by `moveout` (s) at its far offset, to whole samples."""
    shares = (gather.offsets / np.abs(gather.offsets).max()) ** 2
    delays = np.rint(positive("moveout", moveout) * shares / gather.dt).astype(int)
    sources = np.arange(gather.times.size) - delays[:, None]
    delayed = np.take_along_axis(gather.samples, np.maximum(sources, 0), axis=1)
    return gather.with_samples(delayed * (sources >= 0))


def read_cmp(
    path: PathLike,
    cmp: int | None = None,
    velocity: PathLike | None = None,
    *,
    dt: float | None = None,
    units: str | None = None,
) -> Traces:
    """One gather of a file, by default its fullest, after NMO if a `velocity` table is named."""
    file = SeismicFile(path, dt=dt, units=units)
    file.require_offsets()
    key = file.gather_key()
    numbers = file.word(key)
    groups = [g for g in file.seismic_groups(key) if cmp is None or numbers[g[0]] == cmp]
    if not groups:
        raise InputError(
            f"{path} has no {key} {cmp}: they run from {numbers.min()} to {numbers.max()}."
        )
    members = max(groups, key=len)
    gather = file.read(members).sorted_by_offset()
    if not velocity:
        return gather
    return nmo(gather, placed(read_velocities(velocity), file, key).of(gather))
