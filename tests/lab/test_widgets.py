from unecho import InputError, lab, plotting
from unecho.lab.records import FIGURES_VARIABLE
from unecho.lab.widgets import Explorer


def draw(size, progress=None):
    if size > 5:
        raise InputError("<too> large")
    return plotting.panels([f"Size {size}"], columns=1, height=1)[0]


def test_a_slider_redraws_and_a_refusal_is_shown_as_text():
    explorer = Explorer(draw, {"size": lab.Slider("Size", 1, 0, 9, 1)}, costly=False)
    first = explorer.picture.value
    explorer.controls["size"].value = 2
    assert first != explorer.picture.value
    explorer.controls["size"].value = 6
    assert "&lt;too&gt; large" in explorer.message.value


def test_costly_work_waits_for_the_button():
    explorer = Explorer(draw, {"size": lab.Choice("Size", [1, 2])}, costly=True)
    explorer.controls["size"].value = 2
    assert not explorer.picture.value
    explorer.buttons["Run"].click()
    assert bytes(explorer.picture.value).startswith(b"\x89PNG")


def test_a_batch_run_draws_nothing(monkeypatch):
    monkeypatch.setenv(FIGURES_VARIABLE, "somewhere")
    calls = []
    lab.explore(lambda size: calls.append(size), size=lab.Choice("Size", [1]))
    assert not calls
