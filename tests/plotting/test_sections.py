import numpy as np
import pytest
from PIL import Image

from unecho import Traces, plotting


def test_panels_share_a_clip_are_lettered_and_have_time_running_down(random, tmp_path):
    loud = Traces(random.standard_normal((8, 30)), 0.004, np.arange(8.0))
    figure = plotting.gathers({"In $": loud, "Out": loud.with_samples(loud.samples / 100)})
    first, second = figure.axes[:2]
    assert first.images[0].get_clim() == second.images[0].get_clim()
    assert [panel.get_title("left") for panel in (first, second)] == ["(a) In $", "(b) Out"]
    assert first.yaxis_inverted()
    assert (first.get_xlabel(), first.get_ylabel()) == ("Offset (m)", "Time (s)")
    for ending in ("png", "pdf"):
        plotting.save(figure, tmp_path / f"a.{ending}")
    assert Image.open(tmp_path / "a.png").info["dpi"][0] == pytest.approx(300, abs=0.1)
    assert b"FontFile2" in (tmp_path / "a.pdf").read_bytes()


def test_traces_are_drawn_at_their_true_offsets():
    _, (panel,) = plotting.panels(["A"])
    picture = plotting.gather(panel, Traces(np.c_[[4, 1, 2, 3]] * [1, 1], 1, [100, 0, 10, 20]))
    row = picture.get_array()[0]
    assert [row[int(share * (row.size - 1))] for share in (0, 0.1, 0.2, 0.6, 1)] == [1, 2, 3, 0, 4]
