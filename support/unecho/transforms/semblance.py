"""Velocity spectra."""

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Samples
from unecho.core.traces import Traces
from unecho.transforms.gain import running_mean
from unecho.transforms.radon.hyperbolic import HyperbolicRadon
from unecho.transforms.radon.operator import RadonOperator
from unecho.transforms.radon.time_invariant import ParabolicRadon

_SILENCE = 1e-6  # The share of the greatest energy at which semblance fades.
_LEAST_FOLD = 0.4  # And the share of the traces.


def semblance(gather: Traces, velocities: ArrayLike, *, window: float = 0.04) -> Samples:
    """Coherence along each hyperbola, ``(velocities, samples)``, from 0 to 1.

    ``S = Σ_w (Σ_x d)² / Σ_w N Σ_x d²`` (Neidell and Taner), where d is read along
    ``t = sqrt(τ² + x²/v²)``, N counts the live traces on the curve and w is the window. S fades to
    zero where a curve meets under 40% of the traces, or a millionth of the greatest energy.

    Parameters
    ----------
    gather
        A CMP gather before NMO.
    velocities
        Stacking velocities v to try (m/s).
    window
        Length of the time window w (s), about one period.

    Returns
    -------
    Samples
        S at each velocity and zero-offset time τ, ``(velocities, samples)``.

    References
    ----------
    Neidell and Taner (1971), Semblance and other coherency measures for multichannel data.

    Examples
    --------
    >>> import numpy as np
    >>> from unecho import Traces
    >>> from unecho.transforms import semblance
    >>> times, offsets = 0.004 * np.arange(250), np.arange(0, 1000, 50)
    >>> arrivals = np.hypot(0.4, offsets / 2000)
    >>> gather = Traces(np.exp(-(((times - arrivals[:, None]) / 0.02) ** 2)), 0.004, offsets)
    >>> velocities = [1500, 2000, 2500]
    >>> velocities[semblance(gather, velocities)[:, 100].argmax()]  # At 0.4 s.
    2000
    """
    return velocity_analysis(gather, velocities, window=window)[0]


def velocity_analysis(
    gather: Traces, velocities: ArrayLike, *, window: float
) -> tuple[Samples, Floats]:
    """The :func:`semblance`, and the power of the stack along each curve, in an arbitrary unit."""
    return _coherence(gather, HyperbolicRadon(gather.times, gather.offsets, velocities), window)


def moveout_semblance(gather: Traces, moveouts: ArrayLike, *, window: float = 0.04) -> Samples:
    """The :func:`semblance` of a gather after NMO, along parabolas of these `moveouts` (s)."""
    return _coherence(gather, ParabolicRadon(gather.times, gather.offsets, moveouts), window)[0]


def _coherence(gather: Traces, operator: RadonOperator, window: float) -> tuple[Samples, Floats]:
    live = gather.live
    samples = np.where(live, gather.samples, 0)
    samples /= np.abs(samples).max() or 1
    sums, squares, folds = operator.adjoint(np.stack([samples, samples**2, live]))
    folds = np.maximum(folds, _LEAST_FOLD * live.any(axis=1).sum())
    coherent = running_mean(sums**2, window, gather.dt)
    total = running_mean(folds * squares, window, gather.dt)
    ratio = np.clip(coherent / (total + (_SILENCE * total.max() or 1)), 0, 1)
    return ratio.astype(np.float32), coherent
