"""Figures of chapter 4: earths, and predictions of multiples beside what they leave behind."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from unecho.core.arrays import Floats, Samples
from unecho.core.traces import Traces
from unecho.modeling import CurvedEarth, LayeredEarth
from unecho.plotting.earths import earth_section
from unecho.plotting.sections import clip_of, gather, image
from unecho.plotting.style import COLOURS, DIVERGING, label, panels
from unecho.plotting.workflows import Panel

PanelAxes = tuple[Floats, Floats, str]
"""A panel's curves, its times, and the name of the curves."""

_SHOT_CLIP = 0.3  # Gathers are clipped at this share of the true multiples' peak.
_PANEL_CLIP = 0.5  # Prepared panels, which lie within ±1, are shown up to this size.


class Result(Protocol):
    """A prediction of a shot's multiples."""

    @property
    def shot(self) -> Traces:
        """Primaries and multiples."""

    @property
    def multiples(self) -> Traces:
        """The true multiples."""

    @property
    def predicted(self) -> Traces:
        """The predicted multiples."""

    @property
    def primaries(self) -> Samples:
        """The true primaries."""

    def subtracted(self) -> Traces:
        """The shot less the matched prediction."""

    def snr_of(self, kept: Traces) -> float:
        """The SNR of an estimate of the primaries (dB)."""


class NetworkResult(Result, Protocol):
    """A prediction, with the prepared panels of one CMP gather."""

    @property
    def inputs(self) -> Samples:
        """One panel for each channel."""

    @property
    def label(self) -> Samples:
        """The panel of the true multiples."""

    @property
    def output(self) -> Samples:
        """The network's panel."""


def _shot_clip(multiples: Traces) -> float:
    return _SHOT_CLIP * float(np.abs(multiples.samples).max())


def _panel(axes: Axes, panel: Panel, clip: float) -> AxesImage:
    picture = image(axes, *panel, (-clip, clip), DIVERGING, gaps=False)
    axes.locator_params(axis="x", nbins=3)
    return picture


def _residual(result: Result, kept: Traces | None = None) -> tuple[str, Traces]:
    """A title with the SNR, and what differs from the primaries after subtraction."""
    kept = result.subtracted() if kept is None else kept
    title = f"Residual, {result.snr_of(kept):.1f} dB"
    return title, kept.with_samples(kept.samples - result.primaries)


def _shots(result: Result) -> dict[str, Traces]:
    title, residual = _residual(result)
    return {
        "Shot": result.shot,
        "True multiples": result.multiples,
        "Predicted": result.predicted,
        title: residual,
    }


def _two_rows(
    gathers: Mapping[str, Traces], images: Mapping[str, Panel], result: NetworkResult
) -> Figure:
    """Gathers above as many prepared panels. Each row has one clip."""
    figure, axes = panels([*gathers, *images], rows=2, height=5.2, sharey=True)
    above, below = axes[: len(gathers)], axes[len(gathers) :]
    for place, traces in zip(above, gathers.values(), strict=True):
        picture = gather(place, traces, clip=_shot_clip(result.multiples))
    figure.colorbar(picture, ax=above, label="Amplitude", shrink=0.8, pad=0.015)
    for place, panel in zip(below, images.values(), strict=True):
        picture = _panel(place, panel, _PANEL_CLIP)
    figure.colorbar(picture, ax=below, label="Scaled amplitude", shrink=0.8, pad=0.015)
    return figure


def earth(model: LayeredEarth, shot: Traces, cmp: Traces, panel: Panel) -> Figure:
    """Layers with their reflection coefficients, a shot, a CMP gather and its Radon panel."""
    figure, axes = panels(["Earth", "Shot", "CMP gather", "Panel"], height=3.6)
    colours = earth_section(axes[0], CurvedEarth.flat(model), span=(0, shot.offsets.max()))
    box = {"facecolor": "white", "linewidth": 0, "pad": 1}
    for depth, size in zip(model.depths / 1000, model.reflection_coefficients, strict=True):
        middle = shot.offsets.max() / 2000
        axes[0].text(middle, depth, f"R = {size:+.2f}", ha="center", va="center", size=6, bbox=box)
    axes[0].set_ylim(1.25 * model.depths[-1] / 1000, 0)
    clip = _SHOT_CLIP * float(np.abs(shot.samples).max())
    gather(axes[1], shot, clip=clip)
    traces = gather(axes[2], cmp, clip=clip)
    scaled = panel._replace(values=panel.values / np.abs(panel.values).max())
    radon = _panel(axes[3], scaled, clip_of(scaled.values, 99.7))
    figure.colorbar(colours, ax=axes[0], location="bottom", label="Vp (m/s)", aspect=14)
    bar = figure.colorbar(traces, ax=axes[1:3], location="bottom", label="Amplitude", aspect=32)
    bar.ax.locator_params(nbins=4)
    figure.colorbar(radon, ax=axes[3], location="bottom", label="Share of the peak", aspect=14)
    return figure


def workflow(
    result: NetworkResult, channels: Sequence[int], images: Mapping[str, Floats], axes: PanelAxes
) -> Figure:
    """The CMP gather of some `channels` through a workflow, above three or five named panels."""
    shots = {"CMP gather": result.shot, "True multiples": result.multiples}
    shots["Predicted"] = result.predicted
    shots["Subtracted"] = result.subtracted()
    shots["Residual"] = _residual(result)[1]
    gathers = {
        title: traces.select(np.array(channels))
        for title, traces in list(shots.items())[: len(images)]
    }
    return _two_rows(gathers, {name: Panel(v, *axes) for name, v in images.items()}, result)


def prediction(result: NetworkResult, axes: PanelAxes) -> Figure:
    """A shot, its multiples, their prediction and its residual, above the network's panels."""
    images = {
        "Input" if len(result.inputs) == 1 else "Second input": result.inputs[-1],
        "Label": result.label,
        "Output": result.output,
        "Label − output": result.label - result.output,
    }
    return _two_rows(_shots(result), {n: Panel(v, *axes) for n, v in images.items()}, result)


def bridge(result: NetworkResult, first: Panel, axes: PanelAxes) -> Figure:
    """As :func:`prediction`, with the `first` network's input and its output, the intermediary."""
    images = {"Intermediary": result.inputs[0], "Output": result.output, "Label": result.label}
    named = {"First input": first} | {name: Panel(v, *axes) for name, v in images.items()}
    return _two_rows(_shots(result), named, result)


def transforms(results: Mapping[str, NetworkResult], axes: Mapping[str, PanelAxes]) -> Figure:
    """A row for each kind of panel: input, label and output, then the shot and its residual."""
    residuals = {name: _residual(result) for name, result in results.items()}
    titles = [
        title
        for name, (score, _) in residuals.items()
        for title in (name.capitalize(), "Label", "Output", "Predicted", score)
    ]
    figure, places = panels(titles, rows=len(results), height=7.4, sharey=True)
    grid = np.reshape(np.array(places, object), (len(results), -1))
    for row, (name, result) in zip(grid, results.items(), strict=True):
        for place, values in zip(
            row, (result.inputs[0], result.label, result.output), strict=False
        ):
            radon = _panel(place, Panel(values, *axes[name]), _PANEL_CLIP)
        gather(row[3], result.predicted, clip=_shot_clip(result.multiples))
        traces = gather(row[4], residuals[name][1], clip=_shot_clip(result.multiples))
    for picture, columns, words in (
        (radon, grid[:, :3], "Scaled amplitude"),
        (traces, grid[:, 3:], "Amplitude"),
    ):
        length = 14 * columns.shape[1]  # Over its thickness, so that both bars are as thick.
        bar = figure.colorbar(picture, ax=columns, location="bottom", pad=0.01, aspect=length)
        bar.set_label(words)
        bar.ax.locator_params(nbins=4)
    return figure


def rivals(results: Mapping[str, Result], kept: Sequence[Traces] | None = None) -> Figure:
    """A shot and each method's estimate of its primaries, above what each gets wrong.

    The estimates are by default each result's own subtraction.
    """
    first = next(iter(results.values()))
    estimates = [first.shot, *(kept or [result.subtracted() for result in results.values()])]
    residuals = [_residual(first, estimate) for estimate in estimates]
    titles = ["Shot", *results, *(title for title, _ in residuals)]
    figure, axes = panels(titles, rows=2, height=5.2, sharex=True, sharey=True)
    for place, traces in zip(axes, [*estimates, *(r for _, r in residuals)], strict=True):
        picture = gather(place, traces, clip=_shot_clip(first.multiples))
    figure.colorbar(picture, ax=axes, label="Amplitude", shrink=0.5, pad=0.015)
    return figure


def one_trace(result: Result, trace: int) -> Figure:
    """One trace of a shot, of its parts, of the prediction and of the subtraction."""
    parts = {
        "Primaries and multiples": result.shot.samples,
        "Multiples": result.multiples.samples,
        "Primaries": result.primaries,
        "Prediction": result.predicted.samples,
        "After matching and subtraction": result.subtracted().samples,
    }
    figure, axes = panels(list(parts), rows=len(parts), height=5.6, sharex=True)
    times = result.shot.times
    for place, truth in ((axes[3], result.multiples.samples), (axes[4], result.primaries)):
        place.plot(times, truth[trace], color=COLOURS[4], linewidth=1.4, label="Truth")
        place.legend(loc="lower right")
    for place, samples in zip(axes, parts.values(), strict=True):
        place.plot(times, samples[trace], color=COLOURS[-1], linewidth=0.7)
        label(place, "Time (s)", "Amplitude")
    for place, like in ((axes[2], axes[0]), (axes[4], axes[0]), (axes[3], axes[1])):
        place.sharey(like)
    return figure
