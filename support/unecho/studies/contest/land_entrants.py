"""Each method against ground roll as one function of a shot, and the scores of its answer."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import scipy.fft

from unecho import methods, transforms
from unecho.core.arrays import Floats, ramp
from unecho.core.scores import energy_lost, snr
from unecho.core.traces import Traces
from unecho.methods.ground_roll.side import sides
from unecho.studies.contest.land_cases import LandShot
from unecho.transforms.gain import running_mean
from unecho.transforms.spectrum import filtered

LOST = "Reflection energy lost (%)"
HIDDEN_SNR = "SNR under the ground roll (dB)"
HIDDEN_LOST = "Lost under the ground roll (%)"

_FAN_VELOCITIES = (500, 700, 900, 1300, 1800, 2600, 4000)  # m/s
# The fan's edge for dips towards the source, where aliases lie, over its edge for the others.
_INWARD_SHARES = (1.0, 0.5, 0.25)
_CORNERS = (8, 11, 14, 18, 22, 27, 33, 40, np.inf)  # Of the bands that are rejected (Hz).
_CONE_RAMP = 0.1  # Over which a filter fades in, ahead of the cone's edge (s).
_POWER_WINDOW = 0.1  # Over which ground roll and reflections are compared (s).


def _slow_parts(shot: Traces) -> Iterator[Floats]:
    """What lies outside each trial f-k fan, which is laid on each side of the shot."""
    for velocity, inward in itertools.product(_FAN_VELOCITIES, _INWARD_SHARES):
        slowness = 1 / velocity
        slow = np.zeros_like(shot.samples)
        for members in sides(shot):
            side = Traces(shot.samples[members], shot.dt, np.abs(shot.offsets[members]))
            fast = transforms.fk_filter(side, -inward * slowness, slowness, taper=0.4 * slowness)
            slow[members] = side.samples - fast.samples
        yield slow


def _best_rejection(case: LandShot, slow_parts: Iterable[Floats]) -> Floats:
    """The shot less all below one corner and a slow part below another, chosen by the answer."""
    shot = case.shot
    length = 2 * scipy.fft.next_fast_len(shot.times.size * 5 // 8, real=True)
    frequencies = scipy.fft.rfftfreq(length, shot.dt)
    low_passes = [0 * frequencies, *(1 / (1 + (frequencies / f) ** 8) for f in _CORNERS)]
    # A trial's error is a weighted sum of three spectra: the shot, its slow part and the roll.
    weights = np.array(
        [
            [cut, (1 - cut) * band, -np.ones_like(cut)]
            for cut, band in itertools.product(low_passes, repeat=2)
        ]
    )

    def best_with(slow: Floats) -> Floats:
        spectra = scipy.fft.rfft(np.array([shot.samples, slow, case.roll.samples], float), length)
        products = np.einsum("ixf,jxf->ijf", spectra, spectra.conj()).real
        errors = np.einsum("nif,ijf,njf->n", weights, products, weights)
        of_shot, of_slow, _ = weights[errors.argmin()]
        return shot.samples - filtered(shot.samples, of_shot) - filtered(slow, of_slow)

    wanted = case.wanted.samples
    return max(map(best_with, slow_parts), key=lambda kept: snr(kept, wanted))


def _best_confined(case: LandShot, kept: Floats) -> Floats:
    """A filter's result, undone outside the cone that suits the answer best, if any does."""
    shot = case.shot
    removed = shot.samples - kept
    trials = [kept]
    for velocity in _FAN_VELOCITIES:
        edge = np.abs(shot.offsets)[:, None] / velocity
        inside = ramp((shot.times - edge) / _CONE_RAMP + 1)
        trials.append(shot.samples - inside * removed)
    wanted = case.wanted.samples
    return max(trials, key=lambda trial: snr(trial, wanted))


def best_low_cut(case: LandShot) -> Floats:
    """A low-cut filter within a cone; the corner and the cone are chosen with the answer known."""
    return _best_confined(case, _best_rejection(case, [np.zeros_like(case.shot.samples)]))


def best_fan(case: LandShot) -> Floats:
    """A low-cut and a band-limited f-k fan within a cone; all chosen with the answer known."""
    return _best_confined(case, _best_rejection(case, _slow_parts(case.shot)))


def _shipped(method: str, case: LandShot) -> Floats:
    return methods.remove_ground_roll(case.shot, method).kept.samples


def entrants() -> dict[str, Callable[[LandShot], Floats]]:
    """Every method, by name."""
    return {
        "No processing": lambda case: case.shot.samples,
        "Best low-cut": best_low_cut,
        "Best f-k fan": best_fan,
        **{method: partial(_shipped, method) for method in ("fk", "hybrid-radon", "unet")},
    }


def scores(case: LandShot, kept: Floats) -> dict[str, float]:
    """How near what was `kept` is to the shot without its ground roll, and how much has leaked.

    Each is given for the whole shot, and for where the ground roll is stronger than all else.
    """
    wanted = case.wanted.samples
    roll = case.roll.samples
    roll_power = running_mean(roll**2, _POWER_WINDOW, case.shot.dt)
    hidden = roll_power > running_mean(wanted**2, _POWER_WINDOW, case.shot.dt)
    return {
        "SNR (dB)": snr(kept, wanted),
        LOST: 100 * energy_lost(kept, wanted, roll),
        HIDDEN_SNR: snr(kept[hidden], wanted[hidden]),
        HIDDEN_LOST: 100 * energy_lost(kept[hidden], wanted[hidden], roll[hidden]),
    }
