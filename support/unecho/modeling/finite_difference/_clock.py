"""Time stepping without time dispersion.

A leapfrog scheme with step Δ answers at frequency ω' exactly as the continuous-time system does at
``ω = (2/Δ) sin(ω'Δ/2)``. Warping the source's spectrum one way and the record's back (Koene and
others' transforms) removes the error and resamples at once, so the step can be the longest that is
stable.
"""

import numpy as np

from unecho.core.arrays import Floats, Samples, ramp, time_step

_WEAKEST_FREQUENCY = 1e-3


class Clock:
    """The steps of a simulation, from before its wavelet begins to after its record ends."""

    def __init__(self, times: Floats, wavelet: Floats, stable_step: float) -> None:
        self._times = times
        dt = time_step(times)
        lags = dt * (np.arange(wavelet.size) - wavelet.size // 2)
        self._fade = 0.5 * wavelet.size * dt
        start = min(lags[0], times[0]) - dt
        end = times[-1] + 1.5 * self._fade
        self._omega_step = 2 * np.pi / (1.3 * (end - start))
        omega = np.arange(self._omega_step / 2, np.pi / dt, self._omega_step)
        spectrum = dt * np.exp(-1j * np.outer(omega, lags)) @ wavelet
        energy = np.cumsum(np.abs(spectrum) ** 2)
        self.central_frequency, self.highest_frequency = omega[
            np.searchsorted(energy, energy[-1] * np.array([0.5, 0.99]))
        ] / (2 * np.pi)
        kept = (
            np.flatnonzero(np.abs(spectrum) > _WEAKEST_FREQUENCY * np.abs(spectrum).max())[-1] + 1
        )
        self._omega = omega[:kept]
        self._spectrum = spectrum[:kept]
        self.step = min(stable_step, 0.8 / self._omega[-1])
        self.instants = np.arange(start, end, self.step)
        self._warped = 2 / self.step * np.arcsin(self._omega * self.step / 2)

    def source(self, *, delay: float = 0.0, integrated: bool = False) -> Floats:
        """The wavelet, or its integral, to inject `delay` steps after each instant."""
        spectrum = self._spectrum / (1j * self._omega) if integrated else self._spectrum
        widths = self._omega_step / np.cos(self._warped * self.step / 2)
        waves = np.exp(1j * np.outer(self.instants + delay * self.step, self._warped))
        return (waves @ (spectrum * widths)).real / np.pi

    def recorder(self, *, delay: float = 0.0) -> Samples:
        """The matrix that turns values taken `delay` steps after each instant into a record."""
        fade = ramp((self.instants[-1] - self.instants) / self._fade)
        analysis = np.exp(-1j * np.outer(self.instants + delay * self.step, self._warped))
        synthesis = np.exp(1j * np.outer(self._omega, self._times))
        scale = fade[:, None] * self.step * self._omega_step / np.pi
        return np.asarray(
            (analysis.real @ synthesis.real - analysis.imag @ synthesis.imag) * scale, np.float32
        )
