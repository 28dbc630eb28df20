import json
import subprocess
import sys

import numpy as np

from builders import notebook, segy


def test_import_and_help_load_nothing_heavy():
    program = (
        "import sys, unecho.cli.main as cli\n"
        "try: cli.main(['--help'])\n"
        "except SystemExit: print({'torch', 'devito', 'numba', 'matplotlib'} & set(sys.modules))"
    )
    said = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert said.stdout.endswith("set()\n")


def test_info(cli, tmp_path):
    segy(tmp_path / "a", np.ones((12, 9)), endian="little", offset=range(12), cdp=[1, 2] * 6, ns=50)
    facts = json.loads(cli("info", "a", "--json")[1])
    expected = {"traces": 12, "samples": 9, "dt_s": 0.004, "gathers": 2, "offset_range_m": [0, 11]}
    assert expected.items() <= facts.items()
    said = cli("info", "a")[1]
    assert "little-endian" in said
    assert "Headers say 50" in said


def test_list(cli):
    entries = {entry["id"]: entry for entry in json.loads(cli("list", "--json")[1])}
    assert entries["apply/demultiple"]["parameters"]["scale"] == "standard"
    assert "prediction distance" in cli("list", "essenreiter1999")[1]


def test_data_lists_what_is_missing_and_says_why_it_cannot_fetch(cli, monkeypatch):
    monkeypatch.delenv("UNECHO_DATA", raising=False)
    assert cli("data", "wells")[1].count("missing") == 2
    status, _, errors = cli("data", "wells/L-30.las", "--fetch")
    assert status == 2
    assert "UNECHO_OFFLINE" in errors


def test_a_report_needs_runs(cli):
    status, _, errors = cli("report")
    assert status == 2
    assert "holds no runs" in errors


def test_init_copies_the_notebooks_and_keeps_edited_ones(cli, tmp_path):
    assert cli("init", "mine")[0] == 0
    edited, lost = (
        tmp_path / "mine" / "apply" / f"{n}.ipynb" for n in ("demultiple", "ground_roll")
    )
    edited.write_text("edited")
    lost.unlink()
    assert "Copied 1 notebooks" in cli("init", "mine")[1]
    assert edited.read_text() == "edited"
    assert "Ground roll" in lost.read_text()
    assert (tmp_path / "mine" / "start.ipynb").is_file()


def test_copies_keep_their_ids_and_go_before_the_shipped_notebooks(cli, tmp_path, monkeypatch):
    cli("init", "mine")
    assert cli("list", "mine") == cli("list", *(p.name for p in sorted(tmp_path.glob("mine/*/"))))
    monkeypatch.chdir("mine")
    notebook(tmp_path / "mine/apply/demultiple.ipynb", prose="# Edited")
    assert all("Edited" in cli("list", name)[1] for name in ("apply", "apply/demultiple"))
    (tmp_path / "mine/start.ipynb").unlink()
    assert "compare/ground_roll" in cli("list", ".")[1]
