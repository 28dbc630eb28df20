import json

from builders import PARAMETERS, RECORDING, SLIDERS, explorable, notebook
from processes import wait_for
from unecho.lab.catalogue import Notebook, collection
from unecho.start import Launcher


def press_run(launcher):
    launcher.run.click()
    launcher.thread.join()
    return launcher.message.value


def test_every_experiment_gets_a_form(tmp_path):
    launcher = Launcher(collection(), tmp_path)
    for chosen in collection():
        launcher.choice.value = chosen
        assert launcher.fields.keys() == chosen.parameters.keys() - {"scale"}


def test_the_form_runs_its_values_and_explains_a_bad_one(tmp_path):
    path = notebook(tmp_path / "a.ipynb", RECORDING, parameters=PARAMETERS)
    launcher = Launcher([Notebook(path)], tmp_path / "out")
    launcher.fields["gap"].value = "<wide>"
    assert "must be a number, like 0.5, not &#x27;&lt;wide" in press_run(launcher)
    launcher.fields["gap"].value, launcher.scale.value = "0.25", "paper"
    assert "Done" in press_run(launcher)
    used = json.loads((tmp_path / "out/a/results.json").read_text())["parameters"]
    assert (used["gap"], used["size"]) == (0.25, 3)
    assert bytes(launcher.results.children[1].value).startswith(b"\x89PNG")


def test_the_form_keeps_every_run_and_compares_two(tmp_path):
    path = notebook(tmp_path / "a.ipynb", RECORDING, "assert gap < 9", parameters=PARAMETERS)
    launcher = Launcher([Notebook(path)], tmp_path / "out")
    for gap, outcome in (("0.25", "Done"), ("10", "Failed"), ("0.75", "Done"), ("0.75", "Done")):
        launcher.fields["gap"].value = gap
        assert outcome in press_run(launcher)
    assert "The set-up was changed: gap." in launcher.results.children[0].value

    reopened = Launcher([Notebook(path)], tmp_path / "out")
    assert list(reopened.runs.ticks) == [1, 2]
    reopened.runs.compare.click()
    assert all(gap in reopened.results.children[0].value for gap in ("0.25", "0.75"))
    assert (tmp_path / "out/comparisons/a/1-2/comparison.pdf").is_file()
    assert (tmp_path / "out/earlier/a/1/report.pdf").is_file()


def test_explore_shows_sliders_at_the_forms_values_without_a_run(tmp_path):
    launcher = Launcher([Notebook(explorable(tmp_path / "a.ipynb", *SLIDERS))], tmp_path / "out")
    launcher.fields["gap"].value = "0.8"
    launcher.explore.click()
    (panel,) = launcher.sliders.children
    assert (panel.children[0].value, "Try it." in launcher.message.value) == (0.8, True)
    assert not (tmp_path / "out").exists()


def test_stop_ends_a_run_and_records_nothing(tmp_path):
    path = notebook(tmp_path / "a.ipynb", "import time; time.sleep(600)", parameters="x = 1")
    launcher = Launcher([Notebook(path)], tmp_path / "out")
    launcher.run.click()
    wait_for(lambda: launcher.bar.value > 0)
    launcher.stop.click()
    launcher.thread.join()
    assert ("Stopped" in launcher.message.value, launcher.run.disabled) == (True, False)
    assert not (tmp_path / "out/a").exists()
