"""What acquisition and a contractor's processing do to a CMP gather."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.signal

from unecho.core.arrays import Floats, ramp
from unecho.core.traces import Traces
from unecho.transforms import nmo
from unecho.transforms.interpolation import interpolate


@dataclass(frozen=True)
class Faults:
    """The faults of one gather. By default it has none."""

    gain_scatter: float = 0.0
    """The deviation of the traces' gains, as a share."""
    static_scatter: float = 0.0
    """The deviation of their delays (s)."""
    taper: float = 0.0
    """The length of the mute's edge (s)."""
    band: tuple[float, float] | None = None
    """The corners of a zero-phase filter that follows the mute (Hz)."""

    def process(
        self,
        raw: Sequence[Traces],
        velocities: Floats,
        stretch: float,
        random: np.random.Generator,
    ) -> list[Traces]:
        """A `raw` gather, and any parts of it, after the same faults, NMO and stretch mute."""
        first = raw[0]
        gains = 1 + self.gain_scatter * random.normal(size=(len(first), 1))
        delays = self.static_scatter * random.normal(size=(len(first), 1))
        positions = np.arange(first.times.size) - delays / first.dt
        live = nmo(first, velocities, stretch=stretch).live
        depth = np.cumsum(live, axis=1) * first.dt
        mute = live * (ramp(depth / self.taper) if self.taper else 1)

        def processed(part: Traces) -> Traces:
            recorded = part.with_samples(gains * interpolate(part.samples, positions))
            samples = mute * nmo(recorded, velocities, stretch=None).samples
            if self.band:
                sections = scipy.signal.butter(4, self.band, "band", fs=1 / part.dt, output="sos")
                samples = scipy.signal.sosfiltfilt(sections, samples, axis=1)
            return part.with_samples(samples)

        return [processed(part) for part in raw]


def random_faults(random: np.random.Generator, frequency: float, dt: float) -> Faults:
    """Faults for a gather of this dominant `frequency` (Hz). Two gathers in five have none."""
    if random.random() < 0.4:
        return Faults()
    uneven = random.random() < 0.65
    highest = min(random.uniform(2, 3.5) * frequency, 0.45 / dt)
    band = (random.uniform(0.1, 0.35) * frequency, highest)
    return Faults(
        gain_scatter=uneven * random.uniform(0, 0.2),
        static_scatter=uneven * random.uniform(0, 0.07) / frequency,
        taper=(random.random() < 0.3) * random.uniform(1, 5) / frequency,
        band=band if random.random() < 0.65 else None,
    )
