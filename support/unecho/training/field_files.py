"""The public field records whose noise the shipped networks learn, varied at random."""

from dataclasses import replace

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.traces import Traces, finite_or_zero
from unecho.io import matlab
from unecho.io.reader import SeismicFile
from unecho.io.registry import dataset
from unecho.transforms import nmo

# Times (s) and stacking velocities (m/s), model-picked from each file's semblance. Where only
# multiples show, as deep in Yilmaz's record, they are a guess at the faster trend.
_VELOCITIES = {
    "marine/viking_small.segy": ((0.48, 0.8, 1.2, 2.0, 2.4), (1480, 1680, 1850, 2050, 2200)),
    "marine/ozdata.16": ((0, 0.5, 1, 2, 3, 5), (1500, 1600, 1950, 2300, 2600, 3000)),
    "marine/cdp601to610": ((0, 1, 2, 3, 4, 6), (1500, 1670, 1960, 2170, 2480, 3200)),
    "land/cdp700.su": ((0.25, 0.9, 1.1, 1.5, 2.2), (2800, 3150, 3400, 3950, 4400)),
}
_YILMAZ_CABLE = {"first_offset": 1408.0, "spacing": -25.0}  # Its headers hold no offsets (m).

MARINE = ("marine/gom_cdp_nmo.su", *_VELOCITIES)
"""The files of CMP gathers, or of shots that may stand for them."""
LAND = (
    "land/nearsurface_ns_y_sn.su",
    "land/Book_Seismic_Data.mat",
    "land/carbonell_shot3360.su",
    "land/yuan/Raw_data.mat",
)
"""The files of land shots."""


def gathers_of(name: str) -> list[Traces]:
    """The gathers or the shots of one of these files, as recorded."""
    path = dataset(name).fetch()
    if name.endswith(".mat"):
        return matlab.read_shots(path)
    cable = _YILMAZ_CABLE if name == "marine/ozdata.16" else {}
    file = SeismicFile(path, **cable)  # type: ignore[arg-type]
    key = file.shot_key() if name in LAND else file.gather_key()
    gathers = [file.read(members).sorted_by_offset() for members in file.seismic_groups(key)]
    return [gather.with_samples(finite_or_zero(gather.samples)) for gather in gathers]


def stacking_velocities(name: str, times: Floats) -> Floats | None:
    """Those of one of the `MARINE` files at the `times` (m/s); None if it has had NMO."""
    return np.interp(times, *_VELOCITIES[name]) if name in _VELOCITIES else None


def _any_gather(name: str, random: np.random.Generator, fewest: int) -> Traces:
    """One of a file's gathers, with only every second trace if that leaves the `fewest`."""
    gathers = gathers_of(name)
    gather = gathers[random.integers(len(gathers))]
    if len(gather) >= 2 * fewest and random.random() < 0.5:
        return gather.select(slice(random.integers(2), None, 2))
    return gather


def marine_gather(name: str, random: np.random.Generator) -> Traces:
    """A gather after NMO with velocities and a mute of its own, and cut short at random."""
    gather = _any_gather(name, random, 30)
    velocities = stacking_velocities(name, gather.times)
    if velocities is not None:
        velocities = velocities * random.uniform(0.99, 1.1)
        gather = nmo(gather, velocities, stretch=random.uniform(0.2, 0.7))
    samples = int(gather.times.size * random.uniform(0.75, 1))
    return replace(gather, samples=gather.samples[:, :samples], origin=None)


def land_shot(name: str, random: np.random.Generator) -> Traces:
    """A shot, cut short at random."""
    shot = _any_gather(name, random, 60)
    samples = int(min(shot.times.size, 1100) * random.uniform(0.6, 1))
    return replace(shot, samples=shot.samples[:, :samples], origin=None)
