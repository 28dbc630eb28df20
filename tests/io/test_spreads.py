"""What a trace is: auxiliary and dead ones, components and receiver lines, through the commands."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import unecho
from builders import segy
from seismic import LAND, land_shot, onsets, refraction_shot
from unecho import Traces, methods
from unecho.io.spreads import receiver_lines

METHODS = {
    "groundroll": lambda shot: methods.remove_ground_roll(shot, "fk"),
    "demultiple": lambda gather: methods.demultiple(gather, "radon-ls", start=0.1),
    "subtract": lambda gather: methods.adaptive_subtraction(gather, gather, iterations=2),
}


@pytest.fixture
def mixed(tmp_path, random):
    """Two interleaved components, after a sweep and before a dead trace; and the vertical alone."""
    vertical = land_shot()[1].astype(np.float32)
    both = np.stack([vertical, 50 * random.normal(size=vertical.shape)], axis=1).reshape(64, -1)
    samples = np.vstack([np.full(400, 1e4), both, np.full(400, np.nan)])
    words = {"trid": [6, *[12, 13] * 32, 2], "offset": [77, *np.repeat(LAND, 2), 30], "fldr": 1}
    return segy(tmp_path / "mixed.sgy", samples, dt=2000, **words), Traces(vertical, 0.002, LAND)


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_component_is_processed_as_if_it_were_alone(mixed, method):
    gather = unecho.read(mixed[0])
    result, alone = method(gather), method(mixed[1])
    assert alone.removed.samples.any()
    np.testing.assert_array_equal(result.kept.samples[1:-1:2], alone.kept.samples)
    np.testing.assert_array_equal(result.kept.samples[[0, -1]], gather.samples[[0, -1]])
    assert not result.removed.samples[[0, -1]].any()


def test_auxiliary_and_dead_traces_keep_their_bytes_and_get_no_picks(cli, mixed):
    assert "2 auxiliary or dead" in cli("groundroll", "mixed.sgy", "o.sgy", "--method", "fk")[1]
    before, after = (Path(name).read_bytes()[3600:] for name in ("mixed.sgy", "o.sgy"))
    assert (before[:1840], before[-1840:]) == (after[:1840], after[-1840:])
    assert "1 dead traces and 1 auxiliary" in cli("pick", "mixed.sgy", "p.csv")[1]
    times = [row["time_s"] for row in csv.DictReader(Path("p.csv").read_text().splitlines())]
    assert (times[0], times[-1], all(times[1:-1:2])) == ("", "", True)
    kinds = json.loads(cli("info", "mixed.sgy", "--json")[1])["trace_kinds"]
    assert kinds == {"vertical": 32, "cross-line": 32, "dead": 1, "auxiliary": 1}


@pytest.mark.parametrize("angle", [0, 30, 90])
@pytest.mark.parametrize("shuffled", [False, True])
def test_parallel_lines_are_found_at_any_bearing(random, angle, shuffled):
    along, across = np.tile(10.0 * np.arange(12), 3), np.repeat([-30.0, 5, 40], 12)
    points = (along + 1j * (across + random.normal(0, 0.5, 36))) * np.exp(1j * np.radians(angle))
    order = random.permutation(36) if shuffled else np.arange(36)
    lines = receiver_lines(np.zeros(2), np.column_stack([points.real, points.imag])[order])
    assert sorted(np.unique(across[order][line]).tolist() for line, _ in lines) == [
        [-30],
        [5],
        [40],
    ]


@pytest.mark.parametrize(
    "north", [lambda x: 40 * np.sin(x / 70), lambda x: 25.0 * (x > 200), lambda x: np.abs(x - 200)]
)
def test_a_crooked_or_stepped_line_is_one_line(north):
    east = 10.0 * np.arange(48)
    assert receiver_lines(np.zeros(2), np.column_stack([east, north(east)])) == []


def test_each_line_of_a_3d_shot_is_picked_apart(cli):
    east, north = np.tile(3.0 * np.arange(-10, 10) + 1, 2), np.repeat([5.0, -14.0], 20)
    distances, late = np.hypot(east, north), np.repeat([0, 0.009], 20)
    words = {"scalco": -10, "sx": 900, "sy": 900, "gx": 900 + 10 * east, "gy": 900 + 10 * north}
    segy(Path("a.sgy"), refraction_shot(distances, late), dt=250, **words)
    assert cli("pick", "a.sgy", "p.csv", "--picture", "p.png")[::2] == (0, "")
    picks = np.genfromtxt("p.csv", delimiter=",", names=True)["time_s"]
    assert picks == pytest.approx(onsets(distances) + late, abs=0.0012)
    status, said, error = cli("info", "a.sgy", "--picture", "i.png")
    assert (status, error, "2 receiver lines" in said) == (0, "", True)
    assert Path("i.png").stat().st_size


def test_an_impossibly_late_arrival_gets_a_warning(cli):
    offsets = 2.0 * np.arange(1, 13)
    segy(Path("a.sgy"), refraction_shot(offsets, late=0.06), dt=250, offset=offsets)
    assert "impossibly late" in cli("pick", "a.sgy", "p.csv")[2]
    assert cli("pick", "a.sgy", "p.csv", "--t0", -0.06)[::2] == (0, "")
