"""Shots in the MAT files of two public data sets: one in version 7.3, which is HDF5."""

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.errors import InputError
from unecho.core.files import PathLike, require_file
from unecho.core.traces import Traces, finite_or_zero, group
from unecho.io.headers import FOOT

_LEAST_TRACES = 4
_TOLERANCE = 0.25  # Of a receiver's distance from that on a regular spread, in spacings.


def is_hdf5(path: PathLike) -> bool:
    """Whether a file is HDF5, as a MAT file of version 7.3 is."""
    import h5py  # Slow to import, and seldom needed.

    return bool(h5py.is_hdf5(path))


def read_array(path: PathLike, name: str) -> Floats:
    """The numeric variable `name`, with MATLAB's columns as its rows."""
    import h5py

    try:
        with h5py.File(require_file(path)) as file:
            return np.asarray(file[name], float)
    except OSError:
        raise InputError(f"{path} is not a readable MAT file of version 7.3.") from None
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{path} holds no numeric variable named {name}.") from None


def inline_offsets(distances: Floats) -> Floats:
    """Signed offsets along a regular, straight spread, from its unsigned `distances` (m).

    The source may stand off the line. Receiver k is then at a distance r with
    ``r² = s² (k - k0)² + y²``, and a parabola through r² gives the spacing s and the apex k0.
    """
    if distances.size < _LEAST_TRACES or not np.isfinite(distances).all():
        raise InputError(f"A spread needs at least {_LEAST_TRACES} offsets, all finite.")
    numbers = np.arange(distances.size)
    parabola = np.polyfit(numbers, distances**2, 2)
    spacing = np.sqrt(max(parabola[0], 0))
    fitted = np.sqrt(np.abs(np.polyval(parabola, numbers)))
    if np.ptp(distances) == 0 or np.abs(fitted - distances).max() >= _TOLERANCE * spacing:
        raise InputError(
            "The offsets are unsigned and not those of a regular, straight spread. Give them signs."
        )
    apex = -parabola[1] / (2 * parabola[0])
    return spacing * (numbers - apex)


def read_shot(path: PathLike, *, dt: float | None = None, units: str | None = None) -> Traces:
    """The shot in the variables ``data`` (samples × traces), ``dt`` (s) and ``offset``.

    Unsigned offsets become signed ones along the spread, by :func:`inline_offsets`.

    Parameters
    ----------
    dt
        Sample interval (s), in place of the file's.
    units
        Of the offsets: ``"m"``, the default, or ``"ft"``.
    """
    if units not in (None, "m", "ft"):
        raise InputError(f'The units must be "m" or "ft", not {units!r}.')
    samples = finite_or_zero(read_array(path, "data"))
    offsets = read_array(path, "offset").ravel() * (FOOT if units == "ft" else 1)
    if not (offsets < 0).any():
        offsets = inline_offsets(offsets)
    interval = float(read_array(path, "dt").flat[0]) if dt is None else dt
    return Traces(samples, interval, offsets).sorted_by_offset()


def read_shots(
    path: PathLike, *, dt: float | None = None, units: str | None = None
) -> list[Traces]:
    """The shot of a file for :func:`read_shot`, or those of one like Mousa and Al-Shuhail's.

    That has the traces in ``D`` and SU headers in ``H``, and is in feet unless `units` is ``"m"``.
    """
    if is_hdf5(path):
        return [read_shot(path, dt=dt, units=units)]
    import scipy.io

    try:
        content = scipy.io.loadmat(path, squeeze_me=True)
        headers = content["H"]
        offsets = headers["offset"].astype(float) * (1 if units == "m" else FOOT)
        traces = Traces(content["D"].T, dt or float(headers["dt"][0]) / 1e6, offsets)
        numbers = headers["fldr"].astype(float)
    except (KeyError, ValueError, scipy.io.matlab.MatReadError):
        raise InputError(
            f"{path} does not hold traces D and headers H. Give SEG-Y or SU."
        ) from None
    return [traces.select(members).sorted_by_offset() for members in group(numbers)]
