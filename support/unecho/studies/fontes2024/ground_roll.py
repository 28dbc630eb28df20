"""Chapter 5: land shots with their labels, hybrid panels, and the U-Nets trained on them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.signal

from unecho.core.arrays import Floats, Samples, count
from unecho.core.cache import Arrays, cached, checkpoint_path
from unecho.core.errors import InputError
from unecho.core.files import PathLike
from unecho.core.line import Line
from unecho.core.traces import Traces, live_samples
from unecho.methods.panel_network import Example, PanelNetwork
from unecho.modeling import CurvedEarth, LayeredEarth, Survey, add_noise, elastic_shots, ricker
from unecho.modeling.events import draw
from unecho.networks import patches
from unecho.networks.patches import Scaling
from unecho.networks.training import Schedule
from unecho.studies.shots import first_shots
from unecho.transforms import HybridRadon, least_squares
from unecho.transforms.gain import agc_gain
from unecho.transforms.spectrum import signal_band

PARTS = ("Negative linear", "Positive linear", "Parabolic")
CURVES = 64
_FASTEST, _GAIN_LIMIT = 3300.0, 2.0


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
    total, surface = (
        elastic_shots(model.grid(step, 1160), survey, times, ricker(frequency, dt))
        for model in (earth, CurvedEarth(shallow, earth.positions, earth.depths[:1]))
    )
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


class Axes(NamedTuple):
    """The hybrid panel's axes: slownesses to each side (s/m), and moveouts at a far offset (s)."""

    least_slowness: float
    greatest_slowness: float
    greatest_moveout: float
    far_offset: float

    def of_parts(self) -> list[Floats]:
        """The axis of each of the three parts."""
        lines = np.linspace(self.least_slowness, self.greatest_slowness, CURVES)
        return [-lines[::-1], lines, np.linspace(-0.1, 1, CURVES) * self.greatest_moveout]

    def operator(self, shot: Traces) -> HybridRadon:
        """The transform for a shot."""
        negative, positive, moveouts = self.of_parts()
        own = moveouts * (np.abs(shot.offsets).max() / self.far_offset) ** 2
        return HybridRadon(shot.times, shot.offsets, np.append(negative, positive), own)


class HybridPanels:
    """A shot and its label after the shot's own AGC, as least-squares hybrid panels."""

    def __init__(self, shot: Traces, label: Traces, axes: Axes) -> None:
        self.shot, self.label, self._operator = shot, label, axes.operator(shot)
        # Before the first arrivals a shot is nearly silent, but an f-k label is not.
        gain = agc_gain(shot, 0.5)
        self._gain = np.minimum(gain, _GAIN_LIMIT * np.median(gain[gain > 0]))
        pair = [shot.samples * self._gain, label.samples * self._gain]
        fit = least_squares(
            self._operator, pair, iterations=20, live=live_samples(shot.samples), check=False
        )
        self.panel, self.label_panel = fit.panel

    def gained(self, samples: Floats) -> Traces:
        """Samples after the shot's AGC."""
        return self.shot.with_samples(samples * self._gain)

    def ungained(self, samples: Floats) -> Traces:
        """Samples with the shot's AGC undone."""
        return self.shot.with_samples(samples / np.where(self._gain > 0, self._gain, np.inf))

    def to_shot(self, panel: Floats) -> Traces:
        """The shot that a panel stands for, in its true amplitudes."""
        return self.ungained(self._operator.forward(panel))

    def example(self, channels: int) -> tuple[Example, Scaling]:
        """The panels as one channel, or as one for each part."""
        inputs, labels = (
            p.reshape(channels, -1, p.shape[1]) for p in (self.panel, self.label_panel)
        )
        scaling = Scaling.of(inputs)
        return Example(scaling.apply(inputs), scaling.apply(labels)), scaling

    def sample_windows(self) -> list[Samples]:
        """Of the input and of the label: the first window, and those with most energy in each."""
        example = self.example(1)[0]
        inputs, labels = (
            patches.cut(image, patches.corners(image.shape))[:, 0] for image in example
        )
        chosen = [
            0,
            *(int(np.abs(windows).sum(axis=(1, 2)).argmax()) for windows in (inputs, labels)),
        ]
        return [inputs[chosen], labels[chosen]]

    def predicted_panel(self, network: PanelNetwork) -> Samples:
        """A network's panel of reflections."""
        example, scaling = self.example(network.network.last.out_channels)
        return scaling.undo(network.predict(example.inputs)).reshape(self.panel.shape)


@cached
def _trained(
    examples: Sequence[Example],
    schedule: Schedule,
    width: int,
    batch: int,
    progress: Callable[[float], None] | None,
) -> Arrays:
    return PanelNetwork.trained(
        examples.__getitem__,
        len(examples),
        schedule,
        width=width,
        batch=batch,
        checkpoint=checkpoint_path(),
        progress=progress,
    ).arrays


def network(
    shots: Sequence[HybridPanels],
    channels: int,
    width: int,
    epochs: int,
    steps: int,
    seed: int,
    progress: Callable[[float], None] | None = None,
) -> PanelNetwork:
    """A U-Net of one channel or three, trained to give the label's panel."""
    examples, schedule = (
        [shot.example(channels)[0] for shot in shots],
        Schedule(epochs, steps, seed=seed),
    )
    return PanelNetwork(_trained(examples, schedule, width, 32 if width >= 32 else 8, progress))
