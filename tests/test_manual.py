"""The manual's examples run, its links lead somewhere, and it names all that is public."""

import csv
import importlib
import json
import re
import shlex
from pathlib import Path

import pytest

import unecho
from builders import notebook
from unecho.training.marine import random_gather

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("docs/*.md"), *(ROOT / f / "README.md" for f in (".", "data", "reports"))]


def examples(page, language):
    return re.findall(f"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)


def test_the_worked_example(cli, tmp_path):
    (parameters, *cells), (prose,) = (
        examples("writing.md", kind) for kind in ("python", "markdown")
    )
    notebook(tmp_path / "stacking.ipynb", *cells, parameters=parameters, prose=prose)
    for line in examples("writing.md", "sh")[0].splitlines():
        assert cli(*shlex.split(line)[1:])[::2] == (0, "")
    out = Path("reports/standard")
    (claim,) = json.loads((out / "stacking/results.json").read_text())["claims"]
    assert claim["verdict"] == "reproduced"
    few, many = csv.DictReader((out / "sweeps/stacking/fold/sweep.csv").read_text().splitlines())
    assert float(many["gain"]) - float(few["gain"]) == pytest.approx(12, abs=1)


@pytest.mark.filterwarnings("ignore::unecho.UnechoWarning")
def test_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    gather = random_gather(0)[0]
    unecho.write("line.sgy", gather)
    exec(examples("python.md", "python")[0], {})
    assert unecho.read("primaries.sgy").samples.shape == gather.samples.shape


def test_links_lead_to_files():
    for page in PAGES:
        for link in re.findall(r"(?<!\\)\]\(([^)#]+)", page.read_text()):
            assert (page.parent / link).is_file(), f"{page.name}: {link}"


@pytest.mark.parametrize(
    "name", ["", ".lab", ".methods", ".modeling", ".networks", ".plotting", ".start", ".transforms"]
)
def test_every_public_name_is_in_the_manual(name):
    named = re.findall(r"\w+", " ".join(re.findall("`(.*?)`", "".join(map(Path.read_text, PAGES)))))
    assert not set(importlib.import_module(f"unecho{name}").__all__) - set(named)
