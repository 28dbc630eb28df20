import csv
from pathlib import Path

import pytest

from builders import PARAMETERS, RECORDING, notebook


def table(name):
    return list(csv.DictReader(Path(f"out/sweeps/a/{name}/sweep.csv").read_text().splitlines()))


def test_each_value_is_run_once_tabulated_and_plotted(cli, tmp_path):
    notebook(tmp_path / "a.ipynb", RECORDING, "1 / size", parameters=PARAMETERS)
    status, said, _ = cli("sweep", "a.ipynb", "size", 5, -1.5, "--out", "out", "--jobs", 2)
    assert status == 0
    assert ["-1.5", "-1.5", "done"] in [line.split() for line in said.splitlines()]
    status, said, error = cli("sweep", "a.ipynb", "size", 5, 0, -1.5, "--out", "out")
    assert (status, said.count("skipped"), "a at size = 0: failed" in error) == (1, 2, True)
    assert [(row["size"], row["c"], row["run"]) for row in table("size")] == [
        ("5", "5.0", "done"),
        ("0", "", "failed"),
        ("-1.5", "-1.5", "done"),
    ]
    assert len(list(Path("out/sweeps/a/size").glob("sweep.p[nd][gf]"))) == 2
    assert cli("report", "--out", "out")[0] == 0
    assert "sweeps/a/size/index.html" in Path("out/index.html").read_text()


def test_text_values_stay_text_and_stay_in_their_folder(cli, tmp_path):
    notebook(tmp_path / "a.ipynb", RECORDING, parameters=PARAMETERS)
    values = ["../../../x", "<b>$\\frac$"]
    assert cli("sweep", "a.ipynb", "words", *values, "--out", "out", "--jobs", 2)[0] == 0
    assert [row["words"] for row in table("words")] == values
    assert len(list(Path("out/sweeps/a/words").glob("*/results.json"))) == 2
    assert "<b>$" not in Path("out/sweeps/a/words/index.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["a.ipynb", "gaps", 1], "Did you mean 'gap'"),
        (["a.ipynb", "gap", 1, "wide"], "must be a number"),
        (["a.ipynb", "gap", 1, "-p", "gap", 2], "is swept"),
        (["a.ipynb", "scale", "smoke"], "cannot be swept"),
        (["enescu", "seed", 1], "Sweep one"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(cli, tmp_path, arguments, cause):
    notebook(tmp_path / "a.ipynb", parameters=PARAMETERS)
    status, _, error = cli("sweep", *arguments)
    assert (status, cause in error, Path("reports").exists()) == (2, True, False)
