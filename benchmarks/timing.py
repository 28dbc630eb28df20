"""Timing and printing, shared by the benchmarks."""

import time
from collections.abc import Callable, Mapping


def best_times(work: Mapping[str, Callable[[], object]], rounds: int = 7) -> dict[str, float]:
    """The least time of each piece of work (s), taken in turns so that all meet the same load."""
    best = dict.fromkeys(work, float("inf"))
    for _ in range(rounds):
        for name, run in work.items():
            began = time.perf_counter()
            run()
            best[name] = min(best[name], time.perf_counter() - began)
    return best


def report(what: str, measured: str, target: str, met: bool) -> None:
    """Print one line of results."""
    print(f"  {what:<30}{measured:<56}{target}: {'met' if met else 'MISSED'}", flush=True)
