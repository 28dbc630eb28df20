"""Side trials of the contest against multiples: a rival at its best, and what limits SRME."""

from collections.abc import Sequence

import numpy as np

from unecho import methods
from unecho.core.arrays import Floats
from unecho.core.scores import snr
from unecho.core.traces import Traces
from unecho.modeling import reflectivity_wavefields
from unecho.studies.contest.cases import Case
from unecho.studies.contest.surface_removal import SPACING, careful_srme, interpolated

CUTS = (0.4, 0.6, 0.8, 1.0, 1.3, 1.7)
"""The cuts that a straight mute may choose from, as multiples of the default."""


def best_cut(cases: Sequence[Case]) -> float:
    """The one of the `CUTS` that gives ``radon-sparse`` its best mean SNR over some gathers."""
    totals = np.zeros(len(CUTS))
    for case in cases:
        truth = case.flat(case.primaries[0]).samples
        totals += [snr(answer, truth) for answer in straight_mutes(case, CUTS)]
    return CUTS[totals.argmax()]


def straight_mutes(case: Case, factors: Sequence[float]) -> list[Floats]:
    """The answer of ``radon-sparse`` at each of some multiples of its default cut."""
    flat = case.flat(case.line[0])
    model = methods.MultipleModel(flat, methods.plan_demultiple(flat), "radon-sparse")
    return [
        methods.Separation.subtracting(flat, model.multiples(factor * model.plan.cut)).kept.samples
        for factor in factors
    ]


def srme_ladder(case: Case) -> dict[str, tuple[float, float, float]]:
    """SRME's SNR (dB) with a wavelet from the spectrum, a fitted one, and the true one."""
    gather = case.line[0]
    offsets = np.arange(0, gather.offsets[-1] + SPACING / 2, SPACING)
    whole = reflectivity_wavefields(
        case.earths[0], offsets, gather.times, case.wavelet, source="line"
    )
    dense = whole.total

    def score(kept: Traces) -> float:
        recorded = kept.select(np.isin(kept.offsets, gather.offsets))
        return snr(case.flat(recorded).samples, case.flat(case.primaries[0]).samples)

    def three_ways(given: Traces) -> tuple[float, float, float]:
        even = interpolated(given)
        primaries = even
        for _ in range(2):
            predicted = methods.surface_multiples(even, primaries)
            primaries = methods.adaptive_subtraction(even, predicted).kept
        fitted = careful_srme(given)
        return score(primaries), score(fitted), score(careful_srme(given, case.wavelet))

    return {
        "The gather, interpolated": three_ways(gather),
        "Every offset, without noise": three_ways(dense),
    }
