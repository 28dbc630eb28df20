import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from unecho import InputError, Traces, read, write
from unecho.core.scores import snr
from unecho.methods import remove_ground_roll
from unecho.modeling import ricker
from unecho.modeling.events import draw
from unecho.studies.field_checks import PlantedShot
from unecho.studies.shots import middle_shot
from unecho.training.field_files import LAND


def shot(offsets):
    """Not of the training family: a flat band, and velocity a power of frequency."""
    times, f = 0.004 * np.arange(500), np.fft.rfftfreq(4000, 0.004)[1:]
    intercepts = np.array([0.35, 0.6, 0.8, 1.1, 1.45, 1.7])[:, None]
    signal = draw(
        np.hypot(intercepts, offsets / (1800 + 500 * intercepts)),
        [[1], [-0.7], [0.8], [1], [-0.6], [0.7]],
        times,
        ricker(30, 0.004),
    )
    spectra = np.interp(f, [3, 7, 18, 26], [0, 1, 1, 0]) * np.exp(
        -2j * np.pi * f * (0.05 + np.abs(offsets)[:, None] / (800 * f**-0.25))
    )
    roll = (
        np.fft.irfft(np.pad(spectra, ((0, 0), (1, 0))))[:, :500]
        / np.sqrt(50 + np.abs(offsets))[:, None]
    )
    return Traces(
        signal + roll * 10**0.5 * np.linalg.norm(signal) / np.linalg.norm(roll), 0.004, offsets
    ), signal


ONE_SIDED, SPLIT = 12.5 * np.arange(2, 82), 15 * np.arange(-47.5, 48)


@pytest.mark.parametrize("offsets", [ONE_SIDED, -ONE_SIDED, SPLIT])
def test_aliased_dispersive_ground_roll_goes_and_the_default_is_best(offsets):
    data, signal = shot(offsets)
    fk, lines = (
        snr(remove_ground_roll(data, m).kept.samples, signal) for m in ("fk", "hybrid-radon")
    )
    assert -5 < fk < lines < snr(remove_ground_roll(data).kept.samples, signal) > 12


def test_late_ground_roll_goes_from_a_record_that_decays():
    data, signal = shot(ONE_SIDED)
    noise = 0.01 * np.random.default_rng(0).normal(size=signal.shape)
    fade, late = (data.times + 0.1) ** -2, data.times > 1.2
    kept = remove_ground_roll(data.with_samples((data.samples + noise) * fade)).kept.samples
    assert snr((kept / fade)[:, late], (signal + noise)[:, late]) > 12


@pytest.mark.parametrize("method", ["fk", "hybrid-radon"])
def test_nothing_is_put_ahead_of_the_first_arrivals(method):
    data, _ = shot(ONE_SIDED)
    quiet = np.where(data.times < 0.1, 1e-6, 1)
    kept = remove_ground_roll(data.with_samples(data.samples * quiet), method).kept.samples
    assert np.abs(kept[40:, :3]).max() < 1e-4


def test_scale_sign_and_unsigned_offsets_change_nothing():
    data, _ = shot(SPLIT + 3)
    other = replace(data, samples=-1e-9 * data.samples, offsets=np.abs(data.offsets))
    assert (
        snr(-1e9 * remove_ground_roll(other).kept.samples, remove_ground_roll(data).kept.samples)
        > 40
    )


def test_dead_traces_stay_dead_and_a_tiny_shot_passes():
    data, signal = shot(ONE_SIDED)
    live = (np.arange(80) % 17 != 5)[:, None]
    kept = remove_ground_roll(data.with_samples(np.where(live, data.samples, np.nan))).kept.samples
    assert not kept[5].any()
    assert snr(kept, signal * live) > 10
    tiny = remove_ground_roll(data.select(np.arange(3)))
    assert (tiny.removed.samples.any(), len(tiny.remarks)) == (False, 1)
    with pytest.raises(InputError, match="in m/s"):
        remove_ground_roll(data, velocity=1.2)


def test_the_command(cli):
    data, signal = shot(np.arange(24.0, 984, 12))
    write("in.sgy", data)
    assert cli("groundroll", "in.sgy", "out.sgy")[::2] == (0, "")
    assert snr(read("out.sgy").samples, signal) > 12
    assert "hybrid-radon" in cli("groundroll", "in.sgy", "o.sgy", "--method", "radon")[2]


def test_released_weights_still_work():
    released = Path(__file__).parents[2] / "released" / "groundroll-unet.safetensors"
    data, signal = shot(ONE_SIDED)
    assert snr(remove_ground_roll(data, model=released).kept.samples, signal) > 22


@pytest.mark.parametrize("name", LAND)
def test_in_each_field_shot_reflections_and_first_arrivals_stay(field, name):
    whole = middle_shot(field(name))
    cut = replace(whole, samples=whole.samples[:, :1000], origin=None)
    check = PlantedShot(cut, [0]).check(remove_ground_roll)
    assert check.kept_in_cone[0] > 0.9
    assert check.first_arrivals < -15
    assert check.cone < (-20 if name == LAND[0] else -1)


def test_the_command_checks_and_draws(cli):
    write("in.sgy", shot(np.arange(24.0, 984, 12))[0])
    status, output, _ = cli("groundroll", "in.sgy", "out.sgy", "--check", "--picture", "p.png")
    assert status == 0
    assert 85 < int(re.search(r"planted in 1 gather keep (\d+)%", output)[1]) < 105
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_a_users_own_weights_are_trained_and_used(cli):
    assert cli("train", "groundroll-unet", "w.safetensors", "--examples", 2, "--steps", 10)[0] == 0
    data, _ = shot(ONE_SIDED[:30])
    own, shipped = (remove_ground_roll(data, model=m).kept.samples for m in ("w.safetensors", None))
    assert 0 < np.abs(own - shipped).max() < np.abs(data.samples).max()
