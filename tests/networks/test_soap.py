import numpy as np
import pytest
import torch

from unecho.networks.soap import Soap


def misfit_after(optimiser_class, seed):
    """Of a least-squares problem whose inputs are mixed, and 100 times as strong as each other."""
    random = np.random.default_rng(seed)
    turn, _ = torch.linalg.qr(torch.tensor(random.normal(size=(8, 8))).float())
    inputs = turn * torch.logspace(0, -2, 8)
    truth = torch.tensor(random.normal(size=(3, 8))).float()
    weights = torch.zeros(3, 8, requires_grad=True)
    optimiser = optimiser_class([weights])
    for step in range(400):
        optimiser.param_groups[0]["lr"] = 0.1 * (1 - step / 400)
        optimiser.zero_grad()
        ((weights - truth) @ inputs).square().sum().backward()
        optimiser.step()
    return float((weights.detach() - truth).norm() / truth.norm())


@pytest.mark.parametrize("seed", range(3))
def test_it_is_far_ahead_of_adam_on_an_ill_conditioned_problem(seed):
    assert misfit_after(Soap, seed) < misfit_after(torch.optim.Adam, seed) / 4
