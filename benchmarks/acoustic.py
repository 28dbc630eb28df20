"""One acoustic shot on one core, beside a bare Devito stencil on the same grid."""

import os
import tempfile
from unittest import mock

import devito as dv
import numpy as np

from benchmarks.timing import best_times, report
from unecho.modeling import CurvedEarth, LayeredEarth, Survey, acoustic_shots, ricker
from unecho.modeling.finite_difference._clock import Clock
from unecho.modeling.finite_difference._solvers import Acoustic
from unecho.modeling.finite_difference._window import Window


def main() -> None:
    """Time the whole call, with its set-up, sponges, source, receivers and cache."""
    layers = LayeredEarth.marine([300, 700, 800, 900], [1500, 1900, 2400, 2900, 3400])
    earth, survey = CurvedEarth.flat(layers).grid(7.5), Survey([0], 25.0 * np.arange(120), 7.5, 7.5)
    times, wavelet = 0.004 * np.arange(750), ricker(25, 0.004)
    clock = Clock(times, wavelet, Acoustic.COURANT * 7.5 / 3400)
    shape, steps = (
        Window(earth, survey, clock.central_frequency, free=True).shape,
        clock.instants.size,
    )

    # Constant density, no sponge, no source and no receiver; eighth order in space, as ours is.
    grid = dv.Grid(shape, extent=tuple(7.5 * (n - 1) for n in shape))
    u = dv.TimeFunction(name="u", grid=grid, space_order=8, time_order=2)
    velocity = dv.Function(name="velocity", grid=grid)
    velocity.data[:], u.data[:, 50, 50] = 2000, 1
    update = 2 * u - u.backward + clock.step**2 * velocity**2 * u.laplace
    dv.configuration["log-level"] = "ERROR"
    bare = dv.Operator(dv.Eq(u.forward, update), language="C", subs=grid.spacing_map)

    def ours() -> None:
        with (
            tempfile.TemporaryDirectory() as empty,
            mock.patch.dict(os.environ, UNECHO_CACHE=empty),
        ):
            acoustic_shots(earth, survey, times, wavelet)

    seconds = best_times(
        {"bare": lambda: bare.apply(time_m=1, time_M=steps), "ours": ours}, rounds=6
    )
    rates = {name: shape[0] * shape[1] * steps / 1e9 / time for name, time in seconds.items()}
    print(
        f"  {shape[0]} × {shape[1]} nodes, {steps} steps; bare: {rates['bare']:.2f} billion points "
        "a second"
    )
    ratio = seconds["ours"] / seconds["bare"]
    report("ours", f"{rates['ours']:.2f} billion a second: {ratio:.2f}× the time", "2×", ratio <= 2)
