"""Section 6.2.5: the finite-difference line, picked under several draws of its noise."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats, Samples, count, positive
from unecho.core.errors import InputError
from unecho.core.line import Line
from unecho.core.traces import group
from unecho.methods import PickedEvents
from unecho.methods.events.picking import ClipPicker, Picker, StrengthPicker, pick_with
from unecho.modeling import Survey, acoustic_shots, add_noise, curved_layer_events, ricker
from unecho.modeling.events import Code, ray_codes
from unecho.studies.essenreiter1999.elastic_line import MUTE
from unecho.studies.essenreiter1999.event_lines import shelf, trial_velocities
from unecho.studies.essenreiter1999.event_truth import FALSE_PICK, Truth

CLIP = 2.0  # Of the thesis's picker. It gives about the thesis's 25 picks a gather.
FREQUENCIES = (15.0, 25.0)
"""Peak frequencies of the wavelet, which the thesis does not give: a marine survey's range (Hz)."""

_DT = 0.008  # Sample interval (s).
_TIMES = _DT * np.arange(438)  # To 3.5 s.
_CHANNEL_SPACING = 25.0  # (m)
_CMP_SPACING = _CHANNEL_SPACING / 2
_OFFSETS = _CHANNEL_SPACING * np.arange(2, 98)  # 96 channels (m).
_CELL_TIMES_FREQUENCY = 210.0  # The most at which the grid does not disperse waves in water (m/s).
_SIGNAL_TO_NOISE = 20.0  # In RMS amplitude.
_MUTE_PERIODS = 2.0  # The mute ends this long before the sea bed's reflection.
_MOST_BOUNCES = 6  # Of the rays that name the picks.
_WEAKEST_RAY = 0.01  # Relative amplitude under which a ray is not traced.
_MOST_MISFIT = 0.25  # Of a pick's moveout to its ray's, in periods.
_SHIFT_WEIGHT = 0.25  # Of a constant shift in time, beside that misfit, in choosing among rays.


class ShelfLine(NamedTuple):
    """CMP gathers with one draw of the noise, their automatic stack, and two pickers' picks."""

    line: Line
    stack: Samples
    truth: Truth
    """The picks of the thesis's picker, and what each really is."""
    clean_truth: Truth
    """The same for our picker."""


def _shots(cmps: int, shot_spacing: float, frequency: float) -> Line:
    """Shots over the shelf, sorted to `cmps` gathers of full fold. The cable is one cell deep."""
    cell = _CHANNEL_SPACING / np.ceil(_CHANNEL_SPACING * frequency / _CELL_TIMES_FREQUENCY)
    half_cable = _OFFSETS[-1] / 2
    length = _CMP_SPACING * count("number of CMPs", cmps) + half_cable + shot_spacing
    survey = Survey(np.arange(0, length, shot_spacing) - half_cable, _OFFSETS, cell, cell)
    shots = acoustic_shots(shelf().grid(cell), survey, _TIMES, ricker(frequency, _DT))
    return shots.sorted_to_cmps(_CMP_SPACING).select(slice(cmps))


def with_lower_ricker(line: Line, modelled: float, wanted: float) -> Line:
    """A line `modelled` with Ricker's wavelet of one peak frequency, as if shot with a lower (Hz).

    The wave equation is linear, so this is a filter by the ratio of the two spectra, each
    ``f² / f₀³ exp(-f² / f₀²)``.
    """
    if not 0 < wanted <= modelled:
        raise InputError(
            f"The frequency must be above 0 and at most {modelled:g} Hz, not {wanted!r}."
        )
    padded = 2 * line.times.size
    frequencies = scipy.fft.rfftfreq(padded, line.dt)
    ratio = (modelled / wanted) ** 3 * np.exp(frequencies**2 * (modelled**-2 - wanted**-2))
    spectra = scipy.fft.rfft(line.samples, padded) * ratio.astype(np.float32)
    return line.with_samples(scipy.fft.irfft(spectra, padded)[..., : line.times.size])


def _rays(line: Line) -> tuple[list[Code], Floats]:
    """The rays that could be seen, and their times ``(gathers, codes, offsets)``."""
    earth = shelf()
    flat = earth.column(line.positions.mean())
    amplitudes = ray_codes(
        flat.two_way_times,
        flat.reflection_coefficients,
        order=_MOST_BOUNCES,
        latest=_TIMES[-1] + 0.2,
        weakest=_WEAKEST_RAY,
    )
    codes = sorted(amplitudes, key=lambda code: (len(code), code))
    rays = curved_layer_events(earth, codes, line.positions, line.offsets)
    return codes, np.array([[event.times for event in gather] for gather in rays])


def match_by_moveout(
    events: PickedEvents, codes: list[Code], times: Floats, line: Line, period: float
) -> Truth:
    """Give each pick the ray whose `times`, ``(gathers, codes, offsets)``, curve as it does.

    Semblance may peak on a wavelet's flank, so a pick may be up to a `period` (s) early or late.
    Where rays cross, their moveout tells them apart better than their time.
    """
    matches = np.full(len(events), FALSE_PICK)
    arrivals = np.nan_to_num(times, nan=1e9)
    for members in group(events.gathers):
        index = events.gathers[members[0]]
        offsets = np.abs(line.offsets[index])
        for pick, hyperbola in zip(members, events.select(members).arrivals(offsets), strict=True):
            analysed = offsets <= max(MUTE * hyperbola.min(), offsets.min())
            apart = (hyperbola - arrivals[index])[:, analysed]
            shift = apart.mean(axis=1)
            misfit = apart.std(axis=1)
            fits = (np.abs(shift) < period) & (misfit < _MOST_MISFIT * period)
            if fits.any():
                matches[pick] = np.where(
                    fits, misfit + _SHIFT_WEIGHT * np.abs(shift), np.inf
                ).argmin()
    return Truth(events, codes, matches, np.median(arrivals, axis=-1) < line.times[-1])


def shelf_lines(
    cmps: int,
    seeds: Sequence[int],
    frequencies: Sequence[float],
    *,
    shot_spacing: float,
    clip: float = CLIP,
    threshold: float = 0.25,
) -> dict[float, list[ShelfLine]]:
    """For each frequency, the line over the :func:`shelf` with the noise of each seed.

    The shots are modelled once, at the highest frequency. They and the picks are cached.

    Parameters
    ----------
    cmps
        Gathers, 12.5 m apart.
    frequencies
        Peak frequencies of the Ricker wavelet (Hz).
    shot_spacing
        Distance between shots (m).
    clip, threshold
        Of the thesis's :class:`ClipPicker`, and of our :class:`StrengthPicker`.
    """
    highest = max(positive("peak frequency", frequency) for frequency in frequencies)
    modelled = _shots(cmps, shot_spacing, highest)
    codes, arrivals = _rays(modelled)
    pickers: list[Picker] = [ClipPicker(float(clip)), StrengthPicker(threshold)]
    lines: dict[float, list[ShelfLine]] = {}
    for frequency in dict.fromkeys(frequencies):
        period = 1 / frequency
        # Only what comes before the sea bed's reflection is muted, so that every event has
        # attributes at every offset.
        kept = arrivals[:, codes.index((1,)), :, None] - _MUTE_PERIODS * period < _TIMES
        gained = with_lower_ricker(modelled, highest, frequency).samples * _TIMES * kept
        lines[frequency] = []
        for seed in seeds:
            noisy = add_noise(gained, _SIGNAL_TO_NOISE, np.random.default_rng(seed))
            line = modelled.with_samples(noisy * kept)
            picks, stack = pick_with(pickers, line, trial_velocities(70, 3200), mute=MUTE)
            truths = [match_by_moveout(one, codes, arrivals, line, period) for one in picks]
            lines[frequency].append(ShelfLine(line, stack, *truths))
    return lines
