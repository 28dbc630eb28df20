"""``radon-unet`` beside ``radon-sparse``, on ray-traced gathers not of its training family."""

from functools import partial

import numpy as np

from benchmarks.timing import best_times, report
from unecho import Traces
from unecho.core.scores import snr
from unecho.methods import demultiple
from unecho.studies.marine import marine_gather, with_field_faults

METHODS = ("radon-sparse", "radon-unet")


def _scores(pairs: list[tuple[Traces, Traces]], method: str) -> np.ndarray:
    return np.array([snr(demultiple(d, method).kept.samples, truth.samples) for d, truth in pairs])


def main() -> None:
    """Score gathers: clean, without multiples, faulty and in shallow water. Then time one."""
    cases = [marine_gather(seed) for seed in range(1000, 1040)]
    straight, learned = (_scores([case[:2] for case in cases], method) for method in METHODS)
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
    faulty = [with_field_faults(case, seed) for seed, case in enumerate(cases)]
    straight, learned = (_scores(faulty, method) for method in METHODS)
    measured = f"{learned.mean():.1f} dB (worst {learned.min():.1f}), from {straight.mean():.1f}"
    met = learned.mean() >= max(18, straight.mean() + 2)
    report("with field faults", measured, "18 dB, and 2 more", met)
    depths = np.linspace(75, 190, 20)
    shallow = [marine_gather(1100 + k, water_depth=depth)[:2] for k, depth in enumerate(depths)]
    straight, learned = (_scores(shallow, method) for method in METHODS)
    measured = f"{learned.mean():.1f} dB (worst {learned.min():.1f}), from {straight.mean():.1f}"
    report("20 in water 75 to 190 m deep", measured, "12 dB", learned.mean() >= 12)
    gather = marine_gather(1000, traces=96).data
    plain, ours = best_times(
        {method: partial(demultiple, gather, method) for method in METHODS}
    ).values()
    report("one gather", f"{ours:.2f} s: {ours / plain:.2f}× as long", "2×", ours <= 2 * plain)
