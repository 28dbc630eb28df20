"""Earth models that vary along the line: uniform layers between curved interfaces, and grids."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from unecho.core import limits
from unecho.core.arrays import Floats, axis, positive
from unecho.core.errors import InputError
from unecho.modeling.earth import LayeredEarth

_GRID_NODES = limits.Limit("grid nodes", 200_000_000, "Use a coarser grid or a smaller model.")


@dataclass(frozen=True, eq=False)
class GridEarth:
    """Properties at the nodes ``(x, z)`` of a square grid, whose first row is at the surface.

    Beyond its edges the earth continues as it is at the edge.

    Parameters
    ----------
    vp, vs, densities
        P and S velocity (m/s) and density (kg/m³).
    spacing, start
        The distance between nodes, and the position of the first column (m).
    """

    vp: Floats
    vs: Floats
    densities: Floats
    spacing: float
    start: float = 0.0
    _model: "CurvedEarth | None" = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        positive("grid spacing", self.spacing)
        for name in ("vp", "vs", "densities"):
            values = np.asarray(getattr(self, name), np.float32)
            object.__setattr__(self, name, values)
            if values.ndim != 2 or values.shape != self.vp.shape or values.size == 0:
                raise InputError(f"The grid's {name} must be 2-D, (x, z), and shaped like its vp.")
            if not (np.isfinite(values) & (values >= 0 if name == "vs" else values > 0)).all():
                raise InputError(f"The grid's {name} must be finite and positive.")
        if (self.vs >= np.sqrt(0.75) * self.vp).any():
            raise InputError("The grid's Vs must be below 0.866 Vp everywhere.")

    def layered_model(self) -> "CurvedEarth | None":
        """The layers that :meth:`CurvedEarth.grid` made this from, unless it was edited since."""
        if self._model is None:
            return None
        fresh = self._model.grid(self.spacing, (self.vp.shape[1] - 0.5) * self.spacing)
        names = ("vp", "vs", "densities")
        unedited = all(np.array_equal(getattr(self, n), getattr(fresh, n)) for n in names)
        return self._model if unedited else None


@dataclass(frozen=True, eq=False)
class CurvedEarth:
    """Uniform layers between interfaces that are cubic splines, and level beyond their ends.

    Parameters
    ----------
    layers
        The properties of the layers. Its thicknesses are only the first guess of a ray.
    positions
        Of the splines' knots along the line, increasing (m).
    depths
        Of each interface at each knot, ``(interfaces, knots)`` (m).
    """

    layers: LayeredEarth
    positions: Floats
    depths: Floats = field(repr=False)

    def __post_init__(self) -> None:
        knots = axis("positions", self.positions)
        depths = np.array(self.depths, float)
        object.__setattr__(self, "positions", knots)
        object.__setattr__(self, "depths", depths)
        if knots.size < 2 or (np.diff(knots) <= 0).any():
            raise InputError("The positions must be two or more, and increasing.")
        if (
            depths.shape != (self.layers.thicknesses.size, knots.size)
            or not np.isfinite(depths).all()
        ):
            raise InputError(
                "The depths must be finite and of shape "
                f"{(self.layers.thicknesses.size, knots.size)}, "
                f"not {depths.shape}."
            )
        places = np.linspace(knots[0], knots[-1], 50 * knots.size)
        for layer, place in np.argwhere(np.diff(self.depths_at(places), axis=0, prepend=0) <= 0):
            raise InputError(
                f"Layer {layer + 1} has no positive thickness at {places[place]:.0f} m: "
                "interfaces must not cross."
            )

    @classmethod
    def marine(
        cls, positions: ArrayLike, depths: ArrayLike, vp: ArrayLike, *, quality: float = np.inf
    ) -> Self:
        """Water over clastic rock, as in :meth:`LayeredEarth.marine`.

        `positions` and `depths` (m) are as for the class. `vp` (m/s) is of each layer, and last of
        the half-space, and `quality` is the Q of the rock.
        """
        knots = np.asarray(depths, float)
        layers = LayeredEarth.marine(np.diff(knots.mean(axis=-1), prepend=0), vp, quality=quality)
        return cls(layers, axis("positions", positions), knots)

    @classmethod
    def flat(cls, layers: LayeredEarth) -> Self:
        """The flat layers as they are."""
        return cls(layers, np.array([0.0, 1.0]), np.tile(layers.depths[:, None], 2))

    @cached_property
    def spline(self) -> Any:
        """The interfaces, as scipy's piecewise cubic."""
        return scipy.interpolate.CubicSpline(self.positions, self.depths, axis=1, bc_type="clamped")

    def depths_at(self, positions: ArrayLike) -> Floats:
        """The depth (m) of each interface at the `positions` (m), ``(interfaces, positions)``."""
        return self.spline(np.clip(np.asarray(positions, float), *self.positions[[0, -1]]))

    def column(self, position: float) -> LayeredEarth:
        """The flat earth that has this one's layers at a `position` (m)."""
        own = self.layers
        thicknesses = np.diff(self.depths_at(position), prepend=0)
        return LayeredEarth(thicknesses, own.vp, own.vs, own.densities, own.quality)

    def grid(self, spacing: float, depth: float | None = None) -> GridEarth:
        """The earth on a grid down to `depth` (m), by default just below the last interface.

        A cell that an interface cuts gets the mean density and the harmonic mean of the moduli.
        Those means alone would make a reflection's amplitude depend on where its interface lies in
        the cell. So the grid remembers its layers, and the finite-difference solvers sample them
        with band-limited steps, which reach six nodes to each side of an interface.

        Parameters
        ----------
        spacing, depth
            The distance between nodes, and how deep they go (m).
        """
        positive("grid spacing", spacing)
        rows = int((depth or self.depths.max() + 6 * spacing) / spacing) + 1
        columns = int(np.ceil(np.ptp(self.positions) / spacing)) + 1
        _GRID_NODES.check(rows * columns)
        interfaces = self.depths_at(self.positions[0] + spacing * np.arange(columns)) / spacing

        def averaged(values: Floats) -> Floats:
            mean = np.full((columns, rows), values[0])
            for jump, interface in zip(np.diff(values), interfaces, strict=True):
                mean += jump * np.clip(np.arange(rows) + 0.5 - interface[:, None], 0, 1)
            return mean

        own = self.layers
        densities = averaged(own.densities)
        vp = (densities * averaged(1 / (own.densities * own.vp**2))) ** -0.5
        shear = averaged(
            np.where(own.vs > 0, 1 / (own.densities * np.maximum(own.vs, 1e-9) ** 2), 0)
        )
        solid = averaged((own.vs == 0).astype(float)) < 1e-9
        vs = np.where(solid, (densities * np.where(solid, shear, 1)) ** -0.5, 0)
        grid = GridEarth(vp, vs, densities, spacing, float(self.positions[0]))
        object.__setattr__(grid, "_model", self)
        return grid
