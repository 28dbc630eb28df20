"""The Devito operators.

Lengths are in grid spacings and times in steps, so one compiled operator serves every model. The
top is free or absorbing by the value of a constant.
"""

import os
import shutil
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.errors import InputError
from unecho.modeling.finite_difference._compiler import plain_compiler
from unecho.modeling.finite_difference._medium import ElasticMedium, midway
from unecho.modeling.finite_difference._window import HALO

with plain_compiler():  # Devito asks the compiler for its version as it is imported.
    import devito as dv

# Eighth-order coefficients of the second derivative, from the centre out, and of the staggered
# first.
SECOND = (-205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560)
FIRST = (1225 / 1024, -245 / 3072, 49 / 5120, -5 / 7168)

_PYTHON_SIDE = threading.Lock()
"""Devito's symbolic layer is for one thread at a time. Its compiled code is for any number."""


class Solver(ABC):
    """The fields of one shot at a time, and the operator that steps them.

    `sources` and `receivers` are nodes, as rows of ``(column, row)``.
    """

    _operators: ClassVar[dict[type, Any]] = {}

    def __init__(
        self, shape: tuple[int, int], steps: int, sources: Integers, receivers: Integers
    ) -> None:
        with _PYTHON_SIDE:
            self._grid = dv.Grid(shape, extent=(shape[0] - 1, shape[1] - 1), dtype=np.float32)
            self._steps = steps
            self._symbols = dict[str, Any]()

            def points(name: str, nodes: Integers) -> Any:
                return self._keep(
                    dv.SparseTimeFunction(
                        name=name, grid=self._grid, npoint=len(nodes), nt=steps, coordinates=nodes
                    )
                )

            self._source = points("source", sources)
            self._record = points("record", receivers)
            self._declare()
            if type(self) not in self._operators:
                self._operators[type(self)] = _compile(self._equations)

    def _keep(self, symbol: Any) -> Any:
        self._symbols[symbol.name] = symbol
        return symbol

    def _fields(self, names: str, time_order: int) -> list[Any]:
        """Wavefields that are updated in place of their oldest time level."""
        options = {"space_order": HALO, "time_order": time_order, "save": dv.Buffer(time_order)}
        return [
            self._keep(dv.TimeFunction(name=n, grid=self._grid, **options)) for n in names.split()
        ]

    def _properties(self, names: str) -> list[Any]:
        return [
            self._keep(dv.Function(name=n, grid=self._grid, space_order=1)) for n in names.split()
        ]

    def _constants(self, names: str) -> list[Any]:
        return [self._keep(dv.Constant(name=n, dtype=np.float32)) for n in names.split()]

    @abstractmethod
    def _declare(self) -> None: ...

    @abstractmethod
    def _equations(self) -> list[Any]: ...

    def _run(self, values: dict[str, Any]) -> Samples:
        """Step from rest with these properties, constants and source: ``(steps, receivers)``."""
        operator = self._operators[type(self)]
        with _PYTHON_SIDE:
            for name, symbol in self._symbols.items():
                if isinstance(symbol, dv.Constant):
                    symbol.data = values[name]
                elif isinstance(symbol, dv.TimeFunction):
                    np.asarray(symbol.data_with_halo)[...] = 0
                else:
                    np.asarray(symbol.data)[...] = values.get(name, 0)
            arguments = operator.arguments(time_m=0, time_M=self._steps - 1, **self._symbols)
            record = np.asarray(self._record.data)
        operator.cfunction(*(arguments[parameter.name] for parameter in operator.parameters))
        return record.copy()


@plain_compiler()
def _compile(equations: Callable[[], list[Any]]) -> Any:
    compiler = os.environ.get("CC") or dv.configuration["compiler"].cc
    if not shutil.which(compiler):
        raise InputError(
            f"Finite differences need a C compiler, and {compiler!r} was not found. Install gcc."
        )
    # No OpenMP: a shot on each core is faster than all cores on one shot.
    with dv.switchconfig(log_level="ERROR"):
        operator = dv.Operator(equations(), language="C", opt=("advanced", {"openmp": False}))
        try:
            _ = operator.cfunction
        except Exception as error:  # Its toolchain's errors share no base class.
            raise InputError(
                f"The C compiler {compiler!r} failed on Devito's code. Check that it works."
            ) from error
    return operator


class Acoustic(Solver):
    """``q_tt = v² (∇²q - U q)`` for ``q = p / √ρ``, where ``U = √ρ ∇²(1/√ρ)``.

    This is the variable-density equation at the cost of the constant-density stencil. With U from
    the same stencil it conserves flux across an interface. The sponge turns ∂t into ∂t + η.
    """

    COURANT = 0.5

    def _declare(self) -> None:
        (self._q,) = self._fields("q", 2)
        self._coefficients = self._properties("own neighbours past")
        (self._mirror,) = self._constants("mirror")

    def _equations(self) -> list[Any]:
        q = self._q
        own, neighbours, past = self._coefficients
        t = self._grid.stepping_dim
        x, z = self._grid.dimensions
        around = sum(
            SECOND[j] * (q[t, x - j, z] + q[t, x + j, z] + q[t, x, z - j] + q[t, x, z + j])
            for j in range(1, 5)
        )
        return [
            self._record.interpolate(q),
            dv.Eq(q.forward, own * q + neighbours * around - past * q.backward),
            self._source.inject(q.forward, self._source),
            *(
                dv.Eq(q[t + 1, x, HALO - j], -self._mirror * q[t + 1, x, HALO + j])
                for j in range(1, HALO + 1)
            ),
        ]

    def shoot(
        self, courant: Floats, densities: Floats, absorption: Floats, source: Floats, free: bool
    ) -> Samples:
        """The record of q. `absorption` is per grid spacing, and `source` is added to q."""
        weights = np.array([*SECOND[:0:-1], 0, *SECOND[1:]])
        lightness = densities**-0.5
        around = sum(
            scipy.ndimage.correlate1d(lightness, weights, a, mode="nearest") for a in (0, 1)
        )
        loss = np.exp(-absorption * courant)
        own = loss * (2 - courant**2 * around / lightness)
        values = {"own": own, "neighbours": loss * courant**2, "past": loss**2}
        return self._run(values | {"source": source, "mirror": float(free)})


class Elastic(Solver):
    """Virieux's staggered velocity-stress scheme, with stresses imaged across a free surface.

    Normal stresses lie on the nodes, vx half a cell to the right, vz half a cell below and the
    shear stress half a cell both ways. Stresses are odd about the surface and velocities even,
    which conserves energy, and on the surface itself the moduli are those of plane stress.
    """

    COURANT = 0.52

    def _declare(self) -> None:
        self._waves = self._fields("vx vz sxx szz sxz", 1)
        self._coefficients = self._properties("bx bz c11 c13 c33 c55 loss")
        self._switches = self._constants("mirror force geophone")

    def _equations(self) -> list[Any]:
        vx, vz, sxx, szz, sxz = self._waves
        bx, bz, c11, c13, c33, c55, loss = self._coefficients
        t = self._grid.stepping_dim
        x, z = self._grid.dimensions
        mirror, force, geophone = self._switches

        def dx(field: Any, ahead: int) -> Any:
            return sum(
                c * (field[t, x + j + ahead, z] - field[t, x - j - 1 + ahead, z])
                for j, c in enumerate(FIRST)
            )

        def dz(field: Any, ahead: int) -> Any:
            return sum(
                c * (field[t, x, z + j + ahead] - field[t, x, z - j - 1 + ahead])
                for j, c in enumerate(FIRST)
            )

        def image(field: Any, sign: int, staggered: int) -> list[Any]:
            return [
                dv.Eq(field[t, x, HALO - j], sign * mirror * field[t, x, HALO + j - staggered])
                for j in range(1, HALO + 1)
            ]

        return [
            dv.Eq(vx, loss * vx + bx * (dx(sxx, 1) + dz(sxz, 0))),
            dv.Eq(vz, loss * vz + bz * (dx(sxz, 0) + dz(szz, 1))),
            self._source.inject(vz, force * self._source),
            *image(vx, 1, 0),
            *image(vz, 1, 1),
            self._record.interpolate(geophone * vz - (1 - geophone) * (sxx + szz) / 2),
            dv.Eq(sxx, loss * sxx + c11 * dx(vx, 0) + c13 * dz(vz, 0)),
            dv.Eq(szz, loss * szz + c13 * dx(vx, 0) + c33 * dz(vz, 0)),
            dv.Eq(sxz, loss * sxz + c55 * (dz(vx, 1) + dx(vz, 1))),
            self._source.inject(
                (sxx, szz), ((force - 1) * self._source, (force - 1) * self._source)
            ),
            *image(szz, -1, 0),
            *image(sxz, -1, 1),
        ]

    def shoot(
        self, medium: ElasticMedium, damping: Floats, source: Floats, switches: dict[str, bool]
    ) -> Samples:
        """The record of vz or pressure; `switches` are ``mirror``, ``force`` and ``geophone``.

        The `medium`'s stiffnesses are for velocities in cells a step, and `damping` is per step.
        """
        c11 = medium.c11.copy()
        c13 = medium.c13.copy()
        c33 = medium.c33.copy()
        if switches["mirror"]:
            c11[:, HALO] -= c13[:, HALO] ** 2 / c33[:, HALO]
            c13[:, HALO] = c33[:, HALO] = 0
        values = {
            "c11": c11,
            "c13": c13,
            "c33": c33,
            "c55": 1 / midway(1 / medium.c55_below, axis=0),
            "bx": 1 / midway(medium.densities, axis=0),
            "bz": 1 / medium.densities_below,
        }
        loss = np.exp(-damping)
        values = {name: array * np.sqrt(loss) for name, array in values.items()}
        return self._run(
            values
            | {name: float(on) for name, on in switches.items()}
            | {"loss": loss, "source": source}
        )
