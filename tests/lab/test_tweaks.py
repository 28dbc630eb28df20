import html
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from builders import SLIDERS, explorable
from unecho import lab
from unecho.lab import shortcut, widgets
from unecho.lab.catalogue import Notebook
from unecho.lab.widgets import Explorer


@pytest.fixture
def explorer(cli, monkeypatch):
    made = []
    monkeypatch.setattr(widgets, "_show", lambda *how, **more: made.append(Explorer(*how, **more)))
    path = explorable(Path("my notebook.ipynb").absolute(), *SLIDERS)
    shortcut.run_explore(Notebook(path), {"scale": "smoke", "words": "it's <b>"})
    return made[0]


def test_a_tweak_is_saved_with_its_values_and_replaces_nothing(explorer):
    explorer.controls["gap"].value = 0.1 + 0.2
    explorer.keeper.width.value = "Two columns"
    explorer.keeper.button.click()
    first = Path("figures/my notebook.png").read_bytes()
    explorer.controls["gap"].value = 0.9
    explorer.keeper.button.click()

    assert Path("figures/my notebook.png").read_bytes() == first
    assert Image.open("figures/my notebook.png").width == 2070
    assert Path("figures/my notebook-2.pdf").read_bytes().startswith(b"%PDF")
    record = json.loads(Path("figures/my notebook-2.json").read_text())
    assert record["controls"] == {"gap": 0.9, "power": 1}
    assert (record["scale"], record["parameters"]["words"]) == ("smoke", "it's <b>")
    assert np.load("figures/my notebook-2.npz")["a.line1"][1, 1] == 0.9


def test_the_command_that_is_shown_runs_the_sliders_values(explorer, cli):
    explorer.controls["gap"].value = 0.1 + 0.2
    shown = explorer.keeper.command.value
    assert "<b>" not in shown
    assert "Not parameters, so not in it: Power." in shown
    words = shlex.split(html.unescape(re.search("<pre.*?>(.*)</pre>", shown)[1]))
    assert cli(*words[1:])[::2] == (0, "")
    (results,) = (json.loads(p.read_text()) for p in Path("reports").rglob("results.json"))
    given = results["parameters"]
    assert (given["gap"], given["words"], results["scale"]) == (0.3, "it's <b>", "smoke")


@pytest.mark.parametrize("name", ["", "my notebook.ipynb/figure"])
def test_a_bad_file_name_is_explained(explorer, name):
    explorer.keeper.name.value = name
    explorer.keeper.button.click()
    assert "Not saved" in explorer.keeper.message.value


def test_a_log_slider_gives_the_number_itself():
    widget = lab.LogSlider("Sigma", 0.01, 1e-4, 1).widget()
    assert (widget.value, widget.min, widget.max) == (0.01, -4, 0)
