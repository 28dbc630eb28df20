"""SEG-Y as it exists: revisions 0 and 2, mislabelled floats, weights, scalars and compression."""

import bz2
import gzip
import lzma
import struct

import numpy as np
import pytest
import segyio

import unecho
from builders import patch, segy, su
from seismic import land_shot, raw_segy
from unecho import InputError, UnechoWarning

TWO = {3501: ("B", 2), 3297: ("I", 0x01020304)}
EXTENSION = bytes(range(100, 196)) + bytes(136) + b"SEG00001"
STANZA = b"((SEG: EndText))".ljust(3200)


@pytest.fixture
def samples(random):
    """At 900 samples a trace, five traces are as long as six extended headers."""
    return random.standard_normal((16, 900), np.float32)


@pytest.mark.parametrize(
    "structure",
    [
        {"binary": TWO | {3507: ("i", 1)}, "extension": EXTENSION},  # 17 plain traces would fit.
        {"binary": TWO | {3507: ("h", 2), 3509: ("h", 1)}, "extension": 2 * EXTENSION},
        {"binary": TWO | {3529: ("i", 6)}, "trailer": 6 * STANZA},
        {"binary": TWO | {3529: ("i", -1), 3513: ("Q", 16)}, "trailer": STANZA},
        {"binary": TWO | {3529: ("i", -1)}, "trailer": 2 * STANZA},
        {"binary": TWO | {3521: ("Q", 4096)}, "texts": bytes(496)},
        {"binary": {3505: ("h", -1)}, "texts": b" " * 3200 + b"(( seg:endtext ))".ljust(3200)},
        {"texts": b"An extended header that is not counted.".ljust(3200)},
        {"binary": {3501: ("B", 0), 3505: ("h", 1)}, "texts": b"@" * 3200},
        *({"binary": {3501: ("B", 0), 3505: ("h", junk)}} for junk in (3, 6, 0x4040, -1)),
        {"binary": {3501: ("B", 0), 3507: ("i", 1), 3529: ("i", 1), 3273: ("d", 9.0)}},
    ],
)
def test_every_structure_is_read_and_written_back_whole(tmp_path, samples, structure):
    path = raw_segy(tmp_path / "a", samples, **structure)
    traces = unecho.read(path)
    assert (np.array_equal(traces.samples, samples), traces.dt) == (True, 0.004)
    unecho.write(tmp_path / "b.sgy", traces)
    assert (tmp_path / "b.sgy").read_bytes() == path.read_bytes()


@pytest.mark.parametrize("padding", [bytes(700), b"\x1a", b"\r\n", b"Written by hand. " * 300])
def test_padding_is_not_called_a_truncation(tmp_path, samples, padding):
    with pytest.warns(UnechoWarning, match="padding or text"):
        traces = unecho.read(raw_segy(tmp_path / "a", samples, trailer=padding))
    assert np.array_equal(traces.samples, samples)


def test_only_a_truncated_file_is_called_one(tmp_path, samples):
    wrong_format = raw_segy(tmp_path / "a", samples, binary={3225: ("h", 3)})
    with pytest.raises(InputError, match="sample format is wrong") as refusal:
        unecho.read(wrong_format)
    assert "is truncated" not in str(refusal.value)
    with pytest.raises(InputError, match="truncated: it holds 16 of the 20"):
        unecho.read(raw_segy(tmp_path / "b", samples, binary=TWO | {3513: ("Q", 20)}))


def test_a_fractional_interval_is_read_and_follows_an_override(tmp_path, samples):
    path = raw_segy(tmp_path / "a", samples, binary=TWO | {3273: ("d", 62.5)})
    assert unecho.read(path).dt == 62.5e-6
    unecho.write(tmp_path / "b.sgy", unecho.read(path, dt=31.25e-6))
    assert struct.unpack_from(">d", (tmp_path / "b.sgy").read_bytes(), 3272) == (31.25,)


@pytest.mark.parametrize(
    ("revision", "scalar", "start"), [(0, 25, 0.1), (0, 10, 0.1), (1, 25, 0.1), (1, 10, 1)]
)
def test_junk_is_no_time_scalar(tmp_path, samples, revision, scalar, start):
    words = {109: ("h", 100), 215: ("h", scalar)}
    path = raw_segy(tmp_path / "a", samples, binary={3501: ("B", revision)}, words=words)
    assert unecho.read(path).t0 == start


@pytest.mark.parametrize(("scalar", "stored", "start"), [(0, 12, 0.0005), (-10, 120, 0.1)])
@pytest.mark.parametrize("name", ["b.sgy", "b.su"])
def test_statics_keep_their_times_under_a_new_scalar(tmp_path, scalar, stored, start, name):
    path = segy(tmp_path / "a", np.ones((2, 9)), sstat=stored, mute=stored, sctrh=scalar)
    traces = unecho.read(path, t0=start if name == "b.sgy" else 0.1)
    unecho.write(tmp_path / name, traces)
    header = unecho.read(tmp_path / name).headers[0]
    divisor = max(-header["sctrh"], 1)
    assert [header[word] / divisor for word in ("sstat", "mute", "delrt")] == [
        12,
        12,
        1e3 * traces.t0,
    ]


@pytest.mark.parametrize("scale", [1e-6, 1, 3e4])
@pytest.mark.parametrize(("true", "marked"), [(5, 1), (1, 5)])
def test_floats_marked_as_the_other_kind(tmp_path, random, scale, true, marked):
    shot = scale * (land_shot()[1] + random.normal(0, 0.01, (32, 400)))
    path = segy(tmp_path / "a", shot, code=true)
    right = unecho.read(path).samples
    patch(path, 3224, struct.pack(">h", marked))
    with pytest.warns(UnechoWarning, match="--sample-format"):
        traces = unecho.read(path)
    assert np.array_equal(traces.samples, right)
    unecho.write(tmp_path / "b.sgy", traces)
    with segyio.open(tmp_path / "b.sgy", ignore_geometry=True) as oracle:
        assert np.array_equal(oracle.trace.raw[:], right)
    overruled = unecho.read(path, sample_format="ibm" if marked == 1 else "ieee")
    assert not np.array_equal(overruled.samples, right)


def test_unnormalised_ibm_floats_stay_ibm(tmp_path):
    counts = np.rint(2000 * land_shot()[1]).astype(np.int64)
    words = ((counts < 0) << 31 | 0x46 << 24 | np.abs(counts)).astype(np.uint32)
    path = raw_segy(tmp_path / "a", words.view(np.float32), binary={3225: ("h", 1)})
    assert np.array_equal(unecho.read(path).samples, counts)


def test_the_weighting_factor_is_applied_once(tmp_path):
    traces = unecho.read(segy(tmp_path / "a", np.full((2, 9), 8), code=3, trwf=[1, 3]))
    unecho.write(tmp_path / "b.sgy", traces)
    again = unecho.read(tmp_path / "b.sgy")
    assert (again.samples[:, 0].tolist(), again.headers["trwf"].tolist()) == ([4, 1], [0, 0])


def test_late_words_do_not_pass_between_su_and_segy(tmp_path):
    source = su(tmp_path / "a", np.ones((1, 9)))
    patch(source, 188, struct.pack(">f", 50))  # d2
    with pytest.warns(UnechoWarning, match="d2.*cleared"):
        unecho.write(tmp_path / "b.sgy", unecho.read(source))
    with pytest.warns(UnechoWarning, match="inline.*cleared"):
        unecho.write(tmp_path / "c.su", unecho.read(segy(tmp_path / "c", np.ones((1, 9)), iline=7)))
    assert not any(unecho.read(tmp_path / n).headers["iline"].any() for n in ("b.sgy", "c.su"))


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_a_compressed_file_is_read_unless_it_is_cut_short(tmp_path, samples, packer):
    packed = packer.compress(raw_segy(tmp_path / "a", samples).read_bytes())
    (tmp_path / "b").write_bytes(packed)
    assert np.array_equal(unecho.read(tmp_path / "b").samples, samples)
    (tmp_path / "b").write_bytes(packed[:-50])
    with pytest.raises(InputError, match="truncated"):
        unecho.read(tmp_path / "b")


@pytest.mark.parametrize(("code", "kind"), [(118, "spectra"), (130, "depth"), (25, "depth")])
def test_what_is_not_in_time_is_refused_by_name(tmp_path, code, kind):
    path = segy(tmp_path / "a", np.ones((2, 9)), trid=code, dt=0)
    with pytest.raises(InputError, match=f"{kind}.*trid=none"):
        unecho.read(path)
    assert len(unecho.read(path, dt=0.004, header_words={"trid": "none"})) == 2
