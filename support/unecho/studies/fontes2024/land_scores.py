"""Chapter 5's synthetic test: the rivals of the U-Net, and the scores of a line of shots."""

import functools
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats, ramp
from unecho.core.scores import correlation, energy_ratio, snr
from unecho.core.traces import Traces, live_samples
from unecho.networks.training import Schedule
from unecho.studies.fontes2024 import land_line
from unecho.studies.fontes2024.hybrid import Denoiser, Hybrid, agc, gain
from unecho.studies.fontes2024.land_field import fk_label
from unecho.studies.fontes2024.land_line import LEVELS, ShotParts
from unecho.transforms.spectrum import filtered

MIDDLE_LEVEL = LEVELS[len(LEVELS) // 2]
PANEL_KINDS = ("least squares", "plain sum")

_VELOCITIES = (800, 1100, 1500, 2000, 2700, 3600)  # Tried as the edge of a fan or a mute (m/s).
_LOW_CUTS = (0, 0.7, 1, 1.3, 1.6, 1.9)  # Tried, in units of the ground roll's peak frequency.
_BANDS = (1.8, 2.4, 3, np.inf)  # Tried as the top of the fan's band, in the same units.
_CONES = (700, 900, 1200, np.inf)  # Tried as the velocity of the filtered cone's edge (m/s).
_CONE_TAPER = 0.15  # Before the cone's edge (s).
_FILTER_ORDER = 8  # Of the zero-phase Butterworth responses.
_SHORTER = 4  # The network on plain sums, which only shows a bias, trains this many times less.
_ROUNDS = 2  # Of the search for a fan, which tries one setting at a time.


def score(estimate: Traces, reflections: Traces) -> float:
    """SNR against the true reflections, each after its own AGC (dB). Zeros score 0."""
    return snr(agc(estimate).samples, agc(reflections).samples)


class Fan(NamedTuple):
    """An f-k filter, with the settings that a processor would try."""

    velocity: float
    """The slowest that is kept (m/s)."""
    low_cut: float = 0.0
    """Below this, everything is rejected (Hz)."""
    band: float = np.inf
    """Above this, everything is kept (Hz)."""
    cone: float = np.inf
    """What arrives faster than this from the source is left alone (m/s)."""
    under_agc: bool = False
    """Whether an AGC is applied before the filter, and removed after it."""

    def __call__(self, shot: Traces) -> Traces:
        """The filtered shot."""
        scale = gain(shot) if self.under_agc else 1.0
        samples = shot.samples * scale
        slow = samples - fk_label(shot.with_samples(samples), self.velocity).samples
        frequencies = scipy.fft.rfftfreq(2 * shot.times.size, shot.dt)
        low = _low_pass(frequencies, self.low_cut)
        noise = filtered(samples, low)
        noise += filtered(slow, (1 - low) * _low_pass(frequencies, self.band))
        delays = shot.times - np.abs(shot.offsets)[:, None] / self.cone
        inside = ramp(1 + delays / _CONE_TAPER) * live_samples(shot.samples)
        return shot.with_samples(shot.samples - inside * noise / scale)


def _low_pass(frequencies: Floats, corner: float) -> Floats:
    if corner == 0:
        return np.zeros_like(frequencies)
    return 1 / (1 + (frequencies / corner) ** _FILTER_ORDER)


def best_fan(training: Sequence[ShotParts], level: float, frequency: float) -> Fan:
    """The fan that scores best on some shots, whose ground roll peaks at `frequency` (Hz)."""
    shots = [part.shot(level) for part in training]
    labels = [agc(part.reflections).samples for part in training]

    @functools.cache
    def merit(fan: Fan) -> float:
        return sum(
            snr(agc(fan(shot)).samples, label) for shot, label in zip(shots, labels, strict=True)
        )

    fan = Fan(_VELOCITIES[2])
    for _ in range(_ROUNDS):
        fan = max((fan._replace(low_cut=f * frequency) for f in _LOW_CUTS), key=merit)
        fan = max((fan._replace(under_agc=under) for under in (False, True)), key=merit)
        fan = max((fan._replace(velocity=velocity) for velocity in _VELOCITIES), key=merit)
        fan = max((fan._replace(band=f * frequency) for f in _BANDS), key=merit)
        fan = max((fan._replace(cone=velocity) for velocity in _CONES), key=merit)
    return fan


def best_mute(training: Sequence[ShotParts], level: float, hybrid: Hybrid) -> float:
    """The velocity (m/s) below which a mute of the panel's lines scores best on some shots."""
    panels = [hybrid.panel(agc(part.shot(level))) for part in training]

    def merit(velocity: float) -> float:
        kept = hybrid.faster_than(velocity)
        return sum(
            score(hybrid.shot(panel * kept, part.roll), part.reflections)
            for panel, part in zip(panels, training, strict=True)
        )

    return max((*_VELOCITIES, 1e6), key=merit)  # The last mutes every line.


def split(line: Sequence[ShotParts]) -> tuple[list[ShotParts], list[ShotParts]]:
    """The training shots of a line, and every third as a test shot."""
    return [part for k, part in enumerate(line) if k % 3 != 1], list(line[1::3])


def near_over_far(shot: Traces) -> float:
    """The mean power of the nearer half of the offsets, over that of the farther half (dB)."""
    near = np.abs(shot.offsets) <= np.median(np.abs(shot.offsets))
    power = shot.samples.astype(float) ** 2
    return float(10 * np.log10(power[near].mean() / power[~near].mean()))


Scores = dict[tuple[str, float | str], float]
"""By the name of a measure, and the level of the ground roll or the kind of panel."""


def _separation(
    part: ShotParts, level: float, hybrid: Hybrid, network: Denoiser, fan: Fan, mute: float
) -> dict[str, float]:
    """Every method's score on one shot, and how far its panel mixes the two kinds of event."""
    raw = part.shot(level)
    shot, label = agc(raw), agc(part.reflections)
    panel, label_panel = hybrid.panel(shot), hybrid.panel(label)
    output = network.predict(panel)
    estimates = {
        "All zeros": shot.with_samples(0 * shot.samples),
        "Input": raw,
        "F-k filter": fan(raw),
        "Radon mute": hybrid.shot(panel * hybrid.faster_than(mute), shot),
        "U-Net": hybrid.shot(output, shot),
        "Clipped label": hybrid.shot(network.clipped(label_panel), shot),
    }
    gained = part.reflections.samples * gain(raw)
    roll_panel = hybrid.panel(shot.with_samples(shot.samples - gained))
    leaked = hybrid.shot(roll_panel * hybrid.parabolas, shot).samples
    by_lines = hybrid.shot(label_panel * ~hybrid.parabolas, shot).samples
    return {name: score(estimate, part.reflections) for name, estimate in estimates.items()} | {
        "input panel": correlation(panel, label_panel),
        "output panel": correlation(output, label_panel),
        "roll in parabolas": 100 * 10 ** (energy_ratio(leaked, gained) / 10),
        "reflections in lines": 100 * np.sum(by_lines * label.samples) / np.sum(label.samples**2),
    }


def _way_back(part: ShotParts, hybrid: Hybrid, network: Denoiser) -> dict[str, float]:
    """How the return from the panel weights the offsets of one shot."""
    shot, label = agc(part.shot(MIDDLE_LEVEL)), agc(part.reflections)
    predicted = hybrid.shot(network.predict(hybrid.panel(shot)), shot)
    return {
        "label": near_over_far(label),
        "label returned": near_over_far(hybrid.shot(hybrid.panel(label), shot)),
        "prediction": near_over_far(predicted),
    }


def trial(
    shots: int,
    frequency: float,
    hybrid: Hybrid,
    width: int,
    schedule: Schedule,
    progress: Callable[[float], None] | None = None,
) -> Scores:
    """Model a line from the schedule's seed, train on it, and average over its test shots."""
    training, test = split(land_line.line(shots, frequency, schedule.seed))
    pairs = [
        (agc(shot), agc(label))
        for shot, label in land_line.training_pairs(training, frequency, schedule.seed)
    ]
    transforms = dict(zip(PANEL_KINDS, (hybrid, replace(hybrid, plain_sum=True)), strict=True))
    networks = {}
    found: dict[tuple[str, float | str], list[float]] = defaultdict(list)
    for kind, transform in transforms.items():
        panels = [(transform.panel(shot), transform.panel(label)) for shot, label in pairs]
        epochs = max(schedule.epochs // _SHORTER, 1) if transform.plain_sum else schedule.epochs
        own = replace(schedule, epochs=epochs)
        networks[kind] = Denoiser.trained(panels, 1, width, own, progress)
        for part in test:
            for name, value in _way_back(part, transform, networks[kind]).items():
                found[name, kind].append(value)
    for level in LEVELS:
        fan, mute = best_fan(training, level, frequency), best_mute(training, level, hybrid)
        for part in test:
            measures = _separation(part, level, hybrid, networks[PANEL_KINDS[0]], fan, mute)
            for name, value in measures.items():
                found[name, level].append(value)
    return {key: float(np.mean(values)) for key, values in found.items()}
