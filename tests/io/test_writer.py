import numpy as np
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st

import unecho
from builders import patch, seg2, segy, su
from unecho import InputError, Traces
from unecho.io.formats import samples as encodings


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("code", [1, 5, 6])
def test_a_round_trip_keeps_every_byte(tmp_path, random, code, endian):
    samples = random.standard_normal((5, 40), np.float32)
    source = segy(
        tmp_path / "a", samples, code=code, endian=endian, offset=range(5), delrt=[0, 8] * 2 + [4]
    )
    patch(source, 3600 + 120, random.bytes(90))
    patch(source, 3300, random.bytes(100))
    unecho.write(tmp_path / "b.sgy", unecho.read(source))
    assert (tmp_path / "b.sgy").read_bytes() == source.read_bytes()


def test_integer_samples_become_floats_so_that_fractions_survive(tmp_path):
    traces = unecho.read(segy(tmp_path / "a", np.ones((2, 9)), code=3, cdp=[5, 6]))
    unecho.write(tmp_path / "b.segy", traces.with_samples(traces.samples / 4))
    with segyio.open(tmp_path / "b.segy", ignore_geometry=True) as oracle:
        assert (oracle.trace.raw[:] == 0.25).all()
        assert oracle.attributes(segyio.su.cdp)[:].tolist() == [5, 6]


def test_little_endian_su_becomes_standard_segy(tmp_path, random):
    samples = random.standard_normal((3, 20), np.float32)
    unecho.write(tmp_path / "b.sgy", unecho.read(su(tmp_path / "a", samples, "<", dt=500)))
    with segyio.open(tmp_path / "b.sgy", ignore_geometry=True) as oracle:
        assert np.array_equal(oracle.trace.raw[:], samples)
        assert oracle.attributes(segyio.su.offset)[:].tolist() == [25, 50, 75]
        assert segyio.tools.dt(oracle) == 500


def test_su_gets_what_segy_kept_in_its_binary_header_and_scalar(tmp_path):
    source = segy(tmp_path / "a", np.ones((2, 9)), ns=0, delrt=1000, sctrh=-10)
    unecho.write(tmp_path / "b.su", unecho.read(source))
    with segyio.su.open(tmp_path / "b.su", ignore_geometry=True) as oracle:
        assert oracle.samples[:2].tolist() == [100, 104]


@pytest.mark.parametrize(("name", "length"), [("a.su", 30), ("a.sgy", 30), ("a.sgy", 70_000)])
def test_traces_without_headers_come_back(tmp_path, random, name, length):
    traces = Traces(random.standard_normal((3, length)), 0.002, [-50, 0, 75], t0=-0.01)
    unecho.write(tmp_path / name, traces)
    again = unecho.read(tmp_path / name)
    assert np.array_equal(again.samples, traces.samples)
    assert (again.dt, again.t0, again.offsets.tolist()) == (0.002, -0.01, [-50, 0, 75])


@given(st.floats(width=32, allow_nan=False, allow_infinity=False))
def test_ibm_keeps_twenty_one_bits(value):
    stored = encodings.encode(np.float32([value]), encodings.IBM)
    assert encodings.decode(stored, encodings.IBM)[0] == pytest.approx(value, rel=2**-20, abs=1e-44)


def test_the_input_is_never_overwritten(tmp_path):
    source = su(tmp_path / "a.su", np.ones((2, 9)))
    with pytest.raises(InputError, match="overwrite"):
        unecho.write(source, unecho.read(source))


def test_lengths_read_back_in_the_unit_that_they_were_read_in(tmp_path, random):
    samples = random.normal(size=(3, 9))
    feet = unecho.read(segy(tmp_path / "a", samples, offset=[100, 200, 300]), units="ft")
    places = {"SOURCE_LOCATION": 0, "RECEIVER_LOCATION": [100, 200, 300], "SAMPLE_INTERVAL": 0.001}
    centimetres = unecho.read(seg2(tmp_path / "b", samples, units="CENTIMETERS", **places))
    for traces, metres in ((feet, 30.48), (centimetres, 1)):
        unecho.write(tmp_path / "out.sgy", traces)
        assert unecho.read(tmp_path / "out.sgy").offsets == pytest.approx(metres * np.arange(1, 4))
