"""``unecho demultiple`` on 60 and on 600 gathers of 96 × 1088 samples."""

import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

from benchmarks.timing import report
from unecho.io.headers import trace_header
from unecho.io.writer import writing
from unecho.studies.marine import marine_gather


def _run(folder: Path, count: int) -> tuple[float, float]:
    """The time (s) and the peak memory (MB) of the whole command on a line of `count` gathers."""
    gathers = [marine_gather(seed, traces=96).data for seed in range(4)]
    with writing(folder / "in.sgy") as writer:
        for number in range(count):
            headers = np.zeros(96, trace_header(">"))
            headers["cdp"] = number + 1
            writer.put(replace(gathers[number % 4], headers=headers), 96 * number + np.arange(96))
    command = [sys.executable, "-m", "unecho", "demultiple", "in.sgy", "out.sgy"]
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.05)
    if process.returncode:
        raise RuntimeError("unecho demultiple failed.")
    return time.perf_counter() - began, peak / 1e6


def main() -> None:
    """Compare the two lines."""
    with tempfile.TemporaryDirectory() as folder:
        _, (short, small), (long, large) = (_run(Path(folder), count) for count in (1, 60, 600))
    report("time", f"{short:.1f} s and {long:.1f} s: {long / short:.1f}×", "10×", long / short < 11)
    flat = large < min(1000, 1.2 * small)
    report("peak memory", f"{small:.0f} MB and {large:.0f} MB", "the same, under 1 GB", flat)
