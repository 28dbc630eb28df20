"""The settings with which kernels are compiled, as decorators that keep their types."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

_Kernel = TypeVar("_Kernel", bound=Callable[..., object])

# Sums may be reordered and fused, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS = {
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "error_model": "numpy",
    "nogil": True,
}


def thread_count() -> int:
    """Threads for compiled work: one for each core, unless ``NUMBA_NUM_THREADS`` says less."""
    return int(numba.get_num_threads())


def inline(function: _Kernel) -> _Kernel:
    """Compile a small helper into the kernels that call it."""
    return cast(_Kernel, numba.njit(inline="always", **_OPTIONS)(function))


def kernel(function: _Kernel) -> _Kernel:
    """Compile a serial kernel, and keep the machine code on disk."""
    return cast(_Kernel, numba.njit(cache=True, **_OPTIONS)(function))


def parallel_kernel(function: _Kernel) -> _Kernel:
    """Compile a kernel whose ``prange`` loops run on all cores, and keep it on disk."""
    return cast(_Kernel, numba.njit(cache=True, parallel=True, **_OPTIONS)(function))
