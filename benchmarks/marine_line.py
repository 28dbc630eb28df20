"""Velocity picking and SRME on earths that had no part in their tuning; then a long line."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from benchmarks.timing import report
from unecho import Line, methods
from unecho.core.scores import snr
from unecho.io.held import shots_as_traces
from unecho.io.writer import writing
from unecho.studies import marine_lines
from unecho.studies.contest import cases
from unecho.studies.marine import earth_of, marine_gather
from unecho.transforms import nmo


def _velocities() -> None:
    errors, scores = [], []
    for seed in range(2000, 2030):
        depth = 75 + 20 * (seed % 6) if seed % 5 == 0 else None
        case = marine_gather(seed, water_depth=depth)
        earth = earth_of(seed, water_depth=depth)
        times = earth.two_way_times
        true = earth.rms_velocities(case.raw.times)
        picks = methods.pick_velocities(case.raw)
        errors.append(100 * np.mean(np.abs(picks.at(times) / earth.rms_velocities(times) - 1)))
        truth = nmo(case.raw_primaries, true, stretch=0.4).samples
        kept = [
            methods.demultiple(case.raw, velocities=own).kept
            for own in (picks.at(case.raw.times), true)
        ]
        scores.append([snr(nmo(each, true, stretch=0.4).samples, truth) for each in kept])
    measured = f"{np.mean(errors):.2f}% (worst {max(errors):.2f}%)"
    report("picks on 30 raw gathers", measured, "1%", np.mean(errors) <= 1)
    picked, given = np.mean(scores, axis=0)
    measured = f"{picked:.1f} dB, and {given:.1f} with the true velocities"
    report("demultiple with them", measured, "within 2 dB", picked >= given - 2)


def _dipping_lines() -> None:
    cables = (
        marine_lines.Cable(80, 25, 56, 25),
        marine_lines.Cable(80, 25, 80, 12.5),
        marine_lines.Cable(56, 37.5, 56, 25),
    )
    for seed, cable in enumerate(cables, 200):
        line = marine_lines.ray_traced_line(marine_lines.dipping_earth(seed, cable), cable, 2.0, 25)
        truth = shots_as_traces(line.surface_free).samples
        before = snr(shots_as_traces(line.shots).samples, truth)
        after = snr(methods.srme_2d(line.shots).kept.samples, truth)
        what = f"shots {cable.shot_spacing:g} m, groups {cable.spacing:g} m"
        report(what, f"{after:.1f} dB, from {before:.1f}", "20 dB", after >= 20)


def _shallow_water() -> None:
    """Lone gathers as recorded, with no offset under 100 m, through both predictions."""
    scores = []
    for seed in range(300, 305):
        case = cases.case(cases.CASES[1], 1, 80, 20.0, seed, drawn=True)
        gather, truth = case.line[0], case.surface_free.samples
        kept = [methods.srme_2d(gather, method).kept for method in ("srme", "water-layer")]
        scores.append([snr(each.samples, truth) for each in (gather, *kept)])
    before, by_srme, by_water_layer = np.mean(scores, axis=0)
    measured = f"{by_srme:.1f} dB, from {before:.1f}; water-layer {by_water_layer:.1f}"
    report("5 gathers in shallow water", measured, "12 dB gained", by_srme >= before + 12)


def _long_line(folder: Path, shots: int) -> tuple[float, float]:
    """The time (s) and the peak memory of all processes (GB) of ``unecho srme``."""
    # Ten shots, passed to and fro, stand for the line: its time depends on its size and its band.
    cable = marine_lines.Cable(10, 25, 120, 25)
    earth = marine_lines.dipping_earth(200, cable, dip=2)
    few = marine_lines.ray_traced_line(earth, cable, 6.0, 30).shots
    with writing(folder / "in.sgy") as writer:
        for number in range(shots):
            samples = few.samples[abs(number % 18 - 9)][None]
            shot = shots_as_traces(Line(samples, few.dt, cable.offsets, np.array([25.0 * number])))
            assert shot.headers is not None
            shot.headers["fldr"] = number + 1
            writer.put(shot, 120 * number + np.arange(120))
    command = [sys.executable, "-m", "unecho", "srme", "in.sgy", "out.sgy"]
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.2)
    if process.returncode:
        raise RuntimeError("unecho srme failed.")
    return time.perf_counter() - began, peak / 1e9


def main() -> None:
    """Accuracy first, and then time and memory."""
    _velocities()
    _dipping_lines()
    _shallow_water()
    with tempfile.TemporaryDirectory() as folder:
        seconds, memory = _long_line(Path(folder), 1000)
        _, doubled = _long_line(Path(folder), 2000)
    measured = f"{seconds / 60:.1f} min and {memory:.1f} GB"
    report("1000 × 120 × 1500", measured, "15 min, 4 GB", seconds <= 900 and memory <= 4)
    report("twice as long", f"{doubled:.1f} GB", "no more memory", doubled <= 1.1 * memory)
