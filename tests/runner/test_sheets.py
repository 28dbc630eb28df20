import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from builders import notebook
from unecho import InputError, Traces, plotting
from unecho.plotting import saving, style
from unecho.runner.sheets import house_style

DRAWING = """
import numpy as np
from unecho import Traces, lab, plotting
gather = Traces(np.random.default_rng(0).normal(size=(8, 20)), 0.1, np.arange(8.0))
figure = plotting.gathers({"Before": gather, "After": gather}, height=1.5)
lab.Experiment(globals()).figure("1", figure, "Noise.")
"""
SHEET = """
font.family: serif  # A comment
font.size: 10
image.cmap: seismic
axes.prop_cycle: cycler(color=["k", "#00ff00"])
unecho.titles: letters
"""


def colourfulness(path):
    with Image.open(path) as picture:
        return np.ptp(np.asarray(picture.convert("RGB"), float), axis=-1).max()


def drawn(settings, path, random):
    with style.styled(settings):
        figure, axes = plotting.panels(["Gather", "Panel", "Curves"])
        gather = Traces(random.normal(size=(8, 20)), 0.1, np.arange(8.0))
        plotting.gather(axes[0], gather)
        plotting.radon_panel(axes[1], gather.samples, gather.offsets, gather.times, "q")
        for colour in plotting.COLOURS[:2]:
            axes[2].plot(random.normal(size=4), "o-", color=colour, label=colour)
        axes[2].scatter([1, 2], [0, 0], c=plotting.class_colours([2, 3]))
        axes[2].legend()
        assert saving.write(figure, [path]) == ""
    return axes


def test_a_sheet_rules_type_titles_and_colours(tmp_path, random):
    (tmp_path / "house.mplstyle").write_text(SHEET)
    axes = drawn(house_style(str(tmp_path / "house.mplstyle")), tmp_path / "a.png", random)
    assert [panel.get_title("left") for panel in axes] == ["(a)", "(b)", "(c)"]
    name = axes[0].xaxis.label
    assert (name.get_fontsize(), name.get_fontfamily()) == (10, ["serif"])
    assert axes[0].get_xticklabels()[0].get_fontsize() == 8.75
    assert {panel.images[0].get_cmap().name for panel in axes[:2]} == {"seismic"}
    assert axes[2].lines[1].get_color() == (0, 1, 0, 1)
    assert drawn({}, tmp_path / "b.png", random)[0].xaxis.label.get_fontsize() == 8


def test_the_shipped_styles(tmp_path, random):
    drawn({}, tmp_path / "plain.png", random)
    first, second = drawn(house_style("grey"), tmp_path / "grey.png", random)[2].lines
    assert colourfulness(tmp_path / "grey.png") <= 1 < 100 < colourfulness(tmp_path / "plain.png")
    assert first.get_linestyle() != second.get_linestyle()
    drawn(house_style("slides"), tmp_path / "slides.png", random)
    with Image.open(tmp_path / "slides.png") as picture:
        assert picture.width == 12 * 300


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("font.sise: 9", "line 1: Unknown setting 'font.sise'. Did you mean 'font.size'"),
        ("\nfont.size: large", "line 2: .*font.size"),
        ("font.size 9", "'name: value'"),
        ("image.cmap: sesmic", "Did you mean 'seismic'"),
        ("font.family: No Such Sans", "'No Such Sans', which is not installed"),
    ],
)
def test_a_bad_sheet_is_refused_by_its_line(tmp_path, text, cause):
    (tmp_path / "a.mplstyle").write_text(text)
    with pytest.raises(InputError, match=cause):
        house_style(str(tmp_path / "a.mplstyle"))


def test_a_style_or_a_matplotlibrc_makes_a_run_stale(cli, program):
    notebook(Path("a.ipynb"), DRAWING)
    Path("matplotlibrc").write_text("font.family: serif\nimage.cmap: seismic\nnonsense\n")
    arguments = ("run", "a.ipynb", "--out", ".")
    assert cli(*arguments)[0] == 0
    fonts = subprocess.check_output([program("pdffonts"), "a/figures/fig-1.pdf"], text=True)
    assert ("Serif" in fonts, "Sans" in fonts) == (True, False)
    assert colourfulness("a/figures/fig-1.png") > 100
    assert "skipped" in cli(*arguments)[1]

    Path("matplotlibrc").write_text("image.cmap: seismic\n")
    said = cli(*arguments)[1]
    assert ("skipped" in said, "replaces the run with another style" in said) == (False, True)
    assert json.loads(Path("a/results.json").read_text())["style"] == {"image.cmap": "seismic"}

    redraw = ("--out", ".", "--redraw", "--style", "grey", "--format", "png", "--dpi", 100)
    assert cli("export", *redraw)[::2] == (0, "")
    assert colourfulness("export/a-fig-1.png") <= 1
