"""Work on a Dask cluster. Inputs and results travel through Dask, not through a shared disk."""

import contextlib
import functools
import importlib.metadata
import os
import tempfile
import time
import uuid
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

from unecho.core.errors import InputError, warn
from unecho.core.provenance import package_fingerprint
from unecho.report.runs import FIGURES, NOTEBOOK
from unecho.runner import process
from unecho.runner.jobs import Job

try:
    import distributed
except ModuleNotFoundError:
    raise InputError(
        "--scheduler needs Dask, which is unecho's extra 'cluster': pip install "
        "'dask[distributed]'."
    ) from None

_CONNECT_SECONDS = 10
_CLOSING = ("closing", "closed")
_FORWARDED = ("UNECHO_DATA", "UNECHO_CACHE")
_own_fingerprint = functools.cache(package_fingerprint)


def _checked(fingerprint: str, function: Callable[..., Any], *arguments: Any) -> Any:
    """On a worker: call the function, unless other code would give other results."""
    if fingerprint != _own_fingerprint():
        raise InputError(
            f"The worker {distributed.get_worker().address} has another version of unecho, of "
            "Python or of a library. Start the workers afresh, in this environment."
        )
    return function(*arguments)


def with_share_of_cores(
    processes: dict[str, int], function: Callable[..., Any], *arguments: Any
) -> Any:
    """On a worker: call a function with no more threads than the worker's share of its host.

    Dask limits the other libraries itself, but not numba, which would take every core.
    """
    import numba

    share = process.share_of_cores(processes.get(distributed.get_worker().ip, 1))
    numba.set_num_threads(min(share, numba.config.NUMBA_NUM_THREADS))
    return function(*arguments)


def _run_notebook(
    job: Job, topic: str, slots: dict[str, int], variables: dict[str, str], home: Path
) -> tuple[process.Ending, dict[str, bytes]]:
    """On a worker: run a job, and give its files by name."""
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    with tempfile.TemporaryDirectory(dir=worker.local_directory) as name:
        draft = Path(name).absolute()
        ending = process.execute(
            job,
            draft,
            process.share_of_cores(slots.get(worker.ip, worker.state.nthreads)),
            lambda share: worker.log_event(topic, share),
            # Dask cannot interrupt a task. It only marks one that nobody waits for any more.
            lambda: task.state == "cancelled" or worker.status.name in _CLOSING,
            variables,
            home if home.is_dir() else None,
        )
        if worker.status.name in _CLOSING:
            raise distributed.Reschedule
        made = (path for path in (draft / NOTEBOOK, *(draft / FIGURES).iterdir()) if path.is_file())
        return ending, {path.relative_to(draft).as_posix(): path.read_bytes() for path in made}


class Cluster:
    """The workers behind a scheduler. What a lost worker was doing is done again by another."""

    def __init__(self, client: Any) -> None:
        self._client, self._fingerprint = client, package_fingerprint()

    def slots(self) -> dict[str, int]:
        """How many tasks each host takes at a time."""
        slots: dict[str, int] = {}
        for address, threads in self._client.nthreads().items():
            host = distributed.comm.get_address_host(address)
            slots[host] = slots.get(host, 0) + threads
        return slots

    def processes(self) -> dict[str, int]:
        """How many workers each host has."""
        return Counter(map(distributed.comm.get_address_host, self._client.nthreads()))

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Start a call, and give its future."""
        # As one object, in which Dask does not look for tasks and keys of its own.
        call = functools.partial(_checked, self._fingerprint, function, *arguments)
        return self._client.submit(call, key=f"unecho-{uuid.uuid4().hex}")

    def execute(
        self, job: Job, draft: Path, advanced: Callable[[float], None], stopped: Callable[[], bool]
    ) -> process.Ending:
        """As :func:`process.execute`, on some worker."""
        topic = f"unecho-{uuid.uuid4().hex}"
        variables = {n: str(Path(os.environ[n]).absolute()) for n in _FORWARDED if os.getenv(n)}
        variables["UNECHO_OFFLINE"] = os.environ.get("UNECHO_OFFLINE", "")
        self._client.subscribe_topic(topic, lambda event: advanced(event[1]))
        future = self.submit(_run_notebook, job, topic, self.slots(), variables, Path.cwd())
        while not future.done():
            if stopped():
                future.cancel()
                return process.Ending("Stopped.", 0, {})
            time.sleep(process.POLL_SECONDS)
        try:
            ending, files = future.result()
        except distributed.KilledWorker:
            return process.Ending("Every worker that ran it died. Give them more memory.", 0, {})
        (draft / FIGURES).mkdir()
        for name, content in files.items():
            (draft / name).write_bytes(content)
        return ending


@contextlib.contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """The cluster whose scheduler is at `address`, such as ``tcp://127.0.0.1:8786``."""
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with 'dask scheduler', and give "
            "the address that it prints."
        ) from None
    with client, warnings.catch_warnings():
        # Scattering would be lighter on the scheduler, but scattered data die with their worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            client.run_on_scheduler(importlib.metadata.version, "unecho")
            client.run(importlib.metadata.version, "unecho")
        except ImportError:
            raise InputError(
                f"The scheduler at {address} or a worker lacks unecho. Start them in its "
                "environment."
            ) from None
        cluster = Cluster(client)
        if not cluster.slots():
            warn(f"The scheduler at {address} has no workers yet. Waiting for one.")
        try:
            yield cluster
        except distributed.KilledWorker:
            raise InputError("Every worker that tried died. Give them more memory.") from None
        except (
            CancelledError,
            distributed.client.ClosedClientError,
            distributed.comm.CommClosedError,
        ):
            raise InputError(
                f"The scheduler at {address} was lost. What was finished is kept."
            ) from None
