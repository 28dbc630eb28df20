"""What the network of ``radon-unet`` sees of a gather. Every length is in dominant periods."""

from typing import NamedTuple

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Integers, Samples
from unecho.core.traces import Traces
from unecho.methods.masking import Masking, coarse_columns, decades, pooled
from unecho.methods.ringing.wiener import predictive_deconvolution
from unecho.transforms.spectrum import analytic

_DETAILED = 6.0  # Beyond this moveout nearly all is a multiple, and rows are seen in groups.
_GROUP = 4  # Rows.
_COLUMNS_A_PERIOD = 3
_USUAL_CUT = 0.9  # Moveouts are scaled so that the network always sees the cut here.
_ECHO_GAP = 1.8  # The shortest period of a reverberation that is looked for.
_ECHO_LENGTH = 13.0  # The length of the filter that predicts it.
_REACH = 9  # Which feature is the share of the cable that is live.
_SEEN_MOVEOUT = 11  # Which feature is the moveout on the live traces.
_BOLDNESS = 3.0  # Added to the logits from the cut on. It was chosen on ray-traced gathers.

# Weights of format 1 take the dense multiples of field data for noise, and need this help.
_OBVIOUS = 2.8  # The moveout, in cuts, that no primary has.
_SOME_MULTIPLES = 0.01  # The share of the energy that shows a gather to have multiples.


class PanelSetting(NamedTuple):
    """What the network is told beside the panels themselves."""

    moveouts: Floats
    """The panels' axis."""
    cut: float
    """The straight mute's cut on that axis."""
    step: float
    """The panels' sample interval."""
    reach: Floats
    """At each time, the largest live offset over the largest of all."""
    aperture: Samples
    """For each sample, the share of its moveout that the live traces show."""
    age: Floats
    """Each time, over that of the first multiple."""
    caution: float
    """That of the fit."""


class _Grid(NamedTuple):
    """Where the network's coarse rows and columns start."""

    rows: Integers
    columns: Integers

    def mean(self, values: np.ndarray) -> np.ndarray:
        return pooled(pooled(values, self.columns, -1), self.rows, -2)


def add_high_moveout_energy(taken: Floats, panels: Floats, setting: PanelSetting) -> Floats:
    """What a network of format 1 has `taken` of the `panels`, and all that no primary could be.

    Where it finds no multiples at all, nothing is added.
    """
    found = np.sum(taken.astype(float) ** 2) / (np.sum(panels.astype(float) ** 2) or 1)
    cuts = setting.moveouts[:, None] * setting.reach**2 / setting.cut
    obvious = np.clip(cuts - _OBVIOUS + 0.5, 0, 1) * min(found / _SOME_MULTIPLES, 1) ** 2
    return np.asarray(taken + obvious * (panels - taken))


def emboldened(masking: Masking, caution: float) -> Masking:
    """The same, with better odds of taking what curves down on the live traces.

    Training hedges against velocities that are far wrong, and so leaves weak multiples in. After a
    fit with full `caution` the odds rise by half as much. They hardly rise beside a stretch mute,
    where NMO leaves wide-angle primaries curved too.
    """
    seen = 2 * np.arctanh(np.clip(masking.features[_SEEN_MOVEOUT] / 2, 0, 0.9))
    reach = (masking.features[_REACH] + 1) / 2
    odds = _BOLDNESS * (1 - caution / 2) * reach**2 * np.minimum(seen / _USUAL_CUT, 1)
    return masking._replace(prior=masking.prior + odds)


def _strength_features(signals: np.ndarray, grid: _Grid) -> tuple[list[Floats], Floats]:
    """How strong each panel is and how its phase turns with moveout; and the power nearby."""
    sharp, rest = grid.mean(np.abs(signals) ** 2)
    whole = signals.sum(axis=0)
    power = grid.mean(np.abs(whole) ** 2)
    overall = float(np.percentile(power.max(axis=0), 90))
    nearby = scipy.ndimage.maximum_filter1d(power.max(axis=0), 4 * _COLUMNS_A_PERIOD)
    nearby = nearby + 1e-4 * overall
    turn = grid.mean(np.gradient(whole, axis=0) * whole.conj()) / (power + 1e-3 * nearby + 1e-30)
    features = [
        decades(sharp, overall),
        decades(sharp, nearby),
        np.sqrt(sharp / (nearby + 1e-30)) * 2,
        decades(30 * rest, nearby),
        np.tanh(turn.real),
        np.tanh(turn.imag),
    ]
    return features, nearby


def _place_features(setting: PanelSetting, moveout: Floats, grid: _Grid) -> list[Floats]:
    """Where each sample lies: in `moveout`, against the mute, and against the first multiple."""
    reach = pooled(setting.reach, grid.columns, -1)
    return [
        2 * np.tanh(moveout),
        2 * np.tanh(moveout / 6),
        2 * np.tanh(moveout * reach**2 / 2),
        2 * reach - 1,
        np.tanh(pooled(setting.age, grid.columns, -1) - 1),
    ]


def _echo_features(signal: np.ndarray, step: float, nearby: Floats, grid: _Grid) -> list[Floats]:
    """How like each event is to what earlier ones predict at zero offset, and to what they do not.

    In shallow water a peg-leg is nearly as flat as a primary, but it repeats what came before.
    """
    zero_offset = Traces(signal.real.sum(axis=0, keepdims=True), step, np.zeros(1))
    length = min(_ECHO_LENGTH, float(np.ptp(zero_offset.times)) / 4)
    gap = min(_ECHO_GAP, length)
    parts = predictive_deconvolution(zero_offset, gap, length, prewhitening=0.02)
    echo, fresh = analytic(np.concatenate([parts.removed.samples, parts.kept.samples]))
    # An event is smeared over a few rows, whose sum is its share of the zero-offset trace.
    event = scipy.ndimage.uniform_filter1d(signal, 3, axis=0) * 3
    power = grid.mean(np.abs(event) ** 2) + 1e-3 * nearby + 1e-30
    echo_power, fresh_power = pooled(np.abs([echo, fresh]) ** 2, grid.columns, -1)
    return [
        4 * grid.mean((event * echo.conj()).real) / (power + echo_power),
        4 * grid.mean((event * fresh.conj()).real) / (power + fresh_power),
        (echo_power - fresh_power) / (echo_power + fresh_power + 1e-2 * nearby + 1e-30),
    ]


def radon_masking(panels: Samples, setting: PanelSetting) -> Masking:
    """The masking of two `panels`: the sparse one, and the least-squares one of what it left.

    After a cautious fit the flat curve is seen, but is not among the parts: no network can take it.
    """
    curves = setting.moveouts.size
    detailed = int(np.searchsorted(setting.moveouts, _DETAILED * max(setting.cut, 1)))
    grid = _Grid(
        np.append(np.arange(detailed), np.arange(detailed, curves, _GROUP)),
        coarse_columns(panels.shape[-1], 1 / (_COLUMNS_A_PERIOD * setting.step)),
    )
    signals = analytic(panels)
    moveout = pooled(setting.moveouts, grid.rows, -1)[:, None] * _USUAL_CUT / setting.cut
    aperture = grid.mean(setting.aperture)
    strengths, nearby = _strength_features(signals, grid)
    # Weights of format 1 know only the strengths and the places, so those come first.
    features = np.broadcast_arrays(
        *strengths,
        *_place_features(setting, moveout, grid),
        2 * np.tanh(moveout * aperture / 2),
        2 * aperture - 1,
        setting.caution,
        *_echo_features(signals[0], setting.step, nearby, grid),
    )
    prior = np.clip(4 * (moveout - _USUAL_CUT), -4, 4) * np.ones((2, 1, 1))
    parts = panels * np.where(setting.moveouts[:, None] == 0, 1 - setting.caution, 1)
    rows = np.searchsorted(grid.rows, np.arange(curves), "right") - 1
    return Masking(
        np.array(features, np.float32), prior.astype(np.float32), parts.astype(np.float32), rows
    )
