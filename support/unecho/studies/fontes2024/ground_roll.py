"""Chapter 5: hybrid panels of land shots, and the U-Nets trained on them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Samples
from unecho.core.cache import Arrays, cached, checkpoint_path
from unecho.core.traces import Traces, live_samples
from unecho.methods.supervised.panel_network import Example, PanelNetwork
from unecho.networks import patches
from unecho.networks.patches import Scaling
from unecho.networks.training import Schedule
from unecho.transforms import HybridRadon, least_squares
from unecho.transforms.gain import agc_gain

PARTS = ("Negative linear", "Positive linear", "Parabolic")
CURVES = 64
_GAIN_LIMIT = 2.0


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
        inputs = self.panel.reshape(channels, -1, self.panel.shape[1])
        labels = self.label_panel.reshape(channels, -1, self.label_panel.shape[1])
        scaling = Scaling.of(inputs)
        return Example(scaling.apply(inputs), scaling.apply(labels)), scaling

    def sample_windows(self) -> list[Samples]:
        """Of the input and of the label: the first window, and those with most energy in each."""
        given, wanted = self.example(1)[0]
        inputs = patches.cut(given, patches.corners(given.shape))[:, 0]
        labels = patches.cut(wanted, patches.corners(wanted.shape))[:, 0]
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
def trained_arrays(
    examples: Sequence[Example],
    schedule: Schedule,
    width: int,
    progress: Callable[[float], None] | None,
    *,
    both_signs: bool = False,
) -> Arrays:
    """A trained U-Net's weights and losses. Batches are of 32 at the thesis's width, else of 8."""
    return PanelNetwork.trained(
        examples.__getitem__,
        len(examples),
        schedule,
        width=width,
        batch=32 if width >= 32 else 8,
        both_signs=both_signs,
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
    return PanelNetwork(trained_arrays(examples, schedule, width, progress))
