"""The first breaks of a whole survey, in a person's habit if they have picked a few shots."""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError
from unecho.core.files import PathLike
from unecho.core.traces import Traces
from unecho.io import coordinates
from unecho.io.tables.picks import DOUBTFUL, SurveyPicks
from unecho.methods.first_arrivals import habit
from unecho.methods.first_arrivals.agreement import Reciprocity, reciprocity, reconciled
from unecho.methods.first_arrivals.picking import gated_breaks

_ROUNDING = 1e-6  # Of a time in a table (s).
_BETTER = 0.5  # A gate is used if it cuts the scatter about a person's picks to this share.


class PickedSurvey(NamedTuple):
    """What :func:`pick_survey` gives."""

    picks: SurveyPicks
    """The times (s), their quality and uncertainty, trace for trace; ``save(path)`` writes them."""
    reciprocity: Reciprocity
    """Its ``misfits`` (s), measured before any pick was drawn towards its reciprocal."""
    lag: float
    """What was added to the picker's own times, to follow a person's habit (s)."""
    follows_another_wave: bool
    """Whether that person's picks are not on the first arrival, and theirs was sought instead."""


class Picker(NamedTuple):
    """How each shot is picked: the arguments of :func:`first_breaks`, and where that runs."""

    method: str = "unet"
    period: float | None = None
    model: PathLike | None = None
    starmap: Callable[..., Iterator[Any]] = itertools.starmap

    def picked(
        self,
        survey: SurveyPicks,
        read: Callable[[int], Traces],
        numbers: Iterable[int],
        curve: habit.Curve | None = None,
    ) -> SurveyPicks:
        """The `survey`, with the shots of these `numbers` picked near any `curve`."""
        by_shot = survey.by_shot()
        waiting, wanted = itertools.tee(numbers)
        inputs = ((read(k), curve and curve.gate(survey.offsets[by_shot[k]])) for k in wanted)
        pick = functools.partial(
            gated_breaks, method=self.method, period=self.period, model=self.model
        )
        columns = np.array([survey.times, survey.quality, survey.uncertainty])
        for number, found in zip(waiting, self.starmap(pick, inputs), strict=True):
            columns[:, by_shot[number]] = found.times, found.quality, found.uncertainty
        return survey.changed(np.arange(survey.shots.size), *columns)


def _shots_with(survey: SurveyPicks, times: Floats) -> Integers:
    """The numbers, from zero, of the shots that have any of these `times`."""
    return np.unique(survey.shots[np.isfinite(times)]) - 1


def _without_our_own(own: Floats, plain: SurveyPicks) -> Floats:
    """A person's times, less the shots that they left just as they got them from us."""
    is_ours = np.abs(own - plain.times) < _ROUNDING
    is_changed = np.isfinite(own) & ~is_ours & (plain.quality >= DOUBTFUL)
    untouched = np.setdiff1d(plain.shots[is_ours], plain.shots[is_changed])
    if not is_changed.any():
        return own
    return np.where(np.isin(plain.shots, untouched), np.nan, own)


def _curve_if_better(
    plain: SurveyPicks, read: Callable[[int], Traces], picker: Picker, own: Floats
) -> habit.Curve | None:
    """The curve of a person's `own` picks, if the picker follows them far better near it."""
    habit.lag(own, plain.times)  # Too few picks are refused before the long work begins.
    curve = habit.Curve.through(plain.offsets, own)
    if picker.method != "unet" or np.unique(curve.distances).size < habit.FEWEST_PICKS:
        return None
    gated = picker.picked(plain, read, _shots_with(plain, own), curve)
    both = np.isfinite(own - plain.times)
    free = habit.scatter((own - plain.times)[both])
    held = habit.scatter((own - gated.times)[both])
    return curve if held < _BETTER * free else None


def picked_survey(
    survey: SurveyPicks,
    read: Callable[[int], Traces],
    picker: Picker,
    own: Floats | None = None,
    track: Callable[[range], Iterable[int]] = iter,
) -> PickedSurvey:
    """Pick every shot of an unpicked `survey`. A person's `own` times (s) stand, and are followed.

    `read` gives a shot by its number from zero, and `track` may watch those numbers go by.
    """
    curve = None
    if own is not None:
        plain = picker.picked(survey, read, _shots_with(survey, own))
        own = _without_our_own(own, plain)
        curve = _curve_if_better(plain, read, picker, own)
    picks = picker.picked(survey, read, track(range(survey.shots.max())), curve)
    misfits = reciprocity(picks)
    picks = reconciled(picks)
    if own is None:
        return PickedSurvey(picks, misfits, 0.0, False)
    lag = habit.lag(own, picks.times)
    times = np.where(np.isfinite(own), own, np.maximum(picks.times + lag, 0))
    quality = np.where(np.isfinite(own), 1, picks.quality)
    usual = np.nanmedian(picks.uncertainty)
    uncertainty = np.where(np.isfinite(own), np.fmin(picks.uncertainty, usual), picks.uncertainty)
    picks = picks.changed(np.arange(own.size), times, quality, uncertainty)
    return PickedSurvey(picks, misfits, lag, curve is not None)


def _places(shot: Traces) -> Floats:
    """``(2, traces, 3)``: the sources and the receivers in a shot's headers, or NaN."""
    if shot.headers is not None:
        unit = shot.origin.metres_per_unit if shot.origin else 1.0
        positions = coordinates.positions(shot.headers, unit)
        if positions.stated and not positions.geographic:
            return np.array([positions.sources, positions.receivers])
    return np.full((2, len(shot), 3), np.nan)


def unpicked(shots: Sequence[Traces]) -> SurveyPicks:
    """A row for each trace of the `shots`."""
    if not len(shots):
        raise InputError("A survey needs at least one shot.")
    numbers = np.repeat(np.arange(1, len(shots) + 1), [len(shot) for shot in shots])
    offsets = np.concatenate([shot.offsets for shot in shots])
    return SurveyPicks.unpicked(numbers, offsets, *np.hstack([_places(shot) for shot in shots]))


def pick_survey(
    shots: Sequence[Traces],
    method: str = "unet",
    *,
    like: Mapping[int, ArrayLike] | None = None,
    period: float | None = None,
    model: PathLike | None = None,
) -> PickedSurvey:
    """Pick the first breaks of many shots together, as ``unecho pick`` does.

    Where the headers give positions, each doubtful pick is weighed against its reciprocal and
    against the neighbouring shots.

    Parameters
    ----------
    shots
        One for each source.
    like
        Your own picks of a few shots, by their index in `shots`: a time for each trace (s), or NaN.
        They stand, and the rest follow their habit.
    method, period, model
        As for :func:`first_breaks`.

    Returns
    -------
    PickedSurvey
        The ``picks``, shot after shot; their ``reciprocity``; and the ``lag`` of your habit (s).

    Examples
    --------
    Two shots of 24 traces give 48 picks:

    >>> import numpy as np
    >>> from unecho import Traces, methods, modeling
    >>> offsets, times = np.arange(10, 250, 10), np.arange(300) * 0.001
    >>> onsets = 0.02 + offsets / 2000
    >>> spikes = np.abs(times - onsets[:, None]) < 0.0005
    >>> samples = modeling.convolve(spikes, modeling.damped_sine(40, 0.001))
    >>> shot = Traces(modeling.add_noise(samples, 50, np.random.default_rng(0)), 0.001, offsets)
    >>> picks = methods.pick_survey([shot, shot]).picks
    >>> print(picks.times.size, np.median(np.abs(picks.times - np.tile(onsets, 2))) < 0.01)
    48 True
    """
    survey = unpicked(shots)
    own = None
    if like is not None:
        own = np.full(survey.shots.size, np.nan)
        for number, times in like.items():
            if number not in range(len(shots)) or np.shape(times) != (len(shots[number]),):
                raise InputError(f"like[{number!r}] must be a time for each trace of a shot.")
            own[survey.shots == number + 1] = times
    return picked_survey(survey, shots.__getitem__, Picker(method, period, model), own)
