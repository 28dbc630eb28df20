"""Telling the user how a batch of notebooks is going, and how it ended."""

import contextlib
import textwrap
import threading
from collections.abc import Iterator
from pathlib import Path

from rich.progress import Progress, TaskID

from unecho.cli.common import BAD_INPUT, DONE, FAILED, complain, discard_output, progress_bars
from unecho.lab import standing
from unecho.report.runs import Run
from unecho.runner.jobs import Job
from unecho.runner.outcomes import REFUSAL, is_refusal


def exit_status(jobs: list[Job], runs: list[Run]) -> int:
    """The status of a command that ran these jobs."""
    refusals = [is_refusal(job, run) for job, run in zip(jobs, runs, strict=True) if run.failure]
    return DONE if not refusals else BAD_INPUT if all(refusals) else FAILED


class Narrator:
    """A bar for each running notebook, and a line for each that has ended.

    With `of_figures`, it also warns of each figure whose text has a fault.
    """

    def __init__(
        self,
        bars: Progress,
        total: int,
        front_page: Path | None,
        parallel: int = 1,
        *,
        of_figures: bool = True,
    ) -> None:
        self._of_figures = of_figures
        self._front_page = front_page
        self._parallel = parallel
        self._bars, self._total, self._lock = bars, total, threading.Lock()
        self._tasks: dict[str, TaskID] = {}
        self._ended: set[str] = set()

    def planned(self, jobs: list[Job]) -> None:
        """Say how long the jobs will take, if that is long."""
        seconds = [job.notebook.seconds.get(job.scale, 0) for job in jobs]
        at_a_time = max(min(self._parallel, len(jobs)), 1)
        minutes = max([sum(seconds) / at_a_time, *seconds]) / 60
        if minutes >= 2 or any(job.scale == "paper" for job in jobs):
            estimate = f"about {max(minutes, 1):.0f} min from a cold cache, {at_a_time} at a time"
            print(f"Estimate: {estimate}.", flush=True)
            if self._front_page:
                print(f"After the first notebook, follow along at {self._front_page}", flush=True)

    def advanced(self, job: Job, share: float) -> None:
        """Move a job's bar."""
        with self._lock:
            if job.name not in self._ended:
                if job.name not in self._tasks:
                    self._tasks[job.name] = self._bars.add_task(job.name, total=1)
                self._bars.update(self._tasks[job.name], completed=share)

    def ended(self, job: Job, run: Run, *, skipped: bool) -> None:
        """Put a line in place of a job's bar."""
        with self._lock:
            self._ended.add(job.name)
            if job.name in self._tasks:
                self._bars.remove_task(self._tasks[job.name])
        heading, record = f"[{len(self._ended)}/{self._total}] {job.name}", run.latest
        if is_refusal(job, run):
            complain(f"Error: {job.name}: {record['error'].removeprefix(REFUSAL)}")
        elif run.failure:
            complain(
                f"{heading}: failed" + (f" in cell {record['cell']}" if record["cell"] else "")
            )
            complain(textwrap.indent(f"{record['source']}\n{record['error']}".strip(), "    "))
        else:
            words = ["unchanged, skipped" if skipped else f"done in {record['seconds']:.0f} s"]
            words += ["on a stand-in"] * any(d["kind"] == "stand-in" for d in record["data"])
            words += [f"the source's claims: {run.score}"] * bool(run.score)
            words += [f"ours: {run.own_score}"] * bool(run.own_score)
            reasons = "".join(f"\n    Not judged: {why}" for why in standing.excuses(run.claims))
            try:
                print(f"{heading}: {'; '.join(words)}{reasons}", flush=True)
            except BrokenPipeError:  # Nobody listens any more, but the work goes on.
                discard_output()
            for figure, faults in run.faults.items() if self._of_figures else ():
                complain(f"Warning: In figure {figure} of {job.name}, {faults}.")


@contextlib.contextmanager
def narrating(
    jobs: list[Job], front_page: Path | None = None, parallel: int = 1, *, of_figures: bool = True
) -> Iterator[Narrator]:
    """A narrator of some jobs, whose bars vanish when the block ends."""
    with progress_bars() as bars:
        yield Narrator(bars, len(jobs), front_page, parallel, of_figures=of_figures)
