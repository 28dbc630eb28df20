import numpy as np
import pytest

from unecho.transforms.volterra import prediction_errors


def test_the_volterra_errors_are_those_of_weighted_least_squares(random):
    x = random.normal(size=120)
    a, b = np.append(0, x[:-1]), np.append([0, 0], x[:-2])
    terms, errors = (
        np.column_stack([1 + 0 * x, a, b, a * a, a * b, b * b]),
        prediction_errors(x, 2, forgetting=0.97),
    )
    for n in (40, 119):
        weights = 0.97 ** (np.arange(n, -1, -1) / 2)
        fit = np.linalg.lstsq(terms[: n + 1] * weights[:, None], x[: n + 1] * weights)[0]
        assert errors[n] == pytest.approx(x[n] - terms[n] @ fit, abs=1e-4)
