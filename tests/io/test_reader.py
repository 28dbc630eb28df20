import struct

import numpy as np
import pytest
import segyio

import unecho
from builders import patch, segy, su
from unecho import InputError, UnechoWarning
from unecho.io.reader import SeismicFile


@pytest.fixture
def samples(random):
    return np.rint(30 * random.standard_normal((12, 50))).clip(-127, 127)


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("code", [1, 2, 3, 5, 6, 8])
def test_every_format_in_both_byte_orders_under_a_misleading_name(tmp_path, samples, code, endian):
    offsets = np.arange(12) * -25
    traces = unecho.read(segy(tmp_path / "a.su", samples, code=code, endian=endian, offset=offsets))
    assert traces.samples.dtype == np.float32
    assert np.array_equal(traces.samples, samples)
    assert np.array_equal(traces.offsets, offsets)
    assert (traces.dt, traces.t0) == (0.004, 0)


def test_ibm_floats_agree_with_segyio_over_sixty_decades(tmp_path, random):
    path = segy(tmp_path / "a", random.normal(size=(3, 61)) * np.logspace(-30, 30, 61), code=1)
    with segyio.open(path, ignore_geometry=True) as oracle:
        assert np.array_equal(unecho.read(path).samples, oracle.trace.raw[:])


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("length", [50, 257, 1024, 1028, 40000])
def test_su_in_both_orders_even_where_the_length_reads_alike(tmp_path, random, order, length):
    samples = random.standard_normal((3, length), np.float32)
    traces = unecho.read(su(tmp_path / "a.sgy", samples, order))
    assert np.array_equal(traces.samples, samples)
    assert traces.offsets.tolist() == [25, 50, 75]


def test_extended_text_headers_are_passed_over(tmp_path, samples):
    path = segy(tmp_path / "a", samples)
    content = path.read_bytes()
    for count, texts in ((2, b"@" * 6400), (-1, b" " * 3200 + b"((SEG: EndText))".ljust(3200))):
        path.write_bytes(content[:3600] + texts + content[3600:])
        patch(path, 3504, struct.pack(">h", count))
        assert np.array_equal(unecho.read(path).samples, samples)


@pytest.mark.parametrize("kept", [1000, 3600, 3700, 5000, -1])
def test_truncated_segy(tmp_path, samples, kept):
    path = segy(tmp_path / "a", samples)
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match="truncated"):
        unecho.read(path)


def test_truncated_su_names_the_trace(tmp_path, samples):
    path = su(tmp_path / "a", samples, "<")
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match=r"truncated.*trace 12"):
        unecho.read(path)


@pytest.mark.parametrize("lengths", [(50, 60, 80), (50, 40, 60)])
def test_variable_lengths_even_if_the_total_fits(tmp_path, lengths):
    with pytest.raises(InputError, match="variable length"):
        unecho.read(su(tmp_path / "a", [np.ones(n) for n in lengths]))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"time,velocity\n" * 900, "text file"),
        ("time,velocity\n".encode("utf-16") * 900, "text file"),
        (b"", "empty"),
        (bytes(9000), "not SEG-Y or SU"),
    ],
    ids=["text", "utf-16", "empty", "zeros"],
)
def test_other_files_are_named_for_what_they_are(tmp_path, content, cause):
    (tmp_path / "a.sgy").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        unecho.read(tmp_path / "a.sgy")


def test_the_interval_comes_from_either_header_and_is_never_guessed(tmp_path, samples):
    def make(binary, trace):
        return segy(tmp_path / "a", samples, dt=trace, binary={segyio.BinField.Interval: binary})

    assert unecho.read(make(2000, 0)).dt == unecho.read(make(0, 2000)).dt == 0.002
    for words, cause in (((0, 0), "no sample interval"), ((2000, 4000), "disagree")):
        with pytest.raises(InputError, match=f"{cause}.*--dt"):
            unecho.read(make(*words))
        assert unecho.read(make(*words), dt=0.001).dt == 0.001
    with pytest.raises(InputError, match="in seconds"):
        unecho.read(make(0, 0), dt=4)


def test_the_length_that_fits_the_file_wins(tmp_path, samples):
    with pytest.warns(UnechoWarning, match="say 1500 samples.*fits 50"):
        assert unecho.read(segy(tmp_path / "a", samples, ns=1500)).samples.shape == (12, 50)
    path = segy(tmp_path / "b", samples, binary={segyio.BinField.Samples: 77})
    with pytest.warns(UnechoWarning, match="say 77 samples"):
        assert np.array_equal(unecho.read(path).samples, samples)


def test_the_start_time_takes_its_scalar(tmp_path, samples):
    assert unecho.read(segy(tmp_path / "a", samples, delrt=1005, sctrh=-10)).t0 == 0.1005


def test_unequal_delays_share_one_time_axis(tmp_path):
    traces = unecho.read(segy(tmp_path / "a", np.ones((2, 3)), delrt=[108, 100]))
    assert traces.t0 == 0.1
    assert traces.samples.tolist() == [[0, 0, 1, 1, 1], [1, 1, 1, 0, 0]]


def test_offsets_come_from_the_word_then_the_coordinates_then_the_user(tmp_path):
    def offsets(given=None, **words):
        path = segy(tmp_path / "a", np.ones((2, 9)), **words)
        return unecho.read(path, **(given or {})).offsets.tolist()

    coordinates = {"sx": 1000, "gx": [600, 1800], "gy": [300, 600], "scalco": -10}
    assert offsets(**coordinates) == [-50, 100]
    assert offsets(**coordinates, offset=[5, 6]) == [5, 6]
    assert offsets({"first_offset": 233, "spacing": -25}) == [233, 208]
    feet = {segyio.BinField.MeasurementSystem: 2}
    assert offsets(offset=[0, 1000], binary=feet) == pytest.approx([0, 304.8])
    assert offsets({"units": "ft"}, offset=[0, 1000]) == pytest.approx([0, 304.8])


def test_an_unsorted_file_groups_by_any_word(tmp_path, samples):
    file = SeismicFile(segy(tmp_path / "a", samples, cdp=[3, 1] * 6, gelev=np.arange(12) // 4))
    assert [g.samples.tolist() for g in map(file.read, file.groups(file.gather_key()))] == [
        samples[i::2].tolist() for i in (0, 1)
    ]
    assert [len(gather) for gather in file.groups("gelev")] == [4, 4, 4]
    with pytest.raises(InputError, match="Did you mean 'fldr'"):
        file.groups("flder")


def test_a_gather_beyond_the_limit_is_refused(tmp_path):
    file = SeismicFile(su(tmp_path / "a", np.ones((10_001, 2))))
    with pytest.raises(InputError, match="limit of 10,000"):
        file.groups("cdp")


@pytest.mark.parametrize(
    ("name", "shape", "dt", "offsets"),
    [
        ("marine/gom_cdp_nmo.su", (92, 1751), 0.004, (-15993, -68)),
        ("marine/viking_small.segy", (480, 600), 0.004, (-3237, -262)),
        ("marine/ozdata.16", (48, 1325), 0.004, (0, 0)),
        ("land/carbonell_shot3360.su", (280, 2501), 0.004, (-4605, 4811)),
        ("land/nearsurface_ns_y_sn.su", (75, 1000), 0.0005, (-185, 185)),
    ],
)
def test_field_files(field, name, shape, dt, offsets):
    traces = SeismicFile(field(name)).read()
    assert (traces.samples.shape, traces.dt) == (shape, dt)
    assert (traces.offsets.min(), traces.offsets.max()) == offsets
