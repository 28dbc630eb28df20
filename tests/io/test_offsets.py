"""Where a trace is: the offset word against the coordinates, other bytes, and geometry tables."""

import numpy as np
import pytest

import unecho
from builders import segy
from seismic import raw_segy
from unecho import InputError, UnechoWarning
from unecho.io.reader import SeismicFile

X = 10 * np.arange(1, 25)
ONES = np.ones((24, 250))
METRES = {"sx": 700, "gx": 700 + X}


@pytest.mark.parametrize(
    ("words", "source", "remark"),
    [
        ({"offset": 1000 * X, "scalco": -1000, "gx": 1000 * X}, "coordinates", "no wave"),
        ({"offset": 10 * X, "scalco": -10, "gx": 10 * X}, "coordinates", "10 times"),
        ({"offset": 1} | METRES, "coordinates", "is 1 on every trace"),
        ({"offset": X // 10} | METRES, "coordinates", "counts the channels"),
        ({"offset": np.float32(X).view("i4")} | METRES, "coordinates", "no wave"),
        ({"offset": np.float32(X).view("i4")}, "offset word", "IEEE floats"),
        ({"offset": X, "gx": 100 * X}, "offset word", None),  # A scalar that was left out,
        ({"offset": X, "gx": X, "scalco": -100}, "offset word", None),  # or was not applied.
        ({"offset": X, "gx": X[::-1] + 300}, "offset word", "--offsets word or coordinates"),
        ({"counit": 3} | METRES, "coordinates", None),  # No angle is so large.
    ],
)
def test_the_one_that_holds_is_used(tmp_path, words, source, remark):
    file = SeismicFile(segy(tmp_path / "a", ONES, **words))
    assert (file.offsets.tolist(), file.offset_source) == (X.tolist(), source)
    assert [remark in note for note in file.notes] == [True] * (remark is not None)
    unecho.write(tmp_path / "b.sgy", file.read())
    assert SeismicFile(tmp_path / "b.sgy").offsets.tolist() == X.tolist()


def test_the_user_may_choose(tmp_path):
    path = segy(tmp_path / "a", ONES, offset=X, gx=2 * X)
    assert unecho.read(path, offsets_from="word").offsets[0] == 10
    assert unecho.read(path, offsets_from="coordinates").offsets[0] == 20


def test_a_rounded_word_gives_way_to_finer_coordinates(tmp_path):
    exact = 0.75 * np.arange(-11, 13)
    path = segy(tmp_path / "a", ONES, dt=250, offset=np.trunc(exact), gx=100 * exact, scalco=-100)
    assert unecho.read(path).offsets.tolist() == exact.tolist()


def test_impossible_offsets_are_not_used(tmp_path):
    file = SeismicFile(segy(tmp_path / "a", ONES, offset=10**6 * X))
    with pytest.raises(InputError, match=r"no wave could cover.*--geometry"):
        file.require_offsets()


# At 60° north on WGS 84, a degree of longitude is 55.800 km and one of latitude 111.412.
@pytest.mark.parametrize(
    ("counit", "scalco", "sx", "sy", "gx", "gy", "metres"),
    [
        (2, -100, 3_600_000, 21_600_000, 3_603_600, 21_600_000, 558.00),
        (3, -10000, 100_000, 600_000, 100_000, 600_100, 1114.12),
        (3, -10000, 1_799_950, 600_000, -1_799_950, 600_000, 558.00),
        (4, -100, 9_594_200, 60_000_000, 10_001_800, 60_000_000, 558.00),
    ],
)
def test_geographic_coordinates(tmp_path, counit, scalco, sx, sy, gx, gy, metres):
    path = segy(tmp_path / "a", ONES[:1], counit=counit, scalco=scalco, sx=sx, sy=sy, gx=gx, gy=gy)
    assert unecho.read(path).offsets[0] == pytest.approx(metres, abs=0.05)


@pytest.mark.parametrize(("place", "kind"), [("233", "i"), ("233:i2", "h"), ("233:f4", "f")])
def test_a_word_is_found_by_its_byte_and_type(tmp_path, place, kind):
    values = X + 0.25 if kind == "f" else X
    path = raw_segy(tmp_path / "a", ONES, words={233: (kind, values)})
    assert unecho.read(path, header_words={"offset": place}).offsets.tolist() == values.tolist()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ({"ofset": "233"}, "mean 'offset'"),
        ({"offset": "239:i4"}, "240 bytes"),
        ({"cdp": "1:x"}, "type"),
    ],
)
def test_a_bad_place_is_refused(tmp_path, words, cause):
    with pytest.raises(InputError, match=cause):
        unecho.read(segy(tmp_path / "a", ONES), header_words=words)


@pytest.mark.parametrize(
    "table",
    [
        "offset (m)\tremark\n5.5\t0\n10\t0\n-3\t0\n1.5\t0\n",
        "offset\n5.5\n10\n-3\n1.5\n",
        "Shot;Channel;Source X;Receiver X\n8;3;8,5;10\n7;2;0;5,5\n7;3;0;10\n8;2;8,5;5,5\n",
        "trace,sx,sy,gx,gy\n2,0,0,3.3,4.4\n3,0,0,6,8\n5,0,3,0,0\n6,0,0,0,1.5\n",
    ],
)
def test_a_geometry_table_places_the_seismic_traces(tmp_path, table):
    words = {"fldr": [7] * 3 + [8] * 3, "tracf": [1, 2, 3] * 2, "trid": [4, 1, 1] * 2}
    (tmp_path / "g").write_text(table)
    traces = unecho.read(segy(tmp_path / "a", ONES[:6], **words), geometry=tmp_path / "g")
    assert traces.offsets == pytest.approx([0, 5.5, 10, 0, -3, 1.5])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("channel,offset\n1,5\n2,10\n", "no row for channel 3"),
        ("channel,offset\n1,5\n1,6\n", "line 3: a second row"),
        ("sx,gx\n0,5\n0,10\n", "2 rows for 3 traces"),
        ("1,5\n2,10\n3,15\n", "headed offset"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(tmp_path, table, cause):
    (tmp_path / "g").write_text(table)
    with pytest.raises(InputError, match=cause):
        unecho.read(segy(tmp_path / "a", ONES[:3]), geometry=tmp_path / "g")


@pytest.mark.parametrize(
    ("words", "key"),
    [
        ({"iline": np.repeat([1, 1, 2, 2], 6), "xline": np.repeat([1, 2, 1, 2], 6)}, "iline,xline"),
        ({"cdp": np.repeat([7, 8, 7, 8], 6), "iline": np.repeat([1, 2], 12)}, "cdp,iline"),
        ({"cdp": np.repeat([1, 2, 3, 4], 6), "iline": np.arange(24)}, "cdp"),
    ],
)
def test_gathers_of_a_3d_survey(tmp_path, words, key):
    file = SeismicFile(segy(tmp_path / "a", ONES, offset=np.tile(X[:6], 4), **words))
    assert file.gather_key() == key
    assert [group.tolist() for group in file.groups(key)] == np.arange(24).reshape(4, 6).tolist()
    assert not file.doubts_of(key)
    assert "only 6 different offsets" in file.doubts_of("none")[0]


def test_an_auxiliary_trace_has_no_station_and_a_dead_one_keeps_its_own(tmp_path):
    path = segy(tmp_path / "a", ONES[:5], trid=[4, 6, 1, 2, 1])
    assert unecho.read(path, first_offset=10, spacing=10).offsets[[2, 4]].tolist() == [10, 30]
    path = segy(tmp_path / "b", ONES[:6], trid=[12, 13, 2, 13, 12, 13])
    offsets = unecho.read(path, first_offset=10, spacing=10).offsets
    assert offsets[[0, 1, 3, 4, 5]].tolist() == [10, 10, 20, 30, 30]


def test_a_delay_that_is_a_pre_trigger_is_doubted(tmp_path):
    samples = np.zeros((2, 200))
    samples[:, 52] = 1
    with pytest.warns(UnechoWarning, match="--t0 -0.05"):
        unecho.read(segy(tmp_path / "a", samples, dt=1000, delrt=50, offset=[1, 2]))
    assert (
        unecho.read(segy(tmp_path / "b", samples, dt=1000, delrt=50, offset=[99, 200])).t0 == 0.05
    )
