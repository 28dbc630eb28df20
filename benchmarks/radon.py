"""Radon, adjoint plus forward, 96 traces × 1088 samples × 192 curves, beside PyLops."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.peers import pylops_operators
from benchmarks.timing import best_times, report
from unecho.core.arrays import Floats
from unecho.transforms import HyperbolicRadon, ParabolicRadon

STACK = 64


def _round_trip(forward: Any, adjoint: Any, data: Floats) -> None:
    forward(adjoint(data))


def main() -> None:
    """Time both transforms for one gather and for a stack, against PyLops at its fastest."""
    times, offsets = 0.004 * np.arange(1088), 100 + 25.0 * np.arange(96)
    stack = np.random.default_rng(0).standard_normal((STACK, 96, 1088), np.float32)
    hyperbolic = HyperbolicRadon(times, offsets, np.linspace(1400, 4000, 192))
    parabolic = ParabolicRadon(times, offsets, np.linspace(-0.1, 0.8, 192))
    for ours, targets in ((hyperbolic, (4, 20)), (parabolic, (10, 25))):
        peers = {
            name: partial(
                _round_trip, peer.matvec, peer.rmatvec, stack[0].ravel().astype(peer.dtype)
            )
            for name, peer in pylops_operators(ours).items()
        }
        trial = best_times(peers, rounds=3)
        fastest = min(trial, key=trial.__getitem__)
        mine = partial(_round_trip, ours.forward, ours.adjoint)
        work = {
            "peer": peers[fastest],
            "one": partial(mine, stack[0]),
            "stack": partial(mine, stack),
        }
        seconds = best_times(work, rounds=12)
        print(f"  {type(ours).__name__}: PyLops ({fastest}) takes {1e3 * seconds['peer']:.0f} ms")
        each = {
            "one gather": seconds["one"],
            f"a gather in a stack of {STACK}": seconds["stack"] / STACK,
        }
        for (what, time), target in zip(each.items(), targets, strict=True):
            ratio = seconds["peer"] / time
            report(what, f"{1e3 * time:.1f} ms, {ratio:.1f}× faster", f"{target}×", ratio >= target)
