"""Predicting the multiples of a whole file, and subtracting them."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.errors import InputError, warn
from unecho.core.line import Line
from unecho.core.traces import Traces, finite_or_zero
from unecho.io.held import HeldTraces, Source
from unecho.io.line_layout import layout_of, shots_of
from unecho.methods.by_spread import separate_spreads
from unecho.methods.prediction.inverse_scattering import internal_multiples
from unecho.methods.prediction.subtraction import adaptive_subtraction
from unecho.methods.prediction.surface.grid import is_usable
from unecho.methods.prediction.surface.line import PASSES, Settings, Starmap, line_multiples
from unecho.methods.prediction.surface.sea_bed import first_arrivals, without_direct_wave
from unecho.methods.separation import Separation, gathered
from unecho.modeling.earth import WATER_VELOCITY
from unecho.transforms.spectrum import signal_band

_SPARSEST_SHOTS = 160.0  # Shots further apart than this cannot be interpolated (m).
_WINDOW_SHARE = 0.12  # Of the traces, in the window of the last subtraction.
_REWEIGHTINGS = 8
_EPSILON = 1.5  # The search limit of inverse scattering, in dominant periods.


def _period(gather: Traces) -> float:
    levelled = finite_or_zero(gather.samples) * np.sqrt(np.maximum(gather.times, 0))
    return 1 / signal_band(levelled, gather.dt).centre


def _reflections(gather: Traces, velocity: float) -> Traces:
    period = _period(gather)
    return without_direct_wave(gather, first_arrivals(gather, velocity, period), velocity, period)


def lone_prediction(settings: Settings, gather: Traces) -> Samples:
    """The multiples of one gather over flat layers; zeros if it has too few live traces."""

    def predict(spread: Traces) -> Separation:
        if not is_usable(spread):
            return Separation.subtracting(spread, 0)
        if settings.method == "inverse-scattering":
            muted = _reflections(spread, settings.velocity)
            epsilon = settings.epsilon or _EPSILON * _period(muted)
            predicted = internal_multiples(muted, epsilon, velocity=settings.velocity).samples
        else:
            offsets = [np.abs(spread.offsets)]
            predicted = next(line_multiples(lambda _: spread, np.zeros(1), offsets, settings))
        return Separation.subtracting(spread, predicted)

    return separate_spreads(predict, gather, by_line=True).removed.samples


def subtracted(velocity: float, gather: Traces, predicted: Samples) -> Separation:
    """Take a prediction that has the data's wavelet, and then by local filters what it missed."""

    def subtract(spread: Traces, prediction: Traces) -> Separation:
        if not prediction.samples.any() or not spread.live.any():
            return Separation.subtracting(spread, 0, "were dead or too small, and passed through")
        multiples = prediction.samples * spread.live
        rest = spread.with_samples(_reflections(spread, velocity).samples - multiples)
        missed = adaptive_subtraction(
            rest,
            prediction,
            window_traces=max(_WINDOW_SHARE * len(spread), 3),
            iterations=_REWEIGHTINGS,
        )
        return Separation.subtracting(spread, multiples + missed.removed.samples)

    return separate_spreads(subtract, gather, gather.with_samples(predicted), by_line=True)


class Plan(NamedTuple):
    """The gathers of a file, in the order in which they are predicted."""

    key: str
    groups: list[Integers]
    positions: Floats | None
    """Those of the sources (m); None if each gather is taken alone, as over flat layers."""
    offsets: Floats


def plan_prediction(source: Source, settings: Settings, key: str | None = None) -> Plan:
    """Shots along their line if the headers place them, and no `key` asks for other gathers."""
    layout = None if key or settings.method == "inverse-scattering" else layout_of(source)
    shots = None if layout is None else shots_of(source, layout)
    reason = "The headers do not place whole shots along one line"
    if layout is not None and shots is not None and len(shots) > 1:
        positions = np.sort([np.nanmean(layout.sources[members]) for members in shots])
        spacing = np.median(np.diff(positions))
        if spacing <= _SPARSEST_SHOTS:
            return Plan("source position", shots, positions, layout.offsets)
        reason = f"The shots are {spacing:.0f} m apart, too far to interpolate"
    groups = source.groups(key or source.gather_key())
    if len(groups) > 1 and not key and settings.method != "inverse-scattering":
        source.notes.append(f"{reason}, so each gather is taken alone, as over flat layers.")
    return Plan(key or source.gather_key(), groups, None, source.offsets)


def predictions(
    source: Source, plan: Plan, settings: Settings, starmap: Starmap = itertools.starmap
) -> Iterator[tuple[Traces, Samples]]:
    """Each gather in turn, and its multiples."""

    def read(number: int) -> Traces:
        return source.read(plan.groups[number])

    numbers = range(len(plan.groups))
    if plan.positions is None:
        predict = functools.partial(lone_prediction, settings)
        multiples = starmap(predict, ((read(number),) for number in numbers))
    else:
        offsets = [plan.offsets[members] for members in plan.groups]
        multiples = line_multiples(read, plan.positions, offsets, settings, starmap)
    anything = False
    for number, predicted in zip(numbers, multiples, strict=True):
        gather = read(number)
        anything |= is_usable(gather)
        yield gather, predicted * gather.live
    if not anything:
        raise InputError("A prediction needs live traces at eight offsets or more.")


def separations(
    source: Source, plan: Plan, settings: Settings, starmap: Starmap = itertools.starmap
) -> Iterator[Separation]:
    """Each gather in turn, as primaries and multiples."""
    subtract = functools.partial(subtracted, settings.velocity)
    return starmap(subtract, predictions(source, plan, settings, starmap))


def _planned(traces: Traces | Line, settings: Settings) -> tuple[HeldTraces, Plan]:
    held = HeldTraces(traces)
    plan = plan_prediction(held, settings)
    for note in held.notes:
        warn(note)
    return held, plan


def predict_multiples(
    traces: Traces | Line,
    method: str = "srme",
    *,
    velocity: float = WATER_VELOCITY,
    iterations: int = PASSES,
    epsilon: float | None = None,
) -> Traces:
    """Predict the multiples of raw marine traces, as ``unecho predict`` does.

    Parameters
    ----------
    traces
        Those of a file, or a line of shots; without NMO. Shots with positions are predicted in 2-D,
        and other gathers each alone, as over flat layers.
    method
        ``"srme"``, for all surface multiples; ``"water-layer"``, for those that bounce on a shallow
        sea bed; or ``"inverse-scattering"``, for internal ones, once the others have gone.
    velocity
        Of the water (m/s).
    iterations
        The most passes of SRME.
    epsilon
        The search limit of inverse scattering (s); by default one and a half periods.

    Returns
    -------
    Traces
        Trace for trace, for :func:`adaptive_subtraction`.

    References
    ----------
    Verschuur, Berkhout and Wapenaar (1992), Adaptive surface-related multiple elimination.

    Weglein, Gasparotto, Carvalho and Stolt (1997), An inverse-scattering series method for
    attenuating multiples in seismic reflection data.
    """
    settings = Settings(method, velocity, iterations, epsilon)
    held, plan = _planned(traces, settings)
    multiples = np.zeros_like(held.traces.samples)
    for members, (_, predicted) in zip(plan.groups, predictions(held, plan, settings), strict=True):
        multiples[members] = predicted
    return held.traces.with_samples(multiples)


def srme_2d(
    traces: Traces | Line,
    method: str = "srme",
    *,
    velocity: float = WATER_VELOCITY,
    iterations: int = PASSES,
) -> Separation:
    """Remove the surface multiples of a raw marine line, as ``unecho srme`` does.

    The near offsets are filled, missing shots and receivers are interpolated, and the direct wave
    is kept out of the prediction. It needs no velocities but the water's, and no wavelet.

    Parameters
    ----------
    traces
        Those of a file, or a line of shots; without NMO.
    method
        Which multiples are predicted, as for :func:`predict_multiples`.
    velocity
        Of the water (m/s).
    iterations
        The most passes of SRME.

    Returns
    -------
    Separation
        The primaries in `kept` and the multiples in `removed`, in the order of the `traces`.

    References
    ----------
    Verschuur, Berkhout and Wapenaar (1992), Adaptive surface-related multiple elimination.
    """
    settings = Settings(method, velocity, iterations)
    held, plan = _planned(traces, settings)
    return gathered(held.traces, plan.groups, separations(held, plan, settings))
