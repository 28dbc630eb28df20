"""One elastic gather (8 layers, 160 offsets, 4 s at 4 ms, 25 Hz), beside plain numpy."""

from typing import Any
from unittest import mock

import numpy as np

from benchmarks.timing import best_times, report
from unecho.core.scores import snr
from unecho.modeling import LayeredEarth, _kennett, reflectivity_gather, ricker


def _scatter(p: Any, near: tuple[Any, ...], far: tuple[Any, ...]) -> list[Any]:
    """The kernel's own formulas, run by the interpreter on arrays, as stacks of 2×2 matrices."""
    with mock.patch.object(_kennett, "_reciprocal", np.reciprocal):
        pair = _kennett._scatter.py_func(p, near, far)
    return [np.stack(matrix, axis=-1).reshape(-1, 2, 2) for matrix in pair]


def _plain_numpy(
    frequencies: Any,
    wavenumbers: Any,
    counts: Any,
    velocities: Any,
    densities: Any,
    thicknesses: Any,
    _: Any,
) -> Any:
    """Kennett's recursion at the same frequencies and wavenumbers, by numpy's matrix algebra."""
    result = np.zeros((1, *wavenumbers.shape), complex)
    for i, omega in enumerate(frequencies):
        k = wavenumbers[i, : counts[i]]
        vertical = np.sqrt(k**2 - (omega / velocities[i].T[..., None]) ** 2)
        media = [
            (density, density * vs**2, *(nu / (1j * omega)))
            for density, vs, nu in zip(densities, velocities[i, 1], vertical, strict=True)
        ]
        r = np.zeros((k.size, 2, 2), complex)
        for layer in reversed(range(thicknesses.size)):
            rd, td = _scatter(k / omega, media[layer], media[layer + 1])
            ru, tu = _scatter(k / omega, media[layer + 1], media[layer])
            r = rd + tu @ r @ np.linalg.solve(np.eye(2) - ru @ r, td)
            phase = np.exp(-vertical[layer].T * thicknesses[layer])
            r = phase[:, :, None] * r * phase[:, None, :]
        result[0, i, : k.size] = r[:, 0, 0]
    return result


def main() -> None:
    """Time the gather with every wave on, and check that both versions agree."""
    earth = LayeredEarth.marine([300] + [450] * 7, np.linspace(1500, 4000, 9), quality=150)
    arguments = earth, 25.0 * np.arange(160), 0.004 * np.arange(1000), ricker(25, 0.004)

    def plain() -> Any:
        with mock.patch.object(_kennett, "reflectivity", _plain_numpy):
            return reflectivity_gather(*arguments)

    if snr(reflectivity_gather(*arguments).samples, plain().samples) < 80:
        raise RuntimeError("The two versions disagree.")
    seconds = best_times(
        {"ours": lambda: reflectivity_gather(*arguments), "plain": plain}, rounds=3
    )
    ratio = seconds["plain"] / seconds["ours"]
    report("one gather", f"{seconds['ours']:.2f} s", "2 s", seconds["ours"] <= 2)
    report(
        "plain numpy", f"{seconds['plain']:.1f} s: ours is {ratio:.0f}× faster", "10×", ratio >= 10
    )
