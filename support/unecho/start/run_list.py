"""The form's list of an experiment's runs, each of which can be shown, and any compared."""

from typing import Any

import ipywidgets

from unecho.core.errors import InputError
from unecho.lab.views import plain_html
from unecho.report import comparison
from unecho.report.pages import PAGE
from unecho.report.runs import Run
from unecho.start import results
from unecho.start.history import History, describe


class RunList:
    """A row for each run. What is asked for goes to the box `shown`, and words to `message`."""

    def __init__(self, shown: Any, message: Any) -> None:
        self._shown = shown
        self._message = message
        self._history: History | None = None
        self.ticks: dict[int, Any] = {}
        self.compare = ipywidgets.Button(description="Compare")
        self.compare.on_click(lambda _: self._compare())
        self.box = ipywidgets.VBox()

    def show(self, history: History) -> None:
        """List the runs of a history, with the last two ticked."""
        self._history = history
        self.ticks = {}
        runs = history.runs
        rows = [self._row(history, n, run, n in list(runs)[-2:]) for n, run in runs.items()]
        self.box.children = [*rows, self.compare] if len(rows) > 1 else rows

    def _row(self, history: History, number: int, run: Run, ticked: bool) -> Any:
        self.ticks[number] = ipywidgets.Checkbox(ticked, indent=False, layout={"width": "2em"})
        button = ipywidgets.Button(description="Show", layout={"width": "6em"})
        button.on_click(lambda _: setattr(self._shown, "children", results.of_run(run)))
        links = results.links(history.report(number), run.folder / PAGE)
        words = ipywidgets.HTML(f"<b>{plain_html(describe(number, run))}</b> {links}")
        return ipywidgets.HBox([self.ticks[number], button, words])

    def _compare(self) -> None:
        numbers = [number for number, tick in self.ticks.items() if tick.value]
        if self._history is None or len(numbers) < 2:
            self._message.value = plain_html("Tick two runs or more.")
            return
        try:
            group, page = self._history.compare(numbers)
        except (InputError, OSError) as error:
            self._message.value = plain_html(f"Error: {error}")
            return
        self._shown.children = results.of_comparison(group)
        self._message.value = f"Compared. {results.links(page.with_name(comparison.PDF), page)}"
