import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from unecho import InputError
from unecho.networks import UNet, patches, training

# Table 4.1. Half of a batch normalisation's parameters there are not trainable.
CONVOLUTIONS = [
    320,
    18496,
    73856,
    295168,
    1180160,
    524544,
    1179904,
    131200,
    295040,
    32832,
    73792,
    8224,
    18464,
    33,
]
NORMALISATIONS = [128, 256, 512, 1024, 2048, 1024, 1024, 512, 512, 256, 256, 128, 128]


def test_the_layers_are_those_of_the_thesis():
    network = UNet()
    sizes = [size for _, size in network.layer_table()]
    assert sizes[::2] == CONVOLUTIONS
    assert [2 * size for size in sizes[1::2]] == NORMALISATIONS
    assert sum(p.numel() for p in network.parameters()) == 3_835_937


def test_any_channels_but_only_multiples_of_sixteen():
    network = UNet(3, 2, width=2)
    assert network(torch.ones(2, 3, 16, 48)).shape == (2, 2, 16, 48)
    with pytest.raises(InputError, match="multiples of 16"):
        network(torch.ones(2, 3, 16, 40))


@given(st.integers(1, 150), st.integers(1, 150))
def test_scaled_windows_blend_back_into_a_panel_of_any_size(rows, samples):
    panel = 1e4 * np.random.default_rng(rows).normal(size=(2, rows, samples))
    scaling = patches.Scaling.of(panel)
    blended = patches.through_windows(scaling.apply(panel), lambda windows: windows)
    np.testing.assert_allclose(scaling.undo(blended), panel, atol=0.1)


def test_windows_that_disagree_leave_no_seam(random):
    def levels(windows):
        return windows + random.uniform(-1, 1, (len(windows), 1, 1, 1))

    blended = patches.through_windows(np.zeros((1, 128, 160), np.float32), levels)[0]
    assert np.ptp(blended) > 1
    assert max(np.abs(np.diff(blended, axis=k)).max() for k in (0, 1)) < 0.11


def train(network=None, epochs=3, soap=False, **options):
    network = network or UNet(width=2, seed=1)

    def loss(random):
        images = torch.from_numpy(random.uniform(-1, 1, (2, 1, 16, 16)).astype(np.float32))
        return (network(images) + images / 2).square().mean()

    schedule = training.Schedule(epochs, 10, rate=0.05, soap=soap)
    return training.fit(
        network, loss, lambda: loss(np.random.default_rng(99)).item(), schedule, **options
    )


@pytest.mark.parametrize("soap", [False, True])
def test_an_interrupted_training_ends_as_an_unbroken_one(tmp_path, monkeypatch, soap):
    def interrupt(share):
        if share > 0.5:
            raise KeyboardInterrupt

    whole, shares = train(soap=soap), []
    monkeypatch.setattr(training, "CHECKPOINT_SECONDS", 0)
    with pytest.raises(KeyboardInterrupt):
        train(soap=soap, checkpoint=tmp_path / "c", progress=interrupt)
    resumed = train(soap=soap, checkpoint=tmp_path / "c", progress=shares.append)
    assert shares[0] > 0.5
    assert resumed.keys() == whole.keys()
    for name, values in whole.items():
        np.testing.assert_array_equal(resumed[name], values)


def test_a_warm_start_begins_where_the_best_epoch_ended():
    cold = train()
    warm = train(UNet.from_weights(training.section(cold, "weights")), epochs=1)
    assert cold["training"][-1] < cold["training"][0] / 2
    assert warm["training"][0] < cold["training"][0] / 2
