"""Sparse demultiple with no options: its quality, and its speed beside PyLops with FISTA."""

import time
from functools import partial

import numpy as np
from pylops.optimization.sparsity import fista

from benchmarks.peers import pylops_operators
from benchmarks.timing import best_times, report
from unecho.core.scores import snr
from unecho.methods import demultiple, plan_demultiple
from unecho.studies.marine import MarineGather, marine_gather
from unecho.transforms import ParabolicRadon

# PyLops is given the best of these weights, as shares of the weight that would empty the panel.
WEIGHTS = (0.002, 0.01, 0.05)


def _with_fista(case: MarineGather, curves: int | None) -> tuple[float, float]:
    """The best SNR (dB) and the least time (s) of 100 iterations, on our axis, start and cut."""
    gather, plan = case.data, plan_demultiple(case.data)
    moveouts = np.linspace(plan.moveouts[0], plan.moveouts[-1], curves or plan.moveouts.size)
    peers = pylops_operators(ParabolicRadon(gather.times, gather.offsets, moveouts))
    data = gather.samples.ravel().astype(float)
    trial = best_times(
        {n: partial((p @ p.H).matvec, data.astype(p.dtype)) for n, p in peers.items()}, 2
    )
    peer = peers[min(trial, key=trial.__getitem__)]
    data = data.astype(peer.dtype)
    vector = peer.rmatvec(data)
    emptying = 2 * np.abs(vector).max()
    for _ in range(10):  # Power iteration for the step length, which is left out of the time.
        vector = peer.rmatvec(peer.matvec(vector / np.linalg.norm(vector)))
    step, scores, seconds = 0.95 / np.linalg.norm(vector), [], []
    for weight in WEIGHTS:
        began = time.perf_counter()
        panel = fista(peer, data, niter=100, eps=weight * emptying, alpha=step, tol=0)[0]
        multiples = peer @ (panel.reshape(moveouts.size, -1) * (moveouts > plan.cut)[:, None])
        seconds.append(time.perf_counter() - began)
        kept = gather.samples - multiples * (gather.samples != 0) * (gather.times > plan.start)
        scores.append(snr(kept, case.primaries.samples))
    return max(scores), min(seconds)


def main() -> None:
    """Score 40 gathers, and race PyLops on one of 96 × 1088 samples."""
    cases = [marine_gather(seed) for seed in range(1000, 1040)]
    before = np.mean([snr(case.data.samples, case.primaries.samples) for case in cases])
    after = [
        snr(demultiple(case.data, "radon-sparse").kept.samples, case.primaries.samples)
        for case in cases
    ]
    measured = f"{before:.1f} dB to {np.mean(after):.1f} dB (worst {min(after):.1f})"
    report("mean SNR of 40 gathers", measured, "14 dB", bool(np.mean(after) >= 14))

    case = marine_gather(1000, traces=96)
    ours = snr(demultiple(case.data, "radon-sparse").kept.samples, case.primaries.samples)
    seconds = best_times({"ours": lambda: demultiple(case.data, "radon-sparse")})["ours"]
    print(f"  Ours: {ours:.1f} dB in {seconds:.3f} s")
    for what, curves in (("PyLops, 192 curves", 192), ("PyLops, our own short axis", None)):
        theirs, their_seconds = _with_fista(case, curves)
        ratio = their_seconds / seconds
        measured = f"{theirs:.1f} dB in {their_seconds:.1f} s: ours is {ratio:.0f}× faster"
        report(what, measured, "30× at no lower SNR", ratio >= 30 and ours >= theirs)
