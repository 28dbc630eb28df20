"""Sharing numpy's work among the cores, which it allows by letting go of the interpreter."""

import functools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from unecho.core.compiled import thread_count

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


@functools.cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def small_matrices() -> Iterator[None]:
    """Hold BLAS to one thread. On a gather's matrices its others only spin, and slow our own."""
    with _libraries().limit(limits=1, user_api="blas"):
        yield


def in_threads(function: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """The `function` of each item. It must call no parallel kernel, as those cannot overlap."""
    if (threads := thread_count()) == 1:
        return list(map(function, items))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))
