"""``make released``: the release's notebooks and stored files, on today's package."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.release import COMMIT, ROOT, python, unpacked

_NOTEBOOK = "keating2015/01_matching_filters"  # A quick one, with claims.

# Run by both versions. The release saves labels; then each prints what it reads in them.
_LABELS = """
import os, numpy as np, unecho
from unecho.modeling import ricker
from unecho.modeling.events import draw
times, offsets = 0.004 * np.arange(500), 50.0 * np.arange(1, 31)
arrivals = np.hypot([[0.5], [1.0], [1.4]], offsets / np.array([[1500], [1500], [2200]]))
gathers = np.array([draw(arrivals, 1, times, ricker(25, 0.004))] * 7)
line = unecho.Line(gathers, 0.004, offsets, 25.0 * np.arange(7))
events, _ = unecho.methods.pick_events(line, np.arange(1400, 2600, 20.0))
if not os.path.exists("labels.csv"):
    chosen = np.arange(len(events.times))
    labels = unecho.methods.Labels().adding(chosen, np.abs(events.times - 1) > 0.1, 1 + chosen % 2)
    labels.save("labels.csv", events)
labels = unecho.methods.Labels.read("labels.csv", events)
assert labels.events.size == events.times.size > 0
print(events.times[labels.events].round(3), labels.primary, labels.rounds)
"""

# Prints the SNR (dB) with the release's weights, which lie in the folder given.
_WEIGHTS = """
import sys, unecho
from unecho.core.scores import snr
from unecho.studies.marine import marine_gather
from unecho.training.land import random_shot
case = marine_gather(1000)
kept = unecho.methods.demultiple(case.data, model=f"{sys.argv[1]}/radon-unet.safetensors").kept
print(snr(kept.samples, case.primaries.samples))
shot, roll = random_shot(100_000, level=10)
model = f"{sys.argv[1]}/groundroll-unet.safetensors"
kept = unecho.methods.remove_ground_roll(shot, model=model).kept
print(snr(kept.samples, shot.samples - roll.samples))
"""
_LEAST_SNR = 12.0  # Both inputs are at 0 dB or lower.


def _tell(what: str, works: bool) -> bool:
    print(f"  {what}: {'work' if works else 'FAIL'}", flush=True)
    return works


def _results_open(old: Path, folder: Path) -> bool:
    """Have the release store a run and a sweep, and rebuild their pages with today's package."""
    where = ("--scale", "smoke", "--out", "stored")
    python(old, folder, "-m", "unecho", "run", _NOTEBOOK, *where)
    python(old, folder, "-m", "unecho", "sweep", _NOTEBOOK, "frequency", 25, 30, *where)
    stored = folder / "stored"
    records = {path: path.read_bytes() for path in stored.rglob("*.json")}
    pages = [
        stored / _NOTEBOOK / "index.html",
        stored / "sweeps" / _NOTEBOOK / "frequency/index.html",
    ]
    for page in pages:
        page.unlink()
    python(ROOT, folder, "-m", "unecho", "report", "--out", "stored")
    results = json.loads(records[stored / _NOTEBOOK / "results.json"])
    figures = [f"fig-{figure['id']}" for figure in results["figures"]]
    is_whole = all(map(Path.exists, pages)) and all(f in pages[0].read_text() for f in figures)
    kept = (path for path in records if path.name in ("results.json", "sweep.json"))
    return _tell("Results and sweeps", is_whole and all(p.read_bytes() == records[p] for p in kept))


def _labels_open(old: Path, folder: Path) -> bool:
    then, now = (python(root, folder, "-c", _LABELS) for root in (old, ROOT))
    return _tell("Labels", then == now)


def _weights_open(old: Path, folder: Path) -> bool:
    printed = python(ROOT, folder, "-c", _WEIGHTS, old / "support/unecho/weights")
    scores = [float(word) for word in printed.split()]
    return _tell("Weights, at {:.0f} and {:.0f} dB".format(*scores), min(scores) > _LEAST_SNR)


def _notebooks_run(old: Path, folder: Path) -> bool:
    """Run copies of the release's notebooks, as a user who took them out would."""
    copies = [
        shutil.copy(path, folder / f"{path.parent.name}-{path.name}")
        for path in sorted((old / "notebooks").glob("*/*.ipynb"))
    ]
    python(ROOT, folder, "-m", "unecho", "run", *copies, "--scale", "smoke", "--out", "copies")
    finished = len(list((folder / "copies").rglob("results.json")))
    return _tell(f"{finished} of {len(copies)} notebooks", finished == len(copies))


def main() -> int:
    """Give the exit status. A command that fails ends the check with its own words."""
    print(f"What commit {COMMIT} made, on today's package:")
    with tempfile.TemporaryDirectory() as name:
        old = unpacked(Path(name))
        checks = (_results_open, _labels_open, _weights_open, _notebooks_run)
        passed = [check(old, Path(name)) for check in checks]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
