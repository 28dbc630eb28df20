"""Picking reflection events in velocity spectra, and describing each by its attributes."""

from dataclasses import fields

import numpy as np
import scipy.ndimage
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, axis, positive
from unecho.core.cache import Arrays, cached
from unecho.core.errors import InputError
from unecho.core.line import Line
from unecho.core.traces import Traces, finite_or_zero, nearest_live
from unecho.methods.picked_events import INSTANTANEOUS, OFFSET_GROUPS, PickedEvents
from unecho.transforms import automatic_stack, instantaneous_attributes, wavefront_parameters
from unecho.transforms.attributes import WAVELET_ATTRIBUTES, wavelet_values
from unecho.transforms.semblance import velocity_analysis
from unecho.transforms.spectrum import signal_band
from unecho.transforms.wavefront import refined_peak

_FEWEST_TRACES = OFFSET_GROUPS
# A peak must reach this share of the strongest within a period, of which it may be the smear.
_LEAST_BALANCED, _SMEAR_PERIODS = 0.1, 1.5
# A reflection shows at near offsets; a hyperbola that only grazes guided waves does not.
_LEAST_NEAR_SHARE = 0.2


def _peaks(
    gather: Traces, velocities: Floats, period: float, threshold: float
) -> tuple[Floats, Samples]:
    """Rows of time, velocity and semblance for each pick; and the gather's automatic stack."""
    spectrum, power = velocity_analysis(gather, velocities, window=period)
    samples = max(round(period / gather.dt), 1)
    # Smoothed, so that a wavelet has one peak and not one for each of its lobes.
    strength = scipy.ndimage.gaussian_filter1d(spectrum * np.sqrt(power), samples / 3)
    # A gain down the spectrum puts deep, weak peaks on a level with shallow, strong ones.
    level = scipy.ndimage.maximum_filter1d(
        strength.max(axis=0), 2 * int(_SMEAR_PERIODS * samples) + 1
    )
    highest = scipy.ndimage.maximum_filter(strength, (9, 2 * samples + 1), mode="nearest")
    peak = (strength == highest) & (strength > _LEAST_BALANCED * level) & (spectrum >= threshold)
    peak[[0, -1]] = peak[:, gather.times <= period] = False
    columns, rows = np.nonzero(peak.T)
    times = refined_peak(strength[rows].T, columns, gather.times)
    picks = np.column_stack(
        [times, refined_peak(strength[:, columns], rows, velocities), spectrum[rows, columns]]
    )
    # Weighted by semblance: a hyperbola that only grazes a strong event stacks to a large smear.
    stack = automatic_stack(gather, velocities, spectrum=spectrum)
    return picks, stack.samples * stack.coherence


def _medians(gather: Traces, picks: Floats, period: float) -> tuple[Samples, Samples]:
    """Each attribute's median near each pick's hyperbola, in each group of offsets."""
    instantaneous = instantaneous_attributes(gather, window=period)
    sets = np.array(
        [*(instantaneous[n] for n in INSTANTANEOUS), *wavelet_values(instantaneous).values()]
    )
    # Phase is cut at -90°, away from the 0° and 180° of the two polarities.
    for row in (
        INSTANTANEOUS.index("phase"),
        len(INSTANTANEOUS) + WAVELET_ATTRIBUTES.index("phase"),
    ):
        sets[row] = (sets[row] + np.pi / 2) % (2 * np.pi) - np.pi / 2
    arrivals = (np.hypot(picks[:, :1], gather.offsets / picks[:, 1:2]) - gather.t0) / gather.dt
    reach = max(round(period / gather.dt / 6), 1)
    window = np.rint(arrivals).astype(int)[..., None] + np.arange(-reach, reach + 1)
    traces = np.arange(len(gather))[:, None]
    # Where a hyperbola leaves the record, its last trace inside stands for the rest.
    last = np.maximum(np.sum(window[..., -1] < gather.times.size, axis=1) - 1, 0)[:, None, None]
    traces = np.minimum(traces, last)
    window = np.take_along_axis(window, traces, axis=1).clip(0, gather.times.size - 1)
    groups = np.array_split(sets[:, traces, window], OFFSET_GROUPS, axis=2)
    cube = np.stack([np.median(group, axis=(2, 3)).T for group in groups], axis=-1)
    return cube[:, : len(INSTANTANEOUS)], cube[:, len(INSTANTANEOUS) :]


@cached
def _pick(
    line: Line, velocities: Floats, threshold: float, surface_velocity: float, aperture: float
) -> Arrays:
    scale = np.abs(finite_or_zero(line.samples)).max() or 1
    sample = finite_or_zero(line.samples[:: len(line) // 8 + 1] / scale)
    period = 1 / signal_band(sample, line.dt).centre
    stack, found = np.zeros((len(line), line.times.size), np.float32), []
    for index, gather in enumerate(line):
        if (live := nearest_live(gather)).size >= _FEWEST_TRACES:
            gather = gather.select(live)
            picks, stack[index] = _peaks(gather, velocities, period, threshold)
            if len(picks):
                cubes = _medians(gather, picks, period)
                envelopes = cubes[1][:, WAVELET_ATTRIBUTES.index("envelope")]
                kept = envelopes[:, 0] >= _LEAST_NEAR_SHARE * np.median(envelopes, axis=1)
                found.append((np.full(kept.sum(), index), *(a[kept] for a in (picks, *cubes))))
    if not any(len(gathers) for gathers, *_ in found):
        raise InputError(
            f"No event was picked: no gather of {_FEWEST_TRACES} traces or more has a semblance "
            "peak of "
            f"{threshold:g} between {velocities.min():.0f} and {velocities.max():.0f} m/s. Give "
            "gathers "
            "without NMO, check their offsets, or lower the threshold."
        )
    gathers, picks, instantaneous, wavelet = (
        np.concatenate(part) for part in zip(*found, strict=True)
    )
    places = (line.positions[gathers], picks[:, 0], picks[:, 1])
    wavefront = wavefront_parameters(
        stack,
        line.positions,
        line.times,
        places,
        surface_velocity=surface_velocity,
        aperture=aperture,
        window=period,
    )
    columns = (gathers, *places, picks[:, 2], instantaneous, wavelet, np.transpose(wavefront))
    return {"stack": stack} | {
        f.name: c for f, c in zip(fields(PickedEvents), columns, strict=True)
    }


def pick_events(
    line: Line,
    velocities: ArrayLike,
    *,
    threshold: float = 0.25,
    surface_velocity: float = 1500.0,
    aperture: float = 250.0,
) -> tuple[PickedEvents, Samples]:
    """Every prominent event of a line of CMP gathers without NMO, and its automatic stack.

    Picks are the peaks of semblance times stacked amplitude, after a gain that balances them in
    time. Each is described by medians along its hyperbola in six groups of offsets, and by its
    :func:`wavefront_parameters`, whose `surface_velocity` (m/s) and `aperture` (m) these are.
    The result is cached.

    Parameters
    ----------
    velocities
        The stacking velocities to try (m/s).
    threshold
        The least semblance of a pick.
    """
    trials = axis("velocities", velocities)
    if (np.diff(line.positions) <= 0).any():
        raise InputError("The gathers of a line must be in order of increasing position.")
    arrays = _pick(line, trials, positive("threshold", threshold), surface_velocity, aperture)
    return PickedEvents(**{f.name: arrays[f.name] for f in fields(PickedEvents)}), arrays["stack"]
