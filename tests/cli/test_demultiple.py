from pathlib import Path

import numpy as np
import pytest

import unecho
from builders import segy, su
from unecho.core.scores import snr
from unecho.methods import demultiple
from unecho.studies.marine import marine_gather


@pytest.fixture(scope="module")
def cases():
    return [marine_gather(seed, traces=32, samples=700) for seed in (600, 601)]


def line(path, gathers, order=slice(None)):
    samples, offsets = (
        np.concatenate([getattr(g, n) for g in gathers]) for n in ("samples", "offsets")
    )
    cmps = np.repeat(10 * np.arange(1, len(gathers) + 1), [len(g) for g in gathers])
    return segy(path, samples[order], offset=np.rint(offsets[order]), cdp=cmps[order], gelev=77)


def test_an_unsorted_line_keeps_its_order_and_headers(cli, tmp_path, cases, random):
    gathers = [cases[0].data, cases[0].data.select(slice(2)), cases[1].data]
    source = unecho.read(line(tmp_path / "in.sgy", gathers, random.permutation(66)))
    status, _, errors = cli(
        "demultiple", "in.sgy", "out.sgy", "--removed", "m.su", "--picture", "p.png"
    )
    assert status == 0
    assert errors == "Warning: 1 of 3 gathers were too small to process, and passed through.\n"
    kept, removed = unecho.read("out.sgy"), unecho.read("m.su")
    assert kept.headers.tobytes() == removed.headers.tobytes() == source.headers.tobytes()
    assert snr(kept.samples + removed.samples, source.samples) > 120
    for before, after in zip(source.gathers(), kept.gathers(), strict=True):
        assert np.array_equal(after.samples, demultiple(before).kept.samples)
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_raw_gathers_warn_without_velocities_and_improve_with_them(cli, tmp_path, cases):
    line(tmp_path / "in.sgy", [case.raw for case in cases])
    errors = cli("demultiple", "in.sgy", "o.su", "--velocity", "none")[2]
    assert "2 of 2 gathers do not look NMO-corrected" in errors
    rows = [
        f"{10 * number};{4 * sample};{case.velocities[sample]:.0f}"
        for number, case in enumerate(cases, 1)
        for sample in range(0, 700, 10)
    ]
    Path("v.csv").write_text("CDP;TWT (ms);Vrms\n" + "\n".join(rows))
    assert cli("demultiple", "in.sgy", "o.su", "--velocity", "v.csv")[::2] == (0, "")
    for case, after in zip(cases, unecho.read("o.su").gathers(), strict=True):
        truth = case.raw_primaries.samples
        assert snr(after.samples, truth) > snr(case.raw.samples, truth) + 4


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["cut.sgy", "o.su"], "truncated"),
        (["text.sgy", "o.su"], "text file"),
        (["undated.su", "o.su"], "--dt"),
        (["nowhere.su", "o.su"], "--first-offset"),
        (["absent.su", "o.su"], "does not exist"),
        (["in.sgy", "./in.sgy"], "same file as an input"),
        (["in.sgy", "o.su", "--removed", "o.su"], "Two outputs"),
        (["in.sgy", "o.txt"], ".sgy"),
        (["in.sgy", "no/o.su"], "folder no does not exist"),
        (["in.sgy", "o.su", "--picture", "p.doc"], ".png"),
        (["in.sgy", "o.su", "--method", "radon-spars"], "Did you mean 'radon-sparse'"),
        (["in.sgy", "o.su", "--start", "3800"], "seconds"),
        (["in.sgy", "o.su", "--cut", "nan"], "positive"),
        (["in.sgy", "o.su", "--velocity", "text.sgy"], "no rows"),
        (["in.sgy", "o.su", "--metod", "x"], "unrecognized"),
    ],
)
def test_refusals_are_one_line_and_write_nothing(cli, tmp_path, cases, arguments, cause):
    whole = line(tmp_path / "in.sgy", [cases[0].data]).read_bytes()
    Path("cut.sgy").write_bytes(whole[:-100])
    Path("text.sgy").write_text("not seismic\n" * 500)
    su(tmp_path / "undated.su", np.ones((9, 50)), dt=0)
    segy(tmp_path / "nowhere.su", np.ones((9, 50)))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, _, errors = cli("demultiple", *arguments)
    assert (status, errors.count("\n")) == (2, 1)
    assert cause in errors
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_check_shows_what_too_small_a_cut_costs(cli, tmp_path, cases):
    line(tmp_path / "in.sgy", [case.data for case in cases])

    def kept(*options):
        status, output, errors = cli("demultiple", "in.sgy", "out.sgy", "--check", *options)
        assert status == 0
        assert len(output.splitlines()) == 7
        return int(output.split("2 gathers keep ")[1].split("%")[0]), errors

    assert kept()[0] >= 93
    share, errors = kept("--method", "radon-ls", "--cut", 0.001, "--start", 0)
    assert share < 70
    assert "Raise --cut" in errors
