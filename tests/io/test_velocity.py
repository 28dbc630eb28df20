import numpy as np
import pytest

from builders import segy
from unecho import InputError, UnechoWarning
from unecho.io.reader import SeismicFile
from unecho.io.velocity import read_velocities
from unecho.io.velocity_places import placed

TIMES = np.array([0, 0.5, 1.25, 2, 9])


def read(tmp_path, text, encoding="utf-8", **units):
    (tmp_path / "v").write_bytes(text.encode(encoding))
    return read_velocities(tmp_path / "v", **units)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "0.5 1524\n2 3048\n",
        "0,5 1524\r\n2,0 3048\r\n",
        "500,1524\n2000,3048",
        "0.5, 1524\n2, 3048\n",
        "Données de 2024;;\n\nTime (s);Velocity (m/s);\n0,5;1.524,0;\n;;\n2;3.048,0;\n",
        "2024 survey, line 7\nvrms_ft_s,twt_ms\n10000,2000\n5000,500\n",
        'time,velocity\n"0.5","1,524"\n"2.0","3,048"\n',
        "# time (ms)  velocity (km/s)\n500  1.524  # sea bed\n2000  3.048\n",
        "time\tvelocity\nms\tft/s\n500\t5 000\n2000\t10 000\n",
    ],
)
def test_one_function_in_many_spellings(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding).at(TIMES) == pytest.approx([1524, 1524, 2286, 3048, 3048])


def test_velocities_are_linear_between_cmps_and_constant_beyond(tmp_path):
    field = read(tmp_path, "200 1 3000\n100 0 1500\n100 2 2500\n")
    at_one_second = [field.at(np.array([1.0]), cmp)[0] for cmp in (0, 100, 125, 200, 900)]
    assert at_one_second == [2000, 2000, 2250, 3000, 3000]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 4900\n2 9000\n", "--velocity-unit"),
        ("0 1500\n50 2000\n", "--time-unit"),
        ("time;velocity\n0;1500\n1,500;2000\n", "line 3.*decimals or thousands"),
        ("0,1500\n1,fast\n", "line 2.*'fast'"),
        ("t,v\n#N/A,1500\n1,2000\n", "line 2.*'#N/A'"),
        ("0,1500\n1\n", "line 2"),
        ("t (s),v (m/s)\n0,1500\n1,-2000\n", "line 3.*cannot be right"),
        ("1 1500\n1 1600\n", "second velocity"),
        ("depth,velocity\n0,1500\n900,2000\n", "columns of time"),
        ("time,vint\n0,1500\n1,2000\n", "stacking velocity"),
        ("nothing here", "no rows"),
    ],
)
def test_doubt_is_refused_by_name(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_a_given_unit_settles_the_doubt(tmp_path):
    assert read(tmp_path, "0 5000\n2 9000\n", velocity_unit="ft/s").at(TIMES)[0] == 1524


@pytest.mark.parametrize(
    "text",
    [
        "SP,time (ms),velocity\n100,0,1524\n100,2000,3048\n200,0,1600\n200,1000,2000\n",
        "Inline Xline Time Vrms\n1 100 0 1524\n1 100 2 3048\n1 200 0 1600\n1 200 1 2000\n",
        "  CDP  TIME  VEL\n  100   0 1524\n     2000 3048\n  200   0 1600\n     1000 2000\n",
        "cdp;twt;vrms\n100;0;1524\n;2000;3048\n200;0;1600\n;1000;2000\n",
        "cdp,cdp_x,OWT (ms),vint,vrms\n100,5,0,9,1524\n100,5,1000,9,3048\n200,7,0,9,1600\n"
        "200,7,500,9,2000\n",
        "cdp=100,200\ntnmo=0,2\nvnmo=1524,3048\n# picked again\ntnmo=0,1\nvnmo=1600,2000\n",
        "sunmo cdp=100,200 \\\n tnmo=0,2 vnmo=1524,\\\n3048 \\\n tnmo=0,1 vnmo=1600,2000 > o\n",
        "HANDVEL\t100\t0\n0\t1524\n2000\t3048\nHANDVEL\t200\t0\n0 1600 1000 2000 0 0\nEND\n",
        "* Line 1\nVFUNC   1       100\n0       1524    2000    3048\nVFUNC   1       200\n0 1600\n"
        "1000 2000\n",
    ],
)
def test_two_functions_as_systems_write_them(tmp_path, text):
    field = read(tmp_path, text)
    assert [field.at(np.array([1.0]), cmp)[0] for cmp in (100, 200)] == [2286, 2000]


def test_a_parameter_file_in_feet_with_very_long_lines(tmp_path):
    times, speeds = (",".join(map(str, np.linspace(a, b, 30_001))) for a, b in ((0, 2), (5e3, 1e4)))
    with pytest.warns(UnechoWarning, match="ft/s"):
        field = read(tmp_path, f"tnmo={times}\nvnmo={speeds}\n")
    assert field.at(np.array([1.0])) == pytest.approx(2286)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("place,time,v\n1,0,1500\n2,0.1,1600\n1,1,2000\n2,1.1,2400\n", "'place' parts several"),
        ("0 1500\n1 2000\n0.1 1600\n1.1 2400\n", "line 3: the times start again"),
        ("cmp,time,Dix velocity\n1,0,1500\n1,1,2000\n", "Dix"),
        ("cdp=1,2\ntnmo=0,1\nvnmo=1500,2000\n", "2 cdp, 1 tnmo"),
        ("HANDVEL 1\n0 1500 900\n", "line 2: a time has no velocity"),
        ("1 0 1500\n1 1 2000\n1 2\n", "line 3"),
    ],
)
def test_functions_are_never_merged_or_guessed(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def velocity_of_gather(tmp_path, text, **words):
    file = SeismicFile(segy(tmp_path / "a", np.ones((2, 9)), **words))
    return placed(read(tmp_path, text), file, "cdp").of(file.read())[0], " ".join(file.notes)


@pytest.mark.parametrize(
    ("heading", "words", "velocity", "note"),
    [
        ("cmp", {"cdp": 125}, 2250, ""),
        ("cmp", {"cdp": 9000}, 3000, "Check the numbering"),
        ("sp", {"cdp": 150, "sp": 125}, 2250, ""),
        ("sp", {"cdp": 125, "ep": [110, 190]}, 2250, "taken for the file's cdp"),
        ("CDP_X", {"cdp": 150, "sx": 1000, "gx": 1500, "scalco": -10}, 2250, ""),
    ],
)
def test_a_gather_is_found_among_the_places(tmp_path, heading, words, velocity, note):
    found, notes = velocity_of_gather(tmp_path, f"{heading},t,v\n100,0,2000\n200,0,3000\n", **words)
    assert (found, note in notes, bool(notes)) == (velocity, True, bool(note))


def test_inlines_and_crosslines_are_both_interpolated(tmp_path):
    text = "iline xline t v\n1 10 0 2000\n1 20 0 2100\n5 10 0 3000\n5 20 0 3100\n"
    assert velocity_of_gather(tmp_path, text, iline=2, xline=15) == (2300, "")
    with pytest.raises(InputError, match="no inline numbers"):
        velocity_of_gather(tmp_path, text, cdp=15)
    with pytest.raises(InputError, match="by x"):
        velocity_of_gather(tmp_path, "CDP_X,t,v\n100,0,2000\n200,0,3000\n", cdp=150)
