import json
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import unquote

import pytest

from builders import HOSTILE
from unecho.report.sweep_plot import finding_and_quantity, parameter_axis


@pytest.fixture
def other(out):
    """The same report, but for one run with another gap, figure and measurement."""
    other = shutil.copytree(out, out.with_name("other"))
    path = other / "plain/results.json"
    results = json.loads(path.read_text())
    results["parameters"]["gap"] = 0.75
    results["claims"][0]["measured"] = 12.5
    path.write_text(json.dumps(results))
    with (other / "plain/figures/fig-4.2.png").open("ab") as picture:
        picture.write(b"\0")
    return other


def test_a_comparison_is_whole_in_its_folder(cli, out, other, program):
    assert cli("compare", out, other, "--to", "both")[::2] == (0, "")
    expected = [(folder / "plain/figures/fig-4.2.png").read_bytes() for folder in (out, other)]
    shutil.rmtree(out)
    shutil.rmtree(other)

    whole = Path("both/index.html").read_text()
    assert "<script>" not in whole
    page = whole.partition("<h2>Plain</h2>")[2]
    assert re.findall("<tr><td><code>(.*?)<", page) == ["gap"]
    assert "<td>0.5</td><td>0.75</td>" in page
    assert ("12.5" in page, "The set-up was changed: words." in page) == (True, True)
    pictures = re.findall('<img [^>]*src="(.*?)"', page)
    assert [Path("both", unquote(name)).read_bytes() for name in pictures] == expected
    text = subprocess.check_output([program("pdftotext"), "both/comparison.pdf", "-"], text=True)
    assert all(part in text for part in ("other (gap = 0.75)", "12.5", HOSTILE[:20]))


def test_a_new_comparison_replaces_only_a_comparison(cli, out, other):
    assert cli("compare", out, other, "--to", "both")[0] == 0
    Path("both/figures/mine.png").write_text("mine")
    assert cli("compare", out / "plain", next(out.glob("a *")), "--to", "both")[0] == 0
    assert len(list(Path("both/figures").glob("*.png"))) == 2
    assert Path("both/figures/mine.png").is_file()

    page = (out / "index.html").read_text()
    status, _, error = cli("compare", out, other, "--to", out)
    assert (status, "could replace" in error, (out / "index.html").read_text()) == (2, True, page)


@pytest.mark.parametrize(
    ("folders", "cause"),
    [
        (["out", "nowhere"], "nowhere is not a folder"),
        (["out", "out/plain/figures"], "holds no finished run"),
        (["out", "./out"], "named twice"),
        (["out"], "No experiment has two runs"),
    ],
)
def test_what_cannot_be_compared_writes_nothing(cli, out, folders, cause):
    status, _, error = cli("compare", *folders, "--to", "both")
    assert (status, cause in error, Path("both").exists()) == (2, True, False)


def test_the_axes_of_a_sweep_have_words_and_units():
    assert finding_and_quantity("It helps: the gain (dB).") == ("It helps", "The gain (dB)")
    assert finding_and_quantity("The error is small (ms).")[1] == "Measured value (ms)"
    assert (
        parameter_axis("gap", "of the filter; None for the water's (s)") == "gap: of the filter (s)"
    )
