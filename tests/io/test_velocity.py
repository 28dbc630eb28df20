import numpy as np
import pytest

from unecho import InputError
from unecho.io.velocity import read_velocities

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
