"""Running jobs, some at a time, and stopping them all cleanly."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Protocol

from filelock import FileLock

from unecho.core.arrays import count
from unecho.core.errors import InputError
from unecho.lab.records import FIGURES_VARIABLE, NOTEBOOK_VARIABLE
from unecho.report import pages, pdf
from unecho.report.runs import FIGURES, NOTEBOOK, RESULTS, Run
from unecho.runner import outcomes
from unecho.runner.jobs import Job

_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "NUMBA")


class Listener(Protocol):
    """Who is told of a batch's progress. `advanced` is called from other threads."""

    def advanced(self, job: Job, share: float) -> None:
        """A job has started, or done this share of its cells."""

    def ended(self, job: Job, run: Run, *, skipped: bool) -> None:
        """A job has finished or failed, or needed no run."""


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _check_destinations(jobs: list[Job], out: Path) -> None:
    """Refuse to start if a run would overwrite a file that no run made."""
    for folder in (out, *(out / job.notebook.id for job in jobs)):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file, where a folder is needed. Choose another --out.")
        pages.check_page_is_ours(folder)
    pdf.check_pdf_is_ours(out)
    for job in jobs:
        folder = out / job.notebook.id
        if job.notebook.path.resolve() == (folder / NOTEBOOK).resolve():
            raise InputError(f"The run would overwrite {job.notebook.path}. Choose another --out.")
        foreign = (folder / RESULTS).is_file() and not (folder / NOTEBOOK).is_file()
        if foreign and not Run.at(folder).results:
            raise InputError(f"{folder / RESULTS} is not unecho's. Choose another --out.")


class _Batch:
    def __init__(self, out: Path, threads: int, listener: Listener) -> None:
        self._out, self._threads, self._listener = out, threads, listener
        self._lock, self._stopped = threading.Lock(), False
        self._workers: list[subprocess.Popen[str]] = []

    def stop(self) -> None:
        """Tell every worker to end, and start no more."""
        with self._lock:
            self._stopped = True
            for worker in self._workers:
                with contextlib.suppress(OSError):
                    assert worker.stdin is not None
                    worker.stdin.close()

    def _execute(self, job: Job, draft: Path) -> str | None:
        """Run a worker to its end; None if it succeeded, else the last thing that it said."""
        environment = os.environ | {
            f"{n}_NUM_THREADS": str(self._threads) for n in _THREAD_VARIABLES
        }
        path, log = str(job.notebook.path.absolute()), draft / "log"
        environment |= {NOTEBOOK_VARIABLE: path, FIGURES_VARIABLE: str(draft / FIGURES)}
        with self._lock, log.open("w") as errors:
            if self._stopped:
                return "Stopped."
            # In a session of its own, so that Ctrl-C reaches the runner alone.
            worker = subprocess.Popen(
                [sys.executable, "-P", "-m", "unecho.runner.worker", path, str(draft)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                env=environment,
                text=True,
                start_new_session=True,
            )
            self._workers.append(worker)
            print(json.dumps(job.overrides, default=list), file=worker.stdin, flush=True)
        with worker:
            for line in worker.stdout or ():
                self._listener.advanced(job, float(line))
            worker.wait()
        last_words = log.read_text(errors="replace").strip().rpartition("\n")[2]
        return None if worker.returncode == 0 else last_words or "The kernel was killed."

    def run(self, job: Job) -> Job:
        """Run a job in a hidden folder, and move its outcome into place."""
        self._listener.advanced(job, 0)
        fingerprint, began = job.fingerprint(), time.perf_counter()
        with tempfile.TemporaryDirectory(prefix=".running-", dir=self._out) as name:
            draft, folder = Path(name).absolute(), self._out / job.notebook.id
            (draft / FIGURES).mkdir()
            error = self._execute(job, draft)
            seconds = time.perf_counter() - began
            with FileLock(self._out / ".lock"):
                if error is None:
                    try:
                        results = outcomes.results_of(
                            job,
                            draft,
                            seconds=seconds,
                            threads=self._threads,
                            fingerprint=fingerprint,
                        )
                        outcomes.keep_results(results, draft, folder)
                    except InputError as refusal:
                        error = str(refusal)
                if error is not None and not self._stopped:
                    outcomes.keep_failure(outcomes.failure_of(job, draft, error), draft, folder)
        return job


def _waiting(jobs: list[Job], out: Path, force: bool, listener: Listener) -> Iterator[Job]:
    for job in jobs:
        if not force and job.is_finished(out / job.notebook.id):
            listener.ended(job, Run.at(out / job.notebook.id), skipped=True)
        else:
            yield job


def run_jobs(
    jobs: list[Job], out: Path, listener: Listener, *, parallel: int = 1, force: bool = False
) -> list[Run]:
    """Run the jobs that are not finished, and rebuild the report after each.

    The cores are shared out among the `parallel` notebooks. An interruption ends every kernel,
    and keeps every result that was finished.
    """
    count("number of jobs", parallel)
    _check_destinations(jobs, out)
    waiting = list(_waiting(jobs, out, force, listener))
    out.mkdir(parents=True, exist_ok=True)
    parallel = min(parallel, len(waiting)) or 1
    batch = _Batch(out, max(_cores() // parallel, 1), listener)
    pool = ThreadPoolExecutor(parallel)
    try:
        for done in as_completed([pool.submit(batch.run, job) for job in waiting]):
            job = done.result()
            pages.build(out)
            listener.ended(job, Run.at(out / job.notebook.id), skipped=False)
    finally:
        batch.stop()
        pool.shutdown(cancel_futures=True)
    if not waiting:
        pages.build(out)
    pdf.build(out)
    return [Run.at(out / job.notebook.id) for job in jobs]
