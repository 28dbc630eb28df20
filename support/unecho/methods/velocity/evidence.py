"""How much each event of a gather looks like a primary.

Over flat layers, both the time τ and the product ``v² τ`` add up along a ray. So a surface multiple
lies at the sum of two earlier events, and an event that is such a sum is no evidence of a primary.
Nor is one that is slower than another just above it.
"""

import numpy as np

from unecho.core.arrays import Floats
from unecho.methods.velocity.peaks import Peaks
from unecho.modeling.earth import WATER_VELOCITY

# These were tuned on 46 synthetic gathers and, with less weight, on the four public raw files.
_NOISE_MARGIN = 1.9  # An event must be so many times what chance gives.
_CROWD_MARGIN = 1.1  # And so many times the weak events, which in a thin gather are all noise.
_SMEAR = 0.064  # The share of an event that its imperfect fit leaves at other velocities.
_CLEAREST = 3.0  # No event counts for more than this.
_TIME_TOLERANCE = 0.28  # Of a sum, in periods.
_VELOCITY_TOLERANCE = 0.25  # Of a sum, in periods of moveout at the far offset.
_LEAST_TOLERANCE = 0.008  # The same, as a share of the velocity.
_WEAKEST_PARENT = 0.3  # An event with this share of another's size can fully explain it.
_GENERATORS = 3  # The strong, early events whose multiples are looked for.
_SUM_PENALTY = 2.0  # For a perfect sum, as a share of the event's clarity.
_SHADOW_PENALTY = 0.3  # For a faster event at the same time.
_SHADOW_BELOW = 0.6  # How far below itself that event casts its shadow (s).
_SHADOW_ABOVE = 0.05  # And how far above (s).
_TOLL = 0.2  # What any pick must pay.


def _clarity(peaks: Peaks) -> Floats:
    """The logarithm of each event's size over what noise, or a stronger event's smear, gives."""
    beside = np.exp(-(((peaks.times[:, None] - peaks.times) / (2 * peaks.period)) ** 2))
    strongest = (beside * peaks.strengths).max(axis=1)
    crowd = _CROWD_MARGIN * np.percentile(peaks.strengths / peaks.noise, 30)
    chance = np.hypot(max(_NOISE_MARGIN, crowd) * peaks.noise, _SMEAR * strongest)
    return np.asarray(np.minimum(np.log(peaks.strengths / chance), _CLEAREST))


def _tolerances(peaks: Peaks) -> Floats:
    return np.hypot(_VELOCITY_TOLERANCE * peaks.resolutions, _LEAST_TOLERANCE)[:, None]


def _fit_in_velocity(peaks: Peaks, delays: Floats | float, velocity: float) -> Floats:
    """How well each event (rows) has the velocity of each other (columns) after a bounce."""
    expected = np.sqrt(np.abs((peaks.products + velocity**2 * delays) / (peaks.times + delays)))
    misfits = np.log(peaks.velocities[:, None] / expected) / _tolerances(peaks)
    return np.asarray(np.exp(-(misfits**2) / 2))


def _fit_in_time(peaks: Peaks, misfits: Floats) -> Floats:
    return np.asarray(np.exp(-((misfits / (_TIME_TOLERANCE * peaks.period)) ** 2) / 2))


def _water_period(peaks: Peaks, weights: Floats) -> float | None:
    """The delay at which events best repeat through water (s); None if they do not.

    Unlike the sea bed's own time it holds no delay of the wavelet, and it shows even where the sea
    bed is too shallow to be recorded.
    """
    delays = peaks.times[:, None] - peaks.times
    votes = _fit_in_velocity(peaks, delays, WATER_VELOCITY) * np.minimum(weights[:, None], weights)
    cast = (votes > 0.05) & (delays > 1.5 * peaks.period)
    if not cast.any():
        return None
    trials = np.arange(delays[cast].min(), delays[cast].max() + peaks.period, peaks.period / 10)
    totals = _fit_in_time(peaks, trials[:, None] - delays[cast]) @ votes[cast]
    return float(trials[totals.argmax()])


def _shadows(peaks: Peaks) -> Floats:
    """How far each event (rows) is overtaken by each other (columns), from 0 to 1."""
    tolerances = _tolerances(peaks)
    lead = np.log(peaks.velocities / peaks.velocities[:, None]) / (tolerances + tolerances.T)
    later = peaks.times - peaks.times[:, None]
    nearness = np.exp(-np.where(later > 0, later / _SHADOW_ABOVE, -later / _SHADOW_BELOW))
    return np.asarray(np.clip(lead - 0.5, 0, 1) * nearness)


def primary_evidence(peaks: Peaks) -> Floats:
    """For each event, above zero if it is clear and nothing else explains it."""
    clarity = _clarity(peaks)
    believed = np.clip(clarity, 0, 1)
    parents = believed * np.minimum(peaks.strengths / peaks.strengths[:, None] / _WEAKEST_PARENT, 1)

    strongest = np.argsort(-believed * peaks.strengths / peaks.times**2)[:_GENERATORS]
    bounces = [(peaks.times[k], peaks.velocities[k]) for k in strongest]
    if (water := _water_period(peaks, np.maximum(clarity, 0))) is not None:
        bounces.append((water, WATER_VELOCITY))
    delays = peaks.times[:, None] - peaks.times
    sums = [
        _fit_in_time(peaks, delays - time) * _fit_in_velocity(peaks, time, velocity)
        for time, velocity in bounces
    ]
    explained = np.max(np.array(sums) * parents, axis=(0, 2))
    overtaken = np.max(_shadows(peaks) * parents, axis=1)
    doubt = _SUM_PENALTY * explained + _SHADOW_PENALTY * overtaken
    return np.asarray(clarity - np.maximum(clarity, 0) * doubt - _TOLL)
