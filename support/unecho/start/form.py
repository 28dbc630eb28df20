"""The form: choosing an experiment and its values, and then running or exploring it."""

import threading
from pathlib import Path
from typing import Any

import ipywidgets

from unecho.core.errors import InputError
from unecho.lab.catalogue import SCALES, Notebook, Parameter
from unecho.lab.views import plain_html
from unecho.report.pages import PAGE
from unecho.report.runs import Run
from unecho.runner.batch import Manner, run_and_report
from unecho.runner.jobs import Job, make_jobs
from unecho.start import results
from unecho.start.history import History
from unecho.start.run_list import RunList

_LABELS = {"description_width": "11em"}


def _shown(parameter: Parameter) -> str:
    return parameter.default if isinstance(parameter.default, str) else repr(parameter.default)


def _field(name: str, parameter: Parameter) -> Any:
    looks = {"description": name, "style": _LABELS, "layout": {"flex": "0 0 26em"}}
    if isinstance(parameter.default, bool):
        return ipywidgets.Dropdown(options=["True", "False"], value=_shown(parameter), **looks)
    return ipywidgets.Text(_shown(parameter), **looks)


class Launcher:
    """A choice among `notebooks`, a form of the chosen one's parameters, and its results."""

    def __init__(self, notebooks: list[Notebook], out: Path) -> None:
        self._out, self._manner = out, Manner()
        self.fields: dict[str, Any] = {}
        self.thread: threading.Thread | None = None
        self.choice = ipywidgets.Select(
            options=[(f"{n.id}: {n.title}", n) for n in notebooks],
            rows=12,
            description="Experiment",
            style=_LABELS,
            layout={"width": "64em", "max_width": "98%"},
        )
        self.scale = ipywidgets.Dropdown(
            options=SCALES,
            value="standard",
            description="Scale",
            style=_LABELS,
            layout={"width": "26em"},
        )
        self.run = ipywidgets.Button(description="Run", button_style="primary")
        self.explore = ipywidgets.Button(description="Explore", button_style="primary")
        self.stop = ipywidgets.Button(description="Stop", disabled=True)
        self.bar, self.message = ipywidgets.FloatProgress(min=0, max=1), ipywidgets.HTML()
        self._form, self.results = ipywidgets.VBox(), ipywidgets.VBox()
        self.sliders = ipywidgets.VBox()
        self.runs = RunList(self.results, self.message)
        self.choice.observe(lambda _: self._fill_form(), "value")
        self.scale.observe(lambda _: self._estimate(), "value")
        self.run.on_click(lambda _: self._start())
        self.explore.on_click(lambda _: self._explore())
        self.stop.on_click(lambda _: self._manner.stop.set())
        buttons = ipywidgets.HBox([self.explore, self.run, self.stop, self.bar])
        self.box = ipywidgets.VBox(
            [
                self.choice,
                self.scale,
                self._form,
                buttons,
                self.message,
                self.sliders,
                self.runs.box,
                self.results,
            ]
        )
        self._fill_form()

    def _say(self, text: str) -> None:
        self.message.value = plain_html(text)

    def _estimate(self) -> None:
        seconds = self.choice.value.seconds.get(self.scale.value)
        self._say(f"About {seconds:.0f} s for a run, from a cold cache." if seconds else "")

    def _fill_form(self) -> None:
        saved = Notebook(self.choice.value.path).parameters
        parameters = {name: value for name, value in saved.items() if name != "scale"}
        self.fields = {name: _field(name, parameter) for name, parameter in parameters.items()}
        self._form.children = [
            ipywidgets.HBox([field, ipywidgets.HTML(plain_html(parameters[name].comment))])
            for name, field in self.fields.items()
        ]
        self.results.children = self.sliders.children = []
        self.bar.value = 0
        self.runs.show(History(self._out, self.choice.value.id))
        self._estimate()

    def _set_busy(self, busy: bool) -> None:
        self.stop.disabled = not busy
        for widget in (self.choice, self.scale, self.run, self.explore):
            widget.disabled = busy

    def _job(self) -> Job:
        """The chosen notebook, with the values of the form."""
        notebook = Notebook(self.choice.value.path)  # Afresh, since it may have been edited.
        given = {
            name: field.value
            for name, field in self.fields.items()
            if name in notebook.parameters and field.value != _shown(notebook.parameters[name])
        }
        return make_jobs([notebook], self.scale.value, given)[0]

    def _explore(self) -> None:
        """Show the notebook's widgets. They live in this kernel, which a run does not need."""
        from unecho.lab import shortcut, widgets

        def show(widget: Any) -> None:
            self.sliders.children = [*self.sliders.children, widget]

        self.sliders.children = []
        self._say("Preparing the sliders. The first time, this may model data or train a network.")
        try:
            job = self._job()
            with widgets.shown_by(show):
                shortcut.run_explore(job.notebook, job.overrides, lambda s: self.advanced(job, s))
        except Exception as error:  # A notebook may raise anything, and Jupyter would hide it.
            kind = "Error" if isinstance(error, InputError) else type(error).__name__
            self._say(f"{kind}: {error}")
        else:
            self._say(job.notebook.advice)

    def _start(self) -> None:
        self._manner, self.results.children, self.bar.value = Manner(), [], 0
        self._set_busy(True)
        # In a thread, so that the kernel is free to hear the other button.
        self.thread = threading.Thread(target=self._work, daemon=True)
        self.thread.start()

    def _work(self) -> None:
        try:
            job = self._job()
            history = History(self._out, job.notebook.id)
            with history.keeping_the_latest(job):
                (run,) = run_and_report([job], self._out, self, self._manner)
            self.runs.show(history)
            if self._manner.stop.is_set():
                self._say("Stopped.")
            elif not run.failure:
                self._say(f"Done. The full page is {(run.folder / PAGE).absolute()}")
        except (InputError, OSError) as error:
            self._say(f"Error: {error}")
        finally:
            self._set_busy(False)

    def planned(self, jobs: list[Job]) -> None:
        """Say that the work has begun."""
        self._say("Running.")

    def advanced(self, job: Job, share: float) -> None:
        """Move the bar."""
        self.bar.value = share

    def ended(self, job: Job, run: Run, *, skipped: bool) -> None:
        """Show the claims and the figures, or the failure."""
        if run.failure:
            self._say(f"Failed: {run.failure['error']}")
        else:
            self.bar.value, self.results.children = 1, results.of_run(run)
