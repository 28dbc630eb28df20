"""Picking reflection events in velocity spectra, and describing each by its attributes."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
import scipy.ndimage
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Mask, Samples, axis, positive
from unecho.core.cache import Arrays, cached
from unecho.core.errors import InputError
from unecho.core.line import Line
from unecho.core.traces import Traces, finite_or_zero, nearest_live
from unecho.methods.events.picked import INSTANTANEOUS, OFFSET_GROUPS, PickedEvents
from unecho.transforms import automatic_stack, instantaneous_attributes, wavefront_parameters
from unecho.transforms.attributes import WAVELET_ATTRIBUTES, Slope, wavelet_values
from unecho.transforms.gain import running_mean
from unecho.transforms.semblance import velocity_analysis
from unecho.transforms.spectrum import signal_band
from unecho.transforms.wavefront import refined_peak

_FEWEST_TRACES = OFFSET_GROUPS
_LEAST_BALANCED = 0.1  # A peak under this share of the strongest nearby may be that one's smear.
_SMEAR_PERIODS = 1.5  # How far in time a peak's smear reaches.
# A reflection shows at near offsets; a hyperbola that only grazes guided waves does not.
_LEAST_NEAR_SHARE = 0.2
_PEAK_VELOCITIES = 9  # A peak is the highest value among this many trial velocities.
_AGC_WINDOW = 0.5  # Of the gain that balances a velocity spectrum (s).


class Spectrum(NamedTuple):
    """A gather's velocity spectrum, ``(velocities, samples)``, and its wavelet's period (s)."""

    semblance: Samples
    power: Floats
    """Of the stack along each hyperbola."""
    dt: float
    period: float

    @property
    def period_samples(self) -> int:
        """The period in samples."""
        return max(round(self.period / self.dt), 1)

    def smoothed(self, values: Floats) -> Floats:
        """Some `values` smoothed in time, so that a wavelet has one peak and not one a lobe."""
        return np.asarray(scipy.ndimage.gaussian_filter1d(values, self.period_samples / 3))

    def is_peak(self, values: Floats) -> Mask:
        """Which `values` are the highest within a period and a few trial velocities."""
        size = (_PEAK_VELOCITIES, 2 * self.period_samples + 1)
        return np.asarray(values == scipy.ndimage.maximum_filter(values, size, mode="nearest"))


@dataclass(frozen=True)
class ClipPicker:
    """Essenreiter's picker: every peak of the semblance, after an AGC, above a `clip` value.

    The AGC divides by the RMS of the spectrum over all velocities and half a second, so the clip
    is a multiple of that RMS. Smears and noise give false picks, which are kept. As in the
    thesis, attributes are read on single traces, and the envelope's slope at its peak.
    """

    clip: float

    def __post_init__(self) -> None:
        positive("clip value", self.clip)

    def __str__(self) -> str:
        return f"{self.clip:g} times the RMS"

    def peaks(self, spectrum: Spectrum) -> tuple[Floats, Mask]:
        """The balanced spectrum, and which of its samples are picked."""
        semblance = spectrum.smoothed(spectrum.semblance)
        power = running_mean(np.mean(semblance**2, axis=0), _AGC_WINDOW, spectrum.dt)
        balanced = semblance / np.sqrt(np.where(power > 0, power, np.inf))
        return balanced, spectrum.is_peak(balanced) & (balanced > self.clip)

    def described(self, gather: Traces, picks: Floats, period: float) -> list[np.ndarray]:
        """The `picks` and their two sets of attributes, from one trace of each group of offsets."""
        firsts = [members[0] for members in np.array_split(np.arange(len(gather)), OFFSET_GROUPS)]
        return [picks, *_median_attributes(gather.select(np.array(firsts)), picks, period, "peak")]


@dataclass(frozen=True)
class StrengthPicker:
    """Peaks of semblance times stacked amplitude, whose semblance reaches a `threshold`.

    A peak is dropped if it may be the smear of a much stronger one, or is weak at near offsets.
    """

    threshold: float

    def __post_init__(self) -> None:
        positive("threshold", self.threshold)

    def __str__(self) -> str:
        return f"{self.threshold:g}"

    def peaks(self, spectrum: Spectrum) -> tuple[Floats, Mask]:
        """Semblance times amplitude, and which of its samples are picked."""
        strength = spectrum.smoothed(spectrum.semblance * np.sqrt(spectrum.power))
        reach = int(_SMEAR_PERIODS * spectrum.period_samples)
        strongest = scipy.ndimage.maximum_filter1d(strength.max(axis=0), 2 * reach + 1)
        no_smear = strength > _LEAST_BALANCED * strongest
        coherent = spectrum.semblance >= self.threshold
        return strength, spectrum.is_peak(strength) & no_smear & coherent

    def described(self, gather: Traces, picks: Floats, period: float) -> list[np.ndarray]:
        """The `picks` that show at near offsets, and their attributes from all traces."""
        instantaneous, wavelet = _median_attributes(gather, picks, period, "steepest")
        envelopes = wavelet[:, WAVELET_ATTRIBUTES.index("envelope")]
        kept = envelopes[:, 0] >= _LEAST_NEAR_SHARE * np.median(envelopes, axis=1)
        return [picks[kept], instantaneous[kept], wavelet[kept]]


Picker = ClipPicker | StrengthPicker


def _picks(picker: Picker, spectrum: Spectrum, times: Floats, velocities: Floats) -> Floats:
    """A row of time, velocity and semblance for each pick, in order of time."""
    heights, peak = picker.peaks(spectrum)
    peak[[0, -1]] = False
    peak[:, times <= spectrum.period] = False
    columns, rows = np.nonzero(peak.T)
    return np.column_stack(
        [
            refined_peak(heights[rows].T, columns, times),
            refined_peak(heights[:, columns], rows, velocities),
            spectrum.semblance[rows, columns],
        ]
    )


def _median_attributes(
    gather: Traces, picks: Floats, period: float, slope: Slope
) -> tuple[Samples, Samples]:
    """Each attribute's median near each pick's hyperbola, in each group of offsets."""
    instantaneous = instantaneous_attributes(gather, window=period)
    wavelet = wavelet_values(instantaneous, slope=slope)
    sets = np.array([*(instantaneous[name] for name in INSTANTANEOUS), *wavelet.values()])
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


def _pick_gather(
    gather: Traces, velocities: Floats, period: float, pickers: Sequence[Picker], mute: float
) -> tuple[Samples, list[list[np.ndarray]]]:
    """The automatic stack; and by picker, its number for each pick, the picks and attributes."""
    steep = np.abs(gather.offsets[:, None]) / mute <= gather.times
    muted = gather.with_samples(np.where(steep, gather.samples, 0))
    semblance, power = velocity_analysis(muted, velocities, window=period)
    # Weighted by semblance: a hyperbola that only grazes a strong event stacks to a large smear.
    stack = automatic_stack(muted, velocities, spectrum=semblance)
    weighted = stack.samples * stack.coherence
    spectrum = Spectrum(semblance, power, gather.dt, period)
    found = []
    for number, picker in enumerate(pickers):
        picks = _picks(picker, spectrum, gather.times, velocities)
        if len(picks):
            columns = picker.described(gather, picks, period)
            found.append([np.full(len(columns[0]), number), *columns])
    return weighted, found


@cached
def _pick(
    line: Line,
    velocities: Floats,
    pickers: Sequence[Picker],
    mute: float,
    surface_velocity: float,
    aperture: float,
) -> Arrays:
    scale = np.abs(finite_or_zero(line.samples)).max() or 1
    sample = finite_or_zero(line.samples[:: len(line) // 8 + 1] / scale)
    period = 1 / signal_band(sample, line.dt).centre
    stack = np.zeros((len(line), line.times.size), np.float32)
    found = []
    for index, gather in enumerate(line):
        if (live := nearest_live(gather)).size >= _FEWEST_TRACES:
            gather = gather.select(live)
            stack[index], by_picker = _pick_gather(gather, velocities, period, pickers, mute)
            found += [(np.full(len(columns[0]), index), *columns) for columns in by_picker]
    for number, picker in enumerate(pickers):
        if not any(number in owners for _, owners, *_ in found):
            raise InputError(
                f"No event was picked: no gather of {_FEWEST_TRACES} traces or more has a "
                f"semblance peak of {picker} between {velocities.min():.0f} and "
                f"{velocities.max():.0f} m/s. Give gathers without NMO, check their offsets, or "
                "lower the threshold."
            )
    gathers, owners, picks, instantaneous, wavelet = (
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
    described = (gathers, *places, picks[:, 2], instantaneous, wavelet, np.transpose(wavefront))
    return {"stack": stack, "owners": owners} | {
        field.name: column for field, column in zip(fields(PickedEvents), described, strict=True)
    }


def pick_with(
    pickers: Sequence[Picker],
    line: Line,
    velocities: ArrayLike,
    *,
    mute: float = np.inf,
    surface_velocity: float = 1500.0,
    aperture: float = 250.0,
) -> tuple[list[PickedEvents], Samples]:
    """As :func:`pick_events`, with several `pickers` for little more than the cost of one.

    Parameters
    ----------
    mute
        A velocity (m/s). Samples at offsets beyond it times their time are wide-angle waves, and
        are left out of the spectrum and the stack. The attributes are read at all offsets.

    Returns
    -------
    events
        Those of each picker.
    stack
        The automatic stack, weighted by semblance, ``(gathers, samples)``.
    """
    trials = axis("velocities", velocities)
    if (np.diff(line.positions) <= 0).any():
        raise InputError("The gathers of a line must be in order of increasing position.")
    if not pickers:
        raise InputError("Give at least one picker.")
    if not mute > 0:
        raise InputError(f"The velocity of the mute must be positive, not {mute!r} m/s.")
    arrays = _pick(line, trials, pickers, mute, surface_velocity, aperture)
    events = PickedEvents(**{field.name: arrays[field.name] for field in fields(PickedEvents)})
    return [events.select(arrays["owners"] == k) for k in range(len(pickers))], arrays["stack"]


def pick_events(
    line: Line,
    velocities: ArrayLike,
    *,
    threshold: float = 0.25,
    clip: float | None = None,
    surface_velocity: float = 1500.0,
    aperture: float = 250.0,
) -> tuple[PickedEvents, Samples]:
    """Every prominent event of a line of CMP gathers without NMO, and its automatic stack.

    Picks are the peaks of semblance times stacked amplitude, less those that may be the smear of a
    much stronger one or are weak at near offsets. Each is described by medians along its hyperbola
    in six groups of offsets, and by its :func:`wavefront_parameters`. The result is cached.

    Parameters
    ----------
    line
        CMP gathers without NMO, in order of increasing position.
    velocities
        The stacking velocities to try (m/s).
    threshold
        The least semblance of a pick, from 0 to 1.
    clip
        If given, the picks are those of a :class:`ClipPicker` instead: the peaks of semblance above
        this many times its RMS nearby.
    surface_velocity
        The velocity at the surface, for the wavefront parameters (m/s).
    aperture
        How far to each side along the line a wavefront's curvature is sought (m).

    Returns
    -------
    events
        The picks and their attributes, as :class:`PickedEvents`.
    stack
        The automatic stack, weighted by semblance, ``(gathers, samples)``.

    References
    ----------
    Essenreiter (1999), Identification and Attenuation of Multiple Reflections with Neural Networks.
    """
    picker = StrengthPicker(threshold) if clip is None else ClipPicker(clip)
    (events,), stack = pick_with(
        [picker], line, velocities, surface_velocity=surface_velocity, aperture=aperture
    )
    return events, stack
