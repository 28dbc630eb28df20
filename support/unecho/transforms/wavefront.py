"""The automatic stack, and the wavefront parameters of the common reflection surface.

Around midpoint x₀, with half-offset h and near-surface velocity v₀, a reflection arrives at

``t² = (t₀ + 2 sin β (x - x₀) / v₀)² + 2 t₀ cos²β (K_N (x - x₀)² + K_NIP h²) / v₀``.

Three searches of one parameter each (Müller's) find the stacking velocity in the CMP gather, then
β and K_N in the stacked section. Curvatures K stand in for radii, which run through infinity.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples, axis, positive, time_step
from unecho.core.compiled import kernel
from unecho.core.errors import InputError
from unecho.core.traces import Traces, finite_or_zero, live_samples
from unecho.transforms.interpolation import interpolate
from unecho.transforms.semblance import semblance

_STEEPEST = np.radians(50)  # The largest angle β that is tried (rad).
_ANGLES = 61  # Trial values of β, evenly spaced in its sine.
_CURVATURES = 41  # Trial values of K_N.


class Stack(NamedTuple):
    """At each zero-offset time: the stacked amplitude, its velocity (m/s) and its semblance."""

    samples: Samples
    velocities: Floats
    coherence: Samples


class Wavefronts(NamedTuple):
    """The three wavefront parameters of some events, each ``(events,)``.

    Attributes
    ----------
    angle
        β, of the normal ray as it emerges (rad); positive where time grows along the line.
    nip_curvature
        K_NIP, of the wave from a point source where the normal ray reflects (1/m).
    normal_curvature
        K_N, of the wave from the exploding reflector (1/m); positive over a dome.
    """

    angle: Floats
    nip_curvature: Floats
    normal_curvature: Floats


def refined_peak(scores: Floats, best: np.ndarray, values: Floats) -> Floats:
    """The `values` at the top of a parabola through each column's row `best` and its neighbours."""
    if values.size < 3:
        return values[best]
    inner = np.clip(best, 1, values.size - 2)
    columns = np.arange(scores.shape[1])
    before = scores[inner - 1, columns]
    here = scores[inner, columns]
    after = scores[inner + 1, columns]
    bend = 2 * here - before - after
    shift = np.where(best == inner, (after - before) / np.where(bend > 0, 2 * bend, np.inf), 0)
    return np.interp(best + np.clip(shift, -0.5, 0.5), np.arange(values.size), values)


def automatic_stack(
    gather: Traces, velocities: ArrayLike, *, spectrum: Samples | None = None
) -> Stack:
    """Stack each time along its most coherent hyperbola, multiple or not.

    The sum is divided by the number of traces that the mute leaves on that hyperbola.

    Parameters
    ----------
    gather
        A CMP gather before NMO.
    velocities
        Stacking velocities to try, in order (m/s).
    spectrum
        The gather's :func:`semblance` at these velocities, if it is already at hand.

    Returns
    -------
    Stack
        The stacked `samples`, the chosen `velocities` (m/s) and their semblance, `coherence`, each
        ``(samples,)``.

    References
    ----------
    Jäger, Mann, Höcht and Hubral (2001), Common-reflection-surface stack: image and attributes.
    """
    trials = axis("velocities", velocities)
    spectrum = semblance(gather, trials) if spectrum is None else spectrum
    best = refined_peak(spectrum, spectrum.argmax(axis=0), trials)
    live = live_samples(gather.samples)
    places = (np.hypot(gather.times, gather.offsets[:, None] / best) - gather.t0) / gather.dt
    total = interpolate(np.where(live, gather.samples, 0), places).sum(axis=0)
    nearest = np.clip(np.rint(places), 0, live.shape[1] - 1).astype(int)
    fold = np.sum(np.take_along_axis(live, nearest, axis=1) & (places < live.shape[1]), axis=0)
    return Stack(total / np.maximum(fold, 1).astype(np.float32), best, spectrum.max(axis=0))


@kernel
def _coherences(
    section: Samples,
    positions: Floats,
    origin: float,
    places: Floats,
    intercepts: Floats,
    slopes: Floats,
    bends: Floats,
    aperture: float,
    reach: int,
) -> Floats:
    """Semblance, ``(trials, events)``, along ``t² = (t₀ + slope d)² + bend d²``, in samples."""
    scores = np.zeros(slopes.shape)
    sums = np.zeros(2 * reach + 1)
    for event in range(places.size):
        first = last = 0
        for position in positions:
            first += position < places[event] - aperture
            last += position <= places[event] + aperture
        for trial in range(len(slopes)):
            sums.fill(0)
            energy = 1e-30
            for trace in range(first, last):
                d = positions[trace] - places[event]
                square = (intercepts[event] + slopes[trial, event] * d) ** 2 + bends[
                    trial, event
                ] * d * d
                time = np.sqrt(max(square, 0.0)) - origin - reach
                if 0 <= time < section.shape[1] - sums.size:
                    whole = int(time)
                    row = section[trace]
                    for j in range(sums.size):
                        value = row[whole + j] + (time - whole) * (
                            row[whole + j + 1] - row[whole + j]
                        )
                        sums[j] += value
                        energy += value * value
            for total in sums:
                scores[trial, event] += total * total / energy
    return scores


def wavefront_parameters(
    section: ArrayLike,
    positions: ArrayLike,
    times: ArrayLike,
    picks: tuple[ArrayLike, ArrayLike, ArrayLike],
    *,
    surface_velocity: float = 1500.0,
    aperture: float = 250.0,
    window: float = 0.03,
) -> Wavefronts:
    """The wavefront parameters of picked events, from a stacked section.

    ``K_NIP = 2 v₀ / (v² t₀ cos²β)`` follows from the stacking velocity v. With fewer than three
    traces in the aperture, an event is taken to be level and plane.

    Parameters
    ----------
    section
        The automatic stack at each position, ``(positions, samples)``.
    positions
        The midpoint of each trace, increasing (m).
    times
        Regular time axis (s).
    picks
        Each event's position (m), zero-offset time (s) and stacking velocity (m/s).
    surface_velocity
        v₀ (m/s).
    aperture
        How far to each side the curvature is sought (m). The angle uses half of it.
    window
        The length of the coherence window (s).

    Returns
    -------
    Wavefronts
        The angle β (rad) and the curvatures K_NIP and K_N (1/m) of each event.

    References
    ----------
    Jäger, Mann, Höcht and Hubral (2001), Common-reflection-surface stack: image and attributes.
    """
    midpoints = axis("positions", positions)
    samples = axis("times", times)
    stacked = finite_or_zero(np.asarray(section, np.float32))
    dt = time_step(samples)
    if stacked.shape != (midpoints.size, samples.size) or (np.diff(midpoints) <= 0).any():
        raise InputError("The section needs a trace at each of the positions, which must increase.")
    places, intercepts, velocities = np.broadcast_arrays(
        *(axis("picks", np.ravel(p)) for p in picks)
    )
    intercepts = np.maximum(intercepts, dt)
    v0 = positive("surface velocity", surface_velocity)
    stacked = stacked / (np.abs(stacked).max() or 1)

    def search(trials: Floats, slopes: Floats, bends: Floats, reach: float) -> Floats:
        slopes, bends = np.broadcast_arrays(slopes / dt, bends / dt**2)
        slopes = np.ascontiguousarray(slopes)
        bends = np.ascontiguousarray(bends)
        scores = _coherences(
            stacked,
            midpoints,
            samples[0] / dt,
            places.copy(),
            intercepts / dt,
            slopes,
            bends,
            reach,
            round(window / dt / 2),
        )
        traces = np.searchsorted(midpoints, places + reach, "right") - np.searchsorted(
            midpoints, places - reach
        )
        return refined_peak(scores, scores.argmax(axis=0), trials) * (
            (traces >= 3) & scores.any(axis=0)
        )

    sines = np.sin(_STEEPEST) * np.linspace(-1, 1, _ANGLES)
    sine = search(
        sines, 2 * sines[:, None] / v0, np.zeros(places.size), positive("aperture", aperture) / 2
    )
    factor = 2 * intercepts * (1 - sine**2) / v0
    nip = 4 / (factor * velocities**2)
    # A point diffractor has K_N = K_NIP, and no reflector is sharper.
    shares = np.linspace(-1.2, 1.2, _CURVATURES)
    share = search(shares, 2 * sine / v0, shares[:, None] * nip * factor, aperture)
    return Wavefronts(np.arcsin(sine), nip, share * nip)
