import csv
from pathlib import Path

import numpy as np
import pytest

from builders import seg2, segy
from unecho.io.tables.sgt import read_sgt
from unecho.modeling import damped_sine
from unecho.modeling.events import draw
from unecho.studies.enescu.chain import stand_in_survey

STATIONS = 2.0 * np.arange(24)
SOURCES = {2: 0.0, 9: 22.0, 10: 46.0}  # By the number in the file's name.


def onsets(source):
    return np.minimum(np.abs(STATIONS - source) / 400, 0.02 + np.abs(STATIONS - source) / 1800)


TRUE = np.concatenate([onsets(source) for source in SOURCES.values()])


@pytest.fixture
def folder(cli, random):
    """Three SEG-2 files with no positions, and a table that has them."""
    Path("shots").mkdir()
    Path("shots/notes.txt").write_text("windy")
    table = ["shot,channel,source_x,receiver_x"]
    for number, source in SOURCES.items():
        samples = draw(onsets(source), 1, 0.00025 * np.arange(800), damped_sine(50, 0.00025))
        samples += 0.01 * random.normal(size=samples.shape)
        seg2(Path(f"shots/s {number}.sg2"), samples, SAMPLE_INTERVAL=0.00025)
        table += [f"{number},{k},{source},{x}" for k, x in enumerate(STATIONS, 1)]
    Path("geometry.csv").write_text("\n".join(table))
    return ["shots", "--geometry", "geometry.csv"]


def times():
    return np.array([float(row["time_s"]) for row in rows()])


def rows():
    return list(csv.DictReader(Path("p.csv").read_text().splitlines()))


def test_pick_counts_from_the_shot_and_leaves_a_dead_trace_empty(cli):
    shot, true = stand_in_survey(0)[0]
    samples = shot.samples * (np.arange(24) != 5)[:, None]
    seg2(
        Path("s.dat"),
        samples,
        SAMPLE_INTERVAL=shot.dt,
        DELAY=0.01,
        SOURCE_LOCATION=0,
        RECEIVER_LOCATION=shot.offsets,
    )
    assert cli("pick", "s.dat", "p.csv", "--picture", "p.png")[::2] == (0, "")
    assert (rows()[5]["trace"], rows()[5]["time_s"], rows()[5]["quality"]) == ("6", "", "0.00")
    times = [float(row["time_s"]) for row in rows() if row["time_s"]]
    np.testing.assert_allclose(times, np.delete(true, 5) + 0.01, atol=0.002)
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert cli("pick", "s.dat", "s.dat")[0] == 2


def test_pick_takes_the_shots_of_a_line_one_by_one(cli):
    shots = stand_in_survey(1)
    offsets = np.concatenate([s.traces.offsets for s in shots]).astype(int)
    segy(
        Path("l.sgy"),
        np.vstack([s.traces.samples for s in shots]),
        dt=250,
        fldr=np.repeat([7, 8, 9], 24),
        offset=offsets,
    )
    assert "3 shots" in cli("pick", "l.sgy", "p.csv")[1]
    np.testing.assert_allclose(
        [float(r["time_s"]) for r in rows()],
        np.concatenate([s.published for s in shots]),
        atol=0.002,
    )


def test_a_folder_is_picked_in_the_order_of_its_numbers_with_one_table(cli, folder):
    status, said, notes = cli("pick", *folder[1:], folder[0], "p.csv", "--travel-times", "t.png")
    assert (status, "numbers in the files' names" in notes, "in 3 pairs" in said) == (0, True, True)
    assert [row["file"] for row in rows()[::24]] == ["s 2.sg2", "s 9.sg2", "s 10.sg2"]
    assert [float(row["offset_m"]) for row in rows()[24:26]] == [-22, -20]
    assert times() == pytest.approx(TRUE, abs=0.0015)
    assert 0 < np.median([float(row["uncertainty_s"]) for row in rows()]) < 0.002
    assert Path("t.png").stat().st_size


def test_a_table_of_stations_gives_the_same_offsets(cli, folder):
    shots = {source: number for number, source in SOURCES.items()}
    Path("stations.csv").write_text(
        "".join(f"{x},0,0,1,{shots.get(x, -1)},1,24\n" for x in STATIONS)
    )
    assert cli("pick", "shots", "p.csv", "--geometry", "stations.csv")[0] == 0
    wanted = np.concatenate([STATIONS - source for source in SOURCES.values()])
    assert [float(row["offset_m"]) for row in rows()] == wanted.tolist()


def test_a_sgt_file_holds_each_place_once_and_no_pick_at_the_source(cli, folder):
    assert cli("pick", "shots", "p.sgt", *folder[1:])[0] == 0
    assert Path("p.sgt").read_text().startswith("24 # shot/geophone points, picked by")
    picks = read_sgt("p.sgt")
    distances = np.abs(picks.places[picks.receivers, 0] - picks.places[picks.sources, 0])
    assert picks.times.size == 3 * 23
    wanted = np.minimum(distances / 400, 0.02 + distances / 1800)
    assert picks.times == pytest.approx(wanted, abs=0.0015)


@pytest.mark.parametrize("kind", ["ours", "spreadsheet", "sgt"])
def test_the_rest_follow_the_habit_of_one_shot(cli, folder, kind):
    own = onsets(22.0) + 0.004
    name = "own.sgt" if kind == "sgt" else "own.csv"
    if kind == "ours":
        lines = ["trace,shot,offset_m,time_s,quality,uncertainty_s,file", "1,2,0,,0,,s 9.sg2"]
        lines += [f"{k},2,0,{t},1,,s 9.sg2" for k, t in enumerate(own[1:], 2)]
    elif kind == "spreadsheet":
        lines = ["Shot;Channel;Time (ms)", "2;1;"]
        lines += [f"2;{k};{1e3 * t:.4f}".replace(".", ",") for k, t in enumerate(own[1:], 2)]
    else:
        lines = ["24", "# x z", *(f"{x} 600" for x in STATIONS), "24", "# g s t valid"]
        lines += [f"{k} 12 {t} {int(k > 1)}" for k, t in enumerate(own, 1)]
    Path(name).write_text("\n".join(lines))
    assert "later than ours" in cli("pick", "shots", "p.csv", *folder[1:], "--like", name)[1]
    assert times()[25:48] == pytest.approx(own[1:], abs=1e-6)
    assert np.median(times()[48:] - TRUE[48:]) == pytest.approx(0.004, abs=0.0003)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("shot,channel,time_s\n1,1,12.5", "head them time_ms"),
        ("shot,channel,time_s\n4,1,0.01", "no row of these"),
        ("shot,channel,time_s\n1,1,0.01\n1,1,0.02", "line 3"),
        ("channel,time_s\n1,0.01", "headed shot"),
        ("shot,channel,time_s\n1,1,0.01", "6 picks or more"),
        ("1,1,0.01", "headed time_s"),
    ],
)
def test_bad_picks_of_ones_own_are_refused(cli, folder, text, cause):
    Path("own.csv").write_text(text)
    status, _, error = cli("pick", "shots", "p.csv", "--like", "own.csv")
    assert (status, cause in error, Path("p.csv").exists()) == (2, True, False)


def test_other_bad_requests_are_refused(cli, folder):
    assert "--geometry" in cli("pick", "shots", "p.sgt")[2]
    assert "twice" in cli("pick", "shots", "shots/s 2.sg2", "p.csv")[2]
    assert "overwrite" in cli("pick", "shots", "geometry.csv", *folder[1:])[2]
    assert "must end in" in cli("pick", "shots/s 2.sg2", "shots/s 9.sg2")[2]
    Path("geometry.csv").write_text("shot,channel,offset\n70,1,5\n")
    assert "neither" in cli("pick", "shots", "p.csv", *folder[1:])[2]


def test_the_picker_can_be_trained_and_its_weights_used(cli, folder):
    assert cli("train", "pick-unet", "w.safetensors", "--steps", 10)[0] == 0
    assert cli("pick", "shots/s 2.sg2", "p.csv", "--model", "w.safetensors")[0] == 0
    assert times() != pytest.approx(onsets(0), abs=0.0015)
    assert "--from" in cli("train", "pick-unet", "x.safetensors", "--field")[2]


def test_in_an_edited_copy_of_our_table_only_the_changed_shots_teach(cli, folder):
    assert cli("pick", "shots", "p.csv", *folder[1:])[0] == 0
    before, edited = times(), rows()
    for row in edited[:24]:
        row["time_s"] = float(row["time_s"]) + 0.003
    with Path("own.csv").open("w") as file:
        writer = csv.DictWriter(file, edited[0])
        writer.writeheader()
        writer.writerows(edited)
    assert "3.00 ms later" in cli("pick", "shots", "p.csv", *folder[1:], "--like", "own.csv")[1]
    assert times() - before == pytest.approx(0.003, abs=1e-5)
    Path("other.sg2").write_bytes(Path("shots/s 9.sg2").read_bytes())
    assert "no row of these" in cli("pick", "other.sg2", "p.csv", "--like", "own.csv")[2]


def test_a_forgotten_output_costs_no_table(cli, folder):
    before = Path("geometry.csv").read_text()
    assert "did not write it" in cli("pick", "shots", "geometry.csv")[2]
    assert Path("geometry.csv").read_text() == before
