"""Chapter 5's workflow: a shot to its hybrid panel, through a U-Net, and back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from unecho.core.arrays import Floats, Mask, Samples
from unecho.core.traces import Traces, live_samples
from unecho.methods.supervised.panel_network import Example, PanelNetwork
from unecho.networks import patches
from unecho.networks.training import Schedule
from unecho.studies.fontes2024.ground_roll import trained_arrays
from unecho.studies.fontes2024.preparation import Preparation
from unecho.transforms import HybridRadon, least_squares
from unecho.transforms.gain import running_mean

AGC_WINDOW = 0.5
"""The length of the AGC's window (s)."""

_ITERATIONS = 20  # Of conjugate gradients.
_LEAST_MOVEOUT = -0.1  # Of the parabolas, as a share of the greatest.
_WATER_LEVEL = 0.1  # The least RMS that the AGC divides by, as a share of the median one.


def gain(shot: Traces) -> Floats:
    """One over a shot's running RMS, with a water level so that silence stays silent."""
    live = live_samples(shot.samples)
    if not live.any():
        return np.ones(live.shape)
    power = running_mean(shot.samples.astype(float) ** 2, AGC_WINDOW, shot.dt)
    fold = running_mean(live.astype(float), AGC_WINDOW, shot.dt)
    rms = np.sqrt(power / np.where(fold > 0, fold, 1))
    return 1 / np.maximum(rms, _WATER_LEVEL * np.median(rms[rms > 0]))


def agc(shot: Traces) -> Traces:
    """A shot times its own :func:`gain`."""
    return shot.with_samples(shot.samples * gain(shot))


@dataclass(frozen=True)
class Hybrid:
    """A hybrid transform in three equal parts: negative lines, positive lines and parabolas.

    Parameters
    ----------
    greatest_slowness
        Of the lines, which run from zero to each side (s/m).
    greatest_moveout
        Of the parabolas, at the `far_offset` (s).
    far_offset
        The offset at which moveouts are measured (m).
    curves
        Curves in each part.
    plain_sum
        Whether a panel is the plain sum along each curve, and not the least-squares one.
    """

    greatest_slowness: float
    greatest_moveout: float
    far_offset: float
    curves: int = 64
    plain_sum: bool = False

    @property
    def axes(self) -> list[Floats]:
        """The slownesses of the first two parts (s/m), and the moveouts of the third (s)."""
        edges = np.linspace(0, self.greatest_slowness, self.curves + 1)
        lines = (edges[1:] + edges[:-1]) / 2
        moveouts = np.linspace(_LEAST_MOVEOUT, 1, self.curves) * self.greatest_moveout
        return [-lines[::-1], lines, moveouts]

    @property
    def parabolas(self) -> Mask:
        """A column that marks the rows of a panel that are parabolas."""
        return np.arange(3 * self.curves)[:, None] >= 2 * self.curves

    def faster_than(self, velocity: float) -> Mask:
        """A column that marks the parabolas, and the lines faster than `velocity` (m/s)."""
        slownesses = np.concatenate([*self.axes[:2], np.zeros(self.curves)])
        return np.abs(slownesses[:, None]) * velocity < 1

    def operator(self, shot: Traces) -> HybridRadon:
        """The operator L, from a panel to the traces of this shot."""
        negative, positive, moveouts = self.axes
        own = moveouts * (np.abs(shot.offsets).max() / self.far_offset) ** 2
        return HybridRadon(shot.times, shot.offsets, np.append(negative, positive), own)

    def panel(self, shot: Traces) -> Samples:
        """The panel of a shot, ``(curves of all parts, samples)``."""
        # One step of conjugate gradients is the plain sum, times the number that fits best.
        iterations = 1 if self.plain_sum else _ITERATIONS
        fit = least_squares(self.operator(shot), shot.samples, iterations=iterations, check=False)
        return fit.panel

    def shot(self, panel: Floats, like: Traces) -> Traces:
        """A panel spread along its curves, on the traces and under the mute of the shot `like`."""
        return like.with_samples(self.operator(like).forward(panel) * live_samples(like.samples))


class ChannelScaling(NamedTuple):
    """The thesis's standardising and clip, for a whole panel or for each of its parts."""

    preparations: list[Preparation]

    @classmethod
    def of(cls, panels: Sequence[Floats], channels: int) -> Self:
        """From the statistics of all these panels together."""
        return cls([Preparation.of(part) for part in np.split(np.hstack(panels), channels)])

    def apply(self, panel: Floats) -> Samples:
        """The image that a network sees, ``(channels, curves, samples)``."""
        parts = np.split(panel, len(self.preparations))
        return np.stack([p.apply(part) for p, part in zip(self.preparations, parts, strict=True)])

    def undo(self, image: Floats) -> Samples:
        """The panel that an image stands for."""
        return np.vstack([p.undo(part) for p, part in zip(self.preparations, image, strict=True)])


class Denoiser(NamedTuple):
    """A trained U-Net, with the scalings of its inputs and of its labels."""

    network: PanelNetwork
    of_inputs: ChannelScaling
    of_labels: ChannelScaling

    @classmethod
    def trained(
        cls,
        pairs: Sequence[tuple[Floats, Floats]],
        channels: int,
        width: int,
        schedule: Schedule,
        progress: Callable[[float], None] | None = None,
    ) -> Self:
        """Train on `pairs` of an input panel and its label, as one channel or as three.

        Both scalings come from these panels alone, so that a prediction needs no label.
        """
        of_inputs = ChannelScaling.of([panel for panel, _ in pairs], channels)
        of_labels = ChannelScaling.of([label for _, label in pairs], channels)
        examples = [
            Example(of_inputs.apply(panel), of_labels.apply(label)) for panel, label in pairs
        ]
        network = PanelNetwork(trained_arrays(examples, schedule, width, progress, both_signs=True))
        return cls(network, of_inputs, of_labels)

    def predict(self, panel: Floats) -> Samples:
        """The panel of the reflections in a shot's `panel`."""
        image = self.of_inputs.apply(panel)
        return self.of_labels.undo(self.network.predict(image))

    def clipped(self, label: Floats) -> Samples:
        """What the clip leaves of a `label` panel: the output of a perfect network."""
        image = self.of_labels.apply(label)
        return self.of_labels.undo(image)

    def sample_windows(self, panel: Floats, label: Floats) -> tuple[Samples, Samples]:
        """Scaled windows of an input and its label: the first, and the strongest of each."""
        given = self.of_inputs.apply(panel)
        wanted = self.of_labels.apply(label)
        corners = patches.corners(given.shape)
        inputs = patches.cut(given, corners)[:, 0]
        labels = patches.cut(wanted, corners)[:, 0]
        # A window is not shown twice, if there are enough of them.
        chosen = [0]
        for windows in (inputs, labels):
            strengths = np.abs(windows).sum(axis=(1, 2))
            strengths[chosen] = -1
            chosen.append(int(strengths.argmax()))
        return inputs[chosen], labels[chosen]
