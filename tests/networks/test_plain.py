"""The networks in numpy, against the same in torch."""

import numpy as np
import pytest
import torch

from unecho.networks import onset_plain
from unecho.networks.masker import Masker
from unecho.networks.masker_plain import WIDTHS, PlainMasker
from unecho.networks.onset_torch import OnsetNetwork
from unecho.networks.plain import Layers
from unecho.networks.weights_file import Weights


def shaken(network, random):
    """Its arrays, once no layer and no bias is zero."""
    for tensor in network.parameters():
        tensor.data += torch.tensor(random.normal(0, 0.03, tensor.shape))
    return {name: tensor.numpy() for name, tensor in network.state_dict().items()}


@pytest.mark.parametrize(("size", "widths"), [((5, 7), WIDTHS), ((43, 130), (16, 8, 4, 20))])
def test_the_masker(random, size, widths):
    network, image = Masker(4, 3, widths=widths), random.standard_normal((4, *size), np.float32)
    ours = PlainMasker(Weights(shaken(network, random), 2)).logits(image)
    assert ours == pytest.approx(network(torch.tensor(image)[None])[0].detach().numpy(), abs=1e-4)


def test_the_picker(random):
    network, images = OnsetNetwork(), random.standard_normal((2, 12, 96, 6), np.float32)
    ours = onset_plain.answers(Layers(shaken(network, random)), images)
    for own, theirs in zip(ours, network(torch.tensor(images)), strict=True):
        assert own == pytest.approx(theirs.detach().numpy(), abs=1e-3)
