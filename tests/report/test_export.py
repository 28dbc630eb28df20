import re
import subprocess
from pathlib import Path

import pytest
from PIL import Image


@pytest.mark.parametrize(("kind", "width", "pixels"), [("png", "4in", 1200), ("tiff", "127", 1500)])
def test_a_picture_has_the_width_and_the_resolution_asked_for(cli, out, kind, width, pixels):
    options = ("--format", kind, "--width", width, "--dpi", 300, "--to", "figures")
    assert cli("export", "--out", out, *options)[::2] == (0, "")
    assert len(list(Path("figures").iterdir())) == 2
    with Image.open(f"figures/plain-fig-4.2.{kind}") as picture:
        assert (picture.format, picture.width) == (kind.upper(), pixels)
        assert picture.info["dpi"][0] == pytest.approx(300, abs=0.01)
        assert picture.convert("L").getextrema() == (0, 255)


def test_scaling_shrinks_the_type_and_redrawing_does_not(cli, out, program):
    def sizes(path):
        boxes = subprocess.check_output([program("pdftotext"), "-bbox", path, "-"], text=True)
        top, bottom = re.search(r'yMin="(\S+)" xMax="\S+" yMax="(\S+)">A<', boxes).groups()
        return float(re.search(r'page width="(\S+)"', boxes)[1]), float(bottom) - float(top)

    _, height = sizes(out / "plain/figures/fig-4.2.pdf")
    arguments = ("export", "plain", "--out", out, "--width", "2in", "--to", ".")
    assert "4.8 pt" in cli(*arguments)[2]
    assert sizes("plain-fig-4.2.pdf") == pytest.approx((144, height * 2 / 3.35), rel=0.01)
    assert cli(*arguments, "--redraw")[::2] == (0, "")
    assert sizes("plain-fig-4.2.pdf") == pytest.approx((144, height), rel=0.01)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--width", "3.5"], "with its unit"),
        (["--width", "wide"], "single, double"),
        (["--dpi", "0"], "--dpi must"),
        (["--figure", "4.3"], "Did you mean '4.2'"),
        (["--redraw"], "needs a --width"),
    ],
)
def test_bad_options_write_nothing(cli, out, options, cause):
    status, _, error = cli("export", "--out", out, *options)
    assert (status, cause in error, (out / "export").exists()) == (2, True, False)
