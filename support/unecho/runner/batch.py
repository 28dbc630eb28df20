"""Running jobs, some at a time, and stopping them all cleanly."""

import contextlib
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from filelock import FileLock, Timeout

from unecho.core.arrays import count
from unecho.core.errors import InputError
from unecho.report import pages, pdf
from unecho.report.runs import FAILED_NOTEBOOK, FAILURE, LOCK, NOTEBOOK, RESULTS, Run
from unecho.runner import outcomes, process
from unecho.runner.jobs import Job

_DRAFT = ".running-"
_Execute = Callable[[Job, Path, Callable[[float], None], Callable[[], bool]], process.Ending]


class Listener(Protocol):
    """Who is told of a batch's progress. `advanced` is called from other threads."""

    def planned(self, jobs: list[Job]) -> None:
        """These are the jobs that need a run."""

    def advanced(self, job: Job, share: float) -> None:
        """A job has started, or done this share of its cells."""

    def ended(self, job: Job, run: Run, *, skipped: bool) -> None:
        """A job has finished or failed, or needed no run."""


@dataclass(frozen=True)
class Manner:
    """How a batch is run."""

    parallel: int = 1
    """Notebooks at a time on this machine, among which its cores are shared out."""
    scheduler: str | None = None
    """The address of a Dask cluster to run them on instead."""
    force: bool = False
    """Whether to run finished jobs too."""
    stop: threading.Event = field(default_factory=threading.Event)
    """Ends the batch when it is set."""


class _Queue:
    """The jobs that wait, in order; but of several cores, one works on the costliest.

    So the first results come soon, and the batch does not end with one core on a long job.
    """

    def __init__(self, jobs: list[Job], waiting: list[int], parallel: int) -> None:
        self._waiting = list(waiting)
        self._seconds = [job.notebook.seconds.get(job.scale, 0) for job in jobs]
        self._lock = threading.Lock()
        self._has_free_core = parallel > 1

    @contextlib.contextmanager
    def take(self) -> Iterator[int]:
        """The index of the job to run within the block."""
        with self._lock:
            costliest, self._has_free_core = self._has_free_core, False
            index = self._waiting[0]
            if costliest:
                index = max(self._waiting, key=self._seconds.__getitem__)
            self._waiting.remove(index)
        try:
            yield index
        finally:
            with self._lock:
                self._has_free_core |= costliest


def _was_executed(notebook: Path) -> bool:
    """Whether a notebook is what a killed run left, before its results were in place."""
    return notebook.is_file() and b'"papermill"' in notebook.read_bytes()


def _check_destinations(jobs: list[Job], out: Path) -> None:
    """Refuse to start if a run would overwrite a file that no run made."""
    for folder in (out, *(job.folder(out) for job in jobs)):
        pages.check_folder(folder)
    pdf.check_pdf_is_ours(out)
    for job in jobs:
        folder = job.folder(out)
        if job.notebook.path.resolve() == (folder / NOTEBOOK).resolve():
            raise InputError(f"The run would overwrite {job.notebook.path}. Choose another --out.")
        if not Run.at(folder).latest and not _was_executed(folder / NOTEBOOK):
            for name in (RESULTS, FAILURE, NOTEBOOK, FAILED_NOTEBOOK):
                if (folder / name).exists():
                    raise InputError(f"{folder / name} is not unecho's. Choose another --out.")


@contextlib.contextmanager
def _draft(out: Path) -> Iterator[Path]:
    """A hidden folder to run in, locked while in use. Those of killed runs are cleared away."""
    with contextlib.ExitStack() as stack:
        with FileLock(out / LOCK):
            for old in out.glob(f"{_DRAFT}*"):
                with contextlib.suppress(Timeout, OSError), FileLock(old / LOCK, timeout=0):
                    shutil.rmtree(old)
            draft = Path(tempfile.mkdtemp(prefix=_DRAFT, dir=out)).absolute()
            stack.enter_context(FileLock(draft / LOCK))
            stack.callback(shutil.rmtree, draft, ignore_errors=True)
        yield draft


@contextlib.contextmanager
def _executor(manner: Manner, jobs: int) -> Iterator[tuple[_Execute, int]]:
    """What runs a job, and how many jobs to hand it at a time."""
    if manner.scheduler:
        from unecho.runner.cluster import connect

        with connect(manner.scheduler) as cluster:
            yield cluster.execute, jobs
    else:
        parallel = min(manner.parallel, jobs)
        threads = process.share_of_cores(parallel)
        yield lambda job, draft, *watch: process.execute(job, draft, threads, *watch), parallel


def _run(
    job: Job, out: Path, execute: _Execute, listener: Listener, stop: threading.Event
) -> Run | None:
    """Run a job in a hidden folder, and move its outcome into place; None if it was stopped."""
    listener.advanced(job, 0)
    fingerprint = job.fingerprint()
    with _draft(out) as draft:
        ending = execute(job, draft, lambda share: listener.advanced(job, share), stop.is_set)
        if ending.error is None or not stop.is_set():
            with FileLock(out / LOCK):
                return outcomes.keep(job, ending, fingerprint, draft, job.folder(out))
    return None


def run_jobs(
    jobs: list[Job],
    out: Path,
    listener: Listener,
    manner: Manner,
    after_each: Callable[[Run], object] = lambda _: None,
) -> list[Run]:
    """Run the jobs that are not finished. An interruption ends every kernel and loses no result."""
    count("number of jobs", manner.parallel)
    _check_destinations(jobs, out)
    runs = [Run.at(job.folder(out)) for job in jobs]
    waiting = [
        i for i, job in enumerate(jobs) if manner.force or not job.is_finished(job.folder(out))
    ]
    listener.planned([jobs[index] for index in waiting])
    for index, job in enumerate(jobs):
        if index not in waiting:
            listener.ended(job, runs[index], skipped=True)
    if waiting:
        with _executor(manner, len(waiting)) as (execute, parallel):
            out.mkdir(parents=True, exist_ok=True)
            pool = ThreadPoolExecutor(parallel)
            try:
                queue = _Queue(jobs, waiting, parallel)

                def run_next() -> tuple[int, Run | None]:
                    with queue.take() as index:
                        return index, _run(jobs[index], out, execute, listener, manner.stop)

                for done in as_completed([pool.submit(run_next) for _ in waiting]):
                    index, run = done.result()
                    if run is None:
                        break
                    job, runs[index] = jobs[index], run
                    if not outcomes.is_refusal(job, run):
                        after_each(run)
                    listener.ended(job, run, skipped=False)
            except BaseException:
                manner.stop.set()
                raise
            finally:
                pool.shutdown(cancel_futures=True)
    return runs


def run_and_report(jobs: list[Job], out: Path, listener: Listener, manner: Manner) -> list[Run]:
    """As :func:`run_jobs`. The pages follow each job, and the PDF the last."""
    runs = run_jobs(jobs, out, listener, manner, lambda run: pages.build(out, changed=run))
    if not manner.stop.is_set() and not all(map(outcomes.is_refusal, jobs, runs)):
        pages.build_with_pdf(out)
    return runs
