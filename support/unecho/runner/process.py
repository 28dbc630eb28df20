"""Running one notebook on this machine, in a worker process that ends when it is told to."""

import contextlib
import json
import math
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from unecho.core.provenance import environment
from unecho.lab.records import (
    FIGURES_VARIABLE,
    NOTEBOOK_VARIABLE,
    STYLE_VARIABLE,
    WIDTH_VARIABLE,
    Record,
)
from unecho.report.runs import FIGURES
from unecho.runner.jobs import Job

POLL_SECONDS = 0.1
_BYTES_A_NOTEBOOK = 2e9  # A margin over the hungriest of the collection, at standard scale.
_THREAD_VARIABLES = ("OMP", "MKL", "NUMBA")
# glibc would hand each large array back to the system, and fault its pages in again for the next.
# Keeping up to so many bytes saves a tenth of a network's training time.
_ALLOCATOR = {"MALLOC_MMAP_THRESHOLD_": "33000000", "MALLOC_TRIM_THRESHOLD_": "250000000"}


class Ending(NamedTuple):
    """How a notebook's process ended."""

    error: str | None
    """None if it succeeded, else the last thing that it said."""
    seconds: float
    environment: Record


def share_of_cores(ways: int) -> int:
    """The threads for each of so many processes, which leave no core oversubscribed."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max((cores or 1) // ways, 1)


def notebooks_that_fit() -> int:
    """How many notebooks to run at a time: one to a core, as far as the free memory holds them."""
    in_memory = int(psutil.virtual_memory().available // _BYTES_A_NOTEBOOK)
    return max(min(share_of_cores(1), in_memory), 1)


def thread_variables(threads: int) -> dict[str, str]:
    """What holds the numerical libraries of a new process to some `threads`, and tunes it."""
    # OpenBLAS rounds differently with more threads, and our matrices are too small to gain by them.
    limits = dict.fromkeys(_THREAD_VARIABLES, threads) | {"OPENBLAS": 1}
    return {f"{library}_NUM_THREADS": str(limit) for library, limit in limits.items()} | _ALLOCATOR


def _as_python(value: Any) -> str:
    """A value as source code. Unlike JSON, that keeps tuples, infinity and numbers as keys."""
    if isinstance(value, dict):
        pairs = (f"{_as_python(key)}: {_as_python(item)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_as_python, value))}]"
    if isinstance(value, tuple):
        return f"({''.join(f'{_as_python(item)}, ' for item in value)})"
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    return repr(value)


def _assignments(values: dict[str, Any]) -> str:
    return "\n".join(f"{name} = {_as_python(value)}" for name, value in values.items())


def execute(
    job: Job,
    draft: Path,
    threads: int,
    advanced: Callable[[float], None],
    stopped: Callable[[], bool],
    variables: dict[str, str] | None = None,
    home: Path | None = None,
) -> Ending:
    """Run a job to its end, or until it is `stopped`, leaving its notebook and figures in `draft`.

    The kernel starts in the folder `home`, with some more environment `variables`.
    """
    source, log = draft / "source.ipynb", draft / "log"
    source.write_text(json.dumps(job.notebook.content))
    (draft / FIGURES).mkdir()
    own = {
        NOTEBOOK_VARIABLE: str(source),
        FIGURES_VARIABLE: str(draft / FIGURES),
        WIDTH_VARIABLE: str(job.figure_width or ""),
        STYLE_VARIABLE: json.dumps(job.style),
    }
    began = time.perf_counter()
    with (
        log.open("w") as errors,
        subprocess.Popen(
            [sys.executable, "-P", "-m", "unecho.runner.worker", source, draft],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            cwd=home,
            env=os.environ | (variables or {}) | thread_variables(threads) | own,
            text=True,
            start_new_session=True,  # So that Ctrl-C reaches the runner alone.
        ) as worker,
    ):

        def relay() -> None:
            for line in worker.stdout or ():
                advanced(float(line))

        reader = threading.Thread(target=relay, daemon=True)
        reader.start()
        assert worker.stdin is not None
        with contextlib.suppress(BrokenPipeError), worker.stdin:
            print(json.dumps(_assignments(job.overrides)), file=worker.stdin, flush=True)
            while reader.is_alive() and not stopped():
                reader.join(POLL_SECONDS)
            if not reader.is_alive():
                worker.wait()
        reader.join()
    last_words = log.read_text(errors="replace").strip().rpartition("\n")[2]
    error = None if worker.returncode == 0 else last_words or "The kernel was killed."
    return Ending(error, time.perf_counter() - began, environment() | {"threads": threads})
