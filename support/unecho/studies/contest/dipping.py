"""The contest on a line with dip, where one gather no longer stands for its neighbours."""

from typing import NamedTuple

import numpy as np

from unecho import methods
from unecho.core.scores import snr
from unecho.core.traces import Traces
from unecho.io.held import shots_as_traces
from unecho.studies import marine_lines
from unecho.studies.line_steps import full_gathers
from unecho.transforms import nmo, time_gain

_SCORED = 3  # CMP gathers of a line.
_STRETCH = 0.45


class Round(NamedTuple):
    """Some CMP gathers of one line, after NMO."""

    truth: list[Traces]
    """Without their surface multiples."""
    answers: dict[str, list[Traces]]

    def scores(self) -> dict[str, float]:
        """Each method's SNR (dB)."""
        truth = np.vstack([gather.samples for gather in self.truth])
        return {
            name: snr(np.vstack([gather.samples for gather in gathers]), truth)
            for name, gathers in self.answers.items()
        }


def dipping_round(seed: int, shots: int, channels: int, frequency: float) -> Round:
    """Run the methods on a ray-traced line. None is given velocities or the wavelet."""
    cable = marine_lines.Cable(shots=shots, channels=channels)
    earth = marine_lines.dipping_earth(100 + seed, cable)
    line = marine_lines.ray_traced_line(earth, cable, 2.0, frequency)
    raw = full_gathers(shots_as_traces(line.shots), _SCORED)
    after_2d = full_gathers(methods.srme_2d(line.shots).kept, _SCORED)
    velocities = [methods.pick_velocities(gather).at(gather.times) for gather in raw]

    def radon(gathers: list[Traces]) -> list[Traces]:
        pairs = zip(gathers, velocities, strict=True)
        return [methods.demultiple(gather, velocities=own).kept for gather, own in pairs]

    def flat(gathers: list[Traces]) -> list[Traces]:
        pairs = zip(gathers, velocities, strict=True)
        return [nmo(time_gain(gather, 0.5), own, stretch=_STRETCH) for gather, own in pairs]

    answers = {
        "No processing": raw,
        "SRME, one gather": [methods.srme(gather).kept for gather in raw],
        "Water layer": full_gathers(methods.srme_2d(line.shots, "water-layer").kept, _SCORED),
        "2-D SRME": after_2d,
        "radon-unet": radon(raw),
        "2-D SRME, then radon-unet": radon(after_2d),
    }
    truth = flat(full_gathers(shots_as_traces(line.surface_free), _SCORED))
    return Round(truth, {name: flat(gathers) for name, gathers in answers.items()})
