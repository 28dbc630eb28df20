"""Every notebook of the collection: its form, and a run at smoke scale that works its widgets."""

import json
import re
from pathlib import Path

import pytest

from unecho.lab.catalogue import SCALES, collection

each_notebook = pytest.mark.parametrize("notebook", collection(), ids=lambda notebook: notebook.id)

# Cells that are put before and after a notebook's own.
WATCH = f"import runpy; _watch = runpy.run_path({str(Path(__file__).with_name('watcher.py'))!r})"
FINISH = "_watch['finish']({!r})"


@each_notebook
def test_it_reads_as_a_paper(notebook):
    prose = "\n".join(c["source"] for c in notebook.cells if c["cell_type"] == "markdown")
    wanted = ["Data", "Method", "Figures", "Claims", "Differences from the source", "Explore"]
    assert [name for name in re.findall("^## (.*)", prose, re.M) if name in wanted] == wanted
    assert not any(cell.get("outputs") for cell in notebook.cells)
    assert notebook.parameters["scale"].default == "standard"
    assert all(p.comment and p.literal for p in notebook.parameters.values())
    assert set(notebook.seconds) == set(SCALES)


@each_notebook
def test_it_runs_at_smoke_scale(cli, notebook):
    empty = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    first = empty | {"id": "watch", "source": WATCH}
    cells = [
        first,
        *notebook.cells,
        empty | {"id": "finish", "source": FINISH.format(str(notebook.path))},
    ]
    Path("copy.ipynb").write_text(json.dumps(notebook.content | {"cells": cells}))
    assert cli("run", "copy.ipynb", "--scale", "smoke", "--out", ".")[::2] == (0, "")
    results = json.loads(Path("copy/results.json").read_text())
    assert results["data"]
    assert results["figures"]
    assert {claim["verdict"] for claim in results["claims"]} == {"not judged"}
    assert "<code>\\" not in Path("copy/index.html").read_text()
    for claim in (claim for claim in results["claims"] if claim["origin"] == "source"):
        assert claim["section"], claim["id"]
        assert claim["over"] or claim["id"] == "parameters", claim["id"]  # That one is a count.
    assert "<h2>Verdicts</h2>" in Path("copy/index.html").read_text()


def test_without_field_data_a_marked_stand_in_is_used_until_the_data_come(cli, monkeypatch, field):
    def kind():
        assert cli("run", "apply/demultiple", "--scale", "smoke", "--out", ".")[0] == 0
        return json.loads(Path("apply/demultiple/results.json").read_text())["data"][0]["kind"]

    with monkeypatch.context() as without:
        without.delenv("UNECHO_DATA", raising=False)
        assert kind() == "stand-in"
        assert "Synthetic stand-in" in Path("index.html").read_text()
    field("marine/gom_cdp_nmo.su")
    assert kind() == "field"
