"""What the network of ``radon-unet`` sees of a gather. Every length is in dominant periods."""

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, Samples
from unecho.methods.masking import Masking, coarse_columns, decades, pooled
from unecho.transforms.spectrum import analytic

# Beyond this moveout nearly all is a multiple, and the network sees rows in groups.
_DETAILED, _GROUP = 6.0, 4
_COLUMNS_A_PERIOD = 3
# The moveout, in cuts, that no primary has; and the share of the energy that shows multiples.
_OBVIOUS, _SOME = 2.8, 0.01


def with_the_obvious(
    taken: Floats, panels: Floats, moveouts: Floats, cut: float, reach: Floats
) -> Floats:
    """The network's share of the `panels`, and all that curves too much to be a primary.

    In field data that is a dense mesh, which the network takes for noise and leaves. Where it finds
    no multiples at all, nothing is added. The arguments are those of :func:`radon_masking`.
    """
    found = np.sum(taken.astype(float) ** 2) / (np.sum(panels.astype(float) ** 2) or 1)
    obvious = (
        np.clip(moveouts[:, None] * reach**2 / cut - _OBVIOUS + 0.5, 0, 1)
        * min(found / _SOME, 1) ** 2
    )
    return np.asarray(np.sum(taken + obvious * (panels - taken), axis=0))


def radon_masking(
    panels: Samples, moveouts: Floats, cut: float, step: float, reach: Floats, age: Floats
) -> Masking:
    """The masking of two `panels`: the sparse one, and the least-squares one of what it left.

    Parameters
    ----------
    moveouts, cut, step
        The panels' axis, the plain mute's cut on it, and their sample interval.
    reach
        At each time, the largest live offset over the largest of all.
    age
        Each time, over that of the first multiple.
    """
    detailed = int(np.searchsorted(moveouts, _DETAILED * max(cut, 1)))
    starts = np.append(np.arange(detailed), np.arange(detailed, moveouts.size, _GROUP))
    columns = coarse_columns(panels.shape[-1], 1 / (_COLUMNS_A_PERIOD * step))

    def coarse(values: np.ndarray) -> np.ndarray:
        return pooled(pooled(values, columns, -1), starts, -2)

    signals = analytic(panels)
    sharp, rest = coarse(np.abs(signals) ** 2)
    whole = signals.sum(axis=0)
    turn = coarse(np.gradient(whole, axis=0) * whole.conj())
    power = coarse(np.abs(whole) ** 2)
    overall = float(np.percentile(power.max(axis=0), 90))
    nearby = (
        scipy.ndimage.maximum_filter1d(power.max(axis=0), 4 * _COLUMNS_A_PERIOD) + 1e-4 * overall
    )
    turn = turn / (power + 1e-3 * nearby + 1e-30)
    moveout = pooled(moveouts, starts, -1)[:, None] * 0.9 / cut
    reach, age = pooled(reach, columns, -1), pooled(age, columns, -1)
    features = np.broadcast_arrays(
        decades(sharp, overall),
        decades(sharp, nearby),
        np.sqrt(sharp / (nearby + 1e-30)) * 2,
        decades(30 * rest, nearby),
        np.tanh(turn.real),
        np.tanh(turn.imag),
        2 * np.tanh(moveout),
        2 * np.tanh(moveout / 6),
        2 * np.tanh(moveout * reach**2 / 2),
        2 * reach - 1,
        np.tanh(age - 1),
    )
    prior = np.clip(4 * (moveout - 0.9), -4, 4) * np.ones((2, 1, 1))
    rows = np.searchsorted(starts, np.arange(moveouts.size), "right") - 1
    return Masking(np.array(features, np.float32), prior.astype(np.float32), panels, rows)
