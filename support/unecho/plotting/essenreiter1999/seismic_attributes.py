"""Chapter 3: a velocity spectrum, the attributes of a trace, and wavefront parameters."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from unecho import plotting
from unecho.core.arrays import Floats, Samples
from unecho.core.traces import Traces
from unecho.modeling import CurvedEarth, trace_rays
from unecho.plotting.style import COLOURS, label, panels
from unecho.transforms import Wavefronts
from unecho.transforms.attributes import title_of

_NIP = COLOURS[0]
_NORMAL = COLOURS[1]
_ANGLE = COLOURS[2]


def labelled_spectrum(
    gather: Traces, spectrum: Samples, velocities: Floats, events: Mapping[str, tuple[float, float]]
) -> Figure:
    """Figure 3.1: a gather, and its spectrum with a ring at each event's time and velocity."""
    figure, axes = panels(["CMP gather", "Velocity spectrum"], height=4.4, sharey=True)
    picture = plotting.gather(axes[0], gather, clip=0.12)
    figure.colorbar(picture, label="Amplitude", shrink=0.6)
    picture = plotting.spectrum(axes[1], spectrum, velocities, gather.times)
    figure.colorbar(picture, label="Semblance", shrink=0.6)
    outline = [withStroke(linewidth=1.5, foreground="black")]
    for name, (time, velocity) in events.items():
        axes[1].plot(velocity, time, "wo", markersize=8, fillstyle="none", markeredgewidth=0.7)
        axes[1].annotate(
            name,
            (velocity, time),
            (6, 0),
            textcoords="offset points",
            verticalalignment="center",
            color="white",
            fontsize="small",
            path_effects=outline,
        )
    return figure


def attribute_curves(
    attributes: Mapping[str, Samples], times: Floats, window: tuple[float, float]
) -> Figure:
    """A panel for each attribute of the first trace, in a time `window` (s)."""
    rows = -(-len(attributes) // 3)
    shown = (times >= window[0]) & (times <= window[1])
    figure, axes = panels([title_of(name) for name in attributes], rows=rows, height=1.3 * rows)
    for panel, values in zip(axes, attributes.values(), strict=True):
        panel.plot(times[shown], values[0, shown], color="black", linewidth=0.7)
    figure.supxlabel("Time (s)", fontsize="medium")
    figure.supylabel("Value, in the unit of the title", fontsize="medium")
    return figure


def wavefronts(
    earth: CurvedEarth,
    section: Samples,
    positions: Floats,
    times: Floats,
    *,
    found: Wavefronts,
    exact: Wavefronts,
    emergence: float,
    arcs: tuple[Floats, Floats],
) -> Figure:
    """Figure 3.2: the NIP and normal `arcs` at one point of `emergence` (m), and the whole line."""
    titles = [
        "Normal ray and its two wavefronts",
        "Emergence angle",
        "Automatic stack",
        "Curvatures",
    ]
    figure, (sketch, angles, stack, curvatures) = panels(titles, rows=2, height=5)
    plotting.earth_section(sketch, earth, faint=True)
    path = trace_rays(earth, (1,), emergence, emergence)[1]
    plotting.rays(sketch, path, "Normal ray", color="black")
    plotting.rays(sketch, arcs[0], "NIP wave", color=_NIP, linewidth=1.4)
    plotting.rays(sketch, arcs[1], "Normal wave", color=_NORMAL, linewidth=1.4)
    sketch.set(ylim=(1.1, -0.55), aspect="equal")
    sketch.locator_params(nbins=5)
    sketch.legend(loc="upper left")
    picture = plotting.section(stack, section, positions, times, clip=float(section.max()))
    figure.colorbar(picture, label="Amplitude", shrink=0.7)

    kilometres = positions / 1000
    angles.plot(kilometres, np.degrees(found.angle), ".", color=_ANGLE, label="Found")
    angles.plot(kilometres, np.degrees(exact.angle), "k", linewidth=0.6, label="Exact")
    label(angles, "Position (km)", "β (°)")
    angles.legend()
    names = ("1 / $R_{NIP}$", "1 / $R_N$")
    for name, colour, ours, known in zip(names, (_NIP, _NORMAL), found[1:], exact[1:], strict=True):
        curvatures.plot(kilometres, 1000 * ours, ".", color=colour, label=name)
        curvatures.plot(kilometres, 1000 * known, "k", linewidth=0.6)
    label(curvatures, "Position (km)", "Curvature (1/km)")
    curvatures.legend(loc="center")
    return figure
