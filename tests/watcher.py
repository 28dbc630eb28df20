"""Run inside a notebook's kernel: works its widgets, and checks its figures at one column.

The run itself warns of a figure that has a fault at its own width.
"""

from pathlib import Path

from unecho.lab import experiment, shortcut, widgets
from unecho.lab.catalogue import Notebook
from unecho.lab.experiment import Experiment
from unecho.plotting.finish.fitting import fitted
from unecho.plotting.style import COLUMN_INCHES, DOTS_PER_INCH

first_pictures = []
faults = {}
record_figure = Experiment.figure


def check_and_record(self, identifier, figure, caption):
    record_figure(self, identifier, figure, caption)
    for width in set(COLUMN_INCHES.values()) - {figure.get_figwidth()}:
        with fitted(figure, DOTS_PER_INCH, width) as found:
            faults.update({(identifier, width): found} if found else {})


def opened(draw, controls, costly, actions=None):
    explorer = widgets.Explorer(draw, controls, costly, actions)
    if costly:
        explorer.redraw()
    first_pictures.append(bytes(explorer.picture.value))
    return explorer


def work(draw, controls, costly, actions=None):
    explorer = opened(draw, controls, costly, actions)
    for control in explorer.controls.values():
        control.unobserve_all("value")
        if hasattr(control, "options"):
            control.index = (control.index + 1) % len(control.options)
        elif hasattr(control, "base"):
            control.value *= 2
        elif hasattr(control, "step"):
            control.value += control.step * (2 if control.value < control.max else -2)
    for action in (actions or {"": None}).values():
        explorer.redraw(action)
        for cluster in range(1, 13):  # A tiny map may have empty clusters: name another.
            if "holds no event" in explorer.message.value:
                explorer.controls["cluster"].value = cluster
                explorer.redraw(action)
        assert "<b>" not in explorer.message.value, explorer.message.value
    assert first_pictures[-1]
    assert first_pictures[-1] != bytes(explorer.picture.value)


def finish(path):
    """Fail on any fault, and unless the short way to Explore gives the same pictures."""
    assert not faults, faults
    after_the_whole = first_pictures.copy()
    first_pictures.clear()
    widgets._show = opened
    experiment._publish = lambda *_: None  # The run has recorded its data and sizes already.
    Experiment.figure = None  # The short way draws none of the report's figures.
    shortcut.run_explore(Notebook(Path(path)), {"scale": "smoke"})
    same = first_pictures == after_the_whole
    assert same, "Explore shows something else when only its own cells are run."


Experiment.figure = check_and_record
widgets._show = work
widgets.is_interactive = lambda: True
