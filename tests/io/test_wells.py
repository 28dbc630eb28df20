import numpy as np
import pytest

from unecho import InputError
from unecho.io.wells import read_well
from unecho.modeling import block_log

DEPTHS = 500 + np.arange(300.0)
VP = np.select([DEPTHS < 560, DEPTHS < 720], [2000.0, 3000.0], 2500.0)


def las(path, curves, *, wrapped=False, encoding="utf-8"):
    rows = np.column_stack(list(curves.values()))
    joint = "\n" if wrapped else " "
    text = f"~V\nVERS. 2.0 :\nWRAP. {'YES' if wrapped else 'NO'} :\n~W\nNULL. -999.25 :\n~C\n"
    text += "".join(f"{name} : a curve\n" for name in curves) + "~A\n"
    path.write_text(
        text + "".join(f"{r[0]}{joint}{' '.join(map(str, r[1:]))}\n" for r in rows), encoding
    )
    return path


@pytest.mark.parametrize("wrapped", [False, True])
@pytest.mark.parametrize(
    "curves",
    [
        {"DEPT.M": DEPTHS, "DT.US/M": 1e6 / VP, "RHOB.K/M3": VP * 0 + 2200},
        {
            "DEPT.ft": DEPTHS[::-1] / 0.3048,
            "dtco.µs/ft": 304800 / VP[::-1],
            "RHOZ.g/cm³": VP * 0 + 2.2,
        },
    ],
)
def test_units_are_converted_as_stated(tmp_path, curves, wrapped):
    log = read_well(las(tmp_path / "a.las", curves, wrapped=wrapped))
    assert np.array([log.depths, log.vp, log.densities]) == pytest.approx(
        np.array([DEPTHS, VP, VP * 0 + 2200])
    )
    assert np.isnan(log.vs).all()


def test_blocks_are_found_through_nulls_and_spikes_without_density_or_shear(tmp_path):
    sonic = 1e6 / VP
    sonic[[10, 11, 150]], sonic[[30, 200]] = -999.25, (200, 900)
    earth = block_log(
        read_well(las(tmp_path / "a.las", {"DEPT.M": DEPTHS, "DT.US/M": sonic})), 3, 80
    )
    assert earth.thicknesses.tolist() == [80, 60, 160]
    assert earth.vp == pytest.approx([1500, 2000, 3000, 2500])
    assert earth.densities[2] == pytest.approx(2294, abs=1)
    assert earth.vs[2] == pytest.approx(1414)


@pytest.mark.parametrize(
    ("curve", "cause"),
    [
        ("GR.GAPI", "no sonic log.*DEPT, GR"),
        ("DT.", "DT has the unknown unit"),
        ("DT.US/FT", "no sonic log with plausible"),
    ],
)
def test_what_is_missing_is_named(tmp_path, curve, cause):
    with pytest.raises(InputError, match=cause):
        read_well(las(tmp_path / "a.las", {"DEPT.M": DEPTHS, curve: 1e6 / VP}))


def test_a_file_that_is_not_las(tmp_path):
    (tmp_path / "a.las").write_text("depth,dt\n1,2\n")
    with pytest.raises(InputError, match="LAS"):
        read_well(tmp_path / "a.las")


@pytest.mark.parametrize("name", ["wells/L-30.las", "wells/P-135_out.LAS"])
def test_blocking_a_real_log_keeps_its_travel_time(field, name, random):
    log = read_well(field(name))
    earth = block_log(log, 20, 100)
    above = log.depths < log.depths[0] + earth.depths[-1] - 100
    time = 2 * np.trapezoid(1 / log.vp[above], log.depths[above])
    assert np.ptp(earth.two_way_times) == pytest.approx(time, rel=0.002)
    other = earth.perturbed(random)
    assert other.vp[0] == 1500
    assert 0.015 < np.std(np.log(other.vp / earth.vp)) < 0.05
    assert other.vs / other.vp == pytest.approx(earth.vs / earth.vp)
