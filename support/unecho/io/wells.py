"""Sonic and density logs from LAS files."""

import io
import logging
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from unecho.core.arrays import Floats
from unecho.core.errors import InputError
from unecho.core.files import PathLike, require_file
from unecho.core.well_log import WellLog
from unecho.io.headers import FOOT
from unecho.io.tables import read_text

# A unit's factor to SI. A negative one marks a slowness: the velocity is its size over the value.
_LENGTHS = {"m|metres?|meters?": 1.0, "f|ft|feet": FOOT}
_SONICS = {
    "u(s|sec)/(f|ft)|uspf": -1e6 * FOOT,
    "u(s|sec)/m": -1e6,
    "m/s": 1.0,
    "km/s": 1e3,
    "(f|ft)/s": FOOT,
}
_DENSITIES = {"gm?/(cc|c3|cm3)": 1e3, "kg?/m3": 1.0}
# Each log's mnemonics, its units and its plausible range.
_LOGS = {
    "sonic": ("DT DTC DTCO DTP DT4P AC SONIC VP", _SONICS, (1000, 8500)),
    "shear sonic": ("DTS DTSM DTSH DT4S ACS VS", _SONICS, (100, 5000)),
    "density": ("RHOB RHOZ DEN DENS ZDEN RHO", _DENSITIES, (1000, 3500)),
}
_SPIKE_SAMPLES, _SPIKE_SIZE = 9, 0.25


def _in_si(path: Path, curve: Any, units: Mapping[str, float]) -> Floats:
    unit = re.sub(r"[\s^]", "", curve.unit.lower().replace("μ", "u"))
    factor = next((f for pattern, f in units.items() if re.fullmatch(pattern, unit)), None)
    if factor is None:
        raise InputError(
            f"{path}: the curve {curve.mnemonic} has the unknown unit {curve.unit!r}. "
            "State it in the ~Curve section, as m or ft, us/m or us/ft, kg/m3 or g/cm3."
        )
    try:
        values = np.asarray(curve.data, float)
    except ValueError:
        raise InputError(f"{path}: the curve {curve.mnemonic} holds text, not numbers.") from None
    return factor * values if factor > 0 else -factor / np.where(values > 0, values, np.nan)


def _log(path: Path, curves: list[Any], name: str) -> Floats:
    """A log with NaN for its nulls, impossible values and spikes; all NaN if it is absent."""
    mnemonics, units, (low, high) = _LOGS[name]
    found = (
        c
        for mnemonic in mnemonics.split()
        for c in curves[1:]
        if c.original_mnemonic.upper() == mnemonic
    )
    curve = next(found, None)
    values = np.full(len(curves[0].data), np.nan) if curve is None else _in_si(path, curve, units)
    good = np.flatnonzero((values >= low) & (values <= high))
    if good.size:
        padded = np.pad(values[good], _SPIKE_SAMPLES // 2, "reflect")
        typical = np.median(sliding_window_view(padded, _SPIKE_SAMPLES), axis=1)
        good = good[np.abs(values[good] - typical) <= _SPIKE_SIZE * typical]
    return np.where(np.isin(np.arange(values.size), good), values, np.nan)


def read_well(path: PathLike) -> WellLog:
    """Read the sonic, shear sonic and density logs of a LAS file, by their stated units.

    Nulls, impossible values and spikes are dropped, and with them the depths that have no sonic.
    """
    import lasio

    logging.getLogger("lasio").setLevel(logging.ERROR)
    path = require_file(path)
    text = read_text(path)
    try:
        curves = list(lasio.read(io.StringIO(text)).curves)
    except Exception as error:  # lasio's errors share no base class.
        raise InputError(f"{path} is not a readable LAS file ({type(error).__name__}).") from None
    if not curves:
        raise InputError(f"{path} is not a LAS file with curves.")
    vp, vs, densities = (_log(path, curves, name) for name in _LOGS)
    if np.isfinite(vp).sum() < 2:
        raise InputError(
            f"{path} has no sonic log with plausible values. Its curves are "
            f"{', '.join(c.mnemonic for c in curves)}; one must be named "
            f"{', '.join(_LOGS['sonic'][0].split())}."
        )
    depths = _in_si(path, curves[0], _LENGTHS)
    kept = np.flatnonzero(np.isfinite(vp) & np.isfinite(depths))
    kept = kept[np.unique(depths[kept], return_index=True)[1]]
    return WellLog(depths[kept], vp[kept], vs[kept], densities[kept])
