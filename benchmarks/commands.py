"""Whole commands with no options, start-up included, beside those of the release."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.release import ROOT, python, unpacked
from benchmarks.timing import best_times, report
from unecho import Traces, read
from unecho.core.scores import snr
from unecho.io.headers import trace_header
from unecho.io.writer import writing
from unecho.studies.enescu.chain import stand_in_survey
from unecho.studies.marine import marine_gather
from unecho.training.land import random_shot

# Prints the time of a method for each gather of a file, without the start-up.
_IN_PYTHON = """
import sys, time, unecho
method = getattr(unecho.methods, sys.argv[1])
gathers = list(unecho.read(sys.argv[2]).gathers("fldr"))
method(gathers[0])
began = time.perf_counter()
for gather in gathers:
    method(gather)
print((time.perf_counter() - began) / len(gathers))
"""

Case = tuple[Traces, np.ndarray]
"""A gather, and the samples that should be left of it."""


def _write(path: Path, gathers: list[Traces]) -> None:
    first = 0
    with writing(path) as writer:
        for number, gather in enumerate(gathers, 1):
            headers = np.zeros(len(gather), trace_header(">"))
            headers["cdp"] = headers["fldr"] = number
            numbered = replace(gather, headers=headers, origin=None)
            writer.put(numbered, first + np.arange(len(gather)))
            first += len(gather)


def _command(old: Path, folder: Path, name: str, cases: list[Case], rounds: int) -> None:
    """Run a command of both versions on a file of the `cases`."""
    _write(folder / "in.sgy", [gather for gather, _ in cases])
    runs = {
        output: partial(python, root, folder, "-m", "unecho", name, "in.sgy", output)
        for output, root in (("then.sgy", old), ("now.sgy", ROOT))
    }
    then, now = best_times(runs, rounds).values()
    scores = []
    for output in runs:
        results = read(folder / output).gathers("fldr")
        pairs = zip(results, cases, strict=True)
        scores.append(np.mean([snr(result.samples, truth) for result, (_, truth) in pairs]))
    measured = (
        f"{now:.2f} s from {then:.2f}: {then / now:.1f}×; {scores[1]:.1f} dB from {scores[0]:.1f}"
    )
    met = then >= 2 * now and scores[1] >= scores[0]
    report(f"{name}, a file of {len(cases)}", measured, "2×, no lower SNR", met)


def _in_python(old: Path, folder: Path, method: str, target: float) -> None:
    """Time a function of both versions on the last file."""
    times = [
        [float(python(root, folder, "-c", _IN_PYTHON, method, "in.sgy")) for root in (old, ROOT)]
        for _ in range(2)
    ]
    then, now = np.min(times, axis=0)
    measured = f"{1e3 * now:.0f} ms from {1e3 * then:.0f}: {then / now:.1f}×"
    report(f"{method}, a shot", measured, f"{target:g}×", then >= target * now)


def _land_case(seed: int) -> Case:
    """A shot cut or padded to 500 samples, since a file's traces are of one length."""
    shot, roll = random_shot(seed, level=10)
    data, noise = (np.pad(part.samples, ((0, 0), (0, 500)))[:, :500] for part in (shot, roll))
    return Traces(data, shot.dt, shot.offsets.round()), data - noise


def main() -> None:
    """A file of one gather comes first: its first round compiles each version's kernels."""
    gathers = (marine_gather(seed, traces=96) for seed in range(3000, 3040))
    marine = [(case.data, case.primaries.samples) for case in gathers]
    land = [_land_case(seed) for seed in range(200_000, 200_024)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        old = unpacked(folder)
        _command(old, folder, "demultiple", marine[:1], rounds=5)
        _command(old, folder, "demultiple", marine * 6, rounds=2)
        _command(old, folder, "groundroll", land, rounds=2)
        _in_python(old, folder, "remove_ground_roll", 2)
        _write(
            folder / "in.sgy", [shot.traces for seed in range(4) for shot in stand_in_survey(seed)]
        )
        _in_python(old, folder, "first_breaks", 1)
