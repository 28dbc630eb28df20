"""The compiled solvers of many small systems, against LAPACK."""

import numpy as np
import pytest

from unecho.transforms._kriging_kernel import noise_in
from unecho.transforms.hermitian import inverses


@pytest.mark.parametrize(("count", "size"), [(1, 1), (19, 12)])
def test_hermitian_inverses(random, count, size):
    roots = random.normal(size=(count, size, size, 2)) @ [1, 1j]
    matrices = roots @ roots.conj().swapaxes(1, 2) + np.eye(size)
    triangles = np.ascontiguousarray(matrices[:, *np.tril_indices(size)], np.complex64)
    np.testing.assert_allclose(inverses(triangles, size), np.linalg.inv(matrices), atol=1e-5)


@pytest.mark.parametrize("spread", [0, 0.5])
def test_the_noise_that_kriging_finds(random, spread):
    spectra = random.normal(size=(70, 20, 2)) @ [1, 1j]
    noise = 10 ** random.uniform(-2, 7, (70, 20))
    angles = spread * np.cumsum(random.random((70, 20)), axis=1)
    continuity = np.exp(-((np.arange(20) / 30) ** 2))
    apart = np.abs(np.arange(20)[:, None] - np.arange(20))
    covariance = np.sinc((angles[:, :, None] - angles[:, None]) / np.pi) * continuity[apart]
    weights = np.linalg.solve(covariance + noise[:, None] * np.eye(20), spectra[..., None])
    signal = (covariance @ weights)[..., 0]
    found = noise_in(spectra, noise, angles, continuity)
    np.testing.assert_allclose(spectra - found, signal, atol=1e-7)
