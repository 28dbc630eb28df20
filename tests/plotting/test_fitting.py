"""Saved figures fit their width. What is in the PDF is read back with another program."""

import itertools
import re
import subprocess

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from unecho import Traces, UnechoWarning, plotting
from unecho.plotting import saving
from unecho.plotting.finish.contents import plotted_arrays, stated_clips
from unecho.plotting.finish.fitting import fitted

SINGLE = 3.35


@pytest.fixture
def gathers(random):
    gather = Traces(random.normal(size=(12, 40)), 0.05, 250.0 * np.arange(12))
    names = [f"Removed by method{k}" for k in range(4)]
    return plotting.gathers(dict.fromkeys(names, gather), clip=2)


def words_in(path, program):
    boxes = subprocess.check_output([program("pdftotext"), "-bbox", path, "-"], text=True)
    pattern = r'xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="(\S+)">(.*?)<'
    return [(word, *map(float, box)) for *box, word in re.findall(pattern, boxes)]


def test_panels_flow_into_rows_and_keep_their_axes(gathers, tmp_path, program):
    assert saving.write(gathers, [tmp_path / "a.pdf"], SINGLE) == ""
    words = words_in(tmp_path / "a.pdf", program)
    tops = {word: round(top) for word, _, top, *_ in words if re.fullmatch(r"\([a-d]\)", word)}
    assert tops["(a)"] == tops["(b)"] < tops["(c)"] == tops["(d)"]
    assert [word for word, *_ in words].count("Time") == 2
    assert max(right for *_, right, _ in words) <= 72 * SINGLE
    for (_, *one), (_, *other) in itertools.combinations(words, 2):
        shared = np.minimum(one[2:], other[2:]) - np.maximum(one[:2], other[:2])
        assert shared.min() < 2


def test_fitting_leaves_the_figure_as_it_was(gathers):
    def state():
        texts = [(a.get_title("left"), a.get_xlabel(), a.get_ylabel()) for a in gathers.axes]
        return texts, [a.get_subplotspec() for a in gathers.axes], *gathers.get_size_inches()

    before = state()
    with fitted(gathers, 100, 2.0):
        assert state() != before
    assert state() == before


def test_a_wide_legend_and_crowded_names_are_repaired():
    figure, (panel,) = plotting.panels(["Scores"])
    names = [f"A long name {k}" for k in range(6)]
    for k, name in enumerate(names):
        panel.bar(name, k + 1, label=name)
    figure.legend(loc="outside upper center", ncols=6)
    with fitted(figure, 100, SINGLE) as faults:
        assert faults == []
        assert [text.get_text() for text in figure.legends[0].get_texts()] == names


def test_an_axis_is_given_a_second_number():
    figure, (panel,) = plotting.panels(["Loss"], columns=1)
    panel.plot([-2, 8])
    panel.yaxis.set_major_locator(MultipleLocator(10))
    with fitted(figure, 100) as faults:
        assert faults == []
        assert sum(-2 <= tick <= 8 for tick in panel.get_yticks()) > 1


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda a: [a.text(0.5, 0.5, word) for word in ("one", "two")], "'one' overlaps 'two'"),
        (lambda a: a.text(0.5, 0.5, "tiny", fontsize=5), "'tiny' is under 6 pt"),
        (lambda a: a.text(0.97, 0.5, "beyond", clip_on=True), "'beyond' is cut off"),
        (lambda a: a.figure.text(0.98, 0.5, "edge"), "'edge' is cut off"),
    ],
)
def test_what_cannot_be_repaired_is_a_warning(spoil, fault, tmp_path):
    figure, (panel,) = plotting.panels(["A"], columns=1, height=1.5)
    spoil(panel)
    with pytest.warns(UnechoWarning, match=fault):
        plotting.save(figure, tmp_path / "a.png")
    assert (tmp_path / "a.png").stat().st_size


def test_slanted_labels_whose_boxes_cross_do_not_overlap():
    figure, (panel,) = plotting.panels(["A"], columns=1)
    for place in (0.3, 0.38):
        panel.text(place, 0.3, "a rather long label", rotation=45)
    with fitted(figure, 100) as faults:
        assert faults == []


def test_a_figure_made_without_panels_is_only_resized(tmp_path):
    figure = Figure((6, 4))
    figure.subplot_mosaic("ab;cc")
    with fitted(figure, 100, 12):
        assert figure.get_figwidth() == 12
    plotting.save(figure, tmp_path / "a.png")
    assert figure.get_layout_engine() is None or not figure.get_constrained_layout()


def test_an_image_has_a_colour_bar_or_a_stated_clip(gathers):
    assert stated_clips(gathers) == ""
    gathers.axes[2].images[0].set_clim(-0.5, 0.5)
    assert stated_clips(gathers) == "Images are clipped at ±0.5 in (c)."


def test_the_arrays_are_those_that_were_plotted(random):
    values = random.normal(size=(3, 5))
    figure, (left, right) = plotting.panels(["Image", "Curves"])
    left.imshow(values)
    right.plot(values[0], values[1], label="ours")
    right.scatter(values[1], values[2])
    arrays = plotted_arrays(figure)
    np.testing.assert_array_equal(arrays["a.image1"], values)
    np.testing.assert_array_equal(arrays["b.line1"].T, values[:2])
    np.testing.assert_array_equal(arrays["b.points1"].T, values[1:])
    assert (arrays["b.title"], arrays["b.line1.label"]) == ("Curves", "ours")
