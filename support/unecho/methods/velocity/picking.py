"""The primaries' stacking velocities in one gather, and whether it has had NMO at all."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Mask
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero, nearest_live
from unecho.io.spreads import spreads
from unecho.methods.by_spread import traces_of
from unecho.methods.moveout.planning import FEWEST_OFFSETS, FEWEST_SAMPLES, too_small
from unecho.methods.moveout.water_bottom import water_bottom_time
from unecho.methods.velocity.evidence import primary_evidence
from unecho.methods.velocity.path import FASTEST_LAYER, PRECISION, best_path
from unecho.methods.velocity.peaks import SLOWEST, find_peaks, levelled
from unecho.modeling.earth import WATER_VELOCITY
from unecho.transforms import HyperbolicRadon, ParabolicRadon, nmo
from unecho.transforms.gain import running_mean
from unecho.transforms.radon.operator import RadonOperator
from unecho.transforms.spectrum import signal_band

_USEFUL_PRECISION = 0.02  # A pick whose velocity is known only to this share has half confidence.
_TAIL_STEP = 0.5  # Between the guesses below the last pick (s).
_LAST_LAYER = 0.6  # The time above that pick whose interval velocity is taken to go on (s).
_PLAINLY_SLOW = 3500.0  # Shallow events slower than this have not had NMO (m/s).
_PLAINLY = 2.5  # How many times more power the shallow zone must stack to along such hyperbolas.
_CLEARER = 1.5  # And how many times its semblance. Both were chosen on the public gathers.
_LEAST_FOLD = 6  # A semblance of fewer traces counts for less.


@dataclass(frozen=True)
class VelocityPicks:
    """Stacking velocities at some times of one gather."""

    times: Floats
    """At zero offset, rising (s)."""
    velocities: Floats
    """(m/s)"""
    confidence: Floats
    """From 0, for a guess, to 1, for a clear and well resolved event that is no multiple. It ranks
    the picks, and is not a probability."""

    def at(self, times: ArrayLike) -> Floats:
        """The velocity at any `times` (m/s): linear between the picks, and constant beyond."""
        return np.interp(np.asarray(times, float), self.times, self.velocities)


def _extrapolated(picks: VelocityPicks, end: float) -> VelocityPicks:
    """With guesses down to the `end` (s), as if the last layer went on."""
    last = picks.times[-1]
    if picks.times.size < 2 or end - last < _TAIL_STEP / 2:
        return picks
    above = max(last - _LAST_LAYER, picks.times[0])
    product = picks.velocities[-1] ** 2 * last
    square = (product - picks.at(above) ** 2 * above) / (last - above)
    square = np.clip(square, picks.velocities[-1] ** 2, FASTEST_LAYER**2)
    times = np.linspace(last, end, int((end - last) / _TAIL_STEP) + 2)[1:]
    return VelocityPicks(
        np.append(picks.times, times),
        np.append(picks.velocities, np.sqrt((product + square * (times - last)) / times)),
        np.append(picks.confidence, np.zeros(times.size)),
    )


def _from_the_sea_bed(picks: VelocityPicks, gather: Traces, period: float) -> VelocityPicks:
    """With a pick at the sea bed, if that shows only at angles too wide for the fit."""
    time = water_bottom_time(nmo(gather, WATER_VELOCITY, stretch=None), period)
    if time is None or time > picks.times[0] - 2 * period:
        return picks
    return VelocityPicks(
        np.append(time, picks.times),
        np.append(WATER_VELOCITY, picks.velocities),
        np.append(0, picks.confidence),
    )


def main_spread(gather: Traces) -> Traces | None:
    """The live traces of a gather's commonest component; None if too few to show moveout."""
    parts = spreads(gather)
    if not parts:
        return None
    own = traces_of(gather, max(parts, key=lambda part: part.traces.size))
    return None if too_small(own) else own.select(nearest_live(own))


def picks_if_any(gather: Traces) -> VelocityPicks | None:
    """As :func:`pick_velocities`, but None where that refuses."""
    spread = main_spread(gather)
    if spread is None or not (peaks := find_peaks(spread)).times.size:
        return None
    evidence = primary_evidence(peaks)
    path = best_path(peaks, evidence)
    vagueness = (PRECISION * peaks.resolutions[path] / _USEFUL_PRECISION) ** 2
    confidence = (1 - np.exp(-np.maximum(evidence[path], 0))) / (1 + vagueness)
    picks = VelocityPicks(peaks.times[path], peaks.velocities[path], confidence)
    return _extrapolated(_from_the_sea_bed(picks, spread, peaks.period), float(gather.times[-1]))


def pick_velocities(gather: Traces) -> VelocityPicks:
    """Pick the stacking velocities of the primaries, also among stronger multiples.

    The gather's events are found by a sparse hyperbolic Radon transform. Those whose time and
    velocity follow from two earlier ones are set aside as multiples, and a path is sought through
    the rest that has plausible interval velocities.

    Parameters
    ----------
    gather
        One CMP gather without NMO, or a shot over nearly flat layers. Offsets are in metres.

    Returns
    -------
    VelocityPicks
        From 1380 to 7000 m/s. Below the last event they are guesses, with no confidence.

    Examples
    --------
    The reflection from a sea bed at 0.4 s has the water's velocity:

    >>> import numpy as np
    >>> from unecho import methods, modeling
    >>> earth = modeling.LayeredEarth([300], vp=[1500, 2000], vs=[0, 0], densities=[1000, 2000])
    >>> offsets, times = np.arange(0, 600, 12.5), np.arange(300) * 0.004
    >>> events = modeling.flat_layer_events(earth, offsets, times[-1])
    >>> gather = modeling.synthesise(events, times, offsets, modeling.ricker(25, 0.004)).total
    >>> picks = methods.pick_velocities(gather)
    >>> print(abs(picks.at(0.4) - 1500) < 50)
    True
    """
    picks = picks_if_any(gather)
    if picks is None:
        raise InputError(
            f"Velocities need live traces at {FEWEST_OFFSETS} offsets or more, of at least "
            f"{FEWEST_SAMPLES} samples, and a cable that is long enough to show moveout."
        )
    return picks


def _shallow_zone(gather: Traces, period: float) -> Mask:
    """The times from the first event on most of the nearest traces to nearly twice that."""
    times = gather.times
    near = finite_or_zero(gather.samples[:5]).astype(float) * np.sqrt(np.maximum(times, 0))
    power = np.median(running_mean(near**2, period, gather.dt), axis=0)
    first = times[np.argmax(power >= 0.1 * power.max())]
    return np.asarray((times > first - period) & (times < max(1.9 * first, first + 8 * period)))


def _best_stacks(
    operator: RadonOperator, gather: Traces, zone: Mask, period: float
) -> tuple[float, float]:
    """How strongly the `zone` stacks along the best of some curves; and the highest semblance."""
    stacks, energies, folds = map(
        operator.adjoint, (gather.samples, gather.samples**2, gather.live)
    )
    powers = running_mean(stacks**2, period, gather.dt)[:, zone]
    limits = (running_mean(energies, period, gather.dt) * np.maximum(folds, _LEAST_FOLD))[:, zone]
    semblances = powers / (np.abs(limits) + 0.05 * limits.max(axis=0).mean() + 1e-30)
    return float(np.linalg.norm(powers.max(axis=0))), float(semblances.max())


def lacks_nmo(gather: Traces) -> bool:
    """Whether a gather is plainly without NMO.

    Multiples curve even after NMO. So only the zone from the first event to twice its time is
    judged: whether it stacks far better along slow hyperbolas than along nearly flat lines.
    Strength alone could be that of a direct wave, so the semblance must be higher too.
    """
    spread = main_spread(gather)
    if spread is None:
        return False
    even = levelled(spread)
    period = 1 / signal_band(even.samples, even.dt).centre
    zone = _shallow_zone(spread, period)
    if not zone.any():
        return False
    parabolas = ParabolicRadon(even.times, even.offsets, period * np.linspace(-1.5, 1.5, 13))
    flat, flat_semblance = _best_stacks(parabolas, even, zone, period)
    if _CLEARER * flat_semblance >= 1:  # No hyperbola could do better.
        return False
    slow = np.linspace(_PLAINLY_SLOW**-2, SLOWEST**-2, 60) ** -0.5
    hyperbolas = HyperbolicRadon(even.times, even.offsets, slow)
    curved, curved_semblance = _best_stacks(hyperbolas, even, zone, period)
    return curved > _PLAINLY * flat and curved_semblance > _CLEARER * flat_semblance
