"""Multiples that bounce in the water, predicted from the sea bed's depth and not from its record.

In shallow water the sea bed's reflection is recorded only at wide angles, if at all, and SRME has
little to convolve with. Here it is modelled instead, as the echo G of a mirror that is locally
plane. This is Backus's operator in two dimensions: ``(1 - r G)`` at the source and again at the
receiver, where the filter r is fitted to the data. It needs no wavelet, and leaves the surface
multiples that never bounce on the sea bed at either end.
"""

import numpy as np

from unecho.core.arrays import Floats, Samples, ramp
from unecho.methods.prediction.surface.feedback import through, wavelet_filter
from unecho.methods.prediction.surface.stretch import Band, Stretch

_WAVELET = 1.0  # The periods after its peak at which the sea bed's own reflection is over.


def _echo_times(stretch: Stretch, places: Floats, water_times: Floats) -> tuple[Floats, Floats]:
    """The sea bed's time at the midpoint, and at the offset, of each trace of a band (s)."""
    grid = stretch.grid
    nodes = stretch.nodes[:1] if stretch.is_one_shot else stretch.nodes
    ends = [
        np.interp(nodes[:, None] + share * grid.offsets, places, water_times)
        for share in (0, 0.5, 1)
    ]
    # Over a dipping plane, t² = τ² + (h cos(dip) / v)², and τ changes by 2 h sin(dip) / v.
    across = np.maximum((grid.offsets / grid.velocity) ** 2 - ((ends[2] - ends[0]) / 2) ** 2, 0)
    return ends[1], np.sqrt(ends[1] ** 2 + across)


def _mirror(stretch: Stretch, normal: Floats, slant: Floats) -> Band:
    """The echo of a dipole in two dimensions, at high frequency."""
    grid = stretch.grid
    sizes = (grid.spacing / grid.velocity * normal / slant**1.5).astype(np.float32)
    sizes *= ramp((grid.times[-1] - slant) / grid.period)
    delays = (2 * np.pi * slant).astype(np.float32)

    def band(number: int) -> np.ndarray:
        frequency = float(stretch.frequencies[number])
        phases = np.float32(np.pi / 4) - frequency * delays
        return np.asarray(frequency**0.5 * sizes * (np.cos(phases) + 1j * np.sin(phases)))

    return band


def _on_split_spreads(stretch: Stretch, band: np.ndarray) -> np.ndarray:
    """The values of a band on the traces of each target."""
    steps = np.abs(np.arange(stretch.offsets.size) - stretch.grid.ahead)
    if stretch.is_one_shot:
        return band[:, steps]
    sources = stretch.columns[:, [stretch.grid.ahead]]
    return np.asarray(band[np.minimum(stretch.columns, sources), steps])


def water_layer_multiples(
    stretch: Stretch, places: Floats, water_times: Floats, passes: int
) -> Samples:
    """Those of each split spread, for a sea bed at `water_times` (s) under `places` (m)."""
    grid = stretch.grid
    normal, slant = _echo_times(stretch, places, water_times)
    mirror = _mirror(stretch, normal, slant)
    data = stretch.split_spreads()

    spectra = np.array(
        [_on_split_spreads(stretch, mirror(k)) for k in range(stretch.frequencies.size)]
    )
    stretch.convolve(spectra, stretch.data())
    at_source = stretch.gathers(spectra)

    # The sea bed's own train has bounces at one end only, and they are all in `at_source`.
    behind = (grid.times - _on_split_spreads(stretch, slant)[..., None]) / grid.period
    deeper = ramp(2 * (behind - _WAVELET) + 0.5).astype(np.float32)
    predicted = at_source
    for _ in range(passes):
        reflectivity = wavelet_filter(stretch, data, predicted)
        spectra = stretch.spectra((data - through(reflectivity, at_source)) * deeper)
        stretch.convolve(spectra, mirror)
        predicted = at_source + stretch.gathers(spectra)
    return through(wavelet_filter(stretch, data, predicted), predicted)
