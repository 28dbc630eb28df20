import numpy as np

from unecho.methods import amplitude_mute, clustering_mute, line_mute
from unecho.modeling import ricker

MOVEOUTS = np.linspace(-0.1, 0.5, 61)


def blob(moveout, sample):
    trace, wavelet = np.zeros(200), ricker(25, 0.004)
    trace[sample : sample + wavelet.size] = wavelet
    return np.exp(-(((MOVEOUTS[:, None] - moveout) / 0.06) ** 2)) * trace


def taken(weights, part):
    return np.sum((weights * part) ** 2) / np.sum(part**2)


def test_clusters_keep_a_smear_with_its_event_where_a_line_cuts_it():
    primary, multiple = blob(0.03, 30), blob(0.1, 130)
    line, clusters = (
        line_mute(MOVEOUTS, 0.065, 0.01),
        clustering_mute(primary + multiple, MOVEOUTS, 0.065),
    )
    assert taken(clusters, primary) < 0.001 < 0.05 < taken(line, primary)
    assert taken(clusters, multiple) > 0.999 > 0.95 > taken(line, multiple)


def test_the_amplitude_mute_takes_only_what_is_strong_and_beyond_the_cut():
    primary, faint, multiple = blob(0, 20), 0.005 * blob(0.3, 80), blob(0.3, 150)
    weights = amplitude_mute(primary + faint + multiple, MOVEOUTS, 0.12)
    assert (
        max(taken(weights, primary), taken(weights, faint)) < 0.01 < 0.95 < taken(weights, multiple)
    )
