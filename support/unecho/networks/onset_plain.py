"""The U-Net that picks first breaks: its layers, and its forward pass in numpy.

Rows are traces and columns are times. Four samples are folded into the channels at the start, and
unfolded at the end, which keeps the resolution at a quarter of the work. `onset_torch` is the same
network, for training.
"""

import numpy as np

from unecho.core.arrays import Samples
from unecho.core.files import PathLike
from unecho.networks.plain import Layers, enlarged
from unecho.networks.weights_file import check_layers, read_weights

METHOD = "pick-unet"
FEATURES = 6
FOLDED = 4  # Samples in a column.
STRIDES = ((1, 2), (2, 2), (2, 2))  # From each level to the next, in traces and in time.
TILE = (4, 32)  # An image has a whole number of these traces and samples.
_WIDTHS = (24, 32, 48, 48)


def kernels() -> dict[str, tuple[int, int, int, int]]:
    """The outputs, inputs, rows and columns of each layer."""
    top, deepest = _WIDTHS[0], _WIDTHS[-1]
    shapes = {
        "first": (top, FEATURES * FOLDED, 1, 3),
        "second": (top, top, 3, 3),
        "past": (deepest, deepest, 1, 1),
        "centre": (deepest, deepest, 3, 3),
        "finish": (top, top, 3, 3),
        "last": (FOLDED + 2, top, 1, 3),
    }
    for level in range(len(STRIDES)):
        fine, coarse = _WIDTHS[level : level + 2]
        shapes[f"down{level}"] = (coarse, fine, 3, 3)
        shapes[f"deepen{level}"] = (coarse, coarse, 3, 3)
        shapes[f"up{level}"] = (fine, coarse, 1, 1)
        shapes[f"merge{level}"] = (fine, fine, 3, 3)
    return shapes


def read_arrays(path: PathLike) -> dict[str, Samples]:
    """The weights in a file."""
    arrays = read_weights(path, METHOD).arrays
    check_layers(path, METHOD, arrays, kernels())
    return arrays


def answers(layers: Layers, images: Samples) -> tuple[Samples, Samples, Samples]:
    """What the network says of ``(batch, traces, samples, FEATURES)``.

    Returns
    -------
    onsets
        For each sample, the logit that it is its trace's onset.
    arrivals
        For each trace, the logit that it holds an arrival at all.
    periods
        For each column, the logarithm of the first arrivals' period, over that of a final view.
    """
    batch, traces, samples, _ = images.shape
    signal = layers.leaky("first", images.reshape(batch, traces, samples // FOLDED, -1))
    signal = signal + layers.leaky("second", signal)
    skips = []
    for level, stride in enumerate(STRIDES):
        skips.append(signal)
        signal = layers.leaky(f"down{level}", signal, stride)
        signal = signal + layers.leaky(f"deepen{level}", signal)
    # A running maximum tells every time whether something has already arrived.
    past = np.maximum.accumulate(layers.linear("past", signal), axis=2)
    signal = signal + layers.leaky("centre", signal + past)
    for level, skip in reversed(list(enumerate(skips))):
        signal = skip + enlarged(layers.linear(f"up{level}", signal), skip)
        signal = signal + layers.leaky(f"merge{level}", signal)
    signal = signal + layers.leaky("finish", signal)
    logits = layers.linear("last", signal)
    onsets = logits[..., :FOLDED].reshape(batch, traces, samples)
    return onsets, logits[..., FOLDED].max(axis=2), logits[..., FOLDED + 1]
