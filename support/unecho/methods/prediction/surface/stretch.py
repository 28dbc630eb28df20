"""A stretch of a line as a matrix of sources and receivers, and the convolution along its surface.

A surface multiple from s to g is an event from s to some x, and then another from x to g. At each
frequency the sum over x is a product of matrices, ``M(s, g) = Σ_x P(s, x) D(x, g)``. A towed cable
records only ``g > x``; reciprocity, ``D(x, g) = D(g, x)``, gives the rest.
"""

from collections.abc import Callable

import numpy as np
import scipy.fft

from unecho.core.arrays import Floats, Integers, Samples, ramp
from unecho.methods.prediction.surface.grid import Grid
from unecho.transforms.regridding import regridding

Band = Callable[[int], np.ndarray]
"""Gives a wavefield at a frequency's number: ``(nodes of the stretch, offsets from zero up)``."""

_PADDING = 1.5  # What wraps around is as weak as the multiples at so many record lengths.
_FAR_TAPER = 0.1  # The share of the cable over which its end fades.
_AHEAD_TAPER = 0.5  # And of the aperture ahead of the source.
_LEAST_COSINE = 0.4  # A negative power of the cosine grows no further.


def _symmetric(band: np.ndarray) -> np.ndarray:
    """The matrix whose row x holds the `band`'s row from column x on, and is its own transpose."""
    nodes, width = band.shape
    rows = np.zeros((nodes, nodes + width + 1), band.dtype)
    rows[:, :width] = band
    # Read with rows that are one shorter, each row begins one column later.
    upper = rows.ravel()[: nodes * (nodes + width)].reshape(nodes, -1)[:, :nodes]
    matrix = upper + upper.T
    np.fill_diagonal(matrix, band[:, 0])
    return np.asarray(matrix)


class Stretch:
    """Gridded `shots`, ``(shots, nodes, samples)``, of which the `targets` are to be predicted.

    Receivers lie towards higher `positions` (m). A target's gather is a split spread: `grid.ahead`
    nodes of negative offset, and then its own. `water_time` is the sea bed's least (s).
    """

    def __init__(
        self, shots: Samples, positions: Floats, targets: Integers, grid: Grid, water_time: float
    ) -> None:
        self.grid = grid
        self.water_time = water_time
        self.positions = positions
        self._shots = shots
        self._targets = targets
        self._length = scipy.fft.next_fast_len(int(_PADDING * grid.samples), real=True)
        self.frequencies = scipy.fft.rfftfreq(self._length, grid.dt)
        numbers = np.arange(-grid.ahead, grid.nodes)
        self.offsets = grid.spacing * numbers
        """Those of a target's split spread (m)."""
        # A source between two nodes takes the nearer, which only moves the earth by a few metres.
        own = np.rint((positions[targets] - positions[targets[0]]) / grid.spacing).astype(int)
        self.columns = own[:, None] + numbers + grid.ahead
        """The node of each trace of each target."""
        places = np.arange(self.columns.max() + 1) - grid.ahead
        self.nodes = positions[targets[0]] + grid.spacing * places
        """Their positions (m)."""
        far = ramp((grid.nodes - numbers) / (_FAR_TAPER * grid.nodes))
        near = ramp((grid.ahead + 1 + numbers) / (_AHEAD_TAPER * grid.ahead + 1))
        self._taper = (far * near).astype(np.float32)

    def split_spreads(self) -> Samples:
        """The targets' gathers. A receiver ahead of the source is the source of a later shot."""
        sources = self.positions[self._targets]
        ahead = [
            regridding(self.positions, sources - self.grid.offsets[node]) @ self._shots[:, node]
            for node in range(self.grid.ahead, 0, -1)
        ]
        return np.concatenate([np.stack(ahead, axis=1), self._shots[self._targets]], axis=1)

    def spectra(self, gathers: Samples, gain: Floats | float = 1.0) -> np.ndarray:
        """``(frequencies, gathers, traces)``, of gathers times a `gain` in time."""
        spectra = np.empty((self.frequencies.size, *gathers.shape[:2]), np.complex64)
        for number, gather in enumerate(gathers):
            spectra[:, number] = scipy.fft.rfft(gather * np.float32(gain), self._length).T
        return spectra

    def gathers(self, spectra: np.ndarray) -> Samples:
        """The inverse."""
        gathers = np.empty((*spectra.shape[1:], self.grid.samples), np.float32)
        for number, gather in enumerate(gathers):
            gather[:] = scipy.fft.irfft(spectra[:, number].T, self._length)[:, : self.grid.samples]
        return gathers

    def data(self, gain: Floats | float = 1.0) -> Band:
        """The recorded wavefield times a `gain`, with a shot interpolated at every node."""
        spectra = self.spectra(self._shots, gain)
        spectra *= self._taper[self.grid.ahead :]
        if self.is_one_shot:
            return spectra.__getitem__
        weights = regridding(self.positions, self.nodes)
        # The weights are real, so the two parts of a complex number can be carried as two columns.
        return lambda k: (weights @ spectra[k].view(np.float32)).view(np.complex64)

    @property
    def is_one_shot(self) -> bool:
        """Whether one gather stands for all, as over flat layers. Its band then has one row."""
        return len(self._shots) == 1

    def weigh_by_angle(self, spectra: np.ndarray, power: float) -> None:
        """Multiply split spreads, in place, by a `power` of the cosine of their waves' angles."""
        grid = self.grid
        length = scipy.fft.next_fast_len(self.offsets.size + grid.ahead)
        turns = scipy.fft.fftfreq(length)  # Of phase, from one node to the next.
        for frequency, gathers in zip(self.frequencies, spectra, strict=True):
            grazing = frequency * grid.spacing / grid.velocity + 2 / length
            # Steep waves run down the cable, so an aliased one is taken to run that way.
            middle = np.clip(grazing - 0.45, 0, 0.35)
            sines = np.abs((middle + turns + 0.5) % 1 - 0.5 - middle) / grazing
            cosines = np.sqrt(np.maximum(1 - sines**2, 0))
            if power < 0:
                cosines = np.maximum(cosines, _LEAST_COSINE)
            response = (cosines**power * ramp((1.1 - sines) / 0.2)).astype(np.float32)
            waves = scipy.fft.fft(gathers * self._taper, length) * response
            gathers[:] = scipy.fft.ifft(waves)[:, : self.offsets.size]

    def convolve(self, spectra: np.ndarray, band: Band) -> None:
        """Send the targets' split spreads once more through a wavefield, in place."""
        targets = np.arange(len(self.columns))[:, None]
        rows = np.zeros((targets.size, self.nodes.size), np.complex64)
        for number, gathers in enumerate(spectra):
            if self.is_one_shot:
                one_side = band(number)[0]
                full = np.convolve(gathers[0] * self._taper, np.append(one_side[:0:-1], one_side))
                gathers[0] = full[one_side.size - 1 :][: self.offsets.size]
            else:
                rows[targets, self.columns] = gathers * self._taper
                gathers[:] = (rows @ _symmetric(band(number)))[targets, self.columns]
