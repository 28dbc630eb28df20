"""Figures of section 2.1: what each mute takes from a panel, and how its cut matters."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from unecho.core.arrays import Floats
from unecho.core.scores import snr
from unecho.core.traces import Traces
from unecho.plotting.sections import clip_of, gather, image
from unecho.plotting.style import DIVERGING, label, panels
from unecho.plotting.workflows import Panel


def comparison(
    whole: Panel, given: Traces, primaries: Floats, results: Mapping[str, tuple[Floats, Floats]]
) -> Figure:
    """Rows of panels, gathers and errors: the input, then what each mute takes and leaves."""
    taken = [whole.values, *(part for part, _ in results.values())]
    left = [given.samples, *(samples for _, samples in results.values())]
    titles = ["Input", *results, *(f"{snr(s, primaries):.1f} dB" for s in left)]
    figure, axes = panels([*titles, *["Error"] * len(left)], rows=3, height=7.2, sharey=True)
    top, below = axes[: len(left)], axes[len(left) :]
    clip = clip_of(whole.values, 99.5)
    for panel, values in zip(top, taken, strict=True):
        picture = image(panel, *whole._replace(values=values), (-clip, clip), DIVERGING, gaps=False)
    figure.colorbar(picture, ax=top, label="Panel amplitude", pad=0.015)
    clip = clip_of(given.samples - primaries)
    errors = [samples - primaries for samples in left]
    for panel, samples in zip(below, left + errors, strict=True):
        picture = gather(panel, given.with_samples(samples), clip=clip)
    figure.colorbar(picture, ax=below, label="Gather amplitude", shrink=0.45, pad=0.015)
    return figure


def cuts(positions: Sequence[float], scores: Mapping[str, Floats]) -> Figure:
    """The SNR (dB) of each mute against the position of its cut (s)."""
    figure, (axes,) = panels([""], columns=1, height=2.6)
    for name, values in scores.items():
        axes.plot(positions, values, "o-", markersize=3, label=name)
    label(axes, "Cut in residual moveout (s)", "Mean SNR (dB)")
    axes.locator_params(nbins=5)
    axes.legend()
    return figure
