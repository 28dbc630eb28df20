"""What the other shots of a survey say of a pick: its reciprocal, and its neighbours' shape."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers
from unecho.io.tables.picks import DOUBTFUL, SurveyPicks
from unecho.methods.first_arrivals.habit import scatter

_ON_THE_LINE = 0.5  # How far a source may lie beside the receivers, in their spacings.
_BEYOND = 1.05  # And how far beyond the last.
_NEIGHBOURS = 2  # Shots.
_RUN = 8  # The receivers over which two shots' times differ by a constant.
_SUSPECT = 4  # A shot is named if its usual misfit is so many times the survey's, and over 2 ms.
_DECIMALS = 2  # Receivers that agree to a centimetre are one.


class Opinions(NamedTuple):
    """For some `rows` of a survey, a time from other shots and its standard error (s)."""

    rows: Integers
    times: Floats
    errors: Floats


class Reciprocity(NamedTuple):
    """Times from one source to another, less those of the way back (s)."""

    misfits: Floats
    """One for each pair of shots in which both picks are trusted."""
    shots: Integers
    """Their numbers, ``(pairs, 2)``."""

    def suspects(self) -> list[int]:
        """The shots that disagree with most others, as from a wrong position or a late trigger."""
        sizes = np.abs(self.misfits)
        found = []
        for shot in np.unique(self.shots):
            own = sizes[(self.shots == shot).any(axis=1)]
            if own.size > 2 and np.median(own) > max(_SUSPECT * np.median(sizes), 0.002):
                found.append(int(shot))
        return found

    def __str__(self) -> str:
        sizes = 1e3 * np.abs(self.misfits)
        if not sizes.size:
            return "No shot lies among another's receivers, so there is no reciprocal misfit."
        suspects = ", ".join(map(str, self.suspects()))
        return (
            f"Reciprocal misfit: median {np.median(sizes):.2g} ms, and nine in ten under "
            f"{np.quantile(sizes, 0.9):.2g} ms, in {sizes.size} pair{'s' * (sizes.size > 1)}."
            + (f" Check the position and the trigger of shot {suspects}." if suspects else "")
        )


def _placed_shots(picks: SurveyPicks) -> list[Integers]:
    """The rows with a pick and a place, of each shot that has a few."""
    usable = np.isfinite(picks.times) & np.isfinite(picks.receivers[:, 0])
    return [rows[usable[rows]] for rows in picks.by_shot() if usable[rows].sum() > 2]


def _between_receivers(picks: SurveyPicks, rows: Integers, places: Floats) -> Iterator[Floats]:
    """A shot's time, its uncertainty and its quality at some `places`; NaN off its line."""
    receivers = picks.receivers[rows]
    distances = np.linalg.norm(places[:, None, :2] - receivers[:, :2], axis=2)
    one, other = np.argsort(distances, axis=1)[:, :2].T
    step = (receivers[other] - receivers[one])[:, :2]
    towards = (places - receivers[one])[:, :2]
    squares = np.sum(step**2, axis=1)
    squares[squares == 0] = np.nan  # Components at one station, or a borehole.
    share = np.sum(towards * step, axis=1) / squares
    aside = np.linalg.norm(towards - share[:, None] * step, axis=1) / np.sqrt(squares)
    share[~((aside <= _ON_THE_LINE) & (share >= -_BEYOND))] = np.nan
    for values in (picks.times[rows], picks.uncertainty[rows], picks.quality[rows]):
        yield values[one] + share * (values[other] - values[one])


def _at_the_sources(picks: SurveyPicks, shots: list[Integers]) -> Floats:
    """``(3, shots, shots)``: each shot's time, uncertainty and quality at each other's source."""
    sources = picks.sources[[rows[0] for rows in shots]]
    values = np.array([list(_between_receivers(picks, rows, sources)) for rows in shots])
    together = np.linalg.norm(sources[:, None] - sources, axis=2) < 10.0**-_DECIMALS
    return np.where(together, np.nan, values.transpose(1, 0, 2))


def reciprocity(picks: SurveyPicks) -> Reciprocity:
    """How far the picks are from being the same both ways."""
    if len(shots := _placed_shots(picks)) < 2:
        return Reciprocity(np.zeros(0), np.zeros((0, 2), int))
    times, _, quality = _at_the_sources(picks, shots)
    trusted = (quality >= DOUBTFUL) & (quality.T >= DOUBTFUL)
    numbers = picks.shots[[rows[0] for rows in shots]]
    pairs = np.triu(trusted)
    return Reciprocity((times - times.T)[pairs], numbers[np.argwhere(pairs)])


def _reciprocals(picks: SurveyPicks, shots: list[Integers]) -> Iterator[Opinions]:
    """For a receiver at another shot's source, that shot's time at this one's source."""
    times, errors, _ = _at_the_sources(picks, shots)
    sources = picks.sources[[rows[0] for rows in shots], :2]
    # Triggers differ from shot to shot, which the picks' own uncertainty does not know of.
    misfits = (times - times.T)[np.isfinite(times - times.T)]
    triggers = scatter(misfits) if misfits.size else 0
    for number, rows in enumerate(shots):
        distances = np.linalg.norm(picks.receivers[rows, None, :2] - sources, axis=2)
        own, others = np.nonzero((distances < 10.0**-_DECIMALS) & np.isfinite(times[:, number]))
        yield Opinions(rows[own], times[others, number], np.hypot(errors[others, number], triggers))


def _parallel(picks: SurveyPicks, ours: Integers, theirs: Integers) -> Opinions:
    """Another shot's times at the same receivers, moved by the local difference of the two.

    Beyond the crossover, two shots' times run parallel. Their difference has no receiver statics.
    """
    receivers = picks.receivers[ours]
    distances = np.linalg.norm(receivers[:, None] - receivers, axis=2)
    around = np.argsort(distances, axis=1)[:, 1 : _RUN + 1]
    differences = (picks.times[ours] - picks.times[theirs])[around]
    usual = np.median(differences, axis=1)
    unsteadiness = np.sqrt(np.mean((differences - usual[:, None]) ** 2, axis=1))
    errors = np.hypot(picks.uncertainty[theirs], unsteadiness)
    return Opinions(ours, picks.times[theirs] + usual, errors)


def _neighbours(picks: SurveyPicks, shots: list[Integers]) -> Iterator[Opinions]:
    """Those of the nearest shots into the same receivers."""
    stations = np.unique(picks.receivers.round(_DECIMALS), axis=0, return_inverse=True)[1]
    sources = picks.sources[[rows[0] for rows in shots]]
    for number, rows in enumerate(shots):
        nearest = np.argsort(np.linalg.norm(sources - sources[number], axis=1))
        for other in nearest[nearest != number][:_NEIGHBOURS]:
            _, ours, theirs = np.intersect1d(
                stations[rows], stations[shots[other]], return_indices=True
            )
            # Several components share a station, and nothing says which goes with which.
            if ours.size > _RUN and np.unique(stations[rows]).size == rows.size:
                yield _parallel(picks, rows[ours], shots[other][theirs])


def reconciled(picks: SurveyPicks) -> SurveyPicks:
    """Each doubtful pick, averaged with what other shots say, by the inverse of their variances."""
    if len(shots := _placed_shots(picks)) < 2:
        return picks
    weights = picks.uncertainty**-2.0
    sums = weights * picks.times
    for rows, times, errors in (*_reciprocals(picks, shots), *_neighbours(picks, shots)):
        np.add.at(weights, rows, errors**-2.0)
        np.add.at(sums, rows, times * errors**-2.0)
    unsure = np.flatnonzero(np.isfinite(picks.times) & (picks.quality < DOUBTFUL))
    times = np.maximum(sums / weights, 0)[unsure]
    return picks.changed(unsure, times, picks.quality[unsure], picks.uncertainty[unsure])
