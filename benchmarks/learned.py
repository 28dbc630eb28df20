"""``radon-unet`` beside ``radon-sparse``, on ray-traced gathers not of its training family."""

from functools import partial

import numpy as np

from benchmarks.timing import best_times, report
from unecho.core.scores import snr
from unecho.methods import demultiple
from unecho.studies.marine import marine_gather

METHODS = ("radon-sparse", "radon-unet")


def main() -> None:
    """Score 40 gathers, with and without their multiples, and time one of 96 × 1088 samples."""
    cases = [marine_gather(seed) for seed in range(1000, 1040)]
    straight, learned = (
        np.array([snr(demultiple(c.data, method).kept.samples, c.primaries.samples) for c in cases])
        for method in METHODS
    )
    measured = f"{learned.mean():.1f} dB (worst {learned.min():.1f}), from {straight.mean():.1f}"
    report("mean SNR of 40 gathers", measured, "3 dB more", learned.mean() >= straight.mean() + 3)
    middling = np.abs(straight - 15) < 2.5
    measured = f"{learned[middling].mean():.1f} dB, from {straight[middling].mean():.1f}"
    report(f"the {middling.sum()} near 15 dB", measured, "18 dB", learned[middling].mean() >= 18)
    kept = [snr(demultiple(c.primaries).kept.samples, c.primaries.samples) for c in cases]
    report(
        "without multiples",
        f"median {np.median(kept):.0f} dB, worst {min(kept):.1f}",
        "25 dB",
        min(kept) >= 25,
    )
    gather = marine_gather(1000, traces=96).data
    plain, ours = best_times(
        {method: partial(demultiple, gather, method) for method in METHODS}
    ).values()
    report("one gather", f"{ours:.2f} s: {ours / plain:.2f}× as long", "2×", ours <= 2 * plain)
