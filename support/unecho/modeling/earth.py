"""Earth models of flat layers."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, axis
from unecho.core.errors import InputError

WATER_VELOCITY = 1500.0
WATER_DENSITY = 1000.0


@dataclass(frozen=True, eq=False)
class LayeredEarth:
    """Flat, uniform layers over a half-space. Interface k is the base of layer k, from 1.

    Parameters
    ----------
    thicknesses
        Of each layer, from the top (m).
    vp, vs, densities
        P and S velocity (m/s) and density (kg/m³) of each layer, and last of the half-space.
        An S velocity of zero makes a fluid.
    """

    thicknesses: Floats
    vp: Floats
    vs: Floats
    densities: Floats

    def __post_init__(self) -> None:
        names = {"thicknesses": "thickness", "vp": "Vp", "vs": "Vs", "densities": "density"}
        for field, name in names.items():
            values = axis(field, getattr(self, field))
            object.__setattr__(self, field, values)
            if field != "thicknesses" and values.size != self.thicknesses.size + 1:
                raise InputError(
                    f"{self.thicknesses.size} layers and a half-space need "
                    f"{self.thicknesses.size + 1} values of {name}, not {values.size}."
                )
            for layer in np.flatnonzero(values < 0 if field == "vs" else values <= 0):
                raise InputError(
                    f"Layer {layer + 1} has a {name} of {values[layer]:g}, which must be positive."
                )
        for layer in np.flatnonzero(self.vs >= self.vp * np.sqrt(0.75)):
            raise InputError(
                f"Layer {layer + 1} has Vs {self.vs[layer]:g} m/s and Vp {self.vp[layer]:g} m/s. "
                "Vs must be below 0.866 Vp, or the bulk modulus is negative."
            )

    @classmethod
    def marine(cls, thicknesses: ArrayLike, vp: ArrayLike) -> Self:
        """Water (the first layer) over clastic rock whose other properties follow from Vp.

        Density is Gardner's, ``310 Vp^0.25``. Vs is Castagna's mudrock line,
        ``0.862 Vp - 1172 m/s``, and at least 0.2 Vp.
        """
        speeds = axis("vp", vp)
        vs = np.maximum(0.862 * speeds - 1172, 0.2 * speeds)
        densities = 310 * np.abs(speeds) ** 0.25
        vs[0], densities[0] = 0, WATER_DENSITY
        return cls(axis("thicknesses", thicknesses), speeds, vs, densities)

    @property
    def depths(self) -> Floats:
        """The depth of each interface (m)."""
        return np.cumsum(self.thicknesses)

    @property
    def two_way_times(self) -> Floats:
        """The vertical two-way P time to each interface (s)."""
        return np.cumsum(2 * self.thicknesses / self.vp[:-1])

    @property
    def reflection_coefficients(self) -> Floats:
        """The pressure coefficient of each interface at normal incidence, from above."""
        impedances = self.vp * self.densities
        return np.asarray(np.diff(impedances) / (impedances[1:] + impedances[:-1]))

    def rms_velocities(self, times: ArrayLike) -> Floats:
        """The RMS velocity at each two-way time (m/s), linear between the interfaces."""
        at_interfaces = np.cumsum(2 * self.thicknesses * self.vp[:-1]) / self.two_way_times
        return np.interp(np.asarray(times, float), self.two_way_times, np.sqrt(at_interfaces))
