"""One function on many inputs: in this process, in several, or on a cluster."""

import contextlib
import itertools
import multiprocessing
import os
import signal
import sys
import threading
import types
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

import psutil

from unecho.core.arrays import count
from unecho.core.errors import InputError, UnechoWarning, warn
from unecho.runner.process import share_of_cores, thread_variables

Starmap = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], Iterator[Any]]
_AHEAD = 3  # Calls that wait for each process.
_SECONDS_A_PROCESS = 2.0  # Less work is done sooner than a process is started.
_BYTES_A_PROCESS = 1_500_000_000
_TURN = threading.Lock()


def _call(function: Callable[..., Any], *arguments: Any) -> tuple[Any, list[str]]:
    """The result and the warnings. Calls take turns, as compiled kernels cannot share a process."""
    with _TURN, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UnechoWarning)
        result = function(*arguments)
    return result, [str(w.message) for w in caught if w.category is UnechoWarning]


def _in_order(submit: Callable[..., Any], slots: Callable[[], int]) -> Starmap:
    def starmap(function: Callable[..., Any], inputs: Iterable[tuple[Any, ...]]) -> Iterator[Any]:
        waiting, started = iter(inputs), deque[Any]()
        while True:
            # Only a few calls ahead, so that memory does not grow with the inputs.
            fresh = itertools.islice(waiting, max(_AHEAD * (slots() or 1) - len(started), 0))
            started.extend(submit(_call, function, *arguments) for arguments in fresh)
            if not started:
                return
            result, messages = started.popleft().result()
            for message in messages:
                warn(message)
            yield result

    return starmap


def _serve_until_orphaned() -> None:
    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


@contextlib.contextmanager
def _processes(number: int) -> Iterator[ProcessPoolExecutor]:
    before, limits = dict(os.environ), thread_variables(share_of_cores(number))
    os.environ.update(limits)  # A pool has no other way to set its processes' environment.
    # A new process would first run the program that called us, unless that is out of its sight.
    program = sys.modules["__main__"]
    sys.modules["__main__"] = types.ModuleType("__main__")
    pool = ProcessPoolExecutor(number, multiprocessing.get_context("spawn"), _serve_until_orphaned)
    try:
        yield pool
    except BrokenProcessPool:
        raise InputError("A process was killed, perhaps for memory. Try fewer --jobs.") from None
    except BaseException:
        for child in multiprocessing.active_children():
            child.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        sys.modules["__main__"] = program
        os.environ.clear()
        os.environ.update(before)


def jobs_for(seconds: float, pieces: int) -> int:
    """How many processes repay their start, for work of about so many `seconds` on one core."""
    in_memory = psutil.virtual_memory().available // _BYTES_A_PROCESS
    return int(max(min(share_of_cores(1), pieces, seconds // _SECONDS_A_PROCESS, in_memory), 1))


@contextlib.contextmanager
def spreading(parallel: int, scheduler: str | None) -> Iterator[Starmap]:
    """Something like ``itertools.starmap``, for functions and inputs that can be pickled."""
    count("number of jobs", parallel)
    if scheduler:
        from unecho.runner.cluster import connect, with_share_of_cores

        with connect(scheduler) as cluster:

            def submit(*call: Any) -> Any:
                return cluster.submit(with_share_of_cores, cluster.processes(), *call)

            yield _in_order(submit, lambda: sum(cluster.slots().values()))
    elif parallel > 1:
        with _processes(parallel) as pool:
            yield _in_order(pool.submit, lambda: parallel)
    else:
        yield itertools.starmap
