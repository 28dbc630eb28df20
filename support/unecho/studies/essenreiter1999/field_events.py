"""Section 6.3: picks that have no truth, a rule that labels them, and null controls."""

from dataclasses import replace

import numpy as np

from unecho.core.arrays import Floats, Mask, positive
from unecho.core.errors import InputError
from unecho.core.line import Line
from unecho.core.scores import balanced_accuracy
from unecho.core.traces import finite_or_zero, group
from unecho.methods import Labels, PickedEvents
from unecho.methods.moveout.water_bottom import water_bottom_time
from unecho.modeling.earth import WATER_VELOCITY
from unecho.transforms import nmo
from unecho.transforms.spectrum import signal_band

_SEA_BED_REACH = 4  # Gathers on each side whose sea-bed times share a median.
_SEA_BED_MARGIN = 2.0  # Periods by which a pick of the sea bed itself may be early.
_FASTEST_ROCK = 5000.0  # Highest interval velocity between two primaries (m/s).
_ON_TREND = 0.03  # A pick within this share of the trend's velocity is called a primary.
_OFF_TREND = 0.05  # One beyond this share is called a multiple or a false pick.
_ON_TIME = 0.03  # A water multiple lies this near to a whole number of sea-bed times (s).
_SHUFFLE_WINDOW = 0.25  # Picks exchange attributes within time windows of this length (s).


def earliest_times(line: Line) -> Floats:
    """For each gather, the time before which a pick would lie in the water (s).

    The first strong event that is flat at the water's velocity is taken for the sea bed. Where no
    gather nearby shows one, the answer is zero.
    """
    period = 1 / signal_band(finite_or_zero(line.samples[:: len(line) // 8 + 1]), line.dt).centre
    water = np.full(line.times.size, WATER_VELOCITY)
    found = [water_bottom_time(nmo(gather, water, stretch=None), period) for gather in line]
    earliest = np.zeros(len(line))
    for index in range(len(line)):
        nearby = found[max(index - _SEA_BED_REACH, 0) : index + _SEA_BED_REACH + 1]
        if times := [time for time in nearby if time is not None]:
            earliest[index] = np.median(times) - _SEA_BED_MARGIN * period
    return earliest


def between(picks: PickedEvents, earliest: Floats, latest: float) -> PickedEvents:
    """The picks from each gather's `earliest` time down to the `latest` (s)."""
    kept = (picks.times >= earliest[picks.gathers]) & (picks.times <= latest)
    if not kept.any():
        raise InputError(
            f"No pick lies between {earliest.min():.2f} and {latest:g} s. They run from "
            f"{picks.times.min():.2f} to {picks.times.max():.2f} s."
        )
    return picks.select(kept)


def water_multiples(events: PickedEvents, sea_bed: float | None) -> Mask:
    """The picks with the water's velocity at twice, three times, ... the `sea_bed`'s time (s).

    There are none if that time is not known.
    """
    if sea_bed is None:
        return np.zeros(len(events), bool)
    bounces = np.round(events.times / positive("time of the sea bed", sea_bed))
    on_time = np.abs(events.times - bounces * sea_bed) <= _ON_TIME
    in_water = np.abs(events.velocities / WATER_VELOCITY - 1) <= _ON_TREND
    return np.asarray((bounces >= 2) & on_time & in_water)


def primary_trend(picks: PickedEvents) -> PickedEvents:
    """The picks of one gather that a processor would join into a velocity function.

    They are the chain of greatest total semblance along which the velocity rises, and Dix's
    interval velocity stays under 5000 m/s. One false pick that is too fast cannot mislead it.
    """
    times, velocities = picks.times, picks.velocities
    moments = velocities**2 * times
    totals = picks.semblances.astype(float)  # Of the best chain that ends at each pick.
    previous = np.full(len(picks), -1)
    for last in range(len(picks)):
        rising = (times < times[last]) & (velocities < velocities[last])
        possible = moments[last] - moments < _FASTEST_ROCK**2 * (times[last] - times)
        candidates = np.flatnonzero(rising & possible)
        if candidates.size:
            previous[last] = candidates[totals[candidates].argmax()]
            totals[last] += totals[previous[last]]
    chain = [int(totals.argmax())]
    while previous[chain[-1]] >= 0:
        chain.append(int(previous[chain[-1]]))
    return picks.select(chain[::-1])


def trend_labels(events: PickedEvents, trend: PickedEvents, which: Mask) -> Labels:
    """Label some events by a `trend`: primary within 3% of its velocity, and not beyond 5%."""
    departure = np.abs(
        events.velocities / np.interp(events.times, trend.times, trend.velocities) - 1
    )
    labels = Labels().adding(which & (departure <= _ON_TREND), True)
    return labels.adding(which & (departure > _OFF_TREND), False)


def agreement_with_trend(
    events: PickedEvents, trend: PickedEvents, given: Labels, primary: Mask
) -> float:
    """The balanced agreement of the classes `primary` with a `trend`, on picks not `given` a label.

    It is NaN if the trend decides none of those.
    """
    unlabelled = ~given.known(len(events))[0]
    decided, on_trend = trend_labels(events, trend, unlabelled).known(len(events))
    return balanced_accuracy(primary[decided], on_trend[decided]) if decided.any() else np.nan


def without_velocities(events: PickedEvents) -> PickedEvents:
    """The picks with one velocity for all, so that a map learns nothing from it."""
    return replace(events, velocities=np.full(len(events), WATER_VELOCITY))


def with_shuffled_attributes(events: PickedEvents, seed: int) -> PickedEvents:
    """A null control: each pick has the attributes of another of about the same time.

    What attributes owe to depth alone is kept, and what belongs to one event is lost.
    """
    random = np.random.default_rng(seed)
    donors = np.arange(len(events))
    for members in group(np.floor(events.times / _SHUFFLE_WINDOW)):
        donors[members] = random.permutation(members)
    return replace(
        events,
        instantaneous=events.instantaneous[donors],
        wavelet=events.wavelet[donors],
        wavefront=events.wavefront[donors],
    )
