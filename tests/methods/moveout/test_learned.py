from pathlib import Path

import numpy as np
import pytest
from safetensors.numpy import load_file, save_file

from unecho import InputError, write
from unecho.core.scores import energy_ratio, flat_semblance, snr
from unecho.methods import demultiple
from unecho.networks.weights_file import weights_path
from unecho.studies.marine import marine_gather, read_cmp
from unecho.training.field_files import MARINE

SHIPPED = weights_path("radon-unet", None)


def test_the_network_beats_a_straight_mute_on_another_family():
    cases = [marine_gather(seed) for seed in range(4)]
    learned, straight = (
        np.mean([snr(demultiple(c.data, m).kept.samples, c.primaries.samples) for c in cases])
        for m in ("radon-unet", "radon-sparse")
    )
    assert learned > straight + 2


@pytest.mark.parametrize("seed", range(3))
def test_a_gather_without_multiples_comes_back(seed):
    primaries = marine_gather(seed).primaries
    assert snr(demultiple(primaries, "radon-unet").kept.samples, primaries.samples) > 25


@pytest.mark.parametrize("factor", [-1, 1e-9, 1e9])
def test_the_output_follows_the_scale_and_sign_of_the_input(factor):
    data = marine_gather(1, traces=48, samples=600).data
    scaled = demultiple(data.with_samples(factor * data.samples), "radon-unet").kept.samples
    # Conjugate gradients in single precision magnify the rounding of the scaled samples.
    assert snr(scaled / factor, demultiple(data, "radon-unet").kept.samples) > 35


def test_the_gulf_of_mexico_gather(field):
    gather = read_cmp(field("marine/gom_cdp_nmo.su"))
    result = demultiple(gather, "radon-unet")
    deep, shallow = ((gather.times >= a) & (gather.times <= b) for a, b in ((3.8, 6.5), (1.9, 3.4)))
    assert flat_semblance(result.kept.samples[:, deep]) >= 0.28
    assert energy_ratio(result.removed.samples[:, shallow], gather.samples[:, shallow]) < -20


@pytest.mark.parametrize(
    ("about", "change", "message"),
    [
        ({"method": "groundroll-unet"}, dict, "not hold weights for radon-unet"),
        ({"format": "3"}, dict, "format 3"),
        ({}, lambda weights: {"last.bias": weights["last.bias"]}, "layers"),
        ({}, lambda weights: {name: w * np.nan for name, w in weights.items()}, "NaN"),
    ],
)
def test_other_weights_are_refused(tmp_path, about, change, message):
    save_file(
        change(load_file(SHIPPED)), tmp_path / "w", {"method": "radon-unet", "format": "2"} | about
    )
    with pytest.raises(InputError, match=message):
        demultiple(
            marine_gather(1, traces=24, samples=400).data, "radon-unet", model=tmp_path / "w"
        )


def test_released_weights_still_work():
    released = Path(__file__).parents[2] / "released" / "radon-unet.safetensors"
    case = marine_gather(1)
    learned = snr(demultiple(case.data, model=released).kept.samples, case.primaries.samples)
    straight = snr(demultiple(case.data, "radon-sparse").kept.samples, case.primaries.samples)
    assert learned > max(straight, 22)


def test_training_goes_on_from_released_weights_and_field_noise(cli, field):
    for name in MARINE:
        field(name)
    released = Path(__file__).parents[2] / "released" / "radon-unet.safetensors"
    options = ("--examples", 1, "--steps", 10, "--from", released, "--rate", 1e-5, "--field")
    assert cli("train", "radon-unet", "w.safetensors", *options, "--leave-out", MARINE[0])[0] == 0
    before, after = (load_file(path)["down.0.0.0.weight"] for path in (released, "w.safetensors"))
    assert 0 < np.abs(after - before).max() < 1e-3
    assert (
        "Unknown field file"
        in cli("train", "radon-unet", "w.safetensors", "--field", "--leave-out", "x")[2]
    )


def test_a_users_own_weights_are_trained_and_used(cli):
    write("in.su", marine_gather(1, traces=24, samples=400).data)
    assert cli("train", "radon-unet", "w.safetensors", "--examples", 2, "--steps", 10)[0] == 0
    assert cli("demultiple", "in.su", "own.su", "--model", "w.safetensors")[0] == 0
    assert cli("demultiple", "in.su", "shipped.su")[0] == 0
    assert Path("own.su").read_bytes() != Path("shipped.su").read_bytes()
    assert "not a safetensors file" in cli("demultiple", "in.su", "o.su", "--model", "own.su")[2]
