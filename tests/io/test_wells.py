import numpy as np
import pytest

from unecho import InputError, UnechoWarning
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


UPPER = DEPTHS < 600
NULL = np.full(300, -999.25)


@pytest.mark.parametrize(
    "curves",
    [
        {"DT.US/M": np.where(UPPER, 1e6 / VP, NULL), "DT .US/M": np.where(UPPER, NULL, 1e6 / VP)},
        {"DT_1.US/M": np.where(UPPER, 1e6 / VP, NULL), "VP.M/S": np.where(UPPER, 1234, VP)},
        {"DT.": NULL, "DTCO.US/M": 1e6 / VP},
        {"ACTC.USEC/M": 1e6 / VP},
    ],
)
def test_runs_are_spliced_and_empty_curves_passed_over(tmp_path, curves):
    densities = {"RHOB.G/C3": NULL, "DLDN.GM/CC": VP * 0 + 2.3}
    log = read_well(las(tmp_path / "a.las", {"DEPT.M": DEPTHS} | curves | densities))
    assert (log.vp, log.densities) == (pytest.approx(VP), pytest.approx(VP * 0 + 2300))


@pytest.mark.parametrize(
    ("depth", "sonic", "encoding"),
    [("m", "µs/m", "cp1252"), ("м", "мкс/м", "cp1251"), ("М", "us/m", "utf-8")],
)
def test_units_in_other_code_pages(tmp_path, depth, sonic, encoding):
    curves = {f"DEPT.{depth}": DEPTHS, f"DT.{sonic}": 1e6 / VP}
    assert read_well(las(tmp_path / "a.las", curves, encoding=encoding)).vp == pytest.approx(VP)


def test_an_optional_curve_never_refuses_a_well_and_a_null_is_no_depth(tmp_path):
    curves = {"DEPT.M": np.append(-999.25, DEPTHS[1:]), "DT.US/M": 1e6 / VP, "RHOB.": VP}
    with pytest.warns(UnechoWarning, match="RHOB has the unknown unit"):
        log = read_well(las(tmp_path / "a.las", curves))
    assert (log.depths[0], np.isnan(log.densities).all()) == (501, True)


def test_a_missing_column_is_refused(tmp_path):
    path = las(tmp_path / "a.las", {"DEPT.M": DEPTHS, "GR.GAPI": VP / 30})
    path.write_text(path.read_text().replace("GR.GAPI", "DT.US/F :\nGR.GAPI"))
    with pytest.raises(InputError, match="3 curves, but has rows of 2"):
        read_well(path)


def test_las_3(tmp_path):
    rows = "".join(
        f'{depth},"fine, grey sand",{1e6 / v},\n' for depth, v in zip(DEPTHS, VP, strict=True)
    )
    (tmp_path / "a.las").write_text(
        "~Version\nVERS. 3.0 :\nWRAP. NO :\nDLM . COMMA :\n~Well\nNULL. -999.25 :\n"
        "~Core_Definition\nTOP.M :\n~Core_Data | Core_Definition\n1\n"
        "~Log_Definition\nDEPT.M : {F}\nLITH. : {S}\nDT.US/M : {F} | Run[1]\nRHOB.G/C3 : {F}\n"
        f"~Log_Data | Log_Definition\n{rows}"
    )
    assert read_well(tmp_path / "a.las").vp == pytest.approx(VP)
