"""Earth models of flat layers."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, axis, positive
from unecho.core.errors import InputError

WATER_VELOCITY = 1500.0
WATER_DENSITY = 1000.0


def gardner_density(vp: Floats) -> Floats:
    """Gardner's density of sedimentary rock, ``310 Vp^0.25`` (kg/m³, with Vp in m/s)."""
    return 310 * np.abs(vp) ** 0.25


def mudrock_vs(vp: Floats) -> Floats:
    """Castagna's mudrock line, ``0.862 Vp - 1172 m/s``, kept between 0.2 and 0.62 Vp."""
    return np.clip(0.862 * vp - 1172, 0.2 * vp, 0.62 * vp)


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
    quality
        The quality factor Q of every solid layer, for P and S alike; fluids lose nothing.

    Examples
    --------
    >>> from unecho.modeling import LayeredEarth
    >>> earth = LayeredEarth.marine(thicknesses=[375, 500], vp=[1500, 2000, 2500])
    >>> earth.depths.tolist(), earth.two_way_times.tolist()
    ([375.0, 875.0], [0.5, 1.0])
    """

    thicknesses: Floats
    vp: Floats
    vs: Floats
    densities: Floats
    quality: float = np.inf

    def __post_init__(self) -> None:
        if not self.quality >= 1:
            raise InputError(f"The quality factor must be at least 1, not {self.quality!r}.")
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
    def marine(cls, thicknesses: ArrayLike, vp: ArrayLike, *, quality: float = np.inf) -> Self:
        """Water (the first layer) over clastic rock whose other properties follow from Vp.

        `thicknesses` (m), `vp` (m/s) and `quality` are as for the class. The rock's Vs is from
        Castagna's mudrock line, and its density from Gardner's relation.
        """
        speeds = axis("vp", vp)
        vs = mudrock_vs(speeds)
        densities = gardner_density(speeds)
        vs[0], densities[0] = 0, WATER_DENSITY
        return cls(axis("thicknesses", thicknesses), speeds, vs, densities, quality)

    def perturbed(
        self, generator: np.random.Generator, *, thickness: float = 0.1, properties: float = 0.03
    ) -> Self:
        """A random neighbour of this earth, with the same Vs/Vp ratios and the same fluids.

        Parameters
        ----------
        generator
            The source of the random numbers.
        thickness, properties
            The standard deviation of the logarithm of each thickness, and of each solid layer's
            velocity and density.
        """
        spread = positive("spread of properties", properties, or_zero=True) * (self.vs > 0)
        speed, density = generator.lognormal(0, spread, (2, self.vp.size))
        size = positive("spread of thicknesses", thickness, or_zero=True)
        return replace(
            self,
            thicknesses=self.thicknesses * generator.lognormal(0, size, self.thicknesses.size),
            vp=self.vp * speed,
            vs=self.vs * speed,
            densities=self.densities * density,
        )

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
        """The RMS velocity (m/s) at each of the two-way `times` (s), linear between interfaces."""
        at_interfaces = np.cumsum(2 * self.thicknesses * self.vp[:-1]) / self.two_way_times
        return np.interp(np.asarray(times, float), self.two_way_times, np.sqrt(at_interfaces))
