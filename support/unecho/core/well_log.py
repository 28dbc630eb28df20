"""A well log in SI units."""

from dataclasses import dataclass

from unecho.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class WellLog:
    """P and S velocity (m/s) and density (kg/m³) at increasing depths (m).

    Vp has no gaps. The others are NaN where they were not logged.
    """

    depths: Floats
    vp: Floats
    vs: Floats
    densities: Floats
