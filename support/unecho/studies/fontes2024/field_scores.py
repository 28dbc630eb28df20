"""Chapter 5's field test: likeness to the f-k label, and the fate of planted reflections."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Mask
from unecho.core.scores import correlation, energy_ratio, snr
from unecho.core.traces import Traces, live_samples
from unecho.modeling import ricker
from unecho.modeling.events import draw
from unecho.networks.training import Schedule
from unecho.studies.fontes2024.hybrid import Denoiser, Hybrid
from unecho.studies.fontes2024.land_field import Split, fk_label, mirrored
from unecho.transforms import LinearRadon, least_squares
from unecho.transforms.spectrum import signal_band

NETWORKS = {"One channel": 1, "Three channels": 3}
NARROWER = 2.0
"""The slowest line of a linear panel that is cut too far, in units of the fan's velocity."""
STATICS = (0, 2, 4)
"""The RMS of the random time shifts of the planted reflections, from trace to trace (ms)."""

_EVENTS = 12  # Planted in a shot.
_TIME_SPAN = (0.1, 0.95)  # Of their intercepts, as shares of the record.
_VELOCITY_SPAN = (1.2, 1.8)  # Of their velocities from top to bottom, in units of the fan's.
_STRENGTH = 0.3  # Their RMS, where the shot's after AGC is one.
_LINES = 401  # In a linear panel, whatever its range.
_SLOW = 0.7  # What is slower than this share of the fan's velocity is clear of its edge.

Scores = dict[tuple[str, str | float], float]
"""By the name of a measure, and the method or the setting."""


class LinearFit(NamedTuple):
    """A linear panel, its slownesses (s/m), and the shot that it models."""

    panel: Floats
    slownesses: Floats
    shot: Traces


def linear_fit(shot: Traces, slowest: float) -> LinearFit:
    """A least-squares panel of the lines that are faster than `slowest` (m/s).

    A restricted axis keeps its number of lines. At a wide axis's step it would lose the high
    frequencies to aliasing, which is no effect of the restriction.
    """
    slownesses = np.linspace(-1 / slowest, 1 / slowest, _LINES)
    operator = LinearRadon(shot.times, shot.offsets, slownesses)
    panel = least_squares(operator, shot.samples, check=False).panel
    restored = operator.forward(panel) * live_samples(shot.samples)
    return LinearFit(panel, slownesses, shot.with_samples(restored))


def planted_reflections(shot: Traces, velocity: float, seed: int, statics: float = 0) -> Floats:
    """Weak hyperbolas to add to a shot after AGC, all faster than the fan's `velocity` (m/s).

    Their wavelet peaks at the central frequency of what the fan keeps of the shot. Each trace is
    shifted in time at random, by `statics` RMS (ms), as uneven ground would shift it.
    """
    random = np.random.default_rng([seed, 10])
    centre = signal_band(fk_label(shot, velocity).samples, shot.dt).centre
    edges = np.linspace(*_TIME_SPAN, _EVENTS + 1)[:, None]
    shares = random.uniform(edges[:-1], edges[1:])
    velocities = velocity * np.interp(shares, _TIME_SPAN, _VELOCITY_SPAN)
    arrivals = np.hypot(shot.t0 + shares * np.ptp(shot.times), shot.offsets / velocities)
    wavelet = ricker(min(centre, 0.2 / shot.dt), shot.dt)  # A higher one would be aliased.
    signs = random.choice([-1.0, 1.0], shares.shape)
    shifts = 1e-3 * statics * random.standard_normal(len(shot))
    events = draw(arrivals + shifts, signs, shot.times, wavelet)
    return _STRENGTH * events / events.std() * live_samples(shot.samples)


def percent_lost(without: Traces, with_planted: Traces, planted: Floats, traces: Mask) -> float:
    """The energy that a method takes from `planted` reflections, on some `traces` (%).

    The change that they make to its result is fitted as a factor times what was planted.
    """
    change = with_planted.samples - without.samples
    factor = np.sum(change[traces] * planted[traces]) / np.sum(planted[traces] ** 2)
    return float(100 * (1 - factor**2))


def percent_slow(shot: Traces, velocity: float, traces: Mask) -> float:
    """The energy of some `traces` that is well outside a fan of this `velocity` (%)."""
    slow = shot.samples - fk_label(shot, _SLOW * velocity).samples
    return float(100 * 10 ** (energy_ratio(slow[traces], shot.samples[traces]) / 10))


def mirror_likeness(panel: Floats) -> float:
    """The correlation of a hybrid panel's positive lines with its negative ones, mirrored."""
    negative, positive, _ = np.split(panel, 3)
    return correlation(negative[::-1], positive)


def imprint(network: Denoiser, panel: Floats, hybrid: Hybrid) -> float:
    """The energy of the parabolic output that follows the polarity of the linear input (%)."""
    output = network.predict(panel) * hybrid.parabolas
    reversed_lines = network.predict(np.where(hybrid.parabolas, panel, -panel)) * hybrid.parabolas
    return float(100 * 10 ** (energy_ratio((output - reversed_lines) / 2, output) / 10))


def _estimates(
    shot: Traces, hybrid: Hybrid, networks: dict[str, Denoiser], velocity: float
) -> dict[str, Traces]:
    """What each method keeps of a shot."""
    label, panel = fk_label(shot, velocity), hybrid.panel(shot)
    return {
        "All zeros": shot.with_samples(0 * shot.samples),
        "Input": shot,
        "Radon mute": hybrid.shot(panel * hybrid.faster_than(velocity), shot),
        "Restricted lines": linear_fit(shot, velocity).shot,
        **{name: hybrid.shot(network.predict(panel), shot) for name, network in networks.items()},
        "Clipped label": hybrid.shot(networks["One channel"].clipped(hybrid.panel(label)), shot),
        "F-k label": label,
    }


def _restriction_losses(shot: Traces, slowest: float, velocity: float, seed: int) -> Scores:
    """What linear panels take from planted reflections, by the axis and by the statics (%)."""
    scores: Scores = {}
    every_trace = np.ones(len(shot), bool)
    for name, cut, all_statics in (
        ("wide axis", slowest, STATICS),
        ("restricted axis", velocity, STATICS),
        ("narrower axis", NARROWER * velocity, STATICS[:1]),
    ):
        before = linear_fit(shot, cut).shot
        for statics in all_statics:
            planted = planted_reflections(shot, velocity, seed, statics)
            after = linear_fit(shot.with_samples(shot.samples + planted), cut).shot
            scores[name, statics] = percent_lost(before, after, planted, every_trace)
    return scores


def _measures(
    shot: Traces,
    held_out: Mask,
    hybrid: Hybrid,
    networks: dict[str, Denoiser],
    velocity: float,
    seed: int,
) -> Scores:
    """Every score of one test shot."""
    planted = planted_reflections(shot, velocity, seed)
    planted_shot = shot.with_samples(shot.samples + planted)
    estimates = _estimates(shot, hybrid, networks, velocity)
    with_planted = _estimates(planted_shot, hybrid, networks, velocity)
    label = estimates["F-k label"].samples
    scores: Scores = {}
    for name, estimate in estimates.items():
        scores["held out", name] = snr(estimate.samples[held_out], label[held_out])
        if not held_out.all():
            scores["trained on", name] = snr(estimate.samples[~held_out], label[~held_out])
        scores["lost", name] = percent_lost(estimate, with_planted[name], planted, held_out)
        if estimate.samples.any():
            scores["slow", name] = percent_slow(estimate, velocity, held_out)
    scores |= _restriction_losses(shot, 1 / hybrid.greatest_slowness, velocity, seed)

    panel = hybrid.panel(shot)
    longer_side = max(held_out & (shot.offsets > 0), held_out & (shot.offsets < 0), key=np.sum)
    unseen = mirrored(shot, longer_side)
    symmetric, wanted = hybrid.panel(unseen), hybrid.panel(fk_label(unseen, velocity))
    outputs = {name: network.predict(symmetric) for name, network in networks.items()}
    for name, given in {"Input": symmetric, **outputs}.items():
        scores["panel", name] = correlation(given, wanted)
    three = networks["Three channels"]
    scores["mirror", "Input"] = mirror_likeness(panel)
    scores["mirror", "Label"] = mirror_likeness(hybrid.panel(shot.with_samples(label)))
    scores["mirror", "Output"] = mirror_likeness(three.predict(panel))
    scores["mirror", "Output, symmetric shot"] = mirror_likeness(outputs["Three channels"])
    for name, network in networks.items():
        scores["imprint", name] = imprint(network, panel, hybrid)
    return scores


def trial(
    shots: Split,
    hybrid: Hybrid,
    velocity: float,
    width: int,
    schedule: Schedule,
    progress: Callable[[float], None] | None = None,
) -> Scores:
    """Train both networks on f-k labels, and average their scores over the test shots."""
    pairs = [(hybrid.panel(s), hybrid.panel(fk_label(s, velocity))) for s in shots.training]
    networks = {
        name: Denoiser.trained(pairs, channels, width, schedule, progress)
        for name, channels in NETWORKS.items()
    }
    found = defaultdict(list)
    for shot, held_out in zip(shots.test, shots.held_out, strict=True):
        measures = _measures(shot, held_out, hybrid, networks, velocity, schedule.seed)
        for key, value in measures.items():
            found[key].append(value)
    return {key: float(np.mean(values)) for key, values in found.items()}
