import numpy as np
import pytest

from builders import notebook
from unecho import InputError, lab, plotting
from unecho.lab import experiment as module
from unecho.lab import records


@pytest.fixture
def start(monkeypatch, tmp_path):
    """Start an experiment as a notebook would, and keep what it records."""
    shown = []
    monkeypatch.setattr(module, "display", lambda bundle, raw: shown.append(bundle))
    defaults = {"scale": "standard", "seed": 0, "gap": 0.1, "epochs": None, "trace": 0}
    cell = "\n".join(f"{name} = {value!r}" for name, value in defaults.items())
    monkeypatch.setenv(records.NOTEBOOK_VARIABLE, str(notebook(tmp_path / "a", parameters=cell)))

    def last():
        return next(b[records.MIME_TYPE] for b in shown[::-1] if records.MIME_TYPE in b)["content"]

    return lambda **moved: (lab.Experiment(defaults | moved, free=["trace"]), last)


def claim(experiment, measured, rule=None):
    rule = rule or lab.above_baseline()
    experiment.claim(
        "c", "S", measured=measured, baseline=1, baseline_is="B", rule=rule, published=3
    )


@pytest.mark.parametrize(
    ("rule", "passing", "failing"),
    [
        (lab.above_baseline(1), 2.1, 2),
        (lab.below_baseline(), 0.9, 1),
        (lab.near_published(0.5), 2.5, 3.6),
        (lab.at_least(2) & lab.at_most(4), 4, 4.1),
        (lab.at_least(2), 2, np.inf),
        (lab.at_most(2), 2, np.nan),
    ],
)
def test_every_rule_can_pass_and_fail(start, rule, passing, failing):
    experiment, last = start()
    for measured, verdict in ((passing, "reproduced"), (failing, "not reproduced")):
        claim(experiment, measured, rule)
        assert last()["verdict"] == verdict


@pytest.mark.parametrize(
    ("moved", "epochs", "verdict"),
    [
        ({"seed": 4, "trace": 2}, 20, "reproduced"),
        ({"epochs": 300}, 300, "reproduced"),
        ({"epochs": 7}, 7, "not judged"),
        ({"gap": 0.2}, 20, "not judged"),
        ({"scale": "smoke"}, 1, "not judged"),
    ],
)
def test_claims_are_judged_only_at_the_set_up(start, moved, epochs, verdict):
    experiment, last = start(**moved)
    assert experiment.scaled("epochs", smoke=1, standard=20, paper=300) == epochs
    claim(experiment, [2, 3, 4])
    assert [last()[key] for key in ("measured", "spread", "verdict")] == [3, 1, verdict]


def test_a_stand_in_marks_figures_and_withholds_verdicts(start, monkeypatch):
    monkeypatch.delenv("UNECHO_DATA", raising=False)
    experiment, last = start()
    assert experiment.field_file("marine/gom_cdp_nmo.su") is None
    assert last()["kind"] == "stand-in"
    figure, _ = plotting.panels(["A"])
    experiment.figure("a", figure, "A caption.")
    assert "stand-in" in figure.get_suptitle()
    assert "stand-in" in last()["caption"]
    claim(experiment, 5)
    assert last()["verdict"] == "not judged"


def test_a_users_path_never_falls_back(start):
    with pytest.raises(InputError, match="does not exist"):
        start()[0].field_file("marine/gom_cdp_nmo.su", own="nowhere.sgy")


def test_a_figure_id_cannot_be_a_path(start):
    with pytest.raises(InputError, match="only letters"):
        start()[0].figure("../a", plotting.panels(["A"])[0], "")
