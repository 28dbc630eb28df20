"""Every run that the form has made of an experiment. A new run replaces none of them."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from unecho.lab.commands import as_typed
from unecho.report import comparison, pdf, selection
from unecho.report.runs import Run
from unecho.report.side_by_side import SideBySide
from unecho.runner.jobs import Job

_EARLIER = "earlier"
_COMPARISONS = "comparisons"


class History:
    """The runs of an `experiment` under `out`: the latest in its usual place, the rest numbered."""

    def __init__(self, out: Path, experiment: str) -> None:
        self._out = out
        self._experiment = experiment
        self._shelf = out / _EARLIER / experiment

    def _numbers(self) -> list[int]:
        return sorted(int(path.name) for path in self._shelf.glob("*") if path.name.isdecimal())

    @property
    def _next_number(self) -> int:
        return max(self._numbers(), default=0) + 1

    @property
    def runs(self) -> dict[int, Run]:
        """The finished runs by their numbers, which never change; the oldest first."""
        folders = {number: self._shelf / str(number) for number in self._numbers()}
        folders[self._next_number] = self._out
        runs = {number: Run.at(folder / self._experiment) for number, folder in folders.items()}
        return {
            number: Run(run.folder, run.results, None)
            for number, run in runs.items()
            if run.results
        }

    @contextmanager
    def keeping_the_latest(self, job: Job) -> Iterator[None]:
        """Shelve a copy of the latest run, if the `job` that the block runs replaces it."""
        latest = Run.at(job.folder(self._out))
        if latest.results is None or job.is_finished(latest.folder):
            yield
            return
        copy = self._shelf / str(self._next_number)
        selection.build([Run(latest.folder, latest.results, None)], copy)
        try:
            yield
        finally:
            if Run.at(latest.folder).results == latest.results:  # It failed, or was stopped.
                shutil.rmtree(copy)

    def report(self, number: int) -> Path:
        """The PDF that holds a run."""
        return (self._out if number == self._next_number else self._shelf / str(number)) / pdf.PDF

    def compare(self, numbers: list[int]) -> tuple[SideBySide, Path]:
        """Some of the runs side by side, and the page of their comparison."""
        runs = self.runs
        group = SideBySide({f"Run {number}": runs[number] for number in numbers})
        folder = self._out / _COMPARISONS / self._experiment / "-".join(map(str, numbers))
        return group, comparison.build([group], [], folder)


def describe(number: int, run: Run) -> str:
    """A run's number, its scale and the values that it was given."""
    values = [f"{name} = {as_typed(value)}" for name, value in run.given.items()]
    return f"Run {number}: {', '.join([run.latest['scale'], *(values or ['the defaults'])])}"
