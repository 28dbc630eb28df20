"""Picked reflection events, and their attributes."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.errors import unknown_name
from unecho.transforms.attributes import WAVELET_ATTRIBUTES
from unecho.transforms.wavefront import Wavefronts

OFFSET_GROUPS = 6
INSTANTANEOUS = (
    "imaginary",
    "envelope",
    "envelope_curvature",
    "phase",
    "frequency",
    "bandwidth",
    "impedance",
)
ATTRIBUTE_SETS = ("instantaneous", "wavelet", "wavefront")


@dataclass(frozen=True, eq=False)
class PickedEvents:
    """Hyperbolic events along a line, in order of gather and time. Arrays have a row each.

    Parameters
    ----------
    gathers
        The index of each event's gather in the line.
    positions
        Of that gather along the line (m).
    times
        Zero-offset time (s).
    velocities
        Stacking velocity (m/s).
    semblances
        Along its hyperbola, from 0 to 1.
    instantaneous
        Its instantaneous attributes, ``(events, INSTANTANEOUS, offset groups)``.
    wavelet
        Its wavelet attributes, ``(events, WAVELET_ATTRIBUTES, offset groups)``.
    wavefront
        ``(events, 3)``: the emergence angle (rad), and the curvatures of the normal-incidence-point
        wave and of the normal wave (1/m).
    """

    gathers: Integers
    positions: Floats
    times: Floats
    velocities: Floats
    semblances: Floats
    instantaneous: Samples
    wavelet: Samples
    wavefront: Floats

    def __len__(self) -> int:
        return self.times.size

    def select(self, which: ArrayLike) -> "PickedEvents":
        """Some of the events, by index or mask."""
        return PickedEvents(*(getattr(self, f.name)[np.asarray(which)] for f in fields(self)))

    def arrivals(self, offsets: Floats) -> Floats:
        """The time (s) of each event's hyperbola at the `offsets` (m), ``(events, offsets)``."""
        return np.hypot(self.times[:, None], offsets / self.velocities[:, None])

    def patterns(
        self, attributes: str = "wavefront", *, time: bool = True
    ) -> tuple[Floats, list[str]]:
        """A network's input, ``(events, components)``, and the name of each component.

        Parameters
        ----------
        attributes
            ``"instantaneous"`` or ``"wavelet"`` attributes at each offset group, or
            ``"wavefront"`` for the wavelet attributes and the wavefront parameters. Stacking
            velocity is always among them. ``"none"`` adds nothing to it, as a baseline.
        time
            Whether zero-offset time is too.
        """
        if attributes not in (*ATTRIBUTE_SETS, "none"):
            raise unknown_name("attribute set", attributes, ATTRIBUTE_SETS)
        columns = ({"time": self.times} if time else {}) | {"velocity": self.velocities}
        if attributes == "none":
            return np.column_stack(list(columns.values())), list(columns)
        names: Sequence[str] = (
            INSTANTANEOUS if attributes == "instantaneous" else WAVELET_ATTRIBUTES
        )
        cube = self.instantaneous if attributes == "instantaneous" else self.wavelet
        for name, groups in zip(names, cube.transpose(1, 2, 0), strict=True):
            columns |= {f"{name} {number}": values for number, values in enumerate(groups, 1)}
        if attributes == "wavefront":
            columns |= dict(zip(Wavefronts._fields, self.wavefront.T, strict=True))
        return np.column_stack(list(columns.values())), list(columns)


def attribute_correlations(cube: Floats) -> Floats:
    """The correlation of each pair of attributes.

    ``C_ij / sqrt(C_ii C_jj)``, where C_ij is the covariance over events, averaged over offsets.

    Parameters
    ----------
    cube
        ``(events, attributes, offsets)``, such as the `wavelet` of some :class:`PickedEvents`.

    Returns
    -------
    Floats
        ``(attributes, attributes)``, from -1 to 1.
    """
    centred = cube - cube.mean(axis=0, dtype=np.float64)
    covariance = np.einsum("kil,kjl->ij", centred, centred)
    spread = np.sqrt(np.diag(covariance))
    return covariance / np.maximum(np.outer(spread, spread), 1e-300)
