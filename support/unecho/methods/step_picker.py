"""The name under which released notebooks import Enescu's chain, from ``first_arrivals``."""

from unecho.methods.first_arrivals.step_picker import (
    ONSET,
    augmented,
    predictor_picks,
    snr_curves,
    trace_snr,
)

__all__ = ["ONSET", "augmented", "predictor_picks", "snr_curves", "trace_snr"]
