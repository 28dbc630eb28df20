"""Kennett's recursion for the P-SV response of flat layers, compiled.

Time goes as ``exp(iωt)``. A 2×2 matrix is a tuple ``(PP, SP, PS, SS)`` that acts on a column of P
and S amplitudes. Amplitudes are displacements times the wave's velocity, which removes the
velocity ratios from Aki and Richards's coefficients and leaves those from P to P unchanged.
"""

import cmath

import numpy as np
from numba import prange
from numpy.typing import NDArray

from unecho.core.arrays import Floats, Integers, Mask
from unecho.core.compiled import kernel, parallel_kernel

Complexes = NDArray[np.complex128]
_Matrix = tuple[complex, complex, complex, complex]
_Medium = tuple[float, complex, complex, complex]
"""Density, shear modulus, and the vertical slownesses of P and of S."""

_INTERLEAVE = 16


@kernel
def _product(a: _Matrix, b: _Matrix) -> _Matrix:
    return (
        a[0] * b[0] + a[1] * b[2],
        a[0] * b[1] + a[1] * b[3],
        a[2] * b[0] + a[3] * b[2],
        a[2] * b[1] + a[3] * b[3],
    )


@kernel
def _reciprocal(z: complex) -> complex:
    return z.conjugate() * (1 / (z.real**2 + z.imag**2))


@kernel
def _root(z: complex) -> complex:
    """The square root with a positive real part, without the library's slow care for extremes."""
    large = np.sqrt(0.5 * (np.sqrt(z.real**2 + z.imag**2) + abs(z.real)))
    small = 0.5 * z.imag / large
    return complex(large, small) if z.real >= 0 else complex(abs(small), np.copysign(large, z.imag))


@kernel
def _decay(exponent: complex) -> complex:
    return cmath.exp(-exponent) if exponent.real < 30 else 0j


@kernel
def _scatter(p: complex, near: _Medium, far: _Medium) -> tuple[_Matrix, _Matrix]:
    """Reflection and transmission, at slowness p, of waves that arrive in the `near` medium."""
    rho1, mu1, xi1, eta1 = near
    rho2, mu2, xi2, eta2 = far
    p2 = p * p
    d = 2 * (mu2 - mu1)
    a = rho2 - rho1 - d * p2
    b = rho2 - d * p2
    c = rho1 + d * p2
    e = b * xi1 + c * xi2
    f = b * eta1 + c * eta2
    g = a - d * xi1 * eta2
    h = a - d * xi2 * eta1
    scale = _reciprocal(e * f + g * h * p2)
    converted = -2 * (a * b + c * d * xi2 * eta2) * p * scale
    reflection = (
        ((b * xi1 - c * xi2) * f - (a + d * xi1 * eta2) * h * p2) * scale,
        converted * eta1,
        converted * xi1,
        -((b * eta1 - c * eta2) * e - (a + d * xi2 * eta1) * g * p2) * scale,
    )
    transmission_scale_p = 2 * rho1 * xi1 * scale
    transmission_scale_s = 2 * rho1 * eta1 * scale
    return reflection, (
        transmission_scale_p * f,
        -transmission_scale_s * g * p,
        transmission_scale_p * h * p,
        transmission_scale_s * e,
    )


@kernel
def _add_interface(
    below: _Matrix, down: tuple[_Matrix, _Matrix], up: tuple[_Matrix, _Matrix], internal: bool
) -> _Matrix:
    """``R_D + T_U R (I - R_U R)⁻¹ T_D``; without internal multiples, R_U is zero."""
    if internal:
        m = _product(up[0], below)
        scale = _reciprocal((1 - m[0]) * (1 - m[3]) - m[1] * m[2])
        below = _product(
            below, ((1 - m[3]) * scale, m[1] * scale, m[2] * scale, (1 - m[0]) * scale)
        )
    deep = _product(up[1], _product(below, down[1]))
    direct = down[0]
    return direct[0] + deep[0], direct[1] + deep[1], direct[2] + deep[2], direct[3] + deep[3]


@kernel
def _one_frequency(
    omega: complex,
    wavenumbers: Complexes,
    velocities: Complexes,
    densities: Floats,
    thicknesses: Floats,
    switches: Mask,
    result: Complexes,
) -> None:
    inverse_omega = _reciprocal(omega)
    media = np.empty((densities.size, 3), np.complex128)
    for layer in range(densities.size):
        wavenumber_p = omega / velocities[0, layer]
        wavenumber_s = omega / velocities[1, layer]
        media[layer, 0] = wavenumber_p * wavenumber_p
        media[layer, 1] = wavenumber_s * wavenumber_s
        media[layer, 2] = densities[layer] * velocities[1, layer] * velocities[1, layer]
    state = np.empty((len(switches), 4), np.complex128)
    for j, k in enumerate(wavenumbers):
        state.fill(0)
        lower = (0.0, 0j, 0j, 0j)
        for layer in range(thicknesses.size, -1, -1):
            nu_p = _root(k * k - media[layer, 0])
            nu_s = _root(k * k - media[layer, 1])
            upper = (
                densities[layer],
                media[layer, 2],
                -1j * nu_p * inverse_omega,
                -1j * nu_s * inverse_omega,
            )
            if layer < thicknesses.size:
                down = _scatter(k * inverse_omega, upper, lower)
                up = _scatter(k * inverse_omega, lower, upper)
                propagator_p = _decay(nu_p * thicknesses[layer])
                propagator_s = _decay(nu_s * thicknesses[layer])
                for n in range(len(switches)):
                    below = (state[n, 0], state[n, 1], state[n, 2], state[n, 3])
                    r = _add_interface(below, down, up, switches[n, 0])
                    # Without conversions, no S wave crosses a layer.
                    crossing_s = propagator_s if switches[n, 1] else 0j
                    state[n, 0] = propagator_p * r[0] * propagator_p
                    state[n, 1] = propagator_p * r[1] * crossing_s
                    state[n, 2] = crossing_s * r[2] * propagator_p
                    state[n, 3] = crossing_s * r[3] * crossing_s
            lower = upper
        for n in range(len(switches)):
            result[n, j] = state[n, 0]


@parallel_kernel
def _all_frequencies(
    frequencies: Complexes,
    wavenumbers: Complexes,
    counts: Integers,
    velocities: Complexes,
    densities: Floats,
    thicknesses: Floats,
    switches: Mask,
    result: Complexes,
) -> None:
    # High frequencies cost more, so each thread takes a comb of them.
    for comb in prange(_INTERLEAVE):
        for i in range(comb, frequencies.size, _INTERLEAVE):
            row = wavenumbers[i, : counts[i]]
            _one_frequency(
                frequencies[i], row, velocities[i], densities, thicknesses, switches, result[:, i]
            )


def reflectivity(
    frequencies: Complexes,
    wavenumbers: Complexes,
    counts: Integers,
    velocities: Complexes,
    densities: Floats,
    thicknesses: Floats,
    switches: Mask,
) -> Complexes:
    """P-to-P reflectivity at the top of the first layer, ``(switches, frequencies, wavenumbers)``.

    `frequencies` are angular. Each has its row of `wavenumbers`, of which the first `counts` are
    computed, and its `velocities`, ``(P or S, layers)``. Each row of `switches` says whether
    internal multiples and whether conversions are on.
    """
    result = np.zeros((len(switches), *wavenumbers.shape), np.complex128)
    _all_frequencies(
        frequencies, wavenumbers, counts, velocities, densities, thicknesses, switches, result
    )
    return result
