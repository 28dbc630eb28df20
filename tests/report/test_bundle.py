import json
import shlex
from pathlib import Path

import numpy as np
import pytest

from builders import SLIDERS, explorable


def test_a_bundle_has_the_caption_as_text(cli, out):
    assert cli("export", "plain", "--out", out, "--bundle", "--to", "paper")[::2] == (0, "")
    assert "$5 *a* @b | 5%" in Path("paper/plain-fig-4.2.txt").read_text()
    latex = Path("paper/plain-fig-4.2.tex").read_text()
    assert "\\includegraphics{plain-fig-4.2.pdf}" in latex
    assert all(part in latex for part in ("\\$5", "5\\%", "\\#panic"))


def test_a_run_without_arrays_exports_but_says_how_to_bundle(cli, out):
    (out / "plain/figures/fig-4.2.npz").unlink()
    status, _, error = cli("export", "plain", "--out", out, "--bundle")
    assert (status, "Add --redraw" in error, (out / "export").exists()) == (2, True, False)
    assert cli("export", "plain", "--out", out)[0] == 0


def test_a_sweeps_runs_are_exported_and_a_bundles_commands_remake_one(cli, monkeypatch):
    explorable(Path("line.ipynb"), *SLIDERS)
    sweeping = ("line.ipynb", "gap", 0.2, 0.7, "--style", "grey", "--out", "out")
    assert cli("sweep", *sweeping)[::2] == (0, "")
    assert Path("out/sweeps/line/gap/index.html").read_text().count("figures/fig-1.png") == 4
    assert cli("compare", "out", "--to", "both")[0] == 0
    for place in (["sweeps/line/gap", "--out", "out"], ["--out", "out/sweeps/line/gap"]):
        assert "Wrote 3 figures" in cli("export", *place, "--to", "scaled")[1]
    assert cli("export", "line", "--out", "out", "--bundle", "--to", "paper")[::2] == (0, "")
    sweep = json.loads(Path("paper/line-gap-sweep.json").read_text())
    assert sweep["commands"][0].startswith("unecho sweep ./line-gap-as-run.ipynb gap 0.2 0.7 ")

    Path("line.ipynb").unlink()
    monkeypatch.chdir("paper")
    record = json.loads(Path("line-gap=0.7-fig-1.json").read_text())
    assert record["environment"]["numpy"] == np.__version__
    assert np.load("line-gap=0.7-fig-1.npz")["a.line1"][1, 1] == pytest.approx(0.7)
    for command in record["commands"]:
        assert cli(*shlex.split(command)[1:])[::2] == (0, "")
    (remade,) = Path("remade").glob("*/export/*.pdf")
    assert remade.read_bytes() == Path("line-gap=0.7-fig-1.pdf").read_bytes()
