"""A damaged file is read or refused with InputError, within bounds of memory and of work.

UNECHO_DAMAGE_TRIALS sets the number of trials of each kind of file, for a longer run.
"""

import gzip
import os
import tracemalloc

import numpy as np
import pytest

import unecho
from builders import seg2, segy, su
from seismic import raw_segy
from unecho import InputError
from unecho.io.reader import SeismicFile
from unecho.io.spreads import spreads
from unecho.io.velocity import read_velocities

TRIALS = int(os.environ.get("UNECHO_DAMAGE_TRIALS", "60"))
MOST_BYTES = 300e6
SAMPLES = np.rint(40 * np.sin(np.arange(12 * 40).reshape(12, 40) / 3))
WORDS = {"cdp": 3, "offset": 25 * np.arange(12), "gx": 25 * np.arange(12), "gy": 9, "delrt": 8}
EXTREMES = [
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\x7f\xff\xff\xff",
    b"\x80\0\0\0",
    b"\0\0\0\1",
    b"@@@@",
]
TOKENS = [b"nan", b"inf", b"-", b"1e999", b",", b";", b"\n", b"\t", b'"', b"#", b"~", b"\xff", b"0"]
LAS = "~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\n~C\nDEPT.M :\nDT.US/F :\nRHOB.G/C3 :\n~A\n"


def read_seismic(path):
    file = SeismicFile(path)
    for key in (file.gather_key(), file.shot_key()):
        file.doubts_of(key)
        spreads(file.read(file.groups(key)[0]), by_line=True)
    traces = file.read()
    assert np.isfinite([*traces.offsets, traces.dt, traces.t0]).all()
    for name in ("copy.sgy", "copy.su"):
        unecho.write(path.with_name(name), traces)


def read_field(path):
    assert np.isfinite(read_velocities(path).at(np.arange(3.0), 150, 1)).all()


def read_geometry(path):
    assert np.isfinite(
        unecho.read(segy(path.with_name("g"), SAMPLES[:2]), geometry=path).offsets
    ).all()


def text(content):
    return lambda path: path.write_text(content)


def packed(path):
    path.write_bytes(gzip.compress(segy(path, SAMPLES, **WORDS).read_bytes(), mtime=0))


def revision_2(path):
    binary = {3501: ("B", 2), 3507: ("i", 1), 3513: ("Q", 12), 3529: ("i", 1), 3273: ("d", 4e3)}
    raw_segy(path, SAMPLES, binary=binary, extension=bytes(240), trailer=b" " * 3200)


PLACES = {
    "SAMPLE_INTERVAL": 0.001,
    "SOURCE_LOCATION": 0,
    "RECEIVER_LOCATION": range(12),
    "DELAY": 0.01,
}
KINDS = {
    "ibm": (lambda path: segy(path, SAMPLES, code=1, **WORDS), read_seismic),
    "integers": (lambda path: segy(path, SAMPLES, code=3, endian="little", **WORDS), read_seismic),
    "revision 2": (revision_2, read_seismic),
    "gzip": (packed, read_seismic),
    "su": (lambda path: su(path, SAMPLES), read_seismic),
    "seg2": (lambda path: seg2(path, SAMPLES, **PLACES), read_seismic),
    "table": (
        text("cmp,time (ms),v\n100,0,1500\n100,900,2100\n200,0,1510\n,990,2300\n"),
        read_field,
    ),
    "3-d table": (text("il xl t v\n1 5 0 1500\n 1.0 2000\n2 6 0 1600\n 1.5 2500\n"), read_field),
    "parameters": (text("cdp=1,2 \\\ntnmo=0,1 vnmo=1500,2000\ntnmo=0 vnmo=1600\n"), read_field),
    "cards": (text("VFUNC 1 100\n0 1500 900 2000\nVFUNC 1 200\n0 1550 950 2200\n"), read_field),
    "geometry": (text("channel,sx,gx,gy\n1,0,5,1\n2,0,10,1\n"), read_geometry),
    "las": (text(LAS + "".join(f"{d} 90 2.2\n" for d in range(12))), unecho.read_well),
}


def damaged(content, random):
    """The content with a few cuts, repeats and overwritings, most of them in its headers."""
    content = bytearray(content)
    inserts = TOKENS if content.isascii() and b"\0" not in content else EXTREMES
    for _ in range(random.integers(1, 5)):
        zones = [(0, len(content)), (0, 400), (3200, 3300), (3500, 3540), (3600, 3840)]
        low, high = zones[random.integers(len(zones))]
        at = int(random.integers(low, high + 1)) % (len(content) + 1)
        size = int(random.integers(1, 9))
        insert = inserts[random.integers(len(inserts))]
        match random.integers(8):
            case 0:
                del content[at:]
            case 1:
                del content[at : at + size]
            case 2:
                content[at:at] = content[at : at + int(random.integers(1, 300))]
            case 3 | 4:
                content[at : at + size] = random.bytes(size)
            case _:
                content[at : at + len(insert)] = insert
    return bytes(content)


@pytest.mark.filterwarnings("ignore::unecho.UnechoWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_is_read_or_refused(tmp_path, kind):
    make, read = KINDS[kind]
    path = tmp_path / "a"
    make(path)
    read(path)
    whole = path.read_bytes()
    refused = 0
    tracemalloc.start()
    try:
        for seed in range(TRIALS):
            path.write_bytes(damaged(whole, np.random.default_rng(seed)))
            try:
                read(path)
            except InputError:
                refused += 1
            assert tracemalloc.get_traced_memory()[1] < MOST_BYTES, seed
    finally:
        tracemalloc.stop()
    assert refused
