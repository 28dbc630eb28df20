"""Three ways to mark the multiples in a parabolic panel. Each gives weights from 0 to 1."""

import numpy as np
import scipy.ndimage

from unecho.core.arrays import Floats, positive


def _envelope(panel: Floats) -> Floats:
    """The panel's envelope, as a share of its peak."""
    envelope = np.abs(scipy.signal.hilbert(panel, axis=1))
    return envelope / (envelope.max() or 1)


def line_mute(moveouts: Floats, cut: float, ramp: float) -> Floats:
    """Hampson's mute: everything beyond a cut in moveout.

    Parameters
    ----------
    moveouts
        One for each curve, or one for each sample of the panel (s).
    cut
        The moveout at which half is taken (s).
    ramp
        The width in moveout over which the weight rises, centred on the cut (s).

    Returns
    -------
    Floats
        Weights from 0, for a primary, to 1, for a multiple: a column, ``(curves, 1)``, or one for
        each sample of the panel.

    References
    ----------
    Hampson (1986), Inverse velocity stacking for multiple elimination.
    """
    weights = np.clip((moveouts - cut) / positive("ramp", ramp) + 0.5, 0, 1)
    return weights.reshape(len(moveouts), -1)


def amplitude_mute(panel: Floats, moveouts: Floats, cut: float, threshold: float = 0.03) -> Floats:
    """The "smart" mute: beyond the cut, only what is strong, and so focused, is a multiple.

    Parameters
    ----------
    panel
        A parabolic Radon panel, ``(curves, samples)``.
    moveouts
        Of each curve, at the largest offset (s).
    cut
        The moveout that parts primaries from multiples (s).
    threshold
        Half is taken where the envelope is this share of the strongest beyond the cut.

    Returns
    -------
    Floats
        The share of each sample of the panel that is multiple, from 0 to 1.

    References
    ----------
    Lira Fontes (2024), Machine Learning alternative to sparseness: a Radon transform application
    for multiple and ground roll attenuation.
    """
    beyond = line_mute(moveouts, cut, 2 * float(np.abs(np.diff(moveouts)).mean()))
    power = _envelope(panel * beyond) ** 2
    return beyond * power / (power + positive("threshold", threshold) ** 2)


def clustering_mute(panel: Floats, moveouts: Floats, cut: float, threshold: float = 0.05) -> Floats:
    """Judge whole clusters of energy, and not samples, by their side of the cut.

    A cluster is a peak of the envelope, with every sample that is nearer to it than to another. A
    smear that crosses the cut thus stays with its event.

    Parameters
    ----------
    panel
        A parabolic Radon panel, ``(curves, samples)``.
    moveouts
        Of each curve, at the largest offset (s).
    cut
        The moveout that parts primaries from multiples (s).
    threshold
        A peak must be above this share of the strongest.

    Returns
    -------
    Floats
        The share of each sample of the panel that is multiple, from 0 to 1.

    References
    ----------
    Lira Fontes (2024), Machine Learning alternative to sparseness: a Radon transform application
    for multiple and ground roll attenuation.
    """
    envelope = scipy.ndimage.gaussian_filter(_envelope(panel), 1)
    highest = scipy.ndimage.maximum_filter(envelope, (15, 9), mode="nearest")
    peaks = (envelope == highest) & (envelope > positive("threshold", threshold) * envelope.max())
    # Events smear along moveout, so a step that way counts for less than one in time.
    rows, _ = scipy.ndimage.distance_transform_edt(
        ~peaks, (0.25, 1), return_distances=False, return_indices=True
    )
    return scipy.ndimage.uniform_filter((moveouts[rows] > cut) * float(peaks.any()), 3)
