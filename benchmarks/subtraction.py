"""Adaptive subtraction of 96 × 1024 samples, and the growth of the prediction's time."""

import functools
from unittest import mock

import numpy as np

from benchmarks.timing import best_times, report
from unecho import Traces, methods
from unecho.core.scores import snr
from unecho.studies.keating2015.drifting import drifting_gather, filter_at_every_sample

_PLACES = 200


def main() -> None:
    """The definition is timed at some random samples, and scaled up to the whole gather."""
    cases, random = [drifting_gather(seed) for seed in range(200, 220)], np.random.default_rng(0)
    scores = [
        snr(methods.adaptive_subtraction(c.data, c.prediction).kept.samples, c.wanted.samples)
        for c in cases
    ]
    report(
        "20 drifting gathers",
        f"{np.mean(scores):.1f} dB, worst {min(scores):.1f}",
        "16 dB",
        min(scores) >= 16,
    )

    ours = functools.partial(methods.adaptive_subtraction, cases[0].data, cases[0].prediction)
    module = ours.func.__globals__
    with mock.patch.dict(module, matched_prediction=mock.Mock(wraps=module["matched_prediction"])):
        ours()
        *arguments, _ = module["matched_prediction"].call_args.args
    arguments[0], places = (
        np.nan_to_num(arguments[0]),
        random.integers((96, 1024), size=(_PLACES, 2)),
    )
    seconds = best_times(
        {"ours": ours, "slow": functools.partial(filter_at_every_sample, *arguments, places)},
        rounds=3,
    )
    slow = seconds["slow"] * 96 * 1024 / _PLACES
    report("one gather", f"{seconds['ours']:.2f} s", "2 s", seconds["ours"] <= 2)
    report(
        "a filter at every sample",
        f"{slow:.0f} s: ours is {slow / seconds['ours']:.0f}× faster",
        "50×",
        slow >= 50 * seconds["ours"],
    )

    lengths = (1000, 2000, 4000, 8000)
    noise = {str(n): Traces(random.normal(size=(4, n)), 0.004, np.zeros(4)) for n in lengths}
    seconds = best_times(
        {n: functools.partial(methods.internal_multiples_1d, t, 0.04) for n, t in noise.items()}
    )
    power = np.polyfit(np.log(lengths), np.log(list(seconds.values())), 1)[0]
    report(
        "prediction, 1000-8000 samples",
        f"length to the power {power:.2f}",
        "about 2",
        power < 2.25,
    )
