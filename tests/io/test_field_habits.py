"""Files with the untidiness of real surveys: stray headers, surveyed positions, extra columns."""

import numpy as np
import pytest

import unecho
from builders import segy
from unecho import UnechoWarning
from unecho.io.reader import SeismicFile
from unecho.io.velocity import read_velocities

X = 10 * np.arange(1, 25)
ONES = np.ones((96, 250))


@pytest.mark.parametrize("delays", [[0, 100, 100, 7], [-999, 100, 108, 3000]])
def test_auxiliary_traces_have_no_say_in_the_time_axis(tmp_path, random, delays):
    samples = random.normal(size=(4, 50))
    words = {"trid": [4, 1, 1, 2], "delrt": delays, "offset": [9999, 10, 20, 0]}
    path = segy(tmp_path / "a", samples, dt=4000, **words)
    traces = unecho.read(path)
    assert (traces.t0, traces.samples.shape[1]) == (0.1, 50 + (delays[2] - 100) // 4)
    unecho.write(tmp_path / "b.sgy", traces)
    assert (tmp_path / "b.sgy").read_bytes() == path.read_bytes()


def test_a_word_in_decimetres_gives_way_to_surveyed_coordinates(tmp_path, random):
    exact = np.tile(X, 4) + random.normal(0, 0.2, 96).round(2)
    words = {"offset": np.rint(10 * exact), "gx": np.rint(100 * exact), "scalco": -100}
    assert SeismicFile(segy(tmp_path / "a", ONES, **words)).offsets == pytest.approx(exact)


def test_the_word_is_kept_if_the_coordinates_are_no_finer(tmp_path):
    side = np.rint(X / 2 / np.sqrt(2))
    path = segy(tmp_path / "a", ONES[:24], offset=X // 2, gx=side, gy=side)
    assert unecho.read(path).offsets.tolist() == (X // 2).tolist()


def test_a_word_that_is_missing_from_one_shot_gets_a_note(tmp_path):
    path = segy(tmp_path / "a", ONES, offset=np.r_[X, X, X, 0 * X], gx=np.tile(X, 4))
    assert "differ on" in SeismicFile(path).notes[0]


@pytest.mark.parametrize(
    "words",
    [
        {"cdp": 1, "iline": np.repeat([1, 2], 48), "xline": np.repeat([1, 2, 1, 2], 24)},
        {"cdp": np.tile([1, 2], 48), "iline": np.tile([1, 1, 2, 2], 24), "offset": np.arange(96)},
        {"cdp": np.arange(96), "fldr": np.repeat([1, 2, 3, 4], 24)},
        {"iline": np.repeat([1, 2], 48), "xline": np.repeat([1, 2, 1, 2], 24)},
    ],
)
def test_four_gathers_are_told_apart(tmp_path, words):
    split = np.tile(np.abs(X - 125), 4)
    file = SeismicFile(segy(tmp_path / "a", ONES, **{"offset": split} | words))
    assert list(map(len, file.groups(file.gather_key()))) == [24] * 4


def test_a_geometry_table_with_a_row_of_units(tmp_path):
    (tmp_path / "g").write_text("sx,gx\nft,ft\n0,10\n0,20\n")
    traces = unecho.read(segy(tmp_path / "a", ONES[:2]), geometry=tmp_path / "g")
    assert traces.offsets == pytest.approx([3.048, 6.096])


def test_a_lone_northing_gets_a_warning(tmp_path):
    (tmp_path / "g").write_text("sx,sy,gx,y2\n0,500,10,500\n0,500,20,500\n")
    with pytest.warns(UnechoWarning, match="only one of source_y"):
        unecho.read(segy(tmp_path / "a", ONES[:2]), geometry=tmp_path / "g")


@pytest.mark.parametrize(
    "text",
    [
        "line,cdp,t,v\nL-1,100,0,1500\nL-1,100,2,2500\nL-1,200,0,1600\nL-1,200,2,2600\n",
        "cdp,shot,station,t,v\n100,1,5,0,1500\n100,1,5,2,2500\n200,2,6,0,1600\n200,2,6,2,2600\n",
        "cdp,il,xl,t,v\n100,1,5,0,1500\n100,1,5,2,2500\n200,2,6,0,1600\n200,2,6,2,2600\n",
        "VFUNC 100 5000 700\n0 1500 2000 2500\nVFUNC 200 6250 700\n0 1600 2000 2600\n",
        "cdp=100,200\ntnmo=0\\\n,2\nvnmo=1500\\\n,2500\ntnmo=0,2\nvnmo=1600,2600\n",
    ],
)
def test_velocities_by_cmp_whatever_stands_beside_it(tmp_path, text):
    (tmp_path / "v").write_text(text)
    field = read_velocities(tmp_path / "v")
    assert field.places_are == "cmp"
    assert field.at(np.array([1.0]), 150).tolist() == [2050]


def test_every_data_section_of_a_log_is_read(tmp_path):
    lines = ["~Version", "VERS. 3.0 :", "WRAP. NO :", "DLM . COMMA :", "~Well", "NULL. -999.25 :"]
    for run, (curve, value) in enumerate([("DT.US/M", 500), ("DTCO.US/M", 400)], 1):
        lines += [f"~Log_Definition[{run}]", "DEPT.M :", f"{curve} :"]
        lines += [f"~Log_Data[{run}] | Log_Definition[{run}]"]
        lines += [f"{20 * run + step},{value}" for step in range(20)]
    (tmp_path / "w").write_text("\n".join(lines))
    assert unecho.read_well(tmp_path / "w").vp.tolist() == [2000] * 20 + [2500] * 20


@pytest.mark.parametrize(
    ("words", "offsets", "remark"),
    [
        ({"offset": np.arange(24), "gx": X}, X, "counts the channels"),
        ({"offset": X // 10 - 12, "gx": 25 * (X // 10 - 12)}, 2.5 * X - 300, "counts the channels"),
        ({"offset": X // 10, "gx": 10 * X}, X / 10, "using the word"),
        ({"offset": X, "gx": 7 * X}, X, "using the word"),
        ({"offset": X // 10, "gx": 100 + X // 10}, X / 10, "using the word"),
        ({"gx": X // 5, "scalco": -10000}, X / 50000, "If they are degrees"),
    ],
)
def test_doubtful_offsets_get_a_note(tmp_path, words, offsets, remark):
    file = SeismicFile(segy(tmp_path / "a", ONES[:24], **words))
    assert file.offsets == pytest.approx(offsets)
    assert remark in file.notes[0]


def test_a_hillside_is_no_borehole(tmp_path):
    assert SeismicFile(segy(tmp_path / "a", ONES[:24], gelev=300 + X // 10)).offset_source == "none"


@pytest.mark.parametrize("place", ["CDP No.", "ShotNo"])
def test_a_place_may_be_headed_as_a_number(tmp_path, place):
    (tmp_path / "v").write_text(f"{place} TWT Vrms\n100 0 1500\n200 0 1600\n")
    assert read_velocities(tmp_path / "v").cmps.tolist() == [100, 200]


def test_the_unit_of_depth_may_stand_with_the_first_depth(tmp_path):
    heading = "~V\nVERS. 2.0 :\n~W\nSTRT.FT 100 :\n~C\nDEPT. :\nDT.US/M :\n~A\n"
    (tmp_path / "w").write_text(heading + "100 500\n200 500\n")
    assert unecho.read_well(tmp_path / "w").depths == pytest.approx([30.48, 60.96])
