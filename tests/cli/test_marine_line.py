import csv
from pathlib import Path

import numpy as np
import pytest

import unecho
from builders import segy
from unecho.core.scores import snr
from unecho.io.held import shots_as_traces
from unecho.studies import marine_lines
from unecho.studies.marine import earth_of, marine_gather


@pytest.fixture(scope="module")
def line():
    cable = marine_lines.Cable(shots=26, shot_spacing=30, channels=32, spacing=30, gap=4)
    earth = marine_lines.dipping_earth(300, cable, dip=2)
    made = marine_lines.ray_traced_line(earth, cable, 1.5, 16)
    return shots_as_traces(made.shots), shots_as_traces(made.surface_free)


@pytest.fixture
def truth(cli, line):
    unecho.write("in.sgy", line[0])
    return line[1]


def test_from_raw_shots_to_a_stack(cli, truth):
    source = unecho.read("in.sgy")
    assert cli("srme", "in.sgy", "a.sgy", "--removed", "m.sgy", "--picture", "a.png")[::2] == (
        0,
        "",
    )
    kept = unecho.read("a.sgy")
    assert kept.headers.tobytes() == source.headers.tobytes()
    assert snr(kept.samples + unecho.read("m.sgy").samples, source.samples) > 100
    assert snr(kept.samples, truth.samples) > snr(source.samples, truth.samples) + 10

    status, _, errors = cli("velocities", "a.sgy", "v.csv", "--picture", "v.png")
    assert (status, "bins of half" in errors) == (0, True)
    assert Path("v.csv").read_text().startswith("x,time (s),velocity (m/s),confidence\n")
    assert "by midpoint" in cli("demultiple", "a.sgy", "b.sgy", "--velocity", "v.csv")[1]
    assert unecho.read("b.sgy").headers.tobytes() == source.headers.tobytes()

    unecho.write("truth.sgy", truth)
    for name in ("in", "b", "truth"):
        assert (
            cli("stack", f"{name}.sgy", f"{name}.su", "--velocity", "v.csv", "--picture", "s.png")[
                0
            ]
            == 0
        )
    before, after, ideal = (unecho.read(f"{name}.su") for name in ("in", "b", "truth"))
    assert len(after) == 2 * 25 + 32
    assert snr(after.samples, ideal.samples) > snr(before.samples, ideal.samples) + 5


@pytest.mark.parametrize("method", ["srme", "water-layer"])
def test_a_prediction_suits_subtract(cli, truth, method):
    assert cli("predict", "in.sgy", "p.sgy", "--method", method)[::2] == (0, "")
    assert cli("subtract", "in.sgy", "p.sgy", "o.sgy")[0] == 0
    before, after = (snr(unecho.read(f).samples, truth.samples) for f in ("in.sgy", "o.sgy"))
    assert after > before + 7


def test_inverse_scattering_predicts_nothing_above_the_second_reflector(cli, line):
    shot = next(line[1].gathers("fldr"))
    unecho.write("one.sgy", shot)
    assert cli("predict", "one.sgy", "p.sgy", "--method", "inverse-scattering")[0] == 0
    near = np.abs(unecho.read("p.sgy").samples[:4])
    assert near[:, shot.times < 0.5].max() < 0.3 * near.max()


def test_processes_give_the_same_line(cli, truth):
    for jobs in (1, 2):
        assert cli("srme", "in.sgy", f"{jobs}.sgy", "--jobs", jobs, "--iterations", 2)[0] == 0
    assert snr(unecho.read("2.sgy").samples, unecho.read("1.sgy").samples) > 50


def test_unrelated_gathers_are_each_picked_and_not_smoothed(cli):
    seeds = (3010, 3011, 3012)
    gathers = [marine_gather(seed, traces=40, samples=700).raw for seed in seeds]
    samples, offsets = (
        np.concatenate([vars(g)[n] for g in gathers]) for n in ("samples", "offsets")
    )
    segy(Path("in.sgy"), samples, offset=np.rint(offsets), cdp=np.repeat([1, 2, 3], 40))
    assert cli("velocities", "in.sgy", "v.csv")[::2] == (0, "")
    rows = np.array(list(csv.reader(Path("v.csv").read_text().splitlines()))[1:], float)
    for cmp, seed in enumerate(seeds, 1):
        earth = earth_of(seed, samples=700)
        found = np.interp(earth.two_way_times, *rows[rows[:, 0] == cmp, 1:3].T)
        assert np.abs(found / earth.rms_velocities(earth.two_way_times) - 1).mean() < 0.015
    assert "their velocities were picked" in cli("demultiple", "in.sgy", "o.sgy")[2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["srme", "in.sgy", "in.sgy"], "same file as an input"),
        (["srme", "in.sgy", "o.sgy", "--water-velocity", "1.5"], "m/s"),
        (["srme", "in.sgy", "o.sgy", "--key", "tracl"], "eight offsets"),
        (["predict", "in.sgy", "o.txt"], ".sgy"),
        (["velocities", "in.sgy", "o.sgy"], ".csv"),
        (["velocities", "in.sgy", "o.csv", "--key", "tracl"], "no CMP numbers"),
        (["stack", "in.sgy", "o.sgy", "--velocity", "absent.csv"], "does not exist"),
        (["stack", "in.sgy", "o.sgy", "--picture", "p.doc"], ".png"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing(cli, truth, arguments, cause):
    status, _, errors = cli(*arguments)
    assert (status, cause in errors) == (2, True), errors
    assert [path.name for path in Path().iterdir()] == ["in.sgy"]
